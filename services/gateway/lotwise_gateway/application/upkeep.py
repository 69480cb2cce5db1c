"""Keep the store from growing with age, and the list of held-back master data true."""

import json
import time
from itertools import groupby, pairwise
from operator import attrgetter

from sqlalchemy import Connection

from lotwise_core import limits
from lotwise_gateway.application.context import Context
from lotwise_gateway.application.intake import record_refusal
from lotwise_gateway.application.solving import Draft
from lotwise_gateway.domain.facts.bom import misfit
from lotwise_gateway.domain.facts.events import TYPE_OF_KIND, data_of
from lotwise_gateway.domain.facts.facts import WITH_HISTORY, Fact, Key, Kind
from lotwise_gateway.domain.facts.master_data import MasterData, read_layout
from lotwise_gateway.domain.facts.messages import Refusal
from lotwise_gateway.domain.history.actuals import KEPT_SECONDS
from lotwise_gateway.domain.snapshot.additions import long_over
from lotwise_gateway.formats.cloud_events import envelope, structured_message
from lotwise_gateway.store import actuals, facts, messages, plants, versions

# An ERP that sends all its master data every hour would otherwise make each replan read a month of it.
_OLD_VERSIONS_KEPT = 3


def tidy_plant(context: Context, connection: Connection, plant: plants.Plant, draft: Draft) -> None:
    """For a locked plant that has just been replanned."""
    released = plants.find(connection, plant.id).released_version
    versions.keep_newest(connection, plant.id, context.settings.keep_versions, released)
    if master := draft.snapshot.master:
        if not plant.scenario_of:  # Its events were sent to the live plant, which lists them.
            _list_held_back(context, connection, plant.id, master)
        if draft.state.plant.revision == plant.revision:
            facts.set_archived(connection, plant.id, draft.snapshot.closed, True)
            facts.remove(connection, plant.id, _spent_history(context, connection, draft, master))


def forget_old_messages(context: Context) -> None:
    with context.database.writing() as connection:
        facts.forget_events(connection, _oldest_kept(context))
        messages.forget_refusals(connection, _oldest_kept(context))
        actuals.forget(connection, context.clock() - KEPT_SECONDS)


def _oldest_kept(context: Context) -> float:
    return time.time() - context.settings.keep_days * limits.DAY


def _list_held_back(context: Context, connection: Connection, plant: str, master: MasterData) -> None:
    """Done here and not on arrival, since the rest of a burst often brings what was missing."""
    ids = []
    for fact, reason in master.held_back.items():
        data = data_of(plant, fact, json.loads(fact.document))
        event = envelope(
            TYPE_OF_KIND[fact.kind], "/lotwise/held-back", f"{fact.kind}/{fact.subject}/{fact.version}", data
        )
        refusal = Refusal(
            plant, time.time(), reason, structured_message("erp.master-data", plant, event), held_back=True
        )
        record_refusal(context, connection, refusal)
        ids.append(refusal.id)
    messages.keep_held_back(connection, plant, ids)


def _spent_history(context: Context, connection: Connection, draft: Draft, master: MasterData) -> set[Fact]:
    """Master data below the version in force, and outages before the last one, once they are old or many."""
    known = draft.state.facts
    floors = {fact.key: fact.version for fact in [*master.in_force, *known.newest(Kind.DOWN), *known.newest(Kind.UP)]}
    old = set(facts.older_than(connection, draft.state.plant.id, WITH_HISTORY, _oldest_kept(context)))
    below: dict[Key, list[Fact]] = {}
    for kind in WITH_HISTORY:
        for fact in known.of(kind):
            if fact.version < floors[fact.key] and not fact.edit:
                below.setdefault(fact.key, []).append(fact)
    spent = set(long_over(known, master.layout.zone, context.clock()))
    spent |= {fact for fact in old if fact.step}  # Breakdowns that were entered when they were over.
    in_force = {
        fact.key: fact for fact in known.of(Kind.PLANT) + known.of(Kind.BOM) if fact.version == floors[fact.key]
    }
    for key, history in below.items():
        if key in in_force:
            spent |= set(history) - _worth_keeping(history, in_force[key], old)
        else:  # A machine's outages.
            spent |= old & set(history)
    # A BOM whose machine has gone stays in force only while the plant that it fitted is known.
    earlier = [fact for fact in known.of(Kind.PLANT) if fact.version < floors[fact.key]]
    for bom in master.boms.values():
        if misfit(bom, master.layout):
            spent.difference_update([fact for fact in earlier if not misfit(bom, read_layout(fact.document))][-1:])
    return spent


def _worth_keeping(history: list[Fact], in_force: Fact, old: set[Fact]) -> set[Fact]:
    """The last few changes, until they have long been replaced. A workbook of that time is compared with them."""
    changes = [next(repeats) for _, repeats in groupby(history, attrgetter("document"))][-_OLD_VERSIONS_KEPT:]
    return {fact for fact, successor in pairwise([*changes, in_force]) if successor not in old}

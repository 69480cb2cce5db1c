"""Dispatch rules: how a free machine chooses among the lots that wait for it. The least score wins."""

from dataclasses import dataclass, field
from enum import StrEnum

from lotwise_core.domain.fields import Name, Record, Weight


class Rule(StrEnum):
    """Times are hours since the problem's start."""

    MDD = "MDD"  # max(due, now + processing time here)
    MAM = "MAM"  # machines of this stage that can run the lot
    MSET = "MSeT"  # setup time from this machine's last lot
    WINQ = "WINQ"  # lots waiting for the lot's next machines
    EDD = "EDD"  # due
    MST = "MST"  # due - remaining work - now
    ATCS = "ATCS"  # -log of the apparent tardiness cost with setups; the only rule that sees the order's weight


class Scoring(StrEnum):
    LEXICOGRAPHIC = "lexicographic"  # the first rule decides, and later ones break ties
    WEIGHTED = "weighted"  # the sum of weight * (1/2 + arctan(value / scale) / pi)


DEFAULT_SCALES = {
    Rule.MDD: 168.0,
    Rule.MAM: 3.0,
    Rule.MSET: 1.0,
    Rule.WINQ: 10.0,
    Rule.EDD: 168.0,
    Rule.MST: 168.0,
    Rule.ATCS: 10.0,
}


@dataclass(frozen=True, slots=True)
class Term(Record):
    """A rule's part in a score. With no `scale`, or with 0, the rule's default applies."""

    rule: Rule
    weight: Weight = 1.0
    scale: Weight | None = None


PAPER_TERMS = (Term(Rule.MDD, 1000.0), Term(Rule.MAM, 100.0), Term(Rule.MSET, 10.0), Term(Rule.WINQ, 1.0))


@dataclass(frozen=True, slots=True)
class StageRules(Record):
    """The rules of one stage.

    ATCS ranks by `weight / p * exp(-slack / (slack_reach * mean p)) * exp(-setup / (setup_reach * mean p))`,
    where p is the processing time here and slack is `max(0, due - remaining work - now)`.
    """

    terms: tuple[Term, ...] = PAPER_TERMS
    scoring: Scoring = Scoring.LEXICOGRAPHIC
    slack_reach: Weight = 4.0
    setup_reach: Weight = 0.5


@dataclass(frozen=True, slots=True)
class DispatchRules(Record):
    """Rules by stage id, and those of the stages not named. The default is the paper's."""

    default: StageRules = StageRules()
    stages: dict[Name, StageRules] = field(default_factory=dict)

    def of(self, stage: str) -> StageRules:
        return self.stages.get(stage, self.default)

"""Lay out a shop's arcs, and cut the shop behind operations that have been placed."""

import numpy as np

from lotwise_simulator.kernels.shop import Indices, Records, Shop


def with_arcs(shop: Shop, arcs: Records) -> Shop:
    """The shop with these arcs in place of its own."""
    operations, arcs = shop.operations.copy(), arcs[np.argsort(arcs["after"], kind="stable")]
    counts = np.bincount(arcs["after"], minlength=len(operations))
    operations["arcs_stop"] = np.cumsum(counts)
    operations["arcs_first"] = operations["arcs_stop"] - counts
    return shop._replace(operations=operations, arcs=arcs)


def senders(shop: Shop, index: int) -> Indices:
    """The operations of its lot that an operation follows."""
    arcs = shop.arcs[shop.operations["arcs_first"][index] : shop.operations["arcs_stop"][index]]
    found: Indices = arcs["before"][~arcs["is_link"]]
    return found


def renumbered(shop: Shop, kept: Indices) -> Records:
    """The arcs into these operations, for a shop that has only them. They must include all that they follow."""
    numbers = np.full(len(shop.operations), -1)
    numbers[kept] = np.arange(len(kept))
    arcs: Records = shop.arcs[numbers[shop.arcs["after"]] >= 0]
    arcs["after"] = numbers[arcs["after"]]
    by_route = ~arcs["is_link"]
    arcs["before"][by_route] = numbers[arcs["before"][by_route]]
    return arcs


def behind(shop: Shop, steps: Records, placed: Indices, ends: Records) -> Shop:
    """The shop that is left once some operations have these ENDs. Their arcs become the times when pieces come."""
    is_placed = np.zeros(len(shop.operations), bool)
    is_placed[placed] = True
    is_cut = ~shop.arcs["is_link"]
    is_cut[is_cut] = is_placed[shop.arcs["before"][is_cut]]
    cut, left = shop.arcs[is_cut], with_arcs(shop, shop.arcs[~is_cut])
    sent, after = ends[cut["before"]], cut["after"]
    np.maximum.at(left.operations["last_pieces"], after, sent["end"] + cut["least"])
    np.maximum.at(left.operations["first_pieces"], after, (sent["sends"] + cut["least"]) * ~steps["follows_on"][after])
    lots = shop.lots.copy()
    np.maximum.at(lots["first"], shop.operations["lot"][placed], placed + 1)
    is_open = lots["first"] < lots["stop"]
    lots["release"][is_open] = left.operations["last_pieces"][lots["first"][is_open]]
    return left._replace(lots=lots)

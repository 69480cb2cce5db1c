"""Each material's stock now: the ERP's count, with what the floor has taken and made since."""

from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from zoneinfo import ZoneInfo

from lotwise_core.domain.lots import EXACT
from lotwise_core.domain.model import Material, Receipt
from lotwise_gateway.domain.events import StockCount
from lotwise_gateway.domain.facts import Facts, Kind
from lotwise_gateway.domain.order_book import OrderBook

# The largest amount, and the finest, that a problem file can state.
_MOST, _FINEST = Decimal(10) ** 12, Decimal("1e-40")


@dataclass
class Stock:
    """`moved_by` are the orders that a count does not cover yet. `overdrawn` is what was taken beyond the stock."""

    materials: dict[str, Material] = field(default_factory=dict)
    moved_by: set[str] = field(default_factory=set)
    overdrawn: dict[str, Decimal] = field(default_factory=dict)


def stock_now(facts: Facts, book: OrderBook, zone: ZoneInfo, now: int) -> Stock:
    stock = Stock()
    as_of: dict[str, int] = {}
    levels: dict[str, Decimal] = {}
    receipts: dict[str, list[Receipt]] = {}
    for fact in sorted(facts.newest(Kind.MATERIAL), key=lambda fact: fact.subject):
        count = fact.record(StockCount, zone)
        as_of[fact.subject] = fact.noted_at if count.as_of is None else count.as_of
        levels[fact.subject], receipts[fact.subject] = count.material.stock, list(count.material.receipts)

    def is_news(material: str, at: int | None) -> bool:
        return material in as_of and at is not None and at >= as_of[material]

    with localcontext(EXACT):
        for name, state in book.orders.items() if as_of else ():
            for lot in state.lots.values():
                for each in lot.steps:
                    for part in (part for part in each.step.components if is_news(part.material, each.began)):
                        levels[part.material] -= part.per_unit * each.pieces
                        stock.moved_by.add(name)
                if lot.is_finished and is_news(state.order.product, lot.finished_at):
                    receipts[state.order.product].append(Receipt(lot.output, lot.ends_at(now)))
                    stock.moved_by.add(name)
        for name, counted in levels.items():
            level = counted + sum(each.quantity for each in receipts[name] if each.at <= now)
            owed, coming = max(Decimal(0), -level), []
            if owed:
                stock.overdrawn[name] = owed
            # The floor cannot take what is not there, so a delivery may have come early.
            for receipt in sorted((each for each in receipts[name] if each.at > now), key=lambda each: each.at):
                taken = min(owed, receipt.quantity)
                owed -= taken
                coming += [Receipt(_amount(receipt.quantity - taken), receipt.at)] if receipt.quantity > taken else []
            stock.materials[name] = Material(name, _amount(level), tuple(coming))
    return stock


def _amount(value: Decimal) -> Decimal:
    value = min(max(value, Decimal(0)), _MOST)
    return value - value % _FINEST if value % _FINEST else value.normalize() + 0

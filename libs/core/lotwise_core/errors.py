"""The errors that Lotwise raises on purpose."""

from collections.abc import Iterable, Mapping


class InputError(ValueError):
    """Input that cannot be used. Each of `faults` names one item and what is wrong with it."""

    def __init__(self, faults: str | Iterable[str], source: str = "") -> None:
        self.faults = (faults,) if isinstance(faults, str) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(prefix + fault for fault in self.faults)


class LimitError(InputError):
    """Input that is larger than a limit in `limits`."""


class UnplannableError(InputError):
    """Orders that the plant cannot finish. `reasons` gives the cause by order id."""

    def __init__(self, reasons: Mapping[str, str], source: str = "") -> None:
        self.reasons = dict(reasons)
        super().__init__((f"order {order}: {reason}" for order, reason in reasons.items()), source)
        self.args = (self.reasons, source)


class UnavailableError(RuntimeError):
    """A planner or simulator gave no answer."""


class BrokenScheduleError(RuntimeError):
    """A schedule that Lotwise made failed its own check: a defect, never the user's fault."""

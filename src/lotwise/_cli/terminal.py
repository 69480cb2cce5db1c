"""What commands print with. Nothing printed here is read as markup."""

import gc
import re
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any

import typer

from lotwise_core.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

BAD_INPUT = 2
_MOST_FAULTS = 100
_MOST_ALIKE = 3
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def console(*, stderr: bool = False) -> "Console":
    """A rich console that prints text as it is. Into a file or pipe it does not fold lines."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=None if stream.isatty() else 1000)


def tell(message: str) -> None:
    """Print to standard error, with control characters spelled out."""
    print(_CONTROL.sub(lambda found: repr(found[0])[1:-1], message), file=sys.stderr, flush=True)


def compile_kernels(*, quiet: bool = False) -> bool:
    """Load the simulator's kernels before a clock starts. If they must be compiled, says so and gives True."""
    compiled = False

    def announce() -> None:
        nonlocal compiled
        compiled = True
        gc.enable()
        if not quiet:
            tell("Compiling the scheduling kernels. This happens once, and does not count against the time limit.")

    # Loading Numba makes many objects that live to the end. Collecting among them slows start and exit.
    gc.disable()
    try:
        from lotwise_simulator.compilation import ensure_compiled

        ensure_compiled(announce)
        gc.freeze()
    finally:
        gc.enable()
    return compiled


def merged(faults: Sequence[str]) -> list[str]:
    """Many items with one cause are one mistake, and get one line."""
    by_cause: dict[str, list[str]] = {}
    for fault in faults:
        by_cause.setdefault(fault.partition(": ")[2] or fault, []).append(fault)
    lines = []
    for alike in by_cause.values():
        others = "; ".join(fault.partition(": ")[0] for fault in alike[1 : _MOST_FAULTS + 1])
        more = f"; and {len(alike) - _MOST_FAULTS - 1:,} more" if len(alike) > _MOST_FAULTS + 1 else ""
        lines += [f"{alike[0]} (likewise {others}{more})"] if len(alike) > _MOST_ALIKE else alike
    return lines


def with_plain_errors(command: Callable[..., None]) -> Callable[..., None]:
    """End on bad input with its faults, one to a line, and exit status 2."""

    @wraps(command)
    def guarded(**values: Any) -> None:
        # A terminal that cannot show a name must not cost the result.
        if reconfigure := getattr(sys.stdout, "reconfigure", None):
            reconfigure(errors="backslashreplace")
        try:
            command(**values)
        except InputError as error:
            prefix = f"{error.source}: " if error.source else ""
            faults = merged(error.faults)
            for fault in faults[:_MOST_FAULTS]:
                tell(f"Error: {prefix}{fault}")
            if len(faults) > _MOST_FAULTS:
                tell(f"... and {len(faults) - _MOST_FAULTS:,} more.")
            raise typer.Exit(BAD_INPUT) from None

    return guarded

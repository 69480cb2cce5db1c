"""The files that a solve writes, and what it falls back on if Ctrl-C leaves no time to check its best schedule."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lotwise._export.files import contents_of, seconds_to_save
from lotwise._files import write_files
from lotwise_core.solving.result import Result

# After Ctrl-C a solve is to end within 2 s. The rest of those is for the disk and the summary.
_SECONDS_TO_STOP = 1.4
# Files that take longer than this to make are made ahead of need.
_QUICK_SECONDS = 0.35


class Answer(NamedTuple):
    """A checked result, with those of its files that have been made."""

    result: Result
    contents: dict[Path, bytes]


class Outputs:
    """`patience` is how long a stopped solve may take to give its answer. After that, `fallback` must do."""

    def __init__(self, paths: list[Path], operations: int, time_limit: float) -> None:
        self._paths, self._time_limit = paths, time_limit
        # A workbook takes too long to make twice, so Ctrl-C waits for it.
        self._timely = [path for path in paths if path.suffix.lower() != ".xlsx"]
        self._seconds = seconds_to_save(operations, self._timely)
        # An abandoned solve still takes half of the interpreter.
        self.patience = _SECONDS_TO_STOP - (2 * self._seconds if self._seconds <= _QUICK_SECONDS else 0)
        self.fallback: Answer | None = None

    def answer(self, result: Result) -> Answer:
        return Answer(result, contents_of(result, self._timely))

    def keep(self, result: Result) -> None:
        result = replace(result, interrupted=True)
        if self._seconds <= _QUICK_SECONDS:
            self.fallback = Answer(result, {})
        elif result.seconds + self._seconds < self._time_limit:
            self.fallback = self.answer(result)

    def write(self, answer: Answer) -> None:
        missing = [path for path in self._paths if path not in answer.contents]
        write_files(answer.contents | contents_of(answer.result, missing))

"""Tokens and certificates that follow their files, so that renewing one needs no restart."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Generic, TypeVar

import structlog

from lotwise_core.errors import InputError

_LOOK_SECONDS = 1.0
_ValueT = TypeVar("_ValueT")
_log = structlog.get_logger()


class Reloaded(Generic[_ValueT]):
    """If changed files cannot be used, as when only one of a pair is written yet, the last value stays."""

    def __init__(self, paths: Iterable[Path | None], load: Callable[[], _ValueT]) -> None:
        self._paths, self._load, self._lock = [path for path in paths if path], load, Lock()
        self._contents, self._looked_at = self._read(), time.monotonic()
        self._value = load()

    def get(self) -> _ValueT:
        with self._lock:
            if self._paths and time.monotonic() - self._looked_at >= _LOOK_SECONDS:
                self._looked_at, contents = time.monotonic(), self._read()
                if contents != self._contents:
                    self._contents = contents
                    self._reload()
            return self._value

    def _reload(self) -> None:
        files = list(map(str, self._paths))
        try:
            self._value = self._load()
        except (InputError, OSError, ValueError) as error:
            _log.error("changed files cannot be used; the old ones stay in force", files=files, cause=str(error))
        else:
            _log.info("reloaded", files=files)

    def _read(self) -> list[int]:
        """Their contents count, since Kubernetes swaps a mounted secret by a link."""
        hashes = []
        for path in self._paths:
            with suppress(OSError):
                hashes.append(hash(path.read_bytes()))
        return hashes

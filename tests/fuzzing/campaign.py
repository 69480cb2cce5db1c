"""Fuzz the readers for longer than the tests do, and keep each new find in finds/, which the tests replay.

python -m tests.fuzzing.campaign --seconds 60 [READER...]
"""

import argparse
import resource
import signal
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from random import Random

from lotwise_core.errors import InputError
from lotwise_rpc.serving.logs import configure_logging
from tests.fuzzing.mutations import mutate
from tests.fuzzing.readers import FINDS, READERS, Reader

_MOST_BYTES = 3 * 2**30
_MOST_CPU_SECONDS_AN_INPUT = 10
_MOST_KEPT = 200


class TooSlow(BaseException):
    """Not an `Exception`, so that no reader can catch it."""


def trials(reader: Reader, random: Random) -> Iterator[tuple[bytes, BaseException | None]]:
    """Endless inputs, each with its find. An input that is accepted is damaged further, so odd values pile up."""
    pool = reader.seeds()
    good = len(pool)
    while True:
        data = random.choice(pool if random.random() < 0.7 else pool[:good])
        for _ in range(random.choice([1, 1, 2, 4])):
            data = mutate(data, random)
        found = None
        try:
            with suppress(InputError):
                reader.read(data)
                pool[good:] = [*pool[good:], data][-_MOST_KEPT:]
        except (Exception, TooSlow) as error:
            found = error
        yield data, found


def _fuzz(name: str, seconds: float, random: Random, folder: Path) -> int:
    places, deadline = set(), time.process_time() + seconds
    for count, (data, found) in enumerate(trials(READERS[name], random), 1):
        signal.setitimer(signal.ITIMER_PROF, _MOST_CPU_SECONDS_AN_INPUT)
        if found:
            frames = traceback.extract_tb(found.__traceback__)
            last = [frame for frame in frames if "site-packages" not in frame.filename and frame.name != "_too_slow"][
                -1
            ]
            if (place := f"{type(found).__name__} at {Path(last.filename).name}:{last.lineno}") not in places:
                places.add(place)
                (path := folder / name / sha256(data).hexdigest()[:10]).parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
                print(f"{path}: {place}: {found!r:.200}", flush=True)
        if time.process_time() > deadline:
            print(f"{name}: {count:,} inputs, {len(places)} finds", flush=True)
            break
    return len(places)


def _too_slow(*_: object) -> None:
    raise TooSlow


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", default=list(READERS), help=", ".join(READERS))
    parser.add_argument("--seconds", type=float, default=60, help="processor time for each reader")
    parser.add_argument("--seed", type=int)
    parser.add_argument("--finds", type=Path, default=FINDS)
    options = parser.parse_args()
    configure_logging("fuzzing", "error")
    for reader in READERS.values():  # Compiles the kernels before any clock runs.
        reader.read(reader.seeds()[0])
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    signal.signal(signal.SIGPROF, _too_slow)
    finds = sum(_fuzz(name, options.seconds, Random(options.seed), options.finds) for name in options.readers)
    sys.exit(1 if finds else 0)


if __name__ == "__main__":
    main()

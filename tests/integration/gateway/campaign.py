"""Kill services at random moments while orders flow, and then prove that nothing was lost or applied twice.

    python scripts/real_parts.py python -m tests.integration.gateway.campaign --kills 1000

Within scripts/real_parts.py the broker and the database are killed too.
"""

import argparse
import os
import random
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from scripts.real_parts import ApacheKafka, Postgres
from tests.integration.gateway.ledger import Ledger
from tests.servers import Server
from tests.stack import Stack

# Each round has plants of its own, and is audited, so that a fault is found near its cause.
_KILLS_IN_A_ROUND = 100
_SHARES = {"gateway": 40, "planner": 22, "simulator": 22, "database": 12, "broker": 4}
_LONGEST_PAUSE_SECONDS = 0.6


def run_round(folder: Path, kills: int, chance: random.Random) -> Counter[str]:
    parts = os.environ.get("LOTWISE_TEST_PARTS")
    outer = {"database": Postgres(Path(parts)), "broker": ApacheKafka(Path(parts))} if parts else {}
    with ExitStack() as running:
        servers = {name: running.enter_context(Server(name, folder)) for name in ("planner", "simulator")}
        ports = {name: server.ready().port("grpc") for name, server in servers.items()}
        stack = running.enter_context(Stack(folder, servers["planner"], servers["simulator"]))
        gateways, ledger = [stack.launch(), stack.launch()], Ledger(stack, "a", "b")
        ledger.load()
        names = [name for name in _SHARES if name in (*servers, *outer, "gateway")]
        victims = chance.choices(names, [_SHARES[name] for name in names], k=kills)
        for victim in victims:
            # A process that is still starting has nothing to lose.
            place = chance.randrange(len(gateways))
            (servers.get(victim) or gateways[place]).ready()
            ledger.orders(1)
            time.sleep(chance.uniform(0, _LONGEST_PAUSE_SECONDS))
            if victim in outer:
                for gateway in gateways:  # One that starts with no database ends, and leaves the rest to its keeper.
                    gateway.ready()
                outer[victim].kill()
                outer[victim].start()
            elif victim in servers:
                servers[victim].kill()
                servers[victim] = running.enter_context(Server(victim, folder, "--grpc-port", ports[victim]))
            else:
                gateways[place].kill()
                gateways[place] = stack.launch()
        ledger.audit(gateways[0].ready())
    return Counter(victims)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    chance, killed = random.Random(options.seed), Counter()
    while left := options.kills - killed.total():
        with tempfile.TemporaryDirectory() as folder:
            killed += run_round(Path(folder), min(left, _KILLS_IN_A_ROUND), chance)
        print(f"{killed.total()} kills, and every audit passed: {dict(killed)}", flush=True)


if __name__ == "__main__":
    main()

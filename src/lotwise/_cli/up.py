"""`lotwise up`."""

import os
import sys
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from lotwise._cli.stopping import stop_on_interrupt
from lotwise._cli.terminal import console, tell
from lotwise_core.errors import InputError


def command(
    data_dir: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="For the database and logs. Your data folder, or a temporary one with --demo."
        ),
    ] = None,
    http_port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 picks a free port.")] = 0,
    kafka: Annotated[str, typer.Option(metavar="BOOTSTRAP", help="Use this Kafka, not the embedded broker.")] = "",
    database: Annotated[str, typer.Option(metavar="URL", help="Use this database, not SQLite in --data-dir.")] = "",
    demo: Annotated[bool, typer.Option("--demo", help="Feed it an example week, and print the result.")] = False,
    once: Annotated[bool, typer.Option("--once", help="With --demo: stop when the result is printed.")] = False,
    publish_demo: Annotated[
        bool, typer.Option("--publish-demo", help="With --demo: let the example go onto your own Kafka's topics.")
    ] = False,
    rehearsal: Annotated[
        bool, typer.Option("--rehearsal", help="Keep the plants' clock still until PUT /v1/clock sets it.")
    ] = False,
) -> None:
    """Run the planner, the simulator and the gateway on this machine, until Ctrl-C.

    Any setting of `lotwise-gateway --help` can be given in the environment, as in LOTWISE_TIME_LIMIT=10.
    """
    from platformdirs import user_data_path

    from lotwise._up.processes import LOOPBACK
    from lotwise._up.stack import Stack, StoppedError

    if (once or publish_demo) and not demo:
        raise InputError(f"{'--once' if once else '--publish-demo'} needs --demo")
    named_by, kafka = ("--kafka", kafka) if kafka else ("LOTWISE_KAFKA", os.environ.get("LOTWISE_KAFKA", ""))
    if demo and kafka and not publish_demo:
        raise InputError(
            f"--demo would publish made-up orders and their schedule to the Kafka at {kafka}, where other programs "
            f"may read them. Leave out {named_by} to use the embedded broker, or add --publish-demo"
        )
    out = console()
    with TemporaryDirectory(prefix="lotwise-") as scratch, stop_on_interrupt() as stop, suppress(StoppedError):
        folder = data_dir or os.environ.get("LOTWISE_DATA_DIR") or (scratch if demo else user_data_path("lotwise"))
        if folder == scratch and not (database or {"LOTWISE_DATABASE", "LOTWISE_DATABASE_FILE"} & os.environ.keys()):
            # This database is thrown away, so it must not take a real gateway's events and commit their offsets.
            os.environ.setdefault("LOTWISE_KAFKA_GROUP", Path(scratch).name)
        with closing(Stack(Path(folder).absolute(), Path(scratch), stop, tell)) as stack:
            tell("Starting the planner, the simulator and the gateway.")
            settings = ({"database": database} if database else {}) | ({"rehearsal": "true"} if rehearsal else {})
            stack.start(http_port, kafka, settings)
            ports = stack.ports["gateway"]
            out.print(f"Board and HTTP  http://{LOOPBACK}:{ports['http']}")
            out.print(f"gRPC            {LOOPBACK}:{ports['grpc']}")
            out.print(f"Kafka           {stack.kafka or 'none'}")
            out.print(f"Data and logs   {stack.data_dir}", soft_wrap=True)
            if rehearsal:
                out.print('Rehearsal       the clock stands still; set it by PUT /v1/clock with {"now": TIME}')
            if demo:
                from lotwise._up.demo import run_demo

                run_demo(stack, out)
            if not once:
                out.print("Lotwise is up. Ctrl-C stops it.")
                sys.stdout.flush()
                stack.supervise()

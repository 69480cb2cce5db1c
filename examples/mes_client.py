"""Follow one machine's dispatch list as an MES would, and report the start of its next job.

    python examples/mes_client.py http://127.0.0.1:8080 --plant ulsan --machine ASM1 [--start] [--once]

If the gateway asks for a token, put it in LOTWISE_TOKEN.
"""

import argparse
import json
import os
import sys
import time
import uuid
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlencode
from urllib.request import Request, urlopen


def call(url: str, headers: dict[str, str], body: object = None) -> tuple[Any, str]:
    """The answer's JSON and its ETag."""
    if token := os.environ.get("LOTWISE_TOKEN"):
        headers = {**headers, "Authorization": f"Bearer {token}"}
    with urlopen(Request(url, None if body is None else json.dumps(body).encode(), headers), timeout=30) as answer:
        return json.load(answer), answer.headers.get("ETag", "")


def report_start(gateway: str, plant: str, machine_list: dict[str, Any]) -> None:
    now = call(f"{gateway}/v1/plants/{quote(plant)}", {})[0]["now"]
    order = machine_list["jobs"][0]["order"]
    where = {"order_id": order, "stage": machine_list["stage"], "machine": machine_list["machine"]}
    event = {
        "specversion": "1.0",
        "type": "lotwise.operation.started.v1",
        "source": "/example/mes",
        "id": str(uuid.uuid4()),
        "data": {"plant": plant, "version": time.time_ns() // 1_000_000, **where, "at": now},
    }
    call(f"{gateway}/v1/events", {"Content-Type": "application/cloudevents+json"}, event)
    print(f"Reported the start of {order}.")


def show(listed: dict[str, Any]) -> None:
    print(f"Version {listed['version']}, {listed['date']}" + ("" if listed["lists"] else ": no work"), flush=True)
    for each in listed["lists"]:
        for job in each["jobs"]:
            times = f"{job['start'][11:16]}-{job['end'][11:16]}"
            print(f"  {each['shift']:8} {job['sequence']:2} {job['order']:12} {times} {job['status']}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Follow a machine's dispatch list.")
    parser.add_argument("gateway", help="Its HTTP address.")
    parser.add_argument("--plant", default="ulsan")
    parser.add_argument("--machine", required=True)
    parser.add_argument("--date", default="", help="The production day. The one under way if left out.")
    parser.add_argument("--start", action="store_true", help="Report that the first job has started.")
    parser.add_argument("--once", action="store_true", help="Stop after the first list.")
    options = parser.parse_args()
    query = urlencode({"machine": options.machine, "date": options.date})
    url, etag = f"{options.gateway}/v1/plants/{quote(options.plant)}/dispatch-list?{query}", ""
    while True:
        try:
            listed, etag = call(url, {"If-None-Match": etag})
            show(listed)
            if options.start and listed["lists"]:
                report_start(options.gateway, options.plant, listed["lists"][0])
                options.start = False
        except URLError as error:
            # The list in hand stays good: after a 304 it is current, and after a failure it is the best there is.
            if not isinstance(error, HTTPError) or error.code != 304:
                print(error.read().decode() if isinstance(error, HTTPError) else error, file=sys.stderr)
                if options.once:
                    sys.exit(1)
        if options.once:
            return
        time.sleep(2)


if __name__ == "__main__":
    main()

"""Backup and restore, by the very commands that docs/operations.md gives."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from lotwise._up.example_week import erp_events
from tests.servers import wait_for
from tests.stack import Stack

ROOT = Path(__file__).parents[3]
CASE = json.loads((ROOT / "tests/cases/wait-for-the-oem-lot.json").read_text())
PLANT = "/v1/plants/plant"


def follow(heading, stack):
    """Run the block for the stack's kind of database from a section of the manual."""
    section = (ROOT / "docs/operations.md").read_text().partition(f"\n### {heading}\n")[2]
    sqlite, postgresql = re.findall(r"```sh\n(.*?)```", section, re.DOTALL)[:2]
    script = sqlite
    if not stack.database.startswith("sqlite"):
        # Other tests have schemas in the same database.
        script = postgresql.replace("pg_dump", f"pg_dump --schema {re.search(r'test_[0-9a-f]+', stack.database)[0]}")
    places = {"DATA_DIR": str(stack.folder), "DATABASE_URL": stack.database}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["sh", "-ec", script], cwd=stack.folder, env=os.environ | places | {"PATH": path}, check=True)


@pytest.mark.slow
def test_a_restored_gateway_has_its_releases_catches_up_from_kafka_and_reuses_no_version(
    tmp_path, planner_server, simulator_server
):
    def orders(gateway):
        return {operation["order"] for operation in (gateway.get(f"{PLANT}/schedule") or {}).get("operations", ())}

    with Stack(tmp_path, planner_server, simulator_server) as stack:
        clock, early = ("--clock-start", CASE["start"]), {order["id"] for order in CASE["orders"]}
        gateway = stack.gateway(*clock)
        stack.produce(erp_events(CASE, "plant"))
        wait_for(lambda: orders(gateway) == early, "the first release")
        saved = gateway.settled("plant")
        follow("Back up", stack)

        *_, later = erp_events({"products": [], "orders": [CASE["orders"][0] | {"id": "later"}]}, "plant")
        stack.produce([later])
        wait_for(lambda: "later" in orders(gateway), "a release that the backup lacks")
        lost = gateway.settled("plant")
        gateway.kill()
        follow("Restore", stack)

        offline = stack.gateway(*clock, "--kafka", "")
        assert offline.get(f"{PLANT}/schedule") == saved
        offline.kill()
        restored = stack.gateway(*clock, "--kafka-group", f"{stack.prefix}restored")
        wait_for(lambda: orders(restored) == early | {"later"}, "the event after the backup")
        assert restored.settled("plant")["version"] > lost["version"]

"""The dashboards, the alerts and the logs, against running services."""

import json
import math
import re
import shutil
import subprocess
import urllib.parse
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import count
from pathlib import Path

import pytest
import yaml

from lotwise._up.example_week import erp_events
from lotwise._up.processes import free_port, is_listening
from tests.erp import event
from tests.servers import wait_for
from tests.stack import Stack

ROOT = Path(__file__).parents[3]
PROMETHEUS = ROOT / "deploy/prometheus"
WEEK = json.loads((ROOT / "examples/weeks/week-01.json").read_text())
ALERTS = yaml.safe_load((PROMETHEUS / "alerts.yml").read_text())["groups"][0]["rules"]
needs_prometheus = pytest.mark.skipif(
    not (shutil.which("prometheus") and shutil.which("promtool")), reason="Prometheus is not installed"
)


def rush_order(number):
    order = WEEK["orders"][0] | {"id": f"rush-{number}"}
    *_, (topic, event) = erp_events({"products": [], "orders": [order]}, "plant")
    return topic, event | {"correlationid": order["id"]}


def dashboard_queries():
    """With the values that Grafana would put in."""
    boards = [json.loads(path.read_text()) for path in (ROOT / "deploy/grafana/dashboards").glob("*.json")]
    assert len(boards) == 2
    targets = [target for board in boards for panel in board["panels"] for target in panel.get("targets", ())]
    return {target["expr"].replace("$__rate_interval", "5m").replace("$plant", ".+") for target in targets}


@contextmanager
def prometheus(folder, servers):
    """The deployed configuration, with these servers as its targets. Gives a function that asks it a query."""
    config = yaml.safe_load((PROMETHEUS / "prometheus.yml").read_text())
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    config["rule_files"] = [str(PROMETHEUS / name) for name in config["rule_files"]]
    for job in config["scrape_configs"]:
        del job["authorization"]
        (service,) = job.pop("dns_sd_configs")[0]["names"]
        job["static_configs"] = [{"targets": [f"127.0.0.1:{servers[service].port('http')}"]}]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    port = free_port()

    def ask(query):
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request("GET", "/api/v1/query?" + urllib.parse.urlencode({"query": query}))
            response = connection.getresponse()
            if response.status == 503:
                return []
            answer = json.load(response)
        assert answer["status"] == "success", (query, answer)
        return [each for each in answer["data"]["result"] if math.isfinite(float(each["value"][1]))]

    command = ["prometheus", f"--web.listen-address=127.0.0.1:{port}", "--config.file=prometheus.yml"]
    with subprocess.Popen([*command, "--storage.tsdb.path=series", "--log.level=error"], cwd=folder) as process:
        try:
            wait_for(lambda: is_listening(port), "Prometheus")
            yield ask
        finally:
            process.kill()


@pytest.fixture(scope="module")
def running(tmp_path_factory, planner_server, simulator_server):
    with Stack(tmp_path_factory.mktemp("monitoring"), planner_server, simulator_server) as stack:
        gateway = stack.gateway("--clock-start", WEEK["start"])
        release = gateway.load("plant", WEEK | {"crews": [{"id": "setters", "staffing": [{"size": 1}]}]})
        *_, last = (op for op in release["operations"] if op["order"] == WEEK["orders"][1]["id"])
        done = {"order_id": last["order"], "stage": last["stage"], "machine": last["machine"], "at": WEEK["start"]}
        gateway.send([event("operation.finished", plant="plant", **done)])
        gateway.settled("plant")  # Else the next event shares this one's replan, and so its correlation id.
        yield stack, {"gateway": gateway, "planner": planner_server, "simulator": simulator_server}


def test_one_correlation_id_follows_an_event_through_all_three_services(running):
    stack, servers = running
    stack.produce([rush_order("traced")])
    for service, server in servers.items():
        wait_for(
            lambda server=server: any(record.get("correlation_id") == "rush-traced" for record in server.log()),
            f"the id in the log of the {service}",
        )


@pytest.mark.slow
@pytest.mark.needs_part
@needs_prometheus
def test_every_dashboard_query_has_data_and_every_alert_has_its_metrics(running, tmp_path):
    stack, servers = running
    selectors = r"\blotwise_\w+(?:\{[^}]*\})?"
    wanted = dashboard_queries() | {found for alert in ALERTS for found in re.findall(selectors, alert["expr"])}
    wanted = {re.sub(r'code="500"', 'code="200"', query) for query in wanted if "_connector_" not in query}
    numbers = count()
    with prometheus(tmp_path, servers) as ask:
        wait_for(lambda: len(ask("up == 1")) == 3, "a scrape of each service")

        def all_have_data():
            stack.produce([rush_order(next(numbers))])
            servers["gateway"].settled("plant")
            wanted.difference_update([query for query in wanted if ask(query)])
            return not wanted

        try:
            wait_for(all_have_data, "data")
        except AssertionError as error:
            raise AssertionError(f"no data for {sorted(wanted)}") from error
        assert not ask('ALERTS{severity="critical", alertstate="firing"}')


@pytest.mark.needs_part
@needs_prometheus
def test_the_metrics_keep_to_the_conventions_of_prometheus(running):
    for server in running[1].values():
        lines = server.request("/metrics")[1].decode().splitlines(keepends=True)
        own = "".join(line for line in lines if re.match(r"(# \w+ )?lotwise_", line))
        linted = subprocess.run(["promtool", "check", "metrics"], input=own, capture_output=True, text=True)
        assert own
        assert linted.returncode == 0, linted.stderr


@pytest.mark.needs_part
@needs_prometheus
@pytest.mark.parametrize("arguments", ["test rules alerts.test.yml", "check config --syntax-only prometheus.yml"])
def test_promtool_passes(arguments):
    done = subprocess.run(["promtool", *arguments.split()], cwd=PROMETHEUS, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("alert", ALERTS, ids=lambda alert: alert["alert"])
def test_an_alert_has_a_test_and_an_entry_in_the_runbook(alert):
    page, _, anchor = alert["annotations"]["runbook"].partition("#")
    assert anchor == alert["alert"].lower()
    assert f"\n## {alert['alert']}\n" in (ROOT / page).read_text()
    assert f"- alertname: {alert['alert']}\n" in (PROMETHEUS / "alerts.test.yml").read_text()

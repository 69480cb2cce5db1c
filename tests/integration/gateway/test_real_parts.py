"""Apache Kafka and PostgreSQL crash and come back. These run only within scripts/real_parts.py."""

import os
import random
import subprocess
from pathlib import Path

from confluent_kafka import Producer

from lotwise_gateway.formats.cloud_events import json_bytes
from lotwise_gateway.kafka.connection import client_config
from lotwise_gateway.settings import GatewaySettings
from scripts.real_parts import ApacheKafka, Postgres
from tests import erp
from tests.integration.gateway.campaign import run_round
from tests.integration.gateway.ledger import Ledger
from tests.servers import wait_for
from tests.stack import Stack

PARTS = Path(os.environ["LOTWISE_TEST_PARTS"])
PASSWORD = "the-brokers-password"


def test_nothing_is_lost_when_the_database_and_then_the_broker_crash(stack):
    gateways, ledger = [each.ready() for each in (stack.launch(), stack.launch())], Ledger(stack, "a", "b")
    postgres, kafka, gateway = Postgres(PARTS), ApacheKafka(PARTS), gateways[0]
    ledger.load()
    ledger.keep_sending(lambda: (gateway.get("/v1/plants/a") or {}).get("planning"), "a replan")

    postgres.kill()
    try:
        ledger.keep_sending(
            lambda: any("events wait for the store" in each.log_text for each in gateways), "events to wait"
        )
        assert [gateway.request(path)[0] for path in ("/healthz", "/readyz", "/metrics")] == [200, 503, 200]
        assert gateway.call("POST", "/v1/events", erp.order("not accepted", plant="a")).status == 503
    finally:
        postgres.start()
    ledger.audit(gateway.ready())

    ledger.orders()
    kafka.kill()
    try:
        ledger.orders(gateway=gateway)
        version = gateway.settled("a")["version"]
        assert gateways[1].get("/v1/plants/a/dispatch-list")["version"] >= version
        assert gateway.metric("lotwise_outbox_backlog_records") > 0
    finally:
        kafka.start()
    ledger.orders()
    ledger.audit(gateway)


def test_kafka_with_sasl_over_mutual_tls(tmp_path, planner_server, simulator_server, certificates):
    kafka, keystore = ApacheKafka(tmp_path), tmp_path / "keystore.pem"
    key = subprocess.run(
        ["openssl", "pkcs8", "-topk8", "-nocrypt", "-in", certificates.server_key], capture_output=True, check=True
    )
    keystore.write_bytes(key.stdout + certificates.server_cert.read_bytes())
    login = f'org.apache.kafka.common.security.plain.PlainLoginModule required user_lotwise="{PASSWORD}";'
    security = {
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.client.plain.sasl.jaas.config": login,
        "listener.name.client.ssl.client.auth": "required",
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": keystore,
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": certificates.authority,
    }
    kafka.create("SASL_SSL", security)
    settings = {
        "kafka": kafka.bootstrap,
        "kafka_ca": certificates.authority,
        "kafka_cert": certificates.client_cert,
        "kafka_key": certificates.client_key,
        "kafka_sasl": "PLAIN",
        "kafka_user": "lotwise",
    }
    flags = [part for name, value in settings.items() for part in (f"--{name.replace('_', '-')}", value)]
    try:
        kafka.start()
        with Stack(tmp_path, planner_server, simulator_server, kafka=False) as stack:
            with stack.launch(*flags, environment={"LOTWISE_KAFKA_PASSWORD": "a-wrong-password"}) as refused:
                wait_for(lambda: "Authentication failed" in refused.log_text, "the refusal to be logged")
            gateway = stack.gateway(*flags, environment={"LOTWISE_KAFKA_PASSWORD": PASSWORD})
            wait_for(lambda: "partitions assigned" in gateway.log_text, "the gateway to join its group")
            producer = Producer(client_config(GatewaySettings(**settings, kafka_password=PASSWORD)))
            for event in erp.loading(1):
                producer.produce(f"{stack.prefix}erp.orders", json_bytes(event))
            assert producer.flush(60) == 0
            wait_for(lambda: gateway.get(f"/v1/plants/{erp.PLANT}/schedule"), "a release")
            wait_for(lambda: gateway.metric("lotwise_outbox_backlog_records") == 0, "the release to be published")
            assert "a-wrong-password" not in refused.log_text
            assert PASSWORD not in gateway.log_text
    finally:
        kafka.kill()


def test_a_short_campaign_of_random_kills(tmp_path):
    assert run_round(tmp_path, 10, random.Random(35)).keys() == {
        "gateway",
        "planner",
        "simulator",
        "database",
        "broker",
    }

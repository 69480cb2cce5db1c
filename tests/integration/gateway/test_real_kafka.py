"""Apache Kafka refuses, compacts and deletes. These run only within scripts/real_parts.py."""

import json
import time
from base64 import urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

from confluent_kafka import TopicPartition
from confluent_kafka.admin import (
    AclBinding,
    AclBindingFilter,
    AclOperation,
    AclPermissionType,
    AdminClient,
    AlterConfigOpType,
    ConfigEntry,
    ConfigResource,
    ResourcePatternType,
    ResourceType,
)

from lotwise_gateway.formats.cloud_events import json_bytes
from lotwise_gateway.formats.record_keys import record_key
from lotwise_gateway.kafka.connection import client_config
from lotwise_gateway.settings import GatewaySettings
from scripts.real_parts import ApacheKafka
from tests import erp
from tests.servers import wait_for
from tests.stack import PARTITIONS, Stack

ROUTE = f"/v1/plants/{erp.PLANT}"


def done(futures):
    return [future.result(30) for future in futures.values()]


def test_a_session_time_out_that_the_broker_refuses_shows_everywhere(stack):
    gateway = stack.launch(environment={"LOTWISE_KAFKA_PROPERTIES": "# Too short\nsession.timeout.ms = 900"})
    wait_for(lambda: gateway.request("/readyz") == (503, b"Kafka cannot be read\n"), "the gateway to be unready")
    gateway.send(erp.loading())
    assert "session timeout" in gateway.get(ROUTE)["intake_trouble"].lower()
    assert gateway.metric("lotwise_kafka_unreadable") == 1


def test_plant_keys_on_a_compacted_topic_and_records_deleted_unread_are_noticed(stack):
    admin = AdminClient({"bootstrap.servers": stack.bootstrap})
    compact = ConfigEntry("cleanup.policy", "compact", incremental_operation=AlterConfigOpType.SET)
    master_data = ConfigResource(ResourceType.TOPIC, f"{stack.prefix}erp.master-data", incremental_configs=[compact])
    done(admin.incremental_alter_configs([master_data]))
    with stack.gateway() as gateway:
        named = [("erp.master-data", record_key(e["type"], e["data"]), {}, json_bytes(e)) for e in erp.loading()]
        stack.produce_records(named)
        stack.produce([("erp.master-data", erp.bom("C")), ("erp.orders", erp.order("read"))])
        wait_for(lambda: gateway.metric("lotwise_events_total", outcome="applied") == len(named) + 2, "the events")
        assert gateway.metric("lotwise_kafka_plant_keys_total") == 1
        assert "a compacted topic is keyed by plant" in gateway.log_text
        assert gateway.metric("lotwise_kafka_lost_records_total") == 0
        gateway.process.terminate()
        gateway.process.wait(60)

    stack.produce(("erp.orders", erp.order(f"unread {number}")) for number in range(3))
    done(admin.delete_records([TopicPartition(f"{stack.prefix}erp.orders", each, -1) for each in range(PARTITIONS)]))
    gateway = stack.gateway()
    wait_for(lambda: gateway.metric("lotwise_kafka_lost_records_total", topic="erp.orders") == 3, "the loss")


class TokenIssuer(BaseHTTPRequestHandler):
    """Unsigned tokens, which is what the broker takes when it is given no key."""

    def do_POST(self):
        now = int(time.time())
        parts = ({"alg": "none"}, {"sub": "lotwise", "iat": now - 5, "exp": now + 3600})
        token = "".join(urlsafe_b64encode(json.dumps(part).encode()).decode().rstrip("=") + "." for part in parts)
        body = json.dumps({"access_token": token}).encode()
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def test_oauth_gets_in_and_an_acl_that_denies_reading_shows_until_it_goes(tmp_path, planner_server, simulator_server):
    login = "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub"
    kafka, issuer = ApacheKafka(tmp_path), HTTPServer(("127.0.0.1", 0), TokenIssuer)
    Thread(target=issuer.serve_forever, daemon=True).start()
    security = {
        "sasl.enabled.mechanisms": "OAUTHBEARER",
        "listener.name.client.oauthbearer.sasl.jaas.config": f'{login}="broker";',
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "allow.everyone.if.no.acl.found": "true",
    }
    kafka.create("SASL_PLAINTEXT", security)
    settings = {"kafka": kafka.bootstrap, "kafka_sasl": "OAUTHBEARER", "kafka_user": "lotwise"}
    settings["kafka_token_url"] = f"http://127.0.0.1:{issuer.server_port}/token"
    flags = [part for name, value in settings.items() for part in (f"--{name.replace('_', '-')}", value)]
    try:
        kafka.start()
        with Stack(tmp_path, planner_server, simulator_server, kafka=False) as stack:
            admin = AdminClient(client_config(GatewaySettings(**settings, kafka_password="secret")))
            group = (ResourceType.GROUP, stack.prefix, ResourcePatternType.LITERAL, "User:lotwise", "*")
            denial = (*group, AclOperation.READ, AclPermissionType.DENY)
            done(admin.create_acls([AclBinding(*denial)]))
            gateway = stack.launch(*flags, environment={"LOTWISE_KAFKA_PASSWORD": "secret"})
            wait_for(lambda: gateway.request("/readyz") == (503, b"Kafka cannot be read\n"), "the denial to show")
            assert "authorization failed" in gateway.log_text.lower()
            done(admin.delete_acls([AclBindingFilter(*denial)]))
            assert gateway.ready().metric("lotwise_kafka_unreadable") == 0
            assert "partitions assigned" in gateway.log_text
    finally:
        kafka.kill()
        issuer.shutdown()

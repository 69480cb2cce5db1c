"""The gateway's side: events go to it by HTTP or through Kafka, and releases come from it by HTTP."""

import json
import os
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote

from confluent_kafka import KafkaError, KafkaException, Producer

from lotwise._connect.web import base_url, call
from lotwise_core.errors import InputError
from lotwise_gateway.formats.cloud_events import BATCH, STRUCTURED, json_bytes
from lotwise_gateway.formats.record_keys import record_key, topic_of
from lotwise_gateway.kafka.connection import client_config
from lotwise_gateway.settings import GatewaySettings
from lotwise_rpc.serving.settings import load_settings

_DELIVERY_SECONDS = 30


class NotAllowedError(InputError):
    """The token lacks a role."""


class HttpGateway:
    def __init__(self, url: str, plant: str, token: str = "") -> None:
        if not (token.isascii() and token.isprintable()):
            raise InputError("the token must be one line of ASCII")
        self._url, self._plant = base_url(url, "--gateway"), quote(plant, safe="")
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def send(self, events: list[dict[str, Any]]) -> list[str]:
        """Gives the reasons of those that were refused. The gateway lists them too."""
        receipts = json.loads(self._call("/v1/events", json_bytes(events)) or "{}").get("receipts")
        if receipts is None:
            raise InputError(f"{self._url} is not a Lotwise gateway", "--gateway")
        return [receipt["reason"] for receipt in receipts if receipt["outcome"] == "refused"]

    def get(self, route: str = "") -> bytes | None:
        """A route of the plant's. None for a 404."""
        return self._call(f"/v1/plants/{self._plant}{route}", None)

    def _call(self, path: str, body: bytes | None) -> bytes | None:
        status, answer = call(self._url + path, body, self._headers | ({"Content-Type": BATCH} if body else {}))
        if status < 300 or status == 404:
            return answer if status < 300 else None
        cause = f"the gateway answered {status}: {answer.decode(errors='replace'):.300}"
        raise NotAllowedError(cause) if status in (401, 403) else ConnectionError(cause)


class KafkaGateway:
    """Its security settings are the gateway's own variables, such as LOTWISE_KAFKA_SASL."""

    def __init__(self, bootstrap: str) -> None:
        variables = {name: value for name, value in os.environ.items() if name.startswith("LOTWISE_KAFKA_")}
        self.settings = load_settings(GatewaySettings, "lotwise", ["--kafka", bootstrap], variables)
        own = {"client.id": "lotwise-connect", "enable.idempotence": True, "partitioner": "murmur2_random"}
        self._producer = Producer(client_config(self.settings, own | {"message.timeout.ms": 1000 * _DELIVERY_SECONDS}))

    def send(self, events: Iterable[dict[str, Any]]) -> list[str]:
        """The broker has them all when this returns. What the gateway refuses, it lists."""
        outcomes: list[KafkaError | None] = []
        try:
            for event in events:
                self._producer.produce(
                    self.settings.kafka_topic_prefix + topic_of(event["type"]),
                    json_bytes(event),
                    record_key(event["type"], event["data"]).encode(),
                    headers={"content-type": STRUCTURED},
                    on_delivery=lambda error, _: outcomes.append(error),
                )
        except (KafkaException, BufferError) as error:
            raise ConnectionError(f"Kafka did not take an event ({error})") from None
        if self._producer.flush(_DELIVERY_SECONDS + 5) or any(outcomes):
            raise ConnectionError(f"Kafka did not take the events ({next(filter(None, outcomes), 'no answer')})")
        return []

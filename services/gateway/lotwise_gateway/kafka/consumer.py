"""Read the input topics. An offset is committed only after its record is in the store."""

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import structlog
from confluent_kafka import Consumer, KafkaError, KafkaException, TopicPartition

from lotwise_gateway import metrics
from lotwise_gateway.application.gateway import Gateway
from lotwise_gateway.domain.messages import INPUT_TOPICS, Message
from lotwise_gateway.errors import StoreUnavailableError
from lotwise_gateway.formats.cloud_events import read_message
from lotwise_gateway.kafka.connection import client_config, create_missing_topics

_RECORDS_IN_A_BATCH = 500
_POLL_SECONDS = 0.05
_RETRY_SECONDS = 1.0
_LAG_SECONDS = 1.0
_log = structlog.get_logger()


@dataclass
class EventConsumer:
    gateway: Gateway
    _has_lost_the_brokers: bool = False

    def run(self) -> None:
        """Runs until the gateway stops. After any failure a new client begins again at the committed offsets."""
        stopping = self.gateway.context.stopping
        for topic in INPUT_TOPICS:
            metrics.CONSUMER_LAG.labels(topic)
        while not stopping.is_set():
            try:
                create_missing_topics(self.gateway.settings)
                self._consume()
            except KafkaException as error:
                _log.warning("kafka cannot be read", cause=str(error))
            except Exception:
                _log.exception("kafka cannot be read")
            stopping.wait(_RETRY_SECONDS)

    def _consume(self) -> None:
        settings = self.gateway.settings
        session_ms = int(settings.kafka_session_seconds * 1000)
        self._has_lost_the_brokers = False
        consumer = Consumer(
            client_config(settings)
            | {
                "group.id": settings.kafka_group,
                "auto.offset.reset": "earliest",
                "enable.auto.commit": False,
                "enable.auto.offset.store": False,
                "fetch.wait.max.ms": 100,
                "fetch.queue.backoff.ms": 50,
                "queued.max.messages.kbytes": 16_384,
                "session.timeout.ms": session_ms,
                "heartbeat.interval.ms": min(1000, session_ms // 4),
                "topic.metadata.refresh.interval.ms": 10_000,
                "error_cb": self._on_error,
            }
        )
        try:
            consumer.subscribe([settings.kafka_topic_prefix + topic for topic in INPUT_TOPICS], on_assign=_on_assign)
            lag_at = 0.0
            while not (self.gateway.context.stopping.is_set() or self._has_lost_the_brokers):
                records = [each for each in consumer.consume(_RECORDS_IN_A_BATCH, _POLL_SECONDS) if _is_record(each)]
                if records and self._store(records):
                    _commit(consumer, records)
                if time.monotonic() >= lag_at:
                    self._measure_lag(consumer)
                    lag_at = time.monotonic() + _LAG_SECONDS
        finally:
            consumer.close()

    def _on_error(self, error: KafkaError) -> None:
        # A broker may come back with no topics and no groups, as the embedded one does.
        if error.fatal() or error.code() == KafkaError._ALL_BROKERS_DOWN:
            _log.warning("kafka cannot be read", cause=error.str())
            self._has_lost_the_brokers = True

    def _store(self, records: list[Any]) -> bool:
        """False if the gateway stops first."""
        arrivals = [read_message(_message(record)) for record in records]
        while True:
            try:
                self.gateway.intake.take_from_a_stream(arrivals)
            except StoreUnavailableError as error:
                _log.warning("events wait for the store", cause=str(error))
                if self.gateway.context.stopping.wait(_RETRY_SECONDS):
                    return False
            else:
                return True

    def _measure_lag(self, consumer: Consumer) -> None:
        lag = dict.fromkeys(INPUT_TOPICS, 0)
        with suppress(KafkaException):
            for partition in consumer.position(consumer.assignment()):
                _, end = consumer.get_watermark_offsets(partition, cached=True)
                if partition.offset >= 0:
                    topic = partition.topic.removeprefix(self.gateway.settings.kafka_topic_prefix)
                    lag[topic] += max(0, end - partition.offset)
        for topic, records in lag.items():
            metrics.CONSUMER_LAG.labels(topic).set(records)


def _on_assign(_consumer: Consumer, partitions: list[TopicPartition]) -> None:
    _log.info("partitions assigned", count=len(partitions))


def _is_record(record: Any) -> bool:
    if error := record.error():
        if error.fatal():
            raise KafkaException(error)
        _log.warning("kafka reports an error", cause=error.str())
    return not error


def _message(record: Any) -> Message:
    try:
        headers = tuple((name, value or b"") for name, value in record.headers() or ())
    except (UnicodeDecodeError, SystemError):  # The client cannot hand over a header whose name is not UTF-8.
        headers = ()
    return Message(record.topic(), record.key(), headers, record.value() or b"")


def _commit(consumer: Consumer, records: list[Any]) -> None:
    """A commit that is lost, as in a rebalance, costs only duplicates, which the inbox knows."""
    following = {(record.topic(), record.partition()): record.offset() + 1 for record in records}
    try:
        consumer.commit(offsets=[TopicPartition(*place, offset) for place, offset in following.items()])
    except KafkaException as error:
        _log.info("offsets not committed", cause=str(error))

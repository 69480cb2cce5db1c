"""JSON logs on standard error, and the correlation id that follows a piece of work from service to service."""

import logging
import re
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import structlog
from pydantic import BaseModel, SecretStr
from structlog.typing import EventDict

CORRELATION_HEADER = "x-correlation-id"
_FIT_FOR_A_HEADER = re.compile(r"[!-~]{1,200}")
_URL_PASSWORD = re.compile(r"(://[^\s:/@]{0,200}:)\S{1,500}@")
_HIDDEN = "***"
# Shorter text is part of too many words: hiding it would garble the log and point at the secret.
_SHORTEST_HIDDEN = 6


def configure_logging(service: str, level: str = "info", settings: BaseModel | None = None) -> None:
    """Send structlog's and the libraries' records to standard error, with the secrets among `settings` hidden."""
    values = [value.get_secret_value() for _, value in settings or () if isinstance(value, SecretStr)]
    secrets = sorted((value for value in values if len(value) >= _SHORTEST_HIDDEN), key=len, reverse=True)

    def hide(value: Any) -> Any:
        if value is None or isinstance(value, int | float):
            return value
        if isinstance(value, dict):
            return {str(key): hide(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [hide(item) for item in value]
        text = str(value)
        for secret in secrets:
            text = text.replace(secret, _HIDDEN)
        return _URL_PASSWORD.sub(rf"\1{_HIDDEN}@", text)

    def finish(_logger: object, _method: str, record: EventDict) -> EventDict:
        return {"service": service, **hide(record)}

    stamps: list[structlog.typing.Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
    ]
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=[*stamps, structlog.stdlib.add_logger_name],
            processors=[
                structlog.stdlib.ProcessorFormatter.remove_processors_meta,
                structlog.processors.format_exc_info,
                finish,
                structlog.processors.JSONRenderer(),
            ],
        )
    )
    # Libraries stay at warning: below that they log statements and payloads.
    logging.basicConfig(handlers=[handler], level=max(logging.WARNING, _number(level)), force=True)
    logging.captureWarnings(True)
    own = logging.getLogger("lotwise")
    own.setLevel(_number(level))
    structlog.configure(
        processors=[*stamps, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=lambda *_names: own,
        wrapper_class=structlog.make_filtering_bound_logger(_number(level)),
    )


def correlation_id() -> str | None:
    """The id of the work that this thread or task is doing."""
    current: str | None = structlog.contextvars.get_contextvars().get("correlation_id")
    return current


def usable_correlation_id(given: str | None) -> str:
    """`given` if it can travel in a header, else an id derived from it. A new one if nothing is given."""
    if not given:
        return uuid.uuid4().hex
    return given if _FIT_FOR_A_HEADER.fullmatch(given) else uuid.uuid5(uuid.NAMESPACE_OID, ascii(given)).hex


@contextmanager
def correlated(given: str | None = None) -> Iterator[str]:
    """Put an id on every log line and outgoing call within."""
    chosen = usable_correlation_id(given)
    with structlog.contextvars.bound_contextvars(correlation_id=chosen):
        yield chosen


def _number(level: str) -> int:
    return logging.getLevelNamesMapping()[level.upper()]

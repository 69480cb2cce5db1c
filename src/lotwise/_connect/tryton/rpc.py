"""Tryton's JSON-RPC: sessions, paging, and its way of writing dates."""

import json
from base64 import b64encode
from datetime import UTC, date, datetime, timedelta
from typing import Any

from lotwise._connect.web import base_url, call
from lotwise_core.errors import InputError

Row = dict[str, Any]


class RefusedError(InputError):
    """Tryton understood the call, and would not do it."""


class Tryton:
    """`url` ends in the database's name."""

    def __init__(self, url: str, user: str, password: str, page: int = 500) -> None:
        self.url = base_url(url, "URL")
        self._user, self._password, self._page = user, password, page
        self._session: dict[str, str] = {}
        self._context: Row = {}

    @property
    def company(self) -> int:
        """The user's current one."""
        self._log_in()
        if not (company := self._context.get("company")):
            raise InputError(f"Tryton's user {self._user} has no current company")
        return int(company)

    def rows(self, model: str, domain: list[Any], names: list[str], **context: Any) -> list[Row]:
        """Pages go by id, so that a record which comes or goes meanwhile makes no other one be missed."""
        found: list[Row] = []
        while True:
            rest = [domain, ["id", ">", found[-1]["id"] if found else -1]]
            page = self.call(model, "search_read", rest, 0, self._page, [["id", "ASC"]], ["id", *names], **context)
            if not page:  # The server may cut pages shorter than was asked.
                return found
            found += page

    def call(self, model: str, method: str, *arguments: Any, **context: Any) -> Any:
        for _ in range(2):
            self._log_in()
            status, answer = self._post(f"model.{model}.{method}", [*arguments, self._context | context])
            # After a restart on SQLite, Tryton answers 503 to every old session until someone logs in.
            if status in (401, 503):
                self._session = {}
            if status != 401:
                return self._result(status, answer, f"{model}.{method}")
        raise InputError(f"Tryton does not accept the session of {self._user}")

    def _log_in(self) -> None:
        if self._session:
            return
        status, answer = self._post("common.db.login", [self._user, {"password": self._password}])
        if status == 401:
            raise InputError(f"Tryton refuses the name {self._user} or its password")
        number, key, *_ = self._result(status, answer, "the login")
        session = {"Authorization": "Session " + b64encode(f"{self._user}:{number}:{key}".encode()).decode()}
        preferences = self._result(*self._post("model.res.user.get_preferences", [True, {}], session), "the user")
        self._session, self._context = session, preferences

    def _post(self, method: str, params: list[Any], session: dict[str, str] | None = None) -> tuple[int, bytes]:
        body = json.dumps({"id": 1, "method": method, "params": params}, default=_encoded).encode()
        return call(f"{self.url}/rpc/", body, {"Content-Type": "application/json", **(session or self._session)})

    def _result(self, status: int, answer: bytes, what: str) -> Any:
        if status >= 500 or status == 429:
            raise ConnectionError(f"Tryton answered {status} to {what}")
        try:
            reply = json.loads(answer, object_hook=_decoded) if status == 200 else None
        except ValueError:
            reply = None
        if not isinstance(reply, dict):
            raise InputError(
                f"answered {status} to {what}; is it a Tryton database, such as http://host:8000/erp?", self.url
            )
        if "error" in reply:
            raise RefusedError(f"Tryton refuses {what}: {reply['error']!s:.400}")
        return reply["result"]


def _encoded(value: date) -> Row:
    return {"__class__": "date", "year": value.year, "month": value.month, "day": value.day}


def _decoded(value: Row) -> Any:
    """Its times are UTC."""
    kind = value.get("__class__")
    if kind == "datetime":
        return datetime(*(value[name] for name in ("year", "month", "day", "hour", "minute", "second")), tzinfo=UTC)  # type: ignore[misc]
    if kind == "date":
        return date(value["year"], value["month"], value["day"])
    return timedelta(seconds=value["seconds"]) if kind == "timedelta" else value

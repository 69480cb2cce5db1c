"""One HTTP call, to the address that was given and no other."""

import urllib.error
import urllib.request
from collections.abc import Mapping
from http.client import HTTPException
from urllib.parse import urlsplit

from lotwise_core.errors import InputError

_TIMEOUT_SECONDS = 120


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would take the token or the password with it."""

    def redirect_request(self, *_: object) -> None:
        return None


def base_url(url: str, option: str) -> str:
    try:
        parts = urlsplit(url)
        is_usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_usable = False
    if not is_usable or parts.username or parts.query or not url.isascii() or " " in url:
        raise InputError("must be an address like http://127.0.0.1:8080, with no name or password in it", option)
    return url.rstrip("/")


def call(url: str, body: bytes | None, headers: Mapping[str, str]) -> tuple[int, bytes]:
    """GET, or POST if there is a body. Raises `ConnectionError` if there is no answer."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), _NoRedirects)
    try:
        try:
            response = opener.open(urllib.request.Request(url, body, dict(headers)), timeout=_TIMEOUT_SECONDS)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return response.status, response.read()
    except (OSError, HTTPException) as error:
        raise ConnectionError(f"{urlsplit(url).netloc} does not answer ({getattr(error, 'reason', error)})") from None

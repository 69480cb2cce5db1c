"""Headless Chromium, for the tests and the benchmark of the board and the report."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

import pytest
from playwright.sync_api import Browser, Page, expect, sync_playwright

_PATIENCE_MILLISECONDS = 90_000


@contextmanager
def chromium() -> Iterator[Browser]:
    """The one on PATH. Without it a test is skipped, unless CI is set."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    expect.set_options(timeout=_PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as browser:
        yield browser


@contextmanager
def watched_page(browser: Browser, locale: str = "en-GB") -> Iterator[Page]:
    """A page in a zone far from any plant's. It may not throw, break its policy, or call beyond loopback."""
    faults: list[str] = []
    size = {"width": 1440, "height": 900}
    with browser.new_context(viewport=size, timezone_id="America/Los_Angeles", locale=locale) as context:
        page = context.new_page()
        page.set_default_timeout(_PATIENCE_MILLISECONDS)
        page.on("pageerror", lambda error: faults.append(str(error.stack)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on(
            "request",
            lambda call: call.url.startswith(("file:", "data:", "http://127.0.0.1:")) or faults.append(call.url),
        )
        yield page
    assert not faults, faults

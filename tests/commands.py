"""What the tests of tables, the command line and the Python API share."""

import json
from importlib.resources import files
from pathlib import Path

from typer.testing import CliRunner

import lotwise
from lotwise._cli import app
from lotwise_core.domain.instants import format_instant

ROOT = Path(__file__).parent.parent
TEMPLATE = Path(str(files("lotwise._tables") / "template.json"))
WEEK = ROOT / "examples/weeks/week-01.json"


def template():
    return json.loads(TEMPLATE.read_text("utf-8"))


def run(*arguments):
    """The command line, in this process. A crash fails the test."""
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def orders_from(folder, content, name="orders.csv", **options):
    """The template plant's orders as read from this table."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return lotwise.load(TEMPLATE, path, **options).orders


def in_seoul(instant):
    return format_instant(instant, lotwise.load(TEMPLATE).zone).removesuffix("+09:00")

import json
import subprocess
import sys

from hypothesis import given
from hypothesis import strategies as st

from lotwise_rpc.serving.logs import correlated, correlation_id, usable_correlation_id

# Logging is set up once for a process, so it is tried in one of its own.
PROGRAM = r"""
import logging, structlog
from pydantic import BaseModel, SecretStr
from lotwise_rpc.serving.logs import configure_logging, correlated

class Settings(BaseModel):
    password: SecretStr

secret = 'hunter"' + "2222"
configure_logging("test", "info", Settings(password=secret))
with correlated("rush-1"):
    structlog.get_logger().info("own", nested={"list": [secret]}, order="line\nbreak")
    structlog.get_logger().debug("too fine")
    logging.getLogger("library").warning("cannot reach %s", "postgresql://app:p@ss/w0rd@db/lotwise")
    try:
        raise ValueError(secret)
    except ValueError:
        structlog.get_logger().exception("failed")
"""


def test_every_record_is_one_json_line_with_the_correlation_id_and_no_secret():
    text = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True).stderr
    own, library, failure = records = [json.loads(line) for line in text.splitlines()]
    assert {(record["service"], record["correlation_id"]) for record in records} == {("test", "rush-1")}
    assert own["nested"] == {"list": ["***"]}
    assert library["event"] == "cannot reach postgresql://app:***@db/lotwise"
    assert failure["exception"].endswith("ValueError: ***")


def test_the_id_holds_only_within_its_block():
    with correlated("outer"):
        with correlated() as inner:
            assert correlation_id() == inner != "outer"
        assert correlation_id() == "outer"
    assert correlation_id() is None


@given(st.text(min_size=1, max_size=300))
def test_any_id_becomes_one_that_fits_a_header_and_is_the_same_each_time(given_id):
    usable = usable_correlation_id(given_id)
    assert usable.isascii()
    assert usable.isprintable()
    assert usable == usable_correlation_id(given_id) == usable_correlation_id(usable)

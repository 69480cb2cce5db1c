"""The command `lotwise-gateway`."""

import argparse
import os
import sys

from lotwise_gateway.service import serve
from lotwise_gateway.settings import GatewaySettings
from lotwise_rpc.serving.settings import settings_or_exit

_PROGRAM = "lotwise-gateway"


def main() -> None:
    # Secrets have no flags. A database's URL often holds none, and `lotwise up` has this flag too.
    parser = argparse.ArgumentParser(_PROGRAM, add_help=False, allow_abbrev=False)
    parser.add_argument("--database")
    given, rest = parser.parse_known_args()
    if given.database:
        os.environ.pop("LOTWISE_DATABASE_FILE", None)
        os.environ["LOTWISE_DATABASE"] = given.database
    sys.exit(serve(settings_or_exit(GatewaySettings, _PROGRAM, rest)))


if __name__ == "__main__":
    main()

"""The command `lotwise-gateway`."""

import sys

from lotwise_core.serving.settings import settings_or_exit
from lotwise_gateway.service import serve
from lotwise_gateway.settings import GatewaySettings


def main() -> None:
    sys.exit(serve(settings_or_exit(GatewaySettings, "lotwise-gateway")))


if __name__ == "__main__":
    main()

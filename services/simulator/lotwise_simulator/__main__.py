"""The command `lotwise-simulator`."""

from lotwise_rpc.serving.settings import settings_or_exit
from lotwise_simulator.server import SimulatorSettings, serve


def main() -> None:
    serve(settings_or_exit(SimulatorSettings, "lotwise-simulator"))


if __name__ == "__main__":
    main()

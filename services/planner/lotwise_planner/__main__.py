"""The command `lotwise-planner`."""


def main() -> None:
    # A spawned child imports this module again, and has no use for gRPC.
    from lotwise_planner.server import PlannerSettings, serve
    from lotwise_rpc.serving.settings import settings_or_exit

    serve(settings_or_exit(PlannerSettings, "lotwise-planner"))


if __name__ == "__main__":
    main()

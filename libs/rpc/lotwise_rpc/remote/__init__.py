"""The planner and the simulator behind gRPC, as the ports that the pipeline takes."""

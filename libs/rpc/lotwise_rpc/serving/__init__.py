"""What the three servers share: settings, logs, access, gRPC and the life of the process."""

"""What the gateway reads and writes: CloudEvents, protobuf data, JSON documents and dispatch-list files."""

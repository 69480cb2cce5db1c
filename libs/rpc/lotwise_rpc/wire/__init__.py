"""The model as protobuf messages, and back. `v1` holds the generated stubs."""

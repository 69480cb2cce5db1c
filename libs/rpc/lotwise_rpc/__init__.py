"""Protobuf, the gRPC clients, and what all servers share.

Private: any name in this package may change. Programs import `lotwise`.
"""

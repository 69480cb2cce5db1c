"""Tryton as a source, over its JSON-RPC."""

"""Stage 2: dispatch rules, the event loop and the search.

Private: any name in this package may change. Programs import `lotwise`.
"""

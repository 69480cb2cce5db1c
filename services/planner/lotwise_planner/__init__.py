"""Stage 1: the day-by-day load plan, and lower bounds.

Private: any name in this package may change. Programs import `lotwise`.
"""

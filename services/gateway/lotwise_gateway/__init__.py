"""Events in, released schedules and dispatch lists out.

Private: any name in this package may change. Programs import `lotwise`.
"""

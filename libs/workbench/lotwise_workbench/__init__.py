"""Why-late, what-if, advise and promise; the report and its scripts.

Private: any name in this package may change. Programs import `lotwise`.
"""

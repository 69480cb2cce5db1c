"""The model, its rules and the planning pipeline.

Private: any name in this package may change. Programs import `lotwise`.
"""

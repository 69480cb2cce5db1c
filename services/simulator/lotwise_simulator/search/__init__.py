"""Improve a schedule. `runner` starts the workers, and `strategy` says what each does, by the `parameters`."""

"""Improve a schedule. `runner` starts the workers, `strategy` says what each does, and `parameters` holds the settings."""

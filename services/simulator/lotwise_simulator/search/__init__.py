"""Improve a schedule. `runner` starts the workers, `strategy` says what each does, and `tactics` holds the settings."""

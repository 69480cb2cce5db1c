"""The database. Each module's functions work within a transaction that the caller holds."""

"""A schedule as tables and words, for the command line and the gateway alike."""

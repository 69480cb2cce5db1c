"""The pipeline, its ports and its result."""

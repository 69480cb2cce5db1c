"""What events mean for a plant, and what is to be planned. Nothing here does I/O or reads a clock."""

"""The stage-1 model: its data, a constructed start, and CBC to improve it."""

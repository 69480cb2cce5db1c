"""What the gateway does, whichever way it is asked: take events in, replan, release, and answer questions."""

"""Takes up a plan again: after some of its steps, or as it was saved."""

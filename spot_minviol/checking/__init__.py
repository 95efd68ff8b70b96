"""The independent check of a plan, which shares no code with the searches."""

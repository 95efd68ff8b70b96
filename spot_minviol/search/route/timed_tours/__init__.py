"""Timed missions as a sequence of calls at places: a quick plan, and a bound on lateness."""

"""Bounds as clocks: a search of the product in which time is compared, and never counted out in states."""

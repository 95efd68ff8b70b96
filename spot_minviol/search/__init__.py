"""The default engine: strategy in Python, loops in the native/ folders.

choose/    which specs to keep
decide/    whether a set of specs can hold together
route/     the shortest and cheapest way to keep them
planner    all of these in order
steering   which of the best plans to take when replanning
"""

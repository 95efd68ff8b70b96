"""The default engine: strategy in Python, loops in the native/ folders.

planner.py     the stages, in order
portfolio.py   the tables: each stage's methods, and their shares
schedule.py    the scheduler, and what it asks of a method
bounds.py      the best plan so far, and what is proven
journal.py     what each method did, for --verbose
workspace.py   what the methods share
abstraction/   what an automaton needs to see; distances between the places that matter
decide/        can these specs hold together?
choose/        which specs to keep
route/         how to keep them cheaply
"""

"""The default engine: strategy in Python, loops in native/.

encoding   a problem as the core's graph and automata
engine     the best set of specs: branch and bound, interleaved with hitting sets
oracle     a witness for a set of specs, or conflicts within it
sieve      a cheap proof that a set of specs has no witness on a large system
route/     a short lasso once the reward is known, then the least penalties and cost
planner    all of these in order
steering   which of the best plans to take when replanning
"""

"""The cheapest route for one set of specs, as a tour of the places that they demand.

    relax   keep only the landmarks, and travel between them by a table of distances   trip.py, patrol.py
    solve   by local search for a plan; by branch and cut, or dynamic programming, for a bound
    check   drive the tour on the system, and evaluate the specs on it                 touring.py
    refine  let the product repair a tour that breaks a spec, and cut that tour off    repair.py

For `F a & F b & F c` on the row `a . . s b . c`, the tour `s a b c` is 9 long. The linear program shows that
none is shorter, so it is proven as soon as it has passed the check.
"""

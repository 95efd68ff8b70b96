"""Missions in which each job takes one robot: who does what, and when, with distances in view.

clauses.py     splits the specs into what one robot can see to
followers.py   follows a clause along a walk, by its automaton
jobs.py        reads from those automata where a robot must go, and by when
floors.py      the distances
assignment.py  gives the jobs to robots, and puts them in order
traffic.py     routes one robot after another, through space and time
penalties.py   keeps what it can of a rule with a penalty that was given up
dispatcher.py  tries both, and learns where routing fails
relaxation.py  bounds on reward and cost, by a mixed-integer program
"""

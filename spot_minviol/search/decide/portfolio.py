"""The deciders, and their shares of the work on each kind of system.

| decider                | works on                  | good at                                              |
|------------------------|---------------------------|------------------------------------------------------|
| explicit product       | the product with automata | large systems, and small sets of specs               |
| deadline orders        | distances between places  | several deadlines on one system                      |
| zone graph             | the product, with clocks  | timed specs, and long bounds in steps                |
| untimed relaxation     | the mission with no times | conflicts among many specs that time has no part in  |
| bounded model checking | the formulas, by SAT      | witnesses among many open propositions               |
| unsatisfiable cores    | the same                  | finding many small conflicts in a large set          |
| IC3                    | the formulas, by SAT      | proofs where the automata or their product are huge  |

SAT steps through a system one state at a time, in Python. Where the system leaves the specs no propositions
to choose, that only pays if the system is tiny. Where it does, a state of the product has very many
successors.
"""

from typing import NamedTuple

from ...model.problem import Problem


class Shares(NamedTuple):
    open_labels: float
    tiny_system: float
    otherwise: float


class Tuning(NamedTuple):
    tiny_system: int = 300  # edges
    work_per_edge: int = 100  # a search of the product gets nowhere on less than some passes over the system
    work_to_import: int = 2_000_000  # python-sat takes about 20 ms to load


TUNING = Tuning()

# These know nothing of clocks.
UNTIMED_DECIDERS = {
    "explicit product": Shares(1 / 3, 1, 1),
    "unsatisfiable cores": Shares(1, 1, 1 / 16),
    "IC3": Shares(1, 1, 1 / 16),
}

DECIDERS = {**UNTIMED_DECIDERS, "deadline orders": Shares(0, 1, 1)}

# Where some spec counts many steps.
COUNTING_DECIDERS = {"zone graph": Shares(1 / 3, 1, 1), **DECIDERS}

# Where some spec has a unit of time.
TIMED_DECIDERS = {
    "zone graph": Shares(1, 1, 1),
    "deadline orders": Shares(0, 1, 1),
    "untimed relaxation": Shares(1, 1 / 4, 1 / 4),
}

# These rule on the few specs that the cores suspect.
REFEREES = {
    "explicit product": Shares(1, 1, 1),
    "IC3": Shares(1, 1, 1 / 16),
    "bounded model checking": Shares(1 / 2, 1 / 2, 1 / 32),
}


def share_for(problem: Problem, is_open: bool, shares: Shares) -> float:
    if is_open:
        return shares.open_labels
    if len(problem.system.targets) <= TUNING.tiny_system:
        return shares.tiny_system
    return shares.otherwise


def has_open_labels(problem: Problem) -> bool:
    """Whether some label leaves the value of a proposition that a spec reads to the planner."""
    read = problem.read & ~problem.always_false
    return any(read & ~(yes | no) for label in problem.system.labels for yes, no in label.cubes)

"""Answers "can these specs hold together, with real values?"."""

from ..search.decide.memory import Memory
from ..search.decide.panel import Panel
from ..search.decide.protocol import Decider
from ..search.workspace import Workspace
from .relaxation import Relaxation


def oracle_with_values(workspace: Workspace) -> Memory:
    problem = workspace.problem
    assert problem.theory is not None
    relaxation = workspace.shared(Relaxation)
    decider: Decider = relaxation
    if problem.theory.is_relational and not problem.needs_clocks:
        from .bmc import BoundedRuns

        runs = workspace.shared(BoundedRuns)
        # Z3 steps through a system one state at a time. Without one, it learns facts far faster.
        shares: dict[Decider, float] = (
            {runs: 1, relaxation: 1 / 4} if problem.free else {relaxation: 1, runs: 1 / 4}
        )
        decider = Panel(shares, workspace.journal)
    return Memory(decider, workspace.oracle.conflicts)

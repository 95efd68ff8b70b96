"""Why an order of events could not be driven."""

from collections.abc import Iterable
from typing import NamedTuple

from ..base.errors import shown
from ..model.problem import Problem
from .clauses import counts_steps

_MOST_NAMED = 3  # specs or robots in a warning


class Setback(NamedTuple):
    missed: frozenset[int]  # the specs that the best walk broke; none if there was no walk
    stuck: frozenset[int]  # the robots that found no path

    def cause(self, problem: Problem) -> str:
        team = problem.system.team
        missed = [problem.specs[spec] for spec in sorted(self.missed)]
        if counting := [spec.name for spec in missed if counts_steps(spec)]:
            return f"no way was found to time the robots for the steps that {named(counting)} counts"
        if missed:
            return (
                f"every way that was found to route the robots breaks {named(spec.name for spec in missed)}"
            )
        robots = named(name for robot, name in enumerate(team.robots) if robot in self.stuck)
        if not robots:
            return "more orders of events failed than could be ruled out"
        among = " among the other robots" if team.avoid_collisions else ""
        return f"no path was found for {robots}{among}"


def named(names: Iterable[str]) -> str:
    return ", ".join(map(shown, list(names)[:_MOST_NAMED]))

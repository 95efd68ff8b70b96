"""Whether the trigger of a vacuous spec can occur beside the kept specs, and if not, which of them forbid it.

Each idle trigger p becomes a goal `F p`. Many goals are asked for at once: a witness settles all that it
shows, and a conflict says which to ask for apart.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..base.errors import InputError, UnsupportedError
from ..fleet.dispatch import planner_for
from ..logic.printing import spelling, text_of
from ..logic.trees import Tree
from ..model.budget import UNLIMITED
from ..model.limits import Limits
from ..model.result import DeadTrigger, Result
from ..model.spec import Spec
from ..search.decide.protocol import Undecided
from ..search.decide.shrinking import minimal


class Tuning(NamedTuple):
    first_batch: int = 4  # goals in a question; a product grows with each that is still open
    largest_batch: int = 64
    work_for_a_batch: int = 15_000_000  # goals that hinder each other are sooner settled apart


TUNING = Tuning()


class Goal(NamedTuple):
    trigger: Tree
    in_time: bool  # it may occur between two steps

    def spec(self) -> Spec:
        """Comparisons are quoted, so they stay the atoms that the problem has."""
        eventually = "F[0s..]" if self.in_time else "F"
        return Spec(f"{eventually}({text_of(self.trigger, -1, spelling)})")


def settled_triggers(result: Result, limits: Limits) -> dict[int, DeadTrigger | None]:
    """None for a spec whose triggers can all occur. A spec that is not settled is left out."""
    if result.fault:
        return {}  # the kept specs need not hold together on the system
    goals = {
        spec: [Goal(trigger, result.problem.specs[spec]._is_timed) for trigger in triggers]
        for spec, triggers in result.vacuous.items()
    }
    found: dict[Goal, tuple[str, ...] | None] = {}
    # A goal may pass a cap that its spec did not, which is no reason to lose the plan.
    with limits.stoppable(), suppress(InputError, UnsupportedError):
        limits.stage = "trying triggers"
        _Trial(result, list(goals.values()), limits, found).run()
    settled: dict[int, DeadTrigger | None] = {}
    for spec, own in goals.items():
        dead = [DeadTrigger(goal.trigger, rules) for goal in own if (rules := found.get(goal)) is not None]
        if dead:
            settled[spec] = dead[0]
        elif all(goal in found for goal in own):
            settled[spec] = None
    return settled


class _Trial:
    """Its problem has the kept specs, and then the goals. It writes what it settles into `found`."""

    def __init__(
        self,
        result: Result,
        goals: list[list[Goal]],
        limits: Limits,
        found: dict[Goal, tuple[str, ...] | None],
    ) -> None:
        assert result.score is not None
        problem = result.problem
        specs = [problem.specs[spec] for spec in sorted(result.score.satisfied)]
        self._kept = list(range(len(specs)))
        self._found = found
        self._open: dict[int, Goal] = {}
        for goal in dict.fromkeys(goal for own in goals for goal in own):
            limits.poll()
            with suppress(UnsupportedError):  # with a unit of time, not every formula is a spec
                specs.append(goal.spec())
                self._open[len(specs) - 1] = goal
        self._planner = planner_for(replace(problem, specs=tuple(specs)), limits)

    def run(self) -> None:
        size = TUNING.first_batch
        while self._open:
            asked = self._settle_some(list(self._open)[:size])
            size = min(2 * asked, TUNING.largest_batch)

    def _settle_some(self, goals: list[int]) -> int:
        """At least one of them leaves the open goals. Returns how many could be asked for at once."""
        asked = len(goals)
        while goals:
            self._planner.limits.poll()
            try:
                goals = self._ask(goals)
            except Undecided:
                if len(goals) == 1:
                    del self._open[goals[0]]
                goals = goals[: len(goals) // 2]
                asked = max(1, len(goals))
        return asked

    def _ask(self, goals: list[int]) -> list[int]:
        """Returns those to ask for next."""
        work = TUNING.work_for_a_batch if len(goals) > 1 else UNLIMITED
        conflict = self._planner.conflict_within([*self._kept, *goals], work)
        if conflict is None:
            for goal in self._shown_with(goals):
                self._found[self._open.pop(goal)] = None
            return []
        blamed = [goal for goal in goals if goal in conflict]
        if not blamed:
            raise Undecided
        if len(blamed) == 1:
            self._blame(blamed[0], sorted(conflict.difference(blamed)))
        put_off = blamed[len(blamed) // 2 :]
        return [goal for goal in goals if goal not in put_off]

    def _shown_with(self, goals: list[int]) -> set[int]:
        """These goals, which can occur together, and the others that their witness shows."""
        asked = {*self._kept, *goals}
        for witness in reversed(self._planner.oracle.witnesses):
            if asked <= witness.specs:
                return witness.kept(self._open)
        return set(goals)  # the planner of a team keeps its witnesses to itself

    def _blame(self, goal: int, suspects: list[int]) -> None:
        planner, trigger = self._planner, self._open.pop(goal)
        with suppress(Undecided):
            needed = minimal(suspects, lambda fewer: planner.conflict_within([*fewer, goal]) is not None)
            self._found[trigger] = tuple(planner.problem.specs[spec].name for spec in needed)

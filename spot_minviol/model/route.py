"""A walk through a system, as the searches hand it over."""

from itertools import accumulate
from math import fsum
from typing import TYPE_CHECKING, Any, NamedTuple

from ..logic.words import Word
from .precision import Precision
from .problem import Problem, Step
from .situations import Situations
from .steps import detailed
from .system import NONE, TransitionSystem
from .timing import milliseconds, seconds

if TYPE_CHECKING:
    from .theory import Row


class Move(NamedTuple):
    """Read a letter at a state, and leave it. The last move of a finite route takes no edge."""

    state: int
    edge: int  # for that last move: the edge whose label is read, or NONE for the state's own
    true: int
    wait: int = 1  # the milliseconds that it lasts, if its edge is a wait
    values: "Row" = ()  # of the mission's signals

    def duration(self, system: TransitionSystem) -> int:
        assert system.timing is not None
        return self.wait if system.is_wait(self.edge) else system.timing.durations[self.edge]

    def cost(self, system: TransitionSystem) -> float:
        return system.cost(self.edge) * self.wait


class _Travel(NamedTuple):
    prefix: float
    cycle: float
    total: float
    proven: bool = False


class Cost(_Travel):
    """The travel of a plan: total = prefix + cycle_weight × cycle.

    With optimize, no plan of the same worth costs less than `bound`. It is `proven` if the total meets that.
    """

    bound: float | None = None  # beside the tuple, which unpacks into four


class Route(NamedTuple):
    prefix: list[Move]
    cycle: list[Move]

    def folded(self) -> "Route":
        """The same walk, with no repeat inside the cycle and none of the cycle left in the prefix."""
        size = len(self.cycle)
        if not size:
            return self
        period = next(n for n in range(1, size + 1) if size % n == 0 and self.cycle[n:] == self.cycle[:-n])
        shared = 0
        while shared < len(self.prefix) and self.prefix[-1 - shared] == self.cycle[(-1 - shared) % period]:
            shared += 1
        start = -shared % period
        return Route(self.prefix[: len(self.prefix) - shared], self.cycle[start:period] + self.cycle[:start])

    def cost(self, problem: Problem) -> Cost:
        driven = self.prefix if self.cycle else self.prefix[:-1]
        prefix = _edge_costs(problem, driven)
        cycle = _edge_costs(problem, self.cycle)
        weight = problem.options.cycle_weight
        edges = [problem.system.cost(move.edge) for move in driven + self.cycle if move.edge != NONE]
        rounded = Precision.of([edges], weight).rounded
        return Cost(rounded(fsum(prefix)), rounded(fsum(cycle)), rounded(fsum(prefix) + weight * fsum(cycle)))

    def has_an_instant_cycle(self, system: TransitionSystem) -> bool:
        """On a system with time, that is no plan."""
        if system.timing is None or not self.cycle:
            return False
        return not any(move.duration(system) for move in self.cycle)

    def usual_step(self, problem: Problem) -> float:
        """The median cost of its edges that are not free."""
        costs = sorted(filter(None, _edge_costs(problem, self.prefix + self.cycle)))
        return costs[(len(costs) - 1) // 2] if costs else 0.0

    def times(self, problem: Problem) -> list[int] | None:
        """The milliseconds at which each step arrives, and then that at which the cycle is round."""
        if problem.system.timing is None:
            return None
        driven = self.prefix + self.cycle if self.cycle else self.prefix[:-1]
        return list(
            accumulate((move.duration(problem.system) for move in driven), initial=problem.start_time)
        )

    def word(self, problem: Problem) -> Word:
        """What the specs judge: the past, then this route."""
        masks = [move.true for move in self.prefix + self.cycle]
        true = {mask: problem.true_in(mask) for mask in set(masks)}
        letters = [*(step.true for step in problem.history), *map(true.__getitem__, masks)]
        times = self.times(problem)
        if times is not None:
            times = [*(milliseconds(step.time or 0) for step in problem.history), *times]
        return Word(letters, len(letters) - len(self.cycle), times)

    def steps(self, problem: Problem) -> list[Step]:
        moves = self.prefix + self.cycle
        true = {mask: problem.true_in(mask) for mask in {move.true for move in moves}}
        system, driven = problem.system, len(moves) - (not self.cycle)
        steps = [Step(move.state, system.names[move.state], true[move.true]) for move in moves]
        world = system.names if isinstance(system.names, Situations) else None
        for at, (step, move) in enumerate(zip(steps, moves, strict=True)):
            state = move.state
            position = world.ground.position(world.places[state]) if world else system.position(state)
            action = system.action(move.edge) if at < driven else None
            values: dict[str, Any] = world.values(state) if world else {}
            if problem.theory:
                values |= problem.theory.shown(move.values)
            if system.team and system.team.has_worlds:
                from .team_values import actions_on, values_at

                actions = actions_on(system, state, move.edge if at < driven else NONE)
                detailed(step, position, values_at(system, state), actions)
            elif values or position or action:
                detailed(step, position, values, action)
        for step, time in zip(steps, self.times(problem) or (), strict=False):
            step.time = seconds(time)
        if self.cycle and system.timing is not None:
            steps[-1]._lasts = self.cycle[-1].duration(system)
        if team := (world.ground if world else system).team:
            robots = tuple(team.robots)
            for step in steps:
                step._robots = robots
        return steps


def _edge_costs(problem: Problem, moves: list[Move]) -> list[float]:
    return [move.cost(problem.system) for move in moves if move.edge != NONE]

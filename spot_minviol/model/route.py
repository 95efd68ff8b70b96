"""A walk through a system, as the searches hand it over."""

from math import fsum
from typing import NamedTuple

from ..logic.words import Word
from .precision import Precision
from .problem import Problem, Step
from .situations import Situations
from .steps import detailed
from .system import NONE


class Move(NamedTuple):
    """Read a letter at a state, and leave it. The last move of a finite route takes no edge."""

    state: int
    edge: int  # for that last move: the edge whose label is read, or NONE for the state's own
    true: int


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
        rounded = Precision.of([prefix + cycle], weight).rounded
        return Cost(rounded(fsum(prefix)), rounded(fsum(cycle)), rounded(fsum(prefix) + weight * fsum(cycle)))

    def usual_step(self, problem: Problem) -> float:
        """The median cost of its edges that are not free."""
        costs = sorted(filter(None, _edge_costs(problem, self.prefix + self.cycle)))
        return costs[(len(costs) - 1) // 2] if costs else 0.0

    def word(self, problem: Problem) -> Word:
        """What the specs judge: the past, then this route."""
        masks = [move.true for move in self.prefix + self.cycle]
        true = {mask: problem.true_in(mask) for mask in set(masks)}
        letters = [*(step.true for step in problem.history), *map(true.__getitem__, masks)]
        return Word(letters, len(letters) - len(self.cycle))

    def steps(self, problem: Problem) -> list[Step]:
        moves = self.prefix + self.cycle
        true = {mask: problem.true_in(mask) for mask in {move.true for move in moves}}
        system, driven = problem.system, len(moves) - (not self.cycle)
        steps = [Step(move.state, system.names[move.state], true[move.true]) for move in moves]
        world = system.names if isinstance(system.names, Situations) else None
        for at, (step, (state, edge, _)) in enumerate(zip(steps, moves, strict=True)):
            position = world.ground.position(world.places[state]) if world else system.position(state)
            action = system.action(edge) if at < driven else None
            if world or position or action:
                detailed(step, position, world.values(state) if world else {}, action)
        if team := (world.ground if world else system).team:
            robots = tuple(team.robots)
            for step in steps:
                step._robots = robots
        return steps


def _edge_costs(problem: Problem, moves: list[Move]) -> list[float]:
    return [problem.system.cost(move.edge) for move in moves if move.edge != NONE]

"""A routing problem as its file states it, and what a solver found out about it."""

from dataclasses import dataclass, field


class OtherKindError(Exception):
    """The file is not of a kind that the study covers."""


@dataclass
class Instance:
    """Places count from 0. A route starts at place 0, unless there are clusters."""

    family: str  # "tsp", "atsp", "sop", "gtsp", "op", "tsptw" or "optw"
    size: int
    costs: dict[tuple[int, int], int]  # of each arc that exists
    precedences: set[tuple[int, int]] = field(default_factory=set)  # (earlier, later)
    clusters: list[list[int]] = field(default_factory=list)
    # With an allowance, each arc takes as long as it costs, and the route is back at place 0 by then.
    allowance: int | None = None
    per_second: int = 1  # units of cost
    windows: list[tuple[int, int]] = field(default_factory=list)  # of each place
    scores: list[int] = field(default_factory=list)  # of each place. The route need not visit them all

    def has_place_between(self, earlier: int, later: int) -> bool:
        """Whether the precedences put some third place after the one and before the other."""
        return any(
            (earlier, middle) in self.precedences and (middle, later) in self.precedences
            for middle in range(self.size)
        )


@dataclass
class Result:
    """Where places have scores, its cost is the score that is forgone, so that less is always better."""

    cost: float | None = None  # of the best route found
    bound: float | None = None  # no route costs less
    proven: bool = False

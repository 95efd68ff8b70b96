"""The relaxation's propositions, and the formulas that say where its robots are."""

from collections.abc import Iterable, Sequence

from ..logic.printing import quoted
from ..model.problem import Problem
from ..model.system import bits
from ..search.abstraction.regions import RegionAbstraction

_HIDDEN = "\x7f"  # starts the names of propositions that no mission has
Place = tuple[int, int]  # a robot, and one of its areas


class Phrases:
    def __init__(self, problem: Problem, regions: Sequence[RegionAbstraction]) -> None:
        self._regions = regions
        self._past = len(problem.history)
        self.props = list(problem.props)
        self.now = self.hidden("now")  # false in the past, where the robots may have been anywhere
        self._cubes = [self._cubes_of(robot) for robot in range(len(regions))]

    def area_in(self, letter: int, robot: int) -> int:
        return next(area for area, (mask, true) in enumerate(self._cubes[robot]) if letter & mask == true)

    def hidden(self, name: str) -> int:
        self.props.append(_HIDDEN + name)
        return len(self.props) - 1

    def _cubes_of(self, robot: int) -> list[tuple[int, int]]:
        """For each area, a mask and its values. Hidden digits tell apart the areas that have one letter."""
        regions = self._regions[robot]
        most = max(map(regions.letters.count, regions.letters))
        digits = [1 << self.hidden(f"{robot}.{digit}") for digit in range((most - 1).bit_length())]
        numbers = [regions.letters[:area].count(letter) for area, letter in enumerate(regions.letters)]
        return [
            (regions.read | sum(digits), letter | sum(digits[at] for at in bits(number)))
            for letter, number in zip(regions.letters, numbers, strict=True)
        ]

    def name(self, bit: int) -> str:
        return quoted(self.props[bit])

    def at(self, robot: int, area: int) -> str:
        mask, true = self._cubes[robot][area]
        literals = [self.name(bit) if true >> bit & 1 else f"!{self.name(bit)}" for bit in bits(mask)]
        conjunction = " & ".join(literals) or "1"
        return f"({conjunction})"

    def among(self, robot: int, areas: Iterable[int]) -> str:
        disjunction = " | ".join(self.at(robot, area) for area in sorted(set(areas))) or "0"
        return f"({disjunction})"

    def always(self, rule: str) -> str:
        return f"G({self.name(self.now)} -> ({rule}))" if self._past else f"G({rule})"

    def never(self, before: Iterable[Place], after: Iterable[Place]) -> str:
        now = " & ".join(self.at(*place) for place in before)
        then = " & ".join(self.at(*place) for place in after)
        return self.always(f"({now}) -> X !({then})" if then else f"!({now})")

    def not_before(self, place: Place, steps: int) -> str:
        start = self._past
        return f"G[{start}..{start + steps - 1}] !{self.at(*place)}"

    def apart(self, source: Place, target: Place, steps: int, until: int | None) -> str:
        """The way takes that many steps, if it begins by step `until`."""
        rule = f"{self.at(*source)} -> G[1..{steps - 1}] !{self.at(*target)}"
        start = self._past
        return self.always(rule) if until is None else f"G[{start}..{start + until}]({rule})"

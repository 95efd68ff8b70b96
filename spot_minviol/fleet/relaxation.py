"""The team as hard specs on a free word: each robot goes from area to area, and takes no time to cross one.

Every word of the team is a word of these specs, step for step. So their best plan is a true bound, and their
conflicts are the team's. Robots pass through each other, except where one state has room for only one.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, combinations

from ..logic.printing import quoted
from ..logic.words import Word
from ..model.derived import holds_among, members_of
from ..model.limits import Limits
from ..model.problem import Options, Problem
from ..model.route import Route
from ..model.spec import Spec
from ..model.system import Label, bits, free_system
from ..model.team import Row
from ..search.abstraction.regions import RegionAbstraction

_HIDDEN = "\x7f"  # starts the names of propositions that no mission has
Place = tuple[int, int]  # a robot, and one of its areas


class Relaxation:
    def __init__(self, problem: Problem, limits: Limits) -> None:
        system = problem.system
        assert system.team is not None
        self.team, self._real = system.team, problem
        self._gathered = {name: members_of(system, name) for name in system.props[len(self.team.props) :]}
        wanted = {member for members in self._gathered.values() for member in members}
        read = problem.read | sum(1 << at for at, name in enumerate(self.team.props) if name in wanted)
        shifts = accumulate((len(member.props) for member in self.team.members), initial=0)
        self.sights = [
            RegionAbstraction(each, read, shift, limits)
            for each, shift in zip(self.team.members, shifts, strict=False)
        ]
        self._props = list(problem.props)
        self._now = self._hidden("now")  # false in the past, where the robots may have been anywhere
        self._cubes = [self._cubes_of(robot) for robot in range(len(self.sights))]
        rules = [*map(self._moves_of, range(len(self.sights))), *self._definitions()]
        rules += [*self._crowding()] if self.team.avoid_collisions else []
        rules += [] if self.team.synchronous else [self._one_at_a_time()]
        self._rules = [Spec(rule, hard=True) for rule in rules]

    def problem(self) -> Problem:
        """The mission's specs keep their numbers, and the team's follow."""
        real, now = self._real, 1 << self._now
        system = replace(free_system(), props=tuple(self._props), labels=[Label(((now, 0),))])
        options = Options(finite=real.options.finite, undeclared="free")
        return replace(
            real,
            system=system,
            specs=(*real.specs, *self._rules),
            options=options,
            props=system.props,
            free=True,
        )

    def rows(self, route: Route) -> list[Row]:
        """The area of each robot at each step."""
        return [
            tuple(
                next(at for at, (mask, true) in enumerate(cubes) if move.true & mask == true)
                for cubes in self._cubes
            )
            for move in route.prefix + route.cycle
        ]

    def word(self, rows: Sequence[Row], chosen: Sequence[int], loop: int) -> Word:
        """As the mission's specs see it. `chosen` has the values of propositions that the team lacks."""
        letters = [step.true for step in self._real.history]
        for row, true in zip(rows, chosen, strict=True):
            true |= sum(sight.letters[area] for sight, area in zip(self.sights, row, strict=True))
            names = [self._props[bit] for bit in bits(true)]
            letters.append(
                (*names, *(name for name, among in self._gathered.items() if holds_among(name, among, names)))
            )
        return Word(letters, len(self._real.history) + loop)

    def forbid(self, before: Iterable[Place], after: Iterable[Place]) -> None:
        """No step of the team leads from the first places to the second."""
        self._rules.append(Spec(self._never(before, after), hard=True))

    def _hidden(self, name: str) -> int:
        self._props.append(_HIDDEN + name)
        return len(self._props) - 1

    def _cubes_of(self, robot: int) -> list[tuple[int, int]]:
        """For each area, a mask and its values. Hidden digits tell apart the areas that have one letter."""
        sight = self.sights[robot]
        most = max(map(sight.letters.count, sight.letters))
        digits = [1 << self._hidden(f"{robot}.{digit}") for digit in range((most - 1).bit_length())]
        numbers = [sight.letters[:area].count(letter) for area, letter in enumerate(sight.letters)]
        return [
            (sight.read | sum(digits), letter | sum(digits[at] for at in bits(number)))
            for letter, number in zip(sight.letters, numbers, strict=True)
        ]

    def _name(self, bit: int) -> str:
        return quoted(self._props[bit])

    def _at(self, robot: int, area: int) -> str:
        mask, true = self._cubes[robot][area]
        return (
            "("
            + (" & ".join("!" * (not true >> bit & 1) + self._name(bit) for bit in bits(mask)) or "1")
            + ")"
        )

    def _among(self, robot: int, areas: Iterable[int]) -> str:
        return "(" + (" | ".join(self._at(robot, area) for area in sorted(set(areas))) or "0") + ")"

    def _always(self, rule: str) -> str:
        return f"G({self._name(self._now)} -> ({rule}))" if self._real.history else f"G({rule})"

    def _never(self, before: Iterable[Place], after: Iterable[Place]) -> str:
        now, then = (" & ".join(self._at(*place) for place in places) for places in (before, after))
        return self._always(f"({now}) -> X !({then})" if then else f"!({now})")

    def _moves_of(self, robot: int) -> str:
        areas, now = self.sights[robot].areas, self._name(self._now)
        everywhere, start = (
            range(len(areas.states)),
            self._among(robot, (areas.of[s] for s in areas.robot.initial)),
        )
        rules = [f"G(!{now} & X {now} -> X {start})" if self._real.history else start]
        rules.append(self._always(self._among(robot, everywhere)))
        for area in everywhere:
            onward = [b for a, b in areas.crossings if a == area]
            onward += [area] * (area in areas.lasting or not self.team.synchronous)
            if len(onward) < len(everywhere):
                rules.append(self._always(f"{self._at(robot, area)} -> X {self._among(robot, onward)}"))
        return " & ".join(rules)

    def _definitions(self) -> Iterator[str]:
        for name, members in self._gathered.items():
            parts = [quoted(member) if member in self.team.props else "0" for member in members]
            yield self._always(
                f"{quoted(name)} <-> ({(' | ' if name.startswith('any_') else ' & ').join(parts)})"
            )

    def _crowding(self) -> Iterator[str]:
        """An area of one state holds one robot. If it has one door, it cannot change hands in one step."""
        claims: dict[int, list[tuple[Place, set[int]]]] = {}
        for robot, (sight, sites) in enumerate(zip(self.sights, self.team.sites, strict=True)):
            for area, (state, *others) in enumerate(sight.areas.states):
                steps = (
                    step for ends, each in sight.areas.crossings.items() if area in ends for step in each
                )
                if not others:
                    doors = {sites[end] for step in steps for end in step if end != state}
                    claims.setdefault(sites[state], []).append(((robot, area), doors))
        for claimants in claims.values():
            rules = []
            for (a, doors), (b, more) in combinations(claimants, 2):
                rules.append(self._never([a, b], []))
                rules += [self._never([a], [b]), self._never([b], [a])] * (len(doors | more) == 1)
            if rules:
                yield " & ".join(rules)

    def _one_at_a_time(self) -> str:
        turns, rules = [self._name(self._hidden(f"turn{robot}")) for robot in range(len(self.sights))], []
        for robot, turn in enumerate(turns):
            places = (self._at(robot, area) for area in range(len(self._cubes[robot])))
            rules += [self._always(f"{place} & !{turn} -> X {place}") for place in places]
        return " & ".join([*rules, *(self._always(f"!({a} & {b})") for a, b in combinations(turns, 2))])

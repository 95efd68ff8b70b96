"""The team as hard specs on a free word: each robot goes from area to area, and takes no time to cross one.

Every word of the team is a word of these specs, step for step. So their best plan is a true bound, and their
conflicts are the team's. Robots pass through each other, except where one state has room for only one.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from ..logic.printing import quoted
from ..logic.words import Word
from ..model.derived import holds_among
from ..model.limits import Limits
from ..model.problem import Options, Problem
from ..model.route import Route
from ..model.system import Label, bits, free_system
from ..model.team import Row
from ..search.abstraction.regions import RegionAbstraction
from .phrases import Phrases, Place
from .sizing import as_a_rule, gathered_props, read_props, shifted


class Relaxation:
    def __init__(self, problem: Problem, limits: Limits) -> None:
        system = problem.system
        assert system.team is not None
        self.team = system.team
        self._real = problem
        self._gathered = gathered_props(problem)
        read = read_props(problem)
        self.regions = [RegionAbstraction(each, read, shift, limits) for each, shift in shifted(self.team)]
        self.phrases = Phrases(problem, self.regions)
        rules = [*map(self._moves_of, range(len(self.regions))), *self._definitions()]
        self._letters: dict[tuple[Row, int], tuple[str, ...]] = {}
        # For each robot, the site of each area that has room for it alone.
        self.only_sites: list[dict[int, int]] = [{} for _ in self.regions]
        self.dead_ends: set[int] = set()  # those of the sites that have one door
        if self.team.avoid_collisions:
            rules.extend(self._crowding())
        if self.team.synchronous:
            rules.extend(self._parity())
        else:
            rules.append(self._one_at_a_time())
        self._rules = [as_a_rule(rule) for rule in rules]
        self._learnt: set[str] = set()

    def problem(self) -> Problem:
        """The mission's specs keep their numbers, and the team's follow."""
        real = self._real
        now = 1 << self.phrases.now
        system = replace(free_system(), props=tuple(self.phrases.props), labels=[Label(((now, 0),))])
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
        robots = range(len(self.regions))
        return [
            tuple(self.phrases.area_in(move.true, robot) for robot in robots)
            for move in route.prefix + route.cycle
        ]

    def may_step(self, robot: int, source: int, target: int) -> bool:
        """Between two areas, or within one. Where robots take turns, any of them may stand still."""
        areas = self.regions[robot].areas
        if source != target:
            return (source, target) in areas.crossings
        return source in areas.lasting or not self.team.synchronous

    def word(self, rows: Sequence[Row], chosen: Sequence[int], loop: int) -> Word:
        """As the mission's specs see it. `chosen` has the values of propositions that the team lacks."""
        letters = [step.true for step in self._real.history]
        for phase in zip(rows, chosen, strict=True):
            if phase not in self._letters:
                self._letters[phase] = self._letter(*phase)
            letters.append(self._letters[phase])
        return Word(letters, len(self._real.history) + loop)

    def _letter(self, row: Row, true: int) -> tuple[str, ...]:
        true |= sum(regions.letters[area] for regions, area in zip(self.regions, row, strict=True))
        names = [self.phrases.props[bit] for bit in bits(true)]
        gathered = [name for name, among in self._gathered.items() if holds_among(name, among, names)]
        return (*names, *gathered)

    def forbid(self, before: Iterable[Place], after: Iterable[Place]) -> bool:
        """No step of the team leads from the first places to the second. False if that was known."""
        return self.add_rules([self.phrases.never(before, after)])

    def robots_of(self, read: int) -> list[int]:
        """Those with a proposition in the mask."""
        return [robot for robot, regions in enumerate(self.regions) if regions.read & read]

    @property
    def rule_count(self) -> int:
        return len(self._rules)

    def add_rules(self, rules: Iterable[str]) -> bool:
        """Whether any of them is new."""
        new = [rule for rule in dict.fromkeys(rules) if rule not in self._learnt]
        self._rules += [as_a_rule(rule) for rule in new]
        self._learnt.update(new)
        return bool(new)

    def forget_since(self, rule_count: int) -> None:
        self._learnt.difference_update(rule.ltl for rule in self._rules[rule_count:])
        del self._rules[rule_count:]

    def _parity(self) -> Iterator[str]:
        """On a grid with no waiting, a robot is in a cell only at even steps, or only at odd ones."""
        if not any(regions.areas.parities for regions in self.regions):
            return
        odd = self.phrases.name(self.phrases.hidden("odd"))
        start = len(self._real.history)
        turns = self.phrases.always(f"{odd} -> X !{odd}"), self.phrases.always(f"!{odd} -> X {odd}")
        yield " & ".join([f"(G[{start}..{start}] !{odd})", *turns])
        literals = f"!{odd}", odd
        for robot, regions in enumerate(self.regions):
            for area, parity in regions.areas.parities.items():
                yield self.phrases.always(f"{self.phrases.at(robot, area)} -> {literals[parity]}")

    def _moves_of(self, robot: int) -> str:
        areas = self.regions[robot].areas
        now = self.phrases.name(self.phrases.now)
        everywhere = range(len(areas.states))
        start = self.phrases.among(robot, (areas.of[state] for state in areas.robot.initial))
        rules = [f"G(!{now} & X {now} -> X {start})" if self._real.history else start]
        rules.append(self.phrases.always(self.phrases.among(robot, everywhere)))
        for area in everywhere:
            onward = [target for target in everywhere if self.may_step(robot, area, target)]
            if len(onward) < len(everywhere):
                rules.append(
                    self.phrases.always(
                        f"{self.phrases.at(robot, area)} -> X {self.phrases.among(robot, onward)}"
                    )
                )
        return " & ".join(rules)

    def _definitions(self) -> Iterator[str]:
        for name, members in self._gathered.items():
            parts = [quoted(member) if member in self.team.props else "0" for member in members]
            operator = " | " if name.startswith("any_") else " & "
            yield self.phrases.always(f"{quoted(name)} <-> ({operator.join(parts)})")

    def _crowding(self) -> Iterator[str]:
        """An area of one state holds one robot. If it has one door, it cannot change hands in one step."""
        for site, claimants in self._claims().items():
            for (robot, area), _ in claimants:
                self.only_sites[robot][area] = site
            if len({door for _, doors in claimants for door in doors}) == 1:
                self.dead_ends.add(site)
            rules = []
            for (one, doors), (other, other_doors) in combinations(claimants, 2):
                rules.append(self.phrases.never([one, other], []))
                if len(doors | other_doors) == 1:  # the two would have to swap
                    rules.append(self.phrases.never([one], [other]))
                    rules.append(self.phrases.never([other], [one]))
            if rules:
                yield " & ".join(rules)

    def _claims(self) -> dict[int, list[tuple[Place, set[int]]]]:
        """For each site, the areas that consist of it alone, each with the sites next to it."""
        claims: dict[int, list[tuple[Place, set[int]]]] = {}
        for robot, sites in enumerate(self.team.sites):
            areas = self.regions[robot].areas
            for area, states in enumerate(areas.states):
                if len(states) > 1:
                    continue
                steps = [step for ends, each in areas.crossings.items() if area in ends for step in each]
                doors = {sites[end] for step in steps for end in step if end != states[0]}
                claims.setdefault(sites[states[0]], []).append(((robot, area), doors))
        return claims

    def _one_at_a_time(self) -> str:
        turns = [self.phrases.name(self.phrases.hidden(f"turn{robot}")) for robot in range(len(self.regions))]
        rules = []
        for robot, turn in enumerate(turns):
            for area in range(len(self.regions[robot].letters)):
                place = self.phrases.at(robot, area)
                rules.append(self.phrases.always(f"{place} & !{turn} -> X {place}"))
        for one, other in combinations(turns, 2):
            rules.append(self.phrases.always(f"!({one} & {other})"))
        return " & ".join(rules)

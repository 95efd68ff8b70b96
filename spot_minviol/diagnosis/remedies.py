"""What would let some specs be guaranteed: one more assumption about one input, or a later deadline."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from ..games.doubts import warnings_about
from ..games.synthesis import Synthesizer
from ..logic.deadlines import only_deadline, with_deadline
from ..logic.printing import quoted, spelling, text_of
from ..model.environment import PLACE, SIGNAL, Option, controls
from ..model.limits import Limits, Stop
from ..model.problem import Problem
from ..model.situations import ground_of
from ..model.spec import Spec
from ..model.system import bits
from ..search.decide.protocol import Undecided

# A deadline is eased to at most that many times its length, and that many steps more.
_LONGER, _FURTHER = 4, 16


class _Literal(NamedTuple):
    prop: str
    shown: str  # as a user would write it
    text: str  # as the posed problem reads it, in which a comparison is a proposition
    cases: frozenset[int]  # which of its input's values make it true


class Remedies:
    """What is learnt about an assumption serves every spec that it is tried for."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self._problem, self._limits = problem, limits
        self._inputs = list(_literals_by_input(problem))
        self._is_futile: dict[str, bool] = {}

    def saving(self, conflict: Collection[int], whole: Collection[int]) -> Iterator[str]:
        """For each input, the weakest assumptions under which `whole` can be guaranteed.

        `conflict` is a part of it that cannot be as things are, and is far quicker to ask about.
        """
        self._limits.stage = "trying assumptions"
        read = {name for at in conflict for name in self._problem.specs[at]._props}
        # The inputs that the conflict reads come first, in case of a limit.
        for literals in sorted(self._inputs, key=lambda group: read.isdisjoint(each.prop for each in group)):
            # What `G x` does not save, the weaker `GF x` does not save either.
            hopeful = [each for each in literals if self._allows(f"G {each.text}", conflict)]
            for operator in ("GF", "G"):
                found: list[_Literal] = []
                for each in hopeful:
                    if any(each.cases <= weaker.cases for weaker in found):
                        continue
                    if self._saves(f"{operator} {each.text}", conflict, whole):
                        found.append(each)
                        yield f"{operator} {each.shown}"
                if found:
                    break

    def _allows(self, assumption: str, specs: Collection[int]) -> bool:
        return _can_guarantee(self._assuming(assumption, specs), self._limits)

    def _saves(self, assumption: str, conflict: Collection[int], whole: Collection[int]) -> bool:
        if self._wins_by_itself(assumption) or not self._allows(assumption, conflict):
            return False
        problem = self._assuming(assumption, whole)
        synthesizer = Synthesizer(problem, self._limits)
        bounds = synthesizer.best()
        self._stop_at_a_limit()
        if bounds.is_infeasible:
            return False
        result = synthesizer.result(bounds)
        self._stop_at_a_limit()
        if not result.machines:
            raise Undecided
        # A strategy that can make the new assumption false may owe its guarantees to that.
        before = replace(problem, specs=problem.specs[:-1])
        return not result.own_warnings or set(result.own_warnings) <= set(
            warnings_about(before, result.machines, self._limits)
        )

    def _stop_at_a_limit(self) -> None:
        """A synthesizer only notes a limit or Ctrl-C, and returns what it has."""
        if self._limits.stopped_by:
            raise Stop(self._limits.stopped_by)

    def _wins_by_itself(self, assumption: str) -> bool:
        """Even `false` is guaranteed by assumptions that clash, or that the robot can break at will."""
        if assumption not in self._is_futile:
            problem = _asking(self._problem, [Spec("0", hard=True), Spec(assumption, assume=True)])
            self._is_futile[assumption] = _can_guarantee(problem, self._limits)
        return self._is_futile[assumption]

    def _assuming(self, assumption: str, specs: Collection[int]) -> Problem:
        wanted = [_made_hard(self._problem.specs[at]) for at in sorted(specs)]
        return _asking(self._problem, [*wanted, Spec(assumption, assume=True)])


def _literals_by_input(problem: Problem) -> Iterator[list[_Literal]]:
    """What can be said of each, from the weakest. Where an uncontrolled member goes shows in its labels."""
    team = ground_of(problem.system).team
    for control in controls(problem, problem.system.initial[0]):
        if control.kind != PLACE:
            yield _literals_of(problem, control.options, is_compared=control.kind == SIGNAL)
        elif team:
            for prop in team.robots[control.name].props:
                bit = 1 << problem.props.index(f"{control.name}_{prop}")
                yield _literals_of(problem, [Option(False, 0, bit), Option(True, bit, 0)], is_compared=False)


def _literals_of(problem: Problem, options: list[Option], is_compared: bool) -> list[_Literal]:
    literals = []
    for bit in bits(options[0].yes | options[0].no):
        prop = problem.props[bit]
        shown = f"({prop})" if is_compared else spelling(prop)
        holding = frozenset(at for at, option in enumerate(options) if option.yes >> bit & 1)
        failing = frozenset(range(len(options))) - holding
        literals.append(_Literal(prop, f"!{shown}", f"!{quoted(prop)}", failing))
        literals.append(_Literal(prop, shown, quoted(prop), holding))
    return sorted(literals, key=lambda each: -len(each.cases))


def least_deadline(problem: Problem, spec: int, kept: Collection[int], limits: Limits) -> int | None:
    """In steps. None if no bound is enough."""
    tree = problem.specs[spec]._tree
    place = only_deadline(tree) if tree else None
    assert tree is not None and place is not None
    window = tree[place].window
    assert window is not None
    others = [problem.specs[at] for at in sorted(kept)]

    def suffices(steps: int | None) -> bool:
        eased = Spec(text_of(with_deadline(tree, place, steps), -1, quoted))
        return _can_guarantee(_asking(problem, [*others, eased]), limits)

    if not suffices(None):
        return None
    # An environment that must give way at last may still take longer than any bound.
    longest = _LONGER * (window.high or 0) + _FURTHER
    low = window.low
    while low <= longest:
        high = min(2 * max(low, window.high or 1), longest)
        if suffices(high):
            return bisect_left(range(high), True, low, key=suffices)
        low = high + 1
    raise Undecided


def _made_hard(spec: Spec) -> Spec:
    hard = copy(spec)
    hard.hard, hard.reward = True, 0
    return hard


def _asking(problem: Problem, specs: list[Spec]) -> Problem:
    """The problem's own assumptions, and then these."""
    return replace(problem, specs=(*(spec for spec in problem.specs if spec.assume), *specs))


def _can_guarantee(problem: Problem, limits: Limits) -> bool:
    wanted = [at for at, spec in enumerate(problem.specs) if not spec.assume]
    return Synthesizer(problem, limits).conflict_within(wanted) is None

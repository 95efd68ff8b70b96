"""A mission as the rules of a game, and the groups of them that can be played apart."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ..automata.shapes import Shape, shapes_of
from ..model.problem import Problem
from ..model.spec import Spec

# As in native/turns.hpp. A law holds whatever else is broken.
ASSUMPTION, GUARANTEE, LAW = range(3)


@dataclass(frozen=True, eq=False)
class Rule:
    """One conjunct of a spec."""

    number: int
    role: int
    shape: Shape
    reads: int  # a mask of propositions


class Group(NamedTuple):
    """Guarantees and laws that share no output with the other groups."""

    rules: frozenset[Rule]
    outputs: int


class Rules:
    def __init__(self, problem: Problem) -> None:
        self._bits = {name: 1 << at for at, name in enumerate(problem.props)}
        self._inputs = problem.environment
        self._made: dict[object, Rule] = {}
        self.of_spec = [self._split(spec, ASSUMPTION if spec.assume else GUARANTEE) for spec in problem.specs]
        self._add_arithmetic(problem)
        self.assumptions = [rule for rule in self._made.values() if rule.role == ASSUMPTION]
        self.laws = [rule for rule in self._made.values() if rule.role == LAW]
        # Whoever sets these moves the system, or may break an assumption. So one machine has them all.
        self.central = (1 << len(problem.system.props)) - 1
        for rule in self.assumptions:
            self.central |= rule.reads
        self.central &= ~self._inputs

    def _split(self, spec: Spec, role: int) -> list[Rule]:
        rules = []
        for shape in shapes_of(spec, False):
            names = (
                [name for name in shape.meaning.values() if name in self._bits]
                if shape.meaning
                else spec._props
            )
            key = shape.key, tuple(names), role
            if key not in self._made:
                self._made[key] = Rule(
                    len(self._made), role, shape, sum(self._bits[name] for name in set(names))
                )
            rules.append(self._made[key])
        return rules

    def _add_arithmetic(self, problem: Problem) -> None:
        """Whoever sets a signal keeps its comparisons consistent."""
        if problem.theory is None:
            return
        from ..signals.axioms import order_of_constants

        for signal, axiom in order_of_constants(problem.theory):
            self._split(axiom, ASSUMPTION if signal in problem.inputs else LAW)

    def guarantees_of(self, spec: Spec) -> list[Rule]:
        return self._split(spec, GUARANTEE)

    def guarantees(self, specs: Iterable[int]) -> list[Rule]:
        return [rule for spec in specs for rule in self.of_spec[spec] if rule.role == GUARANTEE]

    def groups(self, guarantees: Iterable[Rule]) -> list[Group]:
        """With the laws. The first has the central outputs, and may have no rule."""
        groups = [Group(frozenset(), self.central)]
        for rule in dict.fromkeys([*self.laws, *guarantees]):
            outputs = rule.reads & ~self._inputs
            touched = [group for group in groups if group.outputs & outputs]
            joined = merged([Group(frozenset([rule]), outputs), *touched])
            if touched and touched[0] is groups[0]:
                groups[0] = joined
            else:
                groups.append(joined)
            groups = [group for group in groups if not any(group is each for each in touched)]
        return groups

    def assumptions_near(self, group: Group) -> list[Rule]:
        """Those about inputs alone that are tied to the group's, directly or through each other."""
        reads = 0
        for rule in group.rules:
            reads |= rule.reads
        far = [rule for rule in self.assumptions if not rule.reads & ~self._inputs]
        near: list[Rule] = []
        while found := [rule for rule in far if rule.reads & reads]:
            near += found
            far = [rule for rule in far if rule not in found]
            for rule in found:
                reads |= rule.reads
        return near


def merged(groups: Iterable[Group]) -> Group:
    rules: frozenset[Rule] = frozenset()
    outputs = 0
    for group in groups:
        rules |= group.rules
        outputs |= group.outputs
    return Group(rules, outputs)


def in_order(rules: Iterable[Rule]) -> list[Rule]:
    """So that the same mission always gives the same strategy."""
    return sorted(rules, key=lambda rule: rule.number)

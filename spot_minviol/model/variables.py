"""A robot's state beyond its place: variables, and expressions over them as programs for the core."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

from ..base.errors import InputError, shown, suggestion
from ..logic.expressions import COMPARISONS, Expression

Value = int | bool | str
Program = list[tuple[int, int]]  # in postfix: an operation, and its constant or slot
NUMBER, TRUTH, LISTED = "a number", "true or false", "a listed value"
# As in worlds/native/programs.hpp.
OPERATIONS = ("number", "name", "!", "-", "+", "*", "min", "max", "&", "|", *COMPARISONS)
_LARGEST = 2**62


class Variable(NamedTuple):
    name: str
    kind: str
    start: Value
    low: int = 0
    high: int = 1
    listed: tuple[str, ...] = ()

    def require(self, value: object) -> None:
        if self.kind == LISTED:
            fits, allowed = value in self.listed, f"one of {', '.join(self.listed)}"
        elif self.kind == TRUTH:
            fits, allowed = isinstance(value, bool), TRUTH
        else:
            is_whole = isinstance(value, int) and not isinstance(value, bool)
            fits = is_whole and value in range(self.low, self.high + 1)
            allowed = f"a whole number from {self.low} to {self.high}"
        if not fits:
            raise InputError(
                f"{self.name} must be {allowed}, not {shown(value)}{suggestion(str(value), self.listed)}"
            )


class Typed(NamedTuple):
    program: Program
    kind: str
    largest: int = 1  # in size
    variable: Variable | None = None  # if it is just that


@dataclass
class Scope:
    """Programs read *slots*: the variables, and then the propositions."""

    variables: tuple[Variable, ...]
    props: tuple[str, ...]
    symbols: list[str] = field(init=False)  # a listed value is stored as its place here

    def __post_init__(self) -> None:
        self.symbols = list(dict.fromkeys(value for each in self.variables for value in each.listed))
        names = (*(each.name for each in self.variables), *self.props)
        self._slots = {name: at for at, name in reversed(list(enumerate(names)))}

    def code(self, value: Value) -> int:
        return self.symbols.index(value) if isinstance(value, str) else int(value)

    def values(self, codes: Iterable[int]) -> dict[str, Value]:
        return {
            each.name: self.symbols[code]
            if each.kind == LISTED
            else bool(code)
            if each.kind == TRUTH
            else code
            for each, code in zip(self.variables, codes, strict=True)
        }

    def program(self, expression: Expression, kind: str, target: Variable | None = None) -> Program:
        """With a `target`, it is the new value of that variable."""
        found = self._typed(expression, target)
        if found.kind != kind:
            raise InputError(f"{_subject(expression)} is {found.kind}, where {kind} is needed")
        return found.program

    def _typed(self, expression: Expression, beside: Variable | None = None) -> Typed:
        operator, operands, text = expression
        if operator == "number":
            return Typed([(0, int(text))], NUMBER, int(text))
        if operator == "name":
            return self._named(text, beside)
        if operator in COMPARISONS:
            return self._compared(operator, *operands)
        kind = TRUTH if operator in "!&|" else NUMBER
        parts = [self._typed(operand) for operand in operands]
        for part, operand in zip(parts, operands, strict=True):
            if part.kind != kind:
                raise InputError(f"{_subject(operand)} is {part.kind}, but {operator} needs {kind}")
        sizes, operation = [max(1, part.largest) for part in parts], (OPERATIONS.index(operator), 0)
        if (
            largest := prod(sizes[:64]) * max(sizes[64:], default=1) ** 62 if operator == "*" else sum(sizes)
        ) > _LARGEST:
            raise InputError("the numbers of an expression could grow past 2⁶², which is the limit")
        program = parts[0].program + [operation] * (operator in "!-")
        return Typed(
            program + [step for part in parts[1:] for step in (*part.program, operation)], kind, largest
        )

    def _compared(self, operator: str, left: Expression, right: Expression) -> Typed:
        first = self._typed(left, self._variable(right))
        second = self._typed(right, first.variable)
        if first.kind != second.kind:
            raise InputError(
                f"{_subject(left)} is {first.kind} and {_subject(right)} is {second.kind}, "
                "so they cannot be compared"
            )
        if first.kind != NUMBER and operator not in ("==", "!="):
            raise InputError(f"{_subject(left)} is {first.kind}, which has no order; use == or !=")
        return Typed([*first.program, *second.program, (OPERATIONS.index(operator), 0)], TRUTH)

    def _variable(self, expression: Expression) -> Variable | None:
        slot = self._slots.get(expression.text, -1) if expression.operator == "name" else -1
        return self.variables[slot] if 0 <= slot < len(self.variables) else None

    def _named(self, name: str, beside: Variable | None) -> Typed:
        listed: Sequence[str] = beside.listed if beside else ()
        if name in listed:
            return Typed([(0, self.code(name))], LISTED)
        if each := self._variable(Expression("name", (), name)):
            return Typed([(1, self._slots[name])], each.kind, max(-each.low, each.high), each)
        if beside and listed:
            hint = suggestion(name, listed) or f"; its values are {', '.join(listed)}"
            raise InputError(f"{shown(name)} is no value of {beside.name}{hint}")
        if name in self._slots:
            return Typed([(1, self._slots[name])], TRUTH)
        if name.lower() in ("true", "false"):
            return Typed([(0, int(name.lower() == "true"))], TRUTH)
        if name in self.symbols:
            return Typed([(0, self.code(name))], LISTED)
        raise InputError(f"unknown name {shown(name)}{suggestion(name, [*self._slots, *self.symbols])}")


def _subject(expression: Expression) -> str:
    return expression.text or f"the result of {expression.operator}"


class Rule(NamedTuple):
    """The move to another place, or an action."""

    name: str
    when: Program
    into: Program
    changes: list[tuple[int, Program]]  # a variable's number, and its new value
    cost: float
    duration: int | None = None  # of an action that has its own


class Rules(NamedTuple):
    scope: Scope
    propositions: list[Program]  # the last of the scope's, each of which reads only earlier ones
    move: Rule
    actions: list[Rule]
    most_states: int

    def over(self, props: tuple[str, ...]) -> "Rules":
        """The same rules, for these propositions. They include the old ones."""
        if props == self.scope.props:
            return self
        count = len(self.scope.variables)
        slots = [*range(count), *(count + props.index(name) for name in self.scope.props)]
        load = OPERATIONS.index("name")

        def moved(program: Program) -> Program:
            return [(code, slots[argument] if code == load else argument) for code, argument in program]

        def rule(old: Rule) -> Rule:
            changes = [(variable, moved(program)) for variable, program in old.changes]
            return old._replace(when=moved(old.when), into=moved(old.into), changes=changes)

        defined = list(map(moved, self.propositions))
        actions = list(map(rule, self.actions))
        return Rules(Scope(self.scope.variables, props), defined, rule(self.move), actions, self.most_states)

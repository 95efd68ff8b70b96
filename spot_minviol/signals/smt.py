"""Z3, given SMT-LIB text, and run so that the limits and Ctrl-C hold.

Boolean variable 7 is `b7`, and a literal is a signed number as in SAT. The signal in column 2 of a row, at
position 5, is `s2_5`. So no text of the user's gets here.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

import z3

from ..base.threads import interruptible
from ..model.budget import Budget, OutOfBudget
from ..model.limits import Limits
from ..model.signals import NAMED, REAL
from ..model.theory import Theory
from .smt_text import number, template_of


class Tuning(NamedTuple):
    # Z3 counts its work in resource units, of which it does about three million a second.
    work_per_unit: int = 30
    work_per_call: int = 30_000
    work_per_character: int = 15
    commands_at_once: int = 2_000  # since Z3 cannot be stopped while it reads


TUNING = Tuning()
_MOST_UNITS = 2**32 - 1


class Solver:
    def __init__(self, theory: Theory, limits: Limits) -> None:
        self._theory = theory
        self._limits = limits
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(ctrl_c=False)
        self._unread: list[str] = []
        self._booleans: set[int] = set()
        self._declared: set[str] = set()
        self._literals: dict[int, Any] = {}
        self._units = 0

    # Saying

    def require(self, formula: str) -> None:
        self._unread.append(f"(assert {formula})")

    def add_clause(self, literals: Iterable[int]) -> None:
        self.require(f"(or {' '.join(map(self.literal, literals))})")

    def literal(self, literal: int) -> str:
        variable = abs(literal)
        if variable not in self._booleans:
            self._booleans.add(variable)
            self._unread.append(f"(declare-const b{variable} Bool)")
        return f"b{variable}" if literal > 0 else f"(not b{variable})"

    def signal(self, name: str, position: int) -> str:
        """As a real. When it is first named, it is held to its type."""
        column = self._theory.columns[name]
        signal = self._theory.signals[column]
        variable = f"s{column}_{position}"
        as_real = variable if signal.kind == REAL else f"(to_real {variable})"
        if variable in self._declared:
            return as_real
        self._declared.add(variable)
        self._unread.append(f"(declare-const {variable} {'Real' if signal.kind == REAL else 'Int'})")
        if signal.low is not None:
            self.require(f"(>= {as_real} {number(signal.low)})")
        if signal.high is not None:
            self.require(f"(<= {as_real} {number(signal.high)})")
        ways = [f"(= {as_real} {number(self._theory.number(value))})" for value in signal.values]
        if signal.kind == NAMED and signal.is_inferred:
            ways.append(f"(< {variable} 0)")
        if ways:
            self.require(f"(or {' '.join(ways)})")
        return as_real

    def atom(self, name: str, position: Callable[[int], int]) -> str:
        """`position` says where the values of so many steps ago are."""
        template, readings = template_of(self._theory, name)
        return template.format(*[self.signal(each.signal, position(each.back)) for each in readings])

    # Asking

    def check(self, assumptions: Sequence[int], budget: Budget, effort: int = _MOST_UNITS) -> bool | None:
        """Whether the assumptions can hold. None if that takes more than `effort` of Z3's units."""
        assumed = [self._expression(literal) for literal in assumptions]
        budget.pay(TUNING.work_per_call + TUNING.work_per_character * sum(map(len, self._unread)))
        self._read()
        allowed = min(effort, 1 + budget.left // TUNING.work_per_unit)
        self._solver.set(rlimit=allowed)
        self._limits.poll()
        answer = interruptible(
            lambda: self._solver.check(*assumed), self._limits.poll, self._context.interrupt
        )
        units = self._solver.statistics().get_key_value("rlimit count")
        budget.left -= TUNING.work_per_unit * max(0, units - self._units)
        self._units = units
        if answer != z3.unknown:
            return bool(answer == z3.sat)
        if allowed < effort:
            raise OutOfBudget
        return None

    def core(self, assumptions: Sequence[int]) -> list[int]:
        """Those that the last check found to be at odds."""
        blamed = {expression.get_id() for expression in self._solver.unsat_core()}
        return [literal for literal in assumptions if self._literals[literal].get_id() in blamed]

    def model(self) -> "Model":
        """Of the last check."""
        return Model(self._theory, self._solver.model().sexpr())

    def _expression(self, literal: int) -> Any:
        if literal not in self._literals:
            self.literal(literal)
            variable = z3.Bool(f"b{abs(literal)}", self._context)
            self._literals[literal] = variable if literal > 0 else z3.Not(variable)
        return self._literals[literal]

    def _read(self) -> None:
        self._solver.set(rlimit=0)
        while self._unread:
            self._limits.poll()
            self._solver.from_string("".join(self._unread[: TUNING.commands_at_once]))
            del self._unread[: TUNING.commands_at_once]


class Model:
    """Read from Z3's text, which is a hundred times faster than to ask for each value.

    What it leaves out is false, or 0.
    """

    def __init__(self, theory: Theory, text: str) -> None:
        self._columns = theory.columns
        self._values = dict(re.findall(r"define-fun (\w+) \(\) \w+\s+([-/()\d.\s]+|true)", text))

    def is_true(self, variable: int) -> bool:
        return self._values.get(f"b{variable}") == "true"

    def value(self, signal: str, position: int) -> Fraction:
        text = self._values.get(f"s{self._columns[signal]}_{position}", "0")
        size, *divisors = map(Fraction, re.findall(r"[\d.]+", text))
        size /= prod(divisors)
        return -size if "-" in text else size

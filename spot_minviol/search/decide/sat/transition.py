"""The transition relation of the LTL tableau as clauses: what one position of a word leaves to the next.

A true variable obliges its formula to hold; a false one says nothing (Plaisted and Greenbaum, 1986).
`a U b` now means `b` now, or else `a` now and `a U b` *later*, at the next position. That alone would let `b`
be put off forever, so each method has its own way to forbid that.

A formula is a number of `NormalForm`: `formula >> 1` is its gate, and `formula ^ 1` its negation.
"""

from typing import NamedTuple

from ....logic.normal import AND, ATOM, FALSE, NEXT, TRUE, Gate
from ....model.budget import Budget
from .obligations import Obligations, Place


class Tuning(NamedTuple):
    work_per_gate: int = 300  # what it takes Python to write its clauses


TUNING = Tuning()
YES = 1  # a variable that is always true
Clauses = list[list[int]]


class Transition:
    """Clauses are made as formulas are asked for, and gather in `clauses` until their user takes them."""

    def __init__(
        self, obligations: Obligations, horizon: int | None = None, may_stay_open: bool = False
    ) -> None:
        """On words of at most `horizon` distinct positions, a longer deadline needs no counter.

        With `may_stay_open`, the clauses also hold of the first `horizon` positions of any longer word.
        """
        self._may_stay_open = may_stay_open
        self._obligations = obligations
        self._form = obligations.form
        self._finite = obligations.problem.options.finite
        self._horizon = horizon
        self.variables = YES
        self.clauses: Clauses = [[YES]]
        self.last = self.fresh() if self._finite else -YES  # the word ends here
        self.postponed: list[tuple[int, int]] = []  # a formula, and its variable for "later"
        self._props: list[tuple[int, int]] = []  # a variable, and its bit in a letter
        self._now = {TRUE: YES, FALSE: -YES}
        self._later = {FALSE: -YES}
        self._undefined: list[int] = []  # formulas that have a variable, but no clauses yet

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def now(self, formula: int, budget: Budget) -> int:
        """The literal that obliges the formula to hold at this position."""
        literal = self._literal(formula)
        while self._undefined:
            budget.spend(TUNING.work_per_gate)
            # It stays listed until it is defined, since the budget may end meanwhile.
            top = len(self._undefined) - 1
            self._define(self._undefined[top], budget)
            del self._undefined[top]
        return literal

    def later(self, formula: int) -> int:
        """The literal that obliges the formula to hold at the next position."""
        if formula not in self._later:
            variable = self.fresh()
            self._later[formula] = variable
            self.postponed.append((formula, variable))
            # In an open word, `G p` may stand for a long `G<=n p`, which does not rule out `F !p`.
            if formula ^ 1 in self._later and formula != TRUE and not self._may_stay_open:
                self.clauses.append([-variable, -self._later[formula ^ 1]])
        return self._later[formula]

    def awaited(self, formula: int) -> int | None:
        """The `b` of an `a U b` that an infinite word could put off forever."""
        if self._finite or not self._form.may_wait_forever(formula):
            return None
        return self._form.gates[formula >> 1].operands[1]

    def place(self, formula: int) -> Place | None:
        atom = self._form.gates[formula >> 1].atom
        return atom if isinstance(atom, Place) else None

    def letter(self, model: list[int], length: int = 1, position: int = 0) -> int:
        """The letter at a position, in a model of `length` copies of the transition."""
        return sum(bit for variable, bit in self._props if model[variable * length + position - 1] > 0)

    def _literal(self, formula: int) -> int:
        known = self._now.get(formula)
        if known is not None:
            return known
        variable = self.fresh()
        gate = self._form.gates[formula >> 1]
        if gate.kind != ATOM or isinstance(gate.atom, Place):
            self._now[formula] = variable
            self._undefined.append(formula)
            return variable
        # A proposition is true or false, so it shares its variable with its negation.
        positive = formula & ~1
        self._now[positive] = variable
        self._now[positive ^ 1] = -variable
        if gate.atom in self._obligations.bit:
            self._props.append((variable, self._obligations.bit[gate.atom]))
        return self._now[formula]

    def _define(self, formula: int, budget: Budget) -> None:
        """Adds the clauses by which a formula's variable implies its meaning."""
        meaning = self._meaning(formula, budget)
        unobliged = -self._now[formula]
        for clause in meaning:
            if YES not in clause:
                literals = [literal for literal in clause if literal != -YES]
                self.clauses.append([unobliged, *literals])

    def _meaning(self, formula: int, budget: Budget) -> Clauses:
        gate = self._form.gates[formula >> 1]
        sign = formula & 1  # `other ^ sign` is negated if this formula is
        if isinstance(gate.atom, Place):
            return [[self._literal(self._obligations.of_place(gate.atom.state, budget))]]
        if gate.kind == AND:
            parts = [self._literal(part ^ sign) for part in gate.operands]
            if sign:
                return [parts]
            return [[part] for part in parts]
        if gate.kind == NEXT:
            return self._next(gate, sign)
        if gate.steps and self._horizon and gate.steps >= self._horizon:
            return [[self._literal(self._without_deadline(gate) ^ sign)]]
        return self._until(formula, gate, sign)

    def _next(self, gate: Gate, sign: int) -> Clauses:
        """`X` is strong: it fails at the last position, where its negation holds."""
        rest = self._form.next(gate.operands[0], (gate.steps or 1) - 1) ^ sign
        clauses = [[self.later(part), self.last] for part in self._form.conjuncts(rest)]
        if not sign:
            clauses.append([-self.last])
        return clauses

    def _without_deadline(self, gate: Gate) -> int:
        """By a deadline beyond the horizon, every position has been seen, and a finite word has ended."""
        form = self._form
        left, right = gate.operands
        if not (gate.weak and self._finite):
            return form.until(left, right)
        # Only `F` and `G` make a weak U, so its left side is true.
        if self._may_stay_open:
            return form.until(TRUE, form.any_of([right, form.next(TRUE) ^ 1]))
        return TRUE

    def _until(self, formula: int, gate: Gate, sign: int) -> Clauses:
        rest = formula
        if gate.steps is not None:
            rest = self._form.until(gate.operands[0], gate.operands[1], gate.steps - 1, gate.weak) ^ sign
        left = self._literal(gate.operands[0] ^ sign)
        right = self._literal(gate.operands[1] ^ sign)
        later = self.later(rest)
        last = self.last
        if sign:  # a release: the right side now, and the left side now or the same again later
            if gate.weak:
                return [[right], [left, later], [left, -last]]
            return [[right], [left, later, last]]
        if gate.weak:
            return [[right, left], [right, later, last]]
        return [[right, left], [right, later], [right, -last]]

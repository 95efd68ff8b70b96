"""One step of a word as clauses. A true variable obliges its formula to hold; a false one says nothing.

`a U b` now means `b` now, or else `a` now and `a U b` *later*, at the next step. That alone would let `b` be
put off forever, so each method has its own way to forbid that.
"""

from ....logic.normal import AND, ATOM, FALSE, NEXT, TRUE
from ....model.budget import Budget
from .obligations import Obligations, Place

YES = 1  # a variable that is always true
_WORK_PER_GATE = 300  # in Python


class Transition:
    """Clauses are made as formulas are asked for, and gather in `clauses` until their user takes them."""

    def __init__(self, obligations: Obligations, horizon: int | None = None) -> None:
        """On words of at most `horizon` distinct steps, a longer deadline needs no counter."""
        self._obligations, self._form, self._horizon = obligations, obligations.form, horizon
        self.variables, self.clauses = YES, [[YES]]
        self.last = self.fresh() if obligations.problem.options.finite else -YES  # the word ends here
        self.props: list[tuple[int, int]] = []  # a variable, and its bit in a letter
        self.postponed: list[tuple[int, int]] = []  # a formula, and its variable for "later"
        self._now, self._later = {TRUE: YES, FALSE: -YES}, {FALSE: -YES}
        self._undefined: list[int] = []

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def now(self, formula: int, budget: Budget) -> int:
        literal = self._literal(formula)
        while self._undefined:
            budget.spend(_WORK_PER_GATE)
            waiting = len(self._undefined) - 1
            self._define(self._undefined[waiting], budget)
            del self._undefined[waiting]
        return literal

    def later(self, formula: int) -> int:
        if formula not in self._later:
            self._later[formula] = variable = self.fresh()
            self.postponed.append((formula, variable))
            if formula ^ 1 in self._later and formula != TRUE:
                self.clauses.append([-variable, -self._later[formula ^ 1]])
        return self._later[formula]

    def awaited(self, formula: int) -> int | None:
        """What a formula must not put off forever, if it is of that kind."""
        is_open = self._form.may_wait_forever(formula) and self.last == -YES
        return self._form.gates[formula >> 1].operands[1] if is_open else None

    def place(self, formula: int) -> Place | None:
        atom = self._form.gates[formula >> 1].atom
        return atom if isinstance(atom, Place) else None

    def letter(self, model: list[int], stride: int = 1, offset: int = 0) -> int:
        return sum(bit for variable, bit in self.props if model[variable * stride + offset - 1] > 0)

    def _literal(self, formula: int) -> int:
        if (literal := self._now.get(formula)) is None:
            self._now[formula] = literal = self.fresh()
            kind, _, atom = self._form.gates[formula >> 1][:3]
            if kind != ATOM or isinstance(atom, Place):
                self._undefined.append(formula)
                return literal
            self._now[formula ^ 1] = -literal
            if formula & 1:
                self._now[formula], self._now[formula ^ 1] = -literal, literal
            if bit := self._obligations.bit.get(atom):
                self.props.append((literal, bit))
            literal = self._now[formula]
        return literal

    def _define(self, formula: int, budget: Budget) -> None:
        (kind, operands, atom, steps, weak), negated = self._form.gates[formula >> 1], formula & 1
        of, last, form = self._literal, self.last, self._form
        if isinstance(atom, Place):
            cases = [[of(self._obligations.of_place(atom.state, budget))]]
        elif kind == AND:
            cases = [[of(part ^ 1) for part in operands]] if negated else [[of(part)] for part in operands]
        elif kind == NEXT:
            rest = form.next(operands[0], (steps or 1) - 1) ^ negated
            cases = [[self.later(part), last] for part in form.conjuncts(rest)]
            cases += [] if negated else [[-last]]
        elif steps and self._horizon and steps >= self._horizon:
            cases = [
                [of((TRUE if weak and last != -YES else form.until(operands[0], operands[1])) ^ negated)]
            ]
        else:
            rest = (
                formula if steps is None else form.until(operands[0], operands[1], steps - 1, weak) ^ negated
            )
            first, second, later = of(operands[0] ^ negated), of(operands[1] ^ negated), self.later(rest)
            if negated:
                cases = [[second], *([[first, later], [first, -last]] if weak else [[first, later, last]])]
            else:
                cases = [
                    [second, first],
                    *([[second, later, last]] if weak else [[second, later], [second, -last]]),
                ]
        obliged = self._now[formula]
        self.clauses += [[-obliged, *[x for x in case if x != -YES]] for case in cases if YES not in case]

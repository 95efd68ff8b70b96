"""Builds formulas in our syntax, with constants folded away and few parentheses."""

from typing import NamedTuple

from ....base import caps
from ....base.errors import InputError

# Any operand may stand bare under an operator that binds less tightly. And and Or are never mixed bare.
ARROW, JUNCTION, COMPARED, TIGHT = range(4)


class Text(NamedTuple):
    text: str
    binding: int = TIGHT
    operator: str = ""
    opposite: "Text | None" = None  # what it is the negation of
    parts: tuple["Text", ...] = ()  # of an And or an Or

    def within(self, binding: int) -> str:
        if len(self.text) > caps.FORMULA_CHARACTERS:
            raise InputError(f"written out, it has more than {caps.FORMULA_CHARACTERS:,} characters")
        return self.text if self.binding > binding else f"({self.text})"


TRUE, FALSE = Text("true"), Text("false")


def negated(operand: Text) -> Text:
    if operand in (TRUE, FALSE):
        return FALSE if operand == TRUE else TRUE
    return operand.opposite or Text(f"!{operand.within(COMPARED)}", opposite=operand)


def prefixed(operator: str, operand: Text) -> Text:
    # After a bound, a bare name such as `s` could pass for a unit.
    if operand.binding == TIGHT and operator.isalpha():
        return Text(f"{operator} {operand.text}", operator=operator)
    return Text(operator + operand.within(TIGHT), operator=operator)


def infixed(operator: str, left: Text, right: Text) -> Text:
    return Text(f"{left.within(COMPARED)} {operator} {right.within(COMPARED)}", ARROW)


def all_of(*operands: Text) -> Text:
    return _junction("&", operands, TRUE)


def any_of(*operands: Text) -> Text:
    return _junction("|", operands, FALSE)


def _junction(operator: str, operands: tuple[Text, ...], neutral: Text) -> Text:
    flat = [part for each in operands for part in (each.parts if each.operator == operator else (each,))]
    kept = dict.fromkeys(part for part in flat if part != neutral)
    if negated(neutral) in kept or any(part.opposite in kept for part in kept):
        return negated(neutral)
    if operator == "&" and any(part.operator == "Y" and part != _LATER for part in kept):
        kept.pop(_LATER, None)
    if len(kept) < 2:
        return next(iter(kept), neutral)
    text = f" {operator} ".join(part.within(JUNCTION) for part in kept)
    return Text(text, JUNCTION, operator, parts=tuple(kept))


def after_the_first_step(formula: Text) -> Text:
    """A formula that means the same at every step but the first."""
    if formula in (FIRST, _LATER):
        return TRUE if formula == _LATER else FALSE
    if not formula.parts:
        return formula
    join = all_of if formula.operator == "&" else any_of
    return join(*map(after_the_first_step, formula.parts))


def implies(trigger: Text, response: Text) -> Text:
    if trigger == TRUE:
        return response
    return Text(f"{trigger.within(ARROW)} -> {response.within(ARROW)}", ARROW)


def equivalent(left: Text, right: Text) -> Text:
    for one, other in ((left, right), (right, left)):
        if one in (TRUE, FALSE):
            return other if one == TRUE else negated(other)
    return Text(f"{left.within(ARROW)} <-> {right.within(ARROW)}", ARROW)


def either(condition: Text, chosen: Text, otherwise: Text) -> Text:
    return any_of(all_of(condition, chosen), all_of(negated(condition), otherwise))


def before(operand: Text) -> Text:
    """False at the first step."""
    return FALSE if operand == FALSE else prefixed("Y", operand)


def unless_first(operand: Text) -> Text:
    """As `before`, but true at the first step."""
    return negated(before(negated(operand)))


_LATER = before(TRUE)
FIRST = negated(_LATER)

"""Comparisons as SMT-LIB text."""

from fractions import Fraction
from functools import lru_cache

from ..logic.linear import scaled, total
from ..logic.terms import Call, Reading, Term
from ..model.theory import Theory

_MOST_CASES = 16  # of one comparison


@lru_cache(maxsize=4096)
def template_of(theory: Theory, atom: str) -> tuple[str, list[Reading]]:
    """Its text, with a numbered gap for each of those readings."""
    comparison = theory.atoms[atom]
    readings = sorted(comparison.readings)
    return _compared(comparison.term, comparison.relation, readings, _MOST_CASES), readings


def _compared(term: Term, relation: str, readings: list[Reading], most_cases: int) -> str:
    """`abs(a) <= 1` is `a <= 1 and -a <= 1`. Z3 would else guess the sign at each step of a long run."""
    calls = [(factor, part) for factor, part in term.parts if isinstance(part, Call)]
    if calls and relation not in ("==", "!="):
        factor, call = calls[0]
        ways = list(call.operands)
        if call.function == "abs":
            ways.append(scaled(ways[0], Fraction(-1)))
        if len(ways) <= most_cases:
            rest = term._replace(parts=tuple(each for each in term.parts if each != calls[0]))
            terms = [total([rest, scaled(way, factor)]) for way in ways]
            cases = [_compared(each, relation, readings, most_cases // len(ways)) for each in terms]
            is_the_greatest = (call.function != "min") == (factor > 0)
            joint = "and" if is_the_greatest == relation.startswith("<") else "or"
            return f"({joint} {' '.join(cases)})"
    operator = {"==": "=", "!=": "distinct"}.get(relation, relation)
    return f"({operator} {_term(term, readings)} 0.0)"


def _term(term: Term, readings: list[Reading]) -> str:
    products = [f"(* {number(factor)} {_part(part, readings)})" for factor, part in term.parts]
    return f"(+ {number(term.constant)} {' '.join(products)})"


def _part(part: Reading | Call, readings: list[Reading]) -> str:
    if isinstance(part, Reading):
        return f"{{{readings.index(part)}}}"
    text, *others = (_term(operand, readings) for operand in part.operands)
    if part.function == "abs":
        return f"(let ((a {text})) (ite (< a 0.0) (- a) a))"
    wins = "<" if part.function == "min" else ">"
    for other in others:
        text = f"(let ((a {text}) (b {other})) (ite ({wins} a b) a b))"
    return text


def number(value: Fraction) -> str:
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size

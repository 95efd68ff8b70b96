"""FRET gives each rule two formulas: one for infinite runs, and one for finite ones."""

from .past_or_name import in_place_of
from .spec import Spec


def for_finite_plans(specs: tuple[Spec, ...]) -> tuple[Spec, ...]:
    return tuple(
        spec if spec._finite_ltl in (None, spec.ltl) else in_place_of(spec, Spec(spec._finite_ltl))
        for spec in specs
    )

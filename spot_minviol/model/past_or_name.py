"""`H Ugoal` is "always so far Ugoal" here, and `H U goal` in Spot. The names in use tell which is meant.

They also tell `F<=2min Ward` from `F<=2 min W ard`.
"""

import re
from collections.abc import Iterable

from ..base.errors import InputError, shown
from ..logic.foreign import QUOTED
from ..logic.parsing import parse_formula
from ..logic.units import UNITS
from .spec import Spec

_AMBIGUOUS = re.compile(r"(?:[YOH]|WX)[FGX]*\s+[UVRWM]\w")
_UNIT_OR_NAME = rf"{QUOTED}|(?:<=|≤)\s*(?P<bound>[\d.]+\s*(?P<unit>ms|s|min|h))(?=\s+[UVRWM]\w)"


def settled(specs: tuple[Spec, ...], declared: Iterable[str]) -> tuple[tuple[Spec, ...], tuple[str, ...]]:
    """The specs, with Spot's reading where it fits the names, and a warning for each of those."""
    known = set(declared)
    specs = tuple(_with_units(spec, known) for spec in specs)
    rivals = {number: rival for number, spec in enumerate(specs) if (rival := _as_spot_reads(spec))}
    if not rivals:
        return specs, ()
    known.update(name for number, spec in enumerate(specs) if number not in rivals for name in spec._props)
    chosen, warnings = list(specs), []
    for number, rival in rivals.items():
        only_spots = set(rival._props) - set(specs[number]._props)
        only_ours = set(specs[number]._props) - set(rival._props)
        if only_spots <= known or (only_spots & known and not only_ours & known):
            chosen[number] = rival
            warnings.append(
                f"Spec {shown(rival.name)} was read as {shown(rival.ltl)}, as Spot reads it; "
                "for an operator of the past, put its operand in parentheses."
            )
    return tuple(chosen), tuple(warnings)


def _with_units(spec: Spec, declared: set[str]) -> Spec:
    """With a unit for what was read as a name, if the system lacks that name and has the new ones."""
    if spec.ltl is None or spec._is_timed or not any(unit in spec._props for unit in UNITS):
        return spec

    def as_a_range(match: re.Match[str]) -> str:
        is_unit = match["unit"] and match["unit"] not in declared
        return f"[0..{match['bound']}]" if is_unit else match[0]

    try:
        read = Spec(re.sub(_UNIT_OR_NAME, as_a_range, spec.ltl), penalty=spec.penalty)
    except InputError:
        return spec
    new_names = set(read._props) - set(spec._props) - read._comparisons
    return in_place_of(spec, read) if read._is_timed and new_names <= declared else spec


def _as_spot_reads(spec: Spec) -> Spec | None:
    """None unless Spot reads the text, and finds other names in it."""
    if spec.ltl is None or not _AMBIGUOUS.search(spec.ltl):
        return None
    try:
        read = Spec(parse_formula(spec.ltl))
    except InputError:
        return None
    if set(read._props) <= set(spec._props):
        return None
    return in_place_of(spec, read)


def in_place_of(spec: Spec, read: Spec) -> Spec:
    read.name, read._named, read._source = spec.name, spec._named, spec._source
    read.reward, read.hard, read.penalty, read.priority = spec.reward, spec.hard, spec.penalty, spec.priority
    read.assume, read._notes, read._signals, read._inputs = (
        spec.assume,
        spec._notes,
        spec._signals,
        spec._inputs,
    )
    return read

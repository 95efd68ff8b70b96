"""Conditions on propositions as Spot's BDDs."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from .spotlib import buddy, spot

Automaton = Any
Bdd = Any


def cubes_of(condition: Bdd) -> Iterator[list[tuple[int, bool]]]:
    """An irredundant sum of products, as (BDD variable, value) pairs."""
    products = spot.minato_isop(condition)
    while (cube := products.next()) != buddy.bddfalse:
        literals = []
        while cube != buddy.bddtrue:
            value = buddy.bdd_low(cube) == buddy.bddfalse
            literals.append((buddy.bdd_var(cube), value))
            cube = buddy.bdd_high(cube) if value else buddy.bdd_low(cube)
        yield literals


def variables_of(automaton: Automaton) -> dict[str, int]:
    dictionary = automaton.get_dict()
    return {atom.ap_name(): dictionary.varnum(atom) for atom in automaton.ap()}


def conjunction(literals: Iterable[tuple[int, bool]]) -> Bdd:
    cube = buddy.bddtrue
    for variable, value in sorted(literals, reverse=True):
        cube &= buddy.bdd_ithvar(variable) if value else buddy.bdd_nithvar(variable)
    return cube


def valuation(variables: dict[str, int], true: Collection[str]) -> Bdd:
    return conjunction((variable, name in true) for name, variable in variables.items())

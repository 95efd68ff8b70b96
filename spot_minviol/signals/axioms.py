"""Facts of arithmetic as hard specs over the atoms. Every run with real values keeps them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..logic.printing import quoted
from ..model.cells import Cells, Truths, cells_of
from ..model.spec import Spec
from ..model.theory import Theory

Literal = tuple[str, bool]  # an atom and its truth


def order_of_constants(theory: Theory) -> Iterator[tuple[str | None, Spec]]:
    """All that needs no solver, each fact with the signal that it is about."""
    for name, atom in theory.atoms.items():
        if not atom.readings:
            yield None, never([[(name, not atom.holds(lambda _: Fraction(0)))]])
    for signal, cells in cells_of(theory).items():
        if len(cells.values) < 2 ** len(cells.atoms):
            yield signal, in_some_cell(cells)


def in_some_cell(cells: Cells) -> Spec:
    return _axiom(f"G({_one_of(cells.in_order, cells.atoms, range(len(cells.atoms)))})")


def never(steps: Sequence[Sequence[Literal]], only_at_first: bool = False) -> Spec:
    """No values make these literals true, at one step after another."""
    text = "1"
    for number, literals in enumerate(reversed(steps)):
        onward = [f"X[!]({text})"] if number else []
        text = " & ".join([*map(_text, literals), *onward]) or "1"
    return _axiom(f"!({text})" if only_at_first else f"G !({text})")


def _one_of(cells: list[Truths], atoms: list[str], undecided: Sequence[int]) -> str:
    """Halving the cells, and saying once what each half agrees on, keeps many thresholds short."""
    if not cells:
        return "0"
    agreed = [at for at in undecided if all(cell[at] == cells[0][at] for cell in cells)]
    parts = [_text((atoms[at], cells[0][at])) for at in agreed]
    if len(cells) > 1:
        rest = sorted(set(undecided) - set(agreed))
        half = len(cells) // 2
        parts.append(f"({_one_of(cells[:half], atoms, rest)} | {_one_of(cells[half:], atoms, rest)})")
    return " & ".join(parts) or "1"


def _text(literal: Literal) -> str:
    atom, truth = literal
    return quoted(atom) if truth else f"!{quoted(atom)}"


def _axiom(text: str) -> Spec:
    return Spec(text, name="a fact of arithmetic", hard=True)

"""Text that means one thing for propositions and another for numbers, read again once the names are known."""

import re
from collections.abc import Collection, Iterator

from ..base.errors import located, shown
from ..logic.arithmetic import Sides, sides_of
from ..logic.extended import read_plainly
from ..logic.foreign import QUOTED
from ..logic.printing import as_written, spelling, text_of
from .past_or_name import in_place_of
from .spec import Spec

_VALUED = re.compile(
    rf"(?s)/\*.*?\*/|(?P<name>(?<![\w.])[A-Za-z_][\w.]*+|(?>{QUOTED}))(?:\s*=\s*(?P<digit>[01])(?![\w.]))?"
)
_TRUTHS = {"true": "true", "false": "false", "1": "true", "0": "false"}


def valued_names(spec: Spec) -> Iterator[tuple[str, str]]:
    """The name and the digit of each `x=0` and `x=1` that has Spot's meaning."""
    for match in _VALUED.finditer(spec.ltl if spec.ltl and "=" in spec.ltl else ""):
        if match["digit"]:
            for _, name in _splits(match["name"]):
                if name in spec._props:
                    yield name, match["digit"]


def _splits(word: str) -> Iterator[tuple[str, str]]:
    """As operators and a name: `Flow` may be `F low`."""
    if word.startswith('"'):
        yield "", re.sub(r"\\(.)", r"\1", word[1:-1])
        return
    for start in range(len(word) - len(word.lstrip("FGX")) + 1):
        yield word[:start], word[start:]


def with_numbers(spec: Spec, numbers: Collection[str]) -> Spec:
    """For these names, `x=0` compares."""

    def compared(match: re.Match[str]) -> str:
        splits = list(_splits(match["name"])) if match["digit"] else []
        if any(name in spec._props for _, name in splits):
            for operators, name in splits:
                if name in numbers:
                    start = f"{operators} " if operators else ""
                    return f"{start}{match['name'][len(operators) :]} == {match['digit']}"
        return match[0]

    if spec.ltl is None or "=" not in spec.ltl:
        return spec
    return _read_as(spec, _VALUED.sub(compared, spec.ltl))


def plain_propositions(spec: Spec) -> set[str]:
    """Those that are not compared, not even as in `x=0`."""
    return set(spec._props) - spec._comparisons - {name for name, _ in valued_names(spec)}


def compared_with_truth(sides: Sides) -> Iterator[str]:
    for one, other in ((sides.left, sides.right), (sides.right, sides.left)):
        if one.operator == other.operator == "name" and other.text.lower() in _TRUTHS and sides.is_equality:
            yield one.text


def with_truths(spec: Spec, atoms: Collection[str], truths: Collection[str]) -> Spec:
    """For these propositions, `a = b` is `a <-> b`, and `a = true` is `a`. Only the `atoms` may change."""
    texts = {atom: _as_formula(sides_of(atom), truths) for atom in spec._comparisons if atom in atoms}
    if spec._tree is None or not any(texts.values()):
        return spec
    return _read_as(spec, text_of(spec._tree, -1, lambda name: texts.get(name) or as_written(name)))


def _as_formula(sides: Sides, truths: Collection[str]) -> str | None:
    if not sides.is_equality:
        return None
    names = []
    is_negated = sides.relation == "!="
    for side in (sides.left, sides.right):
        if side.operator in ("name", "number") and side.text.lower() in _TRUTHS:
            is_negated ^= _TRUTHS[side.text.lower()] == "false"
        elif side.operator == "name" and side.text in truths:
            names.append(spelling(side.text))
        else:
            return None
    if len(names) == 2:
        return f"({names[0]} {'xor' if is_negated else '<->'} {names[1]})"
    if names:
        return f"!{names[0]}" if is_negated else names[0]
    return None


def with_boolean_signs(spec: Spec, labels: set[str], numbers: set[str], variables: set[str]) -> Spec:
    """`battery > 2 * (a + b)` is `battery > 2 & (a | b)` in a world where a and b are no numbers."""
    if spec.ltl is None or not spec._comparisons or not re.search(r"[+*^]", spec.ltl):
        return spec
    if not variables and not re.search(" [<>=!]", "".join(labels)):
        return spec  # no comparison can be the system's
    plain = read_plainly(spec.ltl)
    if plain is None or plain.tree == spec._tree:
        return spec
    own = labels | variables if variables else set()
    if any(own.isdisjoint(sides_of(atom).names) for atom in plain.comparisons - labels):
        return spec
    in_terms = {name for atom in spec._comparisons - plain.comparisons for name in sides_of(atom).names}
    joined = in_terms.intersection(node.name for node in plain.tree)
    return _read_as(spec, text_of(plain.tree, -1)) if joined and joined.isdisjoint(numbers) else spec


def _read_as(spec: Spec, text: str) -> Spec:
    if text == spec.ltl:
        return spec
    with located(*spec._source, f"spec {shown(spec.name)}"):
        read = in_place_of(spec, Spec(text))
    read._finite_ltl = spec._finite_ltl
    return read

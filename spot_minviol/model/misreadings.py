"""Text that has a meaning in Spot, but very likely not the one that its author had in mind."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice

from ..base.errors import shown
from ..logic.foreign import QUOTED
from ..logic.units import UNITS
from .derived import members_of
from .names import Formation, Names
from .situations import Situations
from .spec import Spec
from .system import TransitionSystem

_MOST = 20  # a generated mission can repeat one slip under thousands of names
_END_MARKERS = ("LAST", "last")  # of FRET and of ltlf2dfa
_CONSTANTS = {"0": "false", "1": "true", "false": "false", "true": "true"}
_CONSTANT = r"(?<![\w.])(?:[01]|[FGX]*(?i:true|false))(?![\w.])"
_SUM = r"-?\w++(?:\s*[-+*]\s*\w++)*+"
# Bounds, values and comparisons, in which a number is no constant.
_WITH_NUMBERS = rf"\[[^][]*\]|##\d+|(?<![\w.]){_SUM}\s*(?:[!<>=]?=|[<>≤])\s*{_SUM}"
_VISITED_OR_AVOIDED = r"(?:F[ (]+|G[ (]*![ (]*)([01])(?![\w.])(?=\s*(?:$|[)&|]))"


def misreadings(
    system: TransitionSystem,
    specs: tuple[Spec, ...],
    undeclared: Collection[str],
    finite: bool,
    signals: Iterable[str] = (),
) -> list[str]:
    """Warnings, one for each slip however many specs repeat it."""
    labels = _Labels((*system.props, *signals), undeclared)
    states = _states_among(system.names, set(undeclared))
    markers = {name for name in _END_MARKERS if finite and name in undeclared and not _defined(name, specs)}
    # Only the text of a spec that reads one of these needs a look.
    suspects = labels.fragments | states | markers
    found: dict[str, str] = {}
    capitalised = _capitalised(specs, undeclared)
    for number, spec in enumerate(specs):
        slips = []
        if spec.ltl and "∪" in spec.ltl and "∪" in (bare := _unquoted(spec)) and "∩" not in bare:
            slips.append(("∪", "∪ was read as or; write U for until, or | for or"))
        if not suspects.isdisjoint(spec._props):
            slips += [(word, sentence) for word, _, sentence in labels.split_in(spec)]
            slips += [(name, _state(name)) for name in spec._props if name in states]
            slips += [(name, _marker(name)) for name in spec._props if name in markers]
        slips += [(word, _operator_and_name(word)) for word in capitalised.get(number, ())]
        slips += _names_read_as_constants(spec, labels, system.names)
        for key, sentence in slips:
            if key not in found:
                found[key] = f"In spec {shown(spec.name)}, {sentence}."
        if len(found) >= _MOST:
            break
    return list(islice(found.values(), _MOST))


def why_undeclared(
    system: TransitionSystem, spec: Spec, name: str, finite: bool, signals: Iterable[str] = ()
) -> str | None:
    """The slip that made a spec read a name that the system lacks, if there seems to be one."""
    if name in UNITS and (bound := re.search(rf"(?:<=|≤)\s*(\d+)\s*{name}\b", _unquoted(spec))):
        return (
            f"{bound[1]}{name} was read as {bound[1]} steps and a name; for a time, "
            f"put what must hold after it in parentheses, as in F<={bound[1]}{name} (ward)"
        )
    for _, read, sentence in _Labels((*system.props, *signals), [name]).split_in(spec):
        if name in read:
            return sentence
    world = system.names if isinstance(system.names, Situations) else None
    ground = world.ground if world else system
    if _states_among(ground.names, {name}):
        return _state(name)
    if world and any(action.name == name for action in world.rules.actions):
        return f"{shown(name)} is an action, but formulas read labels and variables; ask for what it sets"
    if members := [each for each in members_of(system, f"any_{name}") if each in system.props]:
        return f"say whose it is, as in {members[0]}, any_{name} or all_{name}"
    if re.search(r"\.(csv|toml|json|ya?ml|xlsx|ltl)$", name):
        return "that looks like a file; read it with load_mission() or -m"
    return _marker(name) if finite and name in _END_MARKERS else None


def _capitalised(specs: tuple[Spec, ...], undeclared: Collection[str]) -> dict[int, list[str]]:
    """By the number of the spec."""
    found: dict[int, list[str]] = {}
    if undeclared:
        from .capitals import capitalised_names

        texts = [_unquoted(spec) if spec._is_typed else "" for spec in specs]
        for number, word in capitalised_names(texts, undeclared):
            found.setdefault(number, []).append(word)
    return found


def _operator_and_name(word: str) -> str:
    return f'{word} was read as {word[0]} {word[1:]}; for a name, write "{word}" in double quotes'


def _names_read_as_constants(spec: Spec, labels: "_Labels", names: Names) -> Iterator[tuple[str, str]]:
    if not spec.ltl or not spec._is_typed:
        return
    if not labels.constants and not re.search(_VISITED_OR_AVOIDED, spec.ltl):
        return
    bare = re.sub(_WITH_NUMBERS, " ", _unquoted(spec))
    for word in re.findall(_CONSTANT, bare):
        name = word if word in labels.constants else word.lstrip("FGX")
        if name in labels.constants:
            value = _CONSTANTS[name.lower()]
            yield (
                name,
                f'{name} was read as the constant {value}; for the label, write "{name}" in double quotes',
            )
    for digit in re.findall(_VISITED_OR_AVOIDED, bare):
        if isinstance(names, list | tuple) and (digit in names or int(digit) in names):
            advice = f'for the state of that name, give it a label, and write "{digit}" in double quotes'
            yield digit, f"{digit} was read as the constant {_CONSTANTS[digit]}; {advice}"


class _Labels:
    """The names in use, of which Spot takes some apart unless they are in quotes."""

    def __init__(self, declared: Iterable[str], undeclared: Collection[str]) -> None:
        self._undeclared = set(undeclared)
        self._known = {*declared, *undeclared}
        self.constants = {name for name in self._known if name.lower() in _CONSTANTS}
        self._valued = {name.partition("=")[0] for name in self._known if "=" in name}
        self.fragments = {
            _name_in(word)
            for name in self._known
            if name.startswith(("F", "G", "X")) or not name.isidentifier()
            for word in re.findall(r"[\w.]+", name)
        }
        self.fragments |= {name for name in undeclared if any(c + name in self._known for c in "fgx")}

    def split_in(self, spec: Spec) -> Iterator[tuple[str, list[str], str]]:
        """Each label that was taken apart, the names read in its place, and a sentence."""
        bare = _unquoted(spec)
        for word in re.findall(r"(?<![\w.])[\w.]++(?:[&|+*^][\w.]++)+", bare):
            if word in self._known:
                read = [_name_in(part) for part in re.findall(r"[\w.]+", word)]
                yield word, read, f'{word} was read as a formula; write "{word}" in double quotes'
        for word, value in re.findall(r"([\w.]+)(=[01])?", bare):
            if (name := _name_in(word)) not in spec._props:
                continue
            for start in range(len(word) - len(name) + 1):
                meant = word[start:] + value
                if meant != name and (advice := self._advice(meant, name)):
                    read_as = " ".join([*word[start : -len(name)], "!" * (value == "=0") + name])
                    yield meant, [name], f"{meant} was read as {read_as}; write {advice}"
                    break

    def _advice(self, meant: str, read: str) -> str | None:
        lacking = read in self._undeclared
        if meant in self._known or (lacking and "=" in meant and meant[:-2] in self._valued):
            return f'"{meant}" in double quotes'
        if lacking and (lower := meant[0].lower() + meant[1:]) in self._known:
            return lower
        return None


def _name_in(word: str) -> str:
    """What remains once Spot has taken the operators off the front. It leaves F1 whole."""
    name = word.lstrip("FGX")
    return word[-len(name) - 1 :] if name[:1].isdigit() else name


def _unquoted(spec: Spec) -> str:
    return re.sub(rf"(?s){QUOTED}|/\*.*?\*/", " ", spec.ltl or "")


def _states_among(names: Names, wanted: set[str]) -> set[str]:
    if isinstance(names, Formation):
        return set().union(*(_states_among(own, wanted) for own in names.names))
    # Numbers and grid cells are not written as bare names.
    return wanted.intersection(names) if wanted and isinstance(names, list | tuple) else set()


def _state(name: str) -> str:
    return f"{shown(name)} is the name of a state, but formulas read labels; give that state this label"


def _marker(name: str) -> str:
    return (
        f"{name} is an ordinary proposition and does not mark the final step; "
        f"write (X false) in its place, or add the hard spec G({name} <-> X false) and leave it free"
    )


def _defined(marker: str, specs: tuple[Spec, ...]) -> bool:
    """Whether a hard spec ties the marker to the next step and to nothing else."""
    return any(
        spec.hard and spec._props == (marker,) and re.search("[X○◯]", _unquoted(spec)) for spec in specs
    )

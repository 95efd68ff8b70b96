"""What the environment sets, between the user's terms and the bits of a letter."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple, cast

from ..base.errors import InputError, shown, suggestion
from .given_values import as_truth, as_value, why_not_allowed
from .names import name_text
from .picks import Branch, Pick, codes
from .problem import Problem
from .signals import Signal, Value, shown_value
from .situations import Situations, ground_of
from .steps import Step
from .team_values import team_with_worlds, values_at

TRUTH, SIGNAL, PLACE = "truth", "signal", "place"


class Option(NamedTuple):
    value: Any  # as `input_letter` takes it
    yes: int
    no: int


class Control(NamedTuple):
    """A letter agrees with at most one option. For a signal, an option's value stands for all like it."""

    name: str
    kind: str  # TRUTH, SIGNAL or PLACE
    options: list[Option]


def hidden(problem: Problem) -> int:
    """The propositions that only encode the game, and that no step should show."""
    return sum(1 << problem.props.index(name) for name in problem.system.hidden)


def controls(problem: Problem, state: int) -> list[Control]:
    """All that can be set in this state of the system. An input that nothing reads is left out."""
    found = []
    signals = _signals(problem)
    for name in _named_inputs(problem):
        if name in signals:
            found.append(Control(name, SIGNAL, _signal_options(problem, signals[name])))
        elif name in problem.props:
            bit = 1 << problem.props.index(name)
            found.append(Control(name, TRUTH, [Option(False, 0, bit), Option(True, bit, 0)]))
    for pick, branches in _picks(problem, state):
        coded = zip(branches, codes(len(branches), pick.mask), strict=True)
        found.append(Control(pick.name, PLACE, [Option(branch.name, *code) for branch, code in coded]))
    return found


def input_letter(problem: Problem, state: int, given: Mapping[str, Any]) -> int:
    """A truth that is left out is false, and a member that is left out stays where it is."""
    if not isinstance(given, Mapping):
        raise InputError(f"the inputs are a dict from each name to its value, not {shown(given)}")
    names = _named_inputs(problem)
    picks = _picks(problem, state)
    known = [*names, *(pick.name for pick, _ in picks)]
    for name in given:
        if name not in known:
            hint = suggestion(str(name), known) or f"; the inputs are {', '.join(known) or 'none'}"
            raise InputError(f"{shown(name)} is no input{hint}")
    letter = 0
    signals = _signals(problem)
    for name in names:
        if name in signals:
            letter |= _signal_letter(problem, signals[name], given)
        elif name in problem.props and as_truth(given.get(name, False), name):
            letter |= 1 << problem.props.index(name)
    for pick, branches in picks:
        number = _branch_taken(problem, state, pick, branches, given, letter)
        if number is not None:
            letter |= codes(len(branches), pick.mask)[number][0]
    return letter


def shown_inputs(problem: Problem, state: int, letter: int) -> dict[str, Any]:
    """The inverse of `input_letter`. Truths that are false are there too."""
    values = {}
    for control in controls(problem, state):
        for option in control.options:
            if _agrees(letter, option.yes, option.no):
                values[control.name] = option.value
    for pick, branches in _picks(problem, state):
        # The code of a branch that the inputs rule out stands for the first that they allow.
        allowed = [branch.name for branch in branches if _allows(branch, letter)]
        if values.get(pick.name) not in allowed:
            values.pop(pick.name, None)
            if allowed:
                values[pick.name] = allowed[0]
    return values


def place_of(problem: Problem, state: int) -> Hashable:
    """The state's name. In a world with variables it also has their `values`, for a restart."""
    world = problem.system.names
    name = world[state]
    if team_with_worlds(problem.system):
        places: Any = _ValuedTuple(cast(tuple[Any, ...], name))
        places.values = values_at(problem.system, state)
        return cast(Hashable, places)
    if not isinstance(world, Situations) or not world.rules.scope.variables:
        return name
    place: Any = _VALUED.get(type(name), _ValuedName)(name)
    place.values = world.values(state)
    return place  # type: ignore[no-any-return]


def name_and_values(place: Any) -> tuple[Any, dict[str, Any]]:
    """Of a name, a Step, or what `place_of` gave."""
    if isinstance(place, Step | _ValuedName):
        return place.name, place.values
    for plain, valued in _VALUED.items():
        if isinstance(place, valued):
            return plain(place), vars(place)["values"]
    return place, {}


class _ValuedTuple(tuple[Any, ...]):
    pass


class _ValuedText(str):
    pass


class _ValuedNumber(int):
    pass


class _ValuedName:
    """For a name of the user's own class, which it equals."""

    values: dict[str, Any]

    def __init__(self, name: Hashable) -> None:
        self.name = name

    def __eq__(self, other: object) -> bool:
        return bool(self.name == name_and_values(other)[0])

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return repr(self.name)


_VALUED: dict[type, type] = {tuple: _ValuedTuple, str: _ValuedText, int: _ValuedNumber}


def _named_inputs(problem: Problem) -> list[str]:
    return [name for name in problem.inputs if name not in problem.system.hidden]


def _agrees(letter: int, yes: int, no: int) -> bool:
    return letter & (yes | no) == yes


def _allows(branch: Branch, letter: int) -> bool:
    return any(_agrees(letter, yes, no) for yes, no in branch.allowed)


def _picks(problem: Problem, state: int) -> list[tuple[Pick, list[Branch]]]:
    world = problem.system.names
    place = world.places[state] if isinstance(world, Situations) else state
    return [(pick, list(pick.branches[pick.places[place]])) for pick in ground_of(problem.system).picks]


def _branch_taken(
    problem: Problem, state: int, pick: Pick, branches: list[Branch], given: Mapping[str, Any], letter: int
) -> int | None:
    allowed = {at: branch.name for at, branch in enumerate(branches) if _allows(branch, letter)}
    team = ground_of(problem.system).team
    if team is None and (pick.name not in given or not allowed):
        return next(iter(allowed), None)
    wanted = given.get(pick.name)
    origin = ""
    if team is not None:
        member = team.robots[pick.name]
        formation: Any = problem.system.names[state]
        here = formation[list(team.robots).index(pick.name)]
        origin = f" from {shown(name_text(here))}"
        if pick.name not in given:
            wanted = here
        elif wanted not in allowed.values():
            wanted = member.names[member.find(wanted)]
    for at, name in allowed.items():
        if name == wanted or name_text(name) == name_text(wanted):
            return at
    places = ", ".join(shown(name_text(name)) for name in allowed.values())
    if pick.name not in given:
        raise InputError(f"{shown(pick.name)} cannot stay where it is; give its next place, one of {places}")
    raise InputError(f"{shown(pick.name)} cannot go{origin} to {shown(name_text(wanted))}, only to {places}")


def _signals(problem: Problem) -> dict[str, Signal]:
    return {signal.name: signal for signal in problem.theory.signals} if problem.theory else {}


def _atoms_of(problem: Problem, signal: Signal) -> list[str]:
    assert problem.theory is not None
    return [
        name
        for name, atom in problem.theory.atoms.items()
        if name in problem.props and any(reading.signal == signal.name for reading in atom.readings)
    ]


def _option_for(problem: Problem, signal: Signal, value: Value) -> Option:
    assert problem.theory is not None
    number = problem.theory.number(value)
    yes = 0
    no = 0
    for name in _atoms_of(problem, signal):
        if problem.theory.atoms[name].holds(lambda _: number):
            yes |= 1 << problem.props.index(name)
        else:
            no |= 1 << problem.props.index(name)
    return Option(shown_value(value), yes, no)


def _signal_options(problem: Problem, signal: Signal) -> list[Option]:
    from .cells import cells_of

    assert problem.theory is not None
    cells = cells_of(problem.theory)[signal.name]
    return [_option_for(problem, signal, cells.values[truths]) for truths in cells.in_order]


def _signal_letter(problem: Problem, signal: Signal, given: Mapping[str, Any]) -> int:
    if signal.name not in given:
        if not _atoms_of(problem, signal):
            return 0
        raise InputError(f"the input {shown(signal.name)} is a signal, so it needs a value at each step")
    value = as_value(given[signal.name], signal)
    if fault := why_not_allowed(value, signal):
        raise InputError(fault)
    return _option_for(problem, signal, value).yes

"""Variables, propositions, the move and actions, as a file or a caller gives them, checked and compiled."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..base import caps
from ..base.errors import InputError, located, shown, suggestion
from ..logic.expressions import Expression, names_in, parse_expression
from ..model.amounts import cost, whole
from ..model.declarations import declared_inputs
from ..model.derived import members_of, with_gathered
from ..model.durations import duration
from ..model.system import TransitionSystem
from ..model.variables import LISTED, NUMBER, TRUTH, Rule, Rules, Scope, Variable

_RESERVED = ("true", "false", "min", "max")
_WIDEST = 10**12  # of a number's range


def read_rules(
    ground: TransitionSystem, parts: Sequence[Any], most_states: int
) -> tuple[TransitionSystem, Rules]:
    """The ground gains the `any_x` and `all_x` that the rules read, and the inputs."""
    variables, propositions, move, actions, inputs = parts
    ground = with_inputs(ground, _input_names(inputs, ground))
    declared = []
    for name, given in _table(variables, "variables").items():
        with located(None, subject=f"variables.{name}"):
            _require_new(name, ground.props)
            declared.append(_variable(name, given))
    defined = {}
    for name, text in _table(propositions, "propositions").items():
        with located(None, subject=f"propositions.{name}"):
            _require_new(name, [*ground.props, *(each.name for each in declared)])
            defined[name] = _expression(text)
    if not isinstance(actions := [] if actions is None else actions, list | tuple):
        raise InputError(f"actions must be a list of tables, as [[action]] gives, not {shown(actions)}")
    words = re.findall(r"\b(?:any|all)_\w+", repr([propositions, move, actions]))
    taken = {*ground.props, *defined, *(each.name for each in declared)}
    ground = with_gathered(
        ground, {w: found for w in words if w not in taken and (found := members_of(ground, w))}
    )
    # A truth is a proposition of the same name, which formulas can read.
    defined = {
        each.name: Expression("name", (), each.name) for each in declared if each.kind == TRUTH
    } | _in_order(defined)
    scope, programs = Scope(tuple(declared), (*ground.props, *defined)), []
    for name, expression in defined.items():
        with located(None, subject=f"propositions.{name}"):
            programs.append(scope.program(expression, TRUTH))
    moving = _rule(scope, "move", _table(move, "move", ("when", "into", "set")))
    return ground, Rules(scope, programs, moving, [_action(scope, each) for each in actions], most_states)


def with_inputs(ground: TransitionSystem, names: Sequence[str]) -> TransitionSystem:
    """As propositions that every label leaves open."""
    if not names:
        return ground
    return replace(ground, props=(*ground.props, *names), inputs=(*ground.inputs, *names))


def _input_names(given: Any, ground: TransitionSystem) -> tuple[str, ...]:
    names = declared_inputs(given)
    if len(ground.props) + len(names) > caps.PROPOSITIONS:
        raise InputError(f"there are more than {caps.PROPOSITIONS} propositions, which is the limit")
    for name in names:
        with located(None, subject=f"the input {shown(name)}"):
            _require_new(name, ground.props)
    return names


def _table(value: Any, what: str, keys: Collection[str] | None = None) -> Mapping[str, Any]:
    if not isinstance(value := {} if value is None else value, Mapping):
        raise InputError(f"{what} must be a table of keys and values, not {shown(value)}")
    for key in value if keys else ():
        if keys and key not in keys:
            hint = suggestion(str(key), keys) or f"; the keys are {', '.join(keys)}"
            raise InputError(f"unknown key {shown(key)} in {what}{hint}")
    return value


def _require_new(name: Any, taken: Collection[str]) -> None:
    if not isinstance(name, str) or not name.isidentifier() or name.lower() in _RESERVED:
        raise InputError(f"a name has letters, digits and _, and is none of {', '.join(_RESERVED)}")
    if name in taken:
        raise InputError(f"a region, label or variable has this name already; call it {name}_2, for instance")


def _variable(name: str, given: Any) -> Variable:
    if not isinstance(given, bool | Mapping):
        shape = "values = [...]" if isinstance(given, str) else "range = [low, high]"
        raise InputError(f"write {{ start = {shown(given)}, {shape} }}")
    keys = _table(
        {"start": given} if isinstance(given, bool) else given, "a variable", ("start", "range", "values")
    )
    if "start" not in keys or len(keys) != 1 + (not isinstance(keys["start"], bool)):
        raise InputError("it needs a start and, unless that is true or false, either a range or values")
    variable = Variable(name, TRUTH, keys["start"])
    if "range" in keys:
        if not isinstance(keys["range"], list | tuple) or len(keys["range"]) != 2:
            raise InputError(f"range is [low, high], not {shown(keys['range'])}")
        low, high = (whole(end, "an end of the range") for end in keys["range"])
        if not -_WIDEST <= low <= high <= _WIDEST:
            raise InputError("range is [low, high], with low at most high, and both within ±10¹²")
        variable = variable._replace(kind=NUMBER, low=low, high=high)
    elif "values" in keys:
        values = keys["values"]
        if not isinstance(values, list | tuple) or not all(
            isinstance(value, str) and value for value in values
        ):
            raise InputError(f"values is a list of names, not {shown(values)}; numbers take a range")
        variable = variable._replace(kind=LISTED, listed=tuple(dict.fromkeys(values)))
    variable.require(variable.start)
    return variable


def _expression(given: Any) -> Expression:
    if not isinstance(given, str | int):
        raise InputError(f"an expression is text, a whole number, true or false, not {shown(given)}")
    return parse_expression(
        given if isinstance(given, str) else str(given if isinstance(given, bool) else whole(given, "it"))
    )


def _in_order(defined: dict[str, Expression]) -> dict[str, Expression]:
    reads = {name: [other for other in names_in(each) if other in defined] for name, each in defined.items()}
    try:
        return {name: defined[name] for name in TopologicalSorter(reads).static_order()}
    except CycleError as error:
        raise InputError(
            f"propositions.{error.args[1][0]}: it is defined by itself: {' → '.join(error.args[1])}"
        ) from None


def _action(scope: Scope, given: Any) -> Rule:
    keys = _table(given, "an action", ("name", "when", "set", "cost", "duration"))
    if not isinstance(name := keys.get("name"), str) or not name.strip():
        raise InputError(f"an action needs a name, but has only {', '.join(keys) or 'no key'}")
    with located(None, subject=f"action {shown(name)}.cost"):
        price = cost(keys.get("cost", 1))
    with located(None, subject=f"action {shown(name)}.duration"):
        time = duration(keys["duration"]) if "duration" in keys else None
    return _rule(scope, f"action {shown(name)}", keys)._replace(name=name, cost=price, duration=time)


def _rule(scope: Scope, title: str, keys: Mapping[str, Any]) -> Rule:
    guards, changes = [], []
    for key in ("when", "into"):
        with located(None, subject=f"{title}.{key}"):
            guards.append(scope.program(_expression(keys.get(key, True)), TRUTH))
    numbers = {each.name: at for at, each in enumerate(scope.variables)}
    for name, text in _table(keys.get("set"), f"{title}.set").items():
        with located(None, subject=f"{title}.set.{name}"):
            if name not in numbers:
                raise InputError(f"this is no variable{suggestion(str(name), numbers)}")
            target = scope.variables[numbers[name]]
            value = Expression("name", (), text) if text in target.listed else _expression(text)
            changes.append((numbers[name], scope.program(value, target.kind, target)))
    return Rule("", guards[0], guards[1], changes, 0)

"""Reads a plan that was saved as JSON."""

from decimal import Decimal
from typing import Any

from ...base import caps
from ...base.errors import InputError, located, shown
from ...model.amounts import whole
from ...model.declarations import declared_inputs, declared_signals
from ...model.given_values import as_number
from ...model.limits import Limits
from ...model.problem import Options, Step
from ...model.signals import shown_value
from ...model.spec import Spec
from ...model.steps import detailed
from ...model.timing import milliseconds, seconds
from ..documents import Document, listed, parse_document, table
from ..files import PathLike, file_name, read_text
from ..hoa.stream import Source
from ..kinds import JSON
from ..spot_objects import automaton_in
from .plan_json import FORMAT, SavedPlan

_LATEST = 10**15  # seconds: their milliseconds fit 64 bits


def read_plan(path: PathLike, encoding: str | None) -> SavedPlan:
    with located(file_name(path)):
        if not (text := read_text(path, caps.DOCUMENT_BYTES, encoding)).lstrip().startswith(("{", "[")):
            raise InputError("this is no JSON; save the plan with --json")
        data = parse_document(text, JSON)
        if isinstance(data, dict) and "strategy" in data:
            raise InputError(
                "this is the summary of a strategy, and has no steps to check or continue; "
                "to start afresh from where the robot is, synthesize again with the option initial"
            )
        table(data, "a saved plan", required=("format", "specs", "prefix", "cycle"))
        if data["format"] != FORMAT:
            raise InputError(
                f"the plan has format {shown(data['format'])}, but this release reads format {FORMAT}"
            )
        options = table(data.get("options", {}), "options")
        Options.of(options)
        history, prefix, cycle = (
            [read_step(step) for step in listed(data.get(key, []), key)]
            for key in ("history", "prefix", "cycle")
        )
        if not prefix and not cycle:
            raise InputError("the saved plan has no steps")
        robots = tuple(map(str, listed(data.get("robots", []), "robots")))
        for step in (*prefix, *cycle) if robots else ():
            step._robots = robots
        for step in history if robots else ():
            step._robots = step._robots or robots
        cycle_time = _read_time(data.get("cycle_time"), "cycle_time")
        _close_the_cycle(cycle, cycle_time)
        specs = [_read_spec(entry) for entry in listed(data["specs"], "specs")]
        signals, inputs = declared_signals(data.get("signals")), declared_inputs(data.get("inputs"))
        for spec in specs:
            spec._signals, spec._inputs = signals, inputs
        return SavedPlan(
            specs,
            options,
            tuple(history),
            prefix,
            cycle,
            data.get("status"),
            data.get("system"),
            data.get("continued") is True,
            cycle_time,
        )


def _close_the_cycle(cycle: list[Step], cycle_time: float | None) -> None:
    """Tells its last step how long it lasts."""
    if cycle_time is None or not cycle or cycle[0].time is None or cycle[-1].time is None:
        return
    cycle[-1]._lasts = milliseconds(cycle[0].time) + milliseconds(cycle_time) - milliseconds(cycle[-1].time)
    if cycle[-1]._lasts < 0:
        raise InputError(f"cycle_time is {cycle_time}, which is less than the steps of the cycle take")


def read_step(entry: Any) -> Step:
    table(entry, "a step", required=("state", "name", "true"))
    true = tuple(listed(entry["true"], "true"))
    if not all(isinstance(text, str) for text in (entry["name"], *true)):
        raise InputError(f"a step's name and propositions must be text: {shown(entry)}")
    step = Step(whole(entry["state"], "a step's state"), entry["name"], true)
    values, action = entry.get("values", {}), entry.get("action")
    if isinstance(values, list):  # an item for each robot
        actions = [None] * len(values) if action is None else listed(action, "a team's action")
        if len(actions) != len(values):
            raise InputError(f"a step needs values and an action for each robot: {shown(entry)}")
        values = tuple(_read_values(own, each, entry) for own, each in zip(values, actions, strict=True))
        action = tuple(actions)
    else:
        values = _read_values(values, action, entry)
    if "robots" in entry:
        step._robots = tuple(map(str, listed(entry["robots"], "a step's robots")))
    if "time" in entry:
        step.time = _read_time(entry["time"], "a step's time")
    return detailed(step, _read_position(entry.get("position")), values, action)


def _read_values(given: Any, action: Any, entry: Document) -> Document:
    values = {name: _read_value(name, value) for name, value in table(given, "a step's values").items()}
    are_plain = all(isinstance(value, int | float | str) for value in values.values())
    if not are_plain or not isinstance(action, str | None):
        raise InputError(f"a step's values or action cannot be read: {shown(entry)}")
    return values


def _read_value(name: str, value: Any) -> Any:
    return shown_value(as_number(value, name)) if isinstance(value, float | Decimal) else value


def _read_time(value: Any, what: str) -> float | None:
    if value is None:
        return None
    is_number = isinstance(value, int | float | Decimal) and not isinstance(value, bool)
    if not is_number or not 0 <= float(Decimal(value)) <= _LATEST:
        raise InputError(f"{what} must be a number of seconds between 0 and {_LATEST:g}, not {shown(value)}")
    return seconds(milliseconds(value))


def _read_position(value: Any) -> Any:
    """A team has one for each robot."""
    if isinstance(value, list):
        return tuple(map(_read_position, value))
    return float(value) if isinstance(value, Decimal) else value


def _read_spec(entry: Any) -> Spec:
    keys = {
        key: entry[key]
        for key in table(entry, "a spec")
        if key in ("name", "reward", "hard", "penalty", "priority", "assume")
    }
    if isinstance(entry.get("hoa"), str):
        spec = Spec(automaton_in(Source(entry["hoa"].encode()), Limits()), **keys)
    else:
        spec = Spec(entry.get("ltl"), **keys)
    spec._notes = tuple((key, str(text)) for key, text in table(entry.get("notes", {}), "notes").items())
    return spec

"""Plans as JSON, format 1. A key is left out where it would have its default value."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any, NamedTuple

from ...model.amounts import number_text, plain
from ...model.declarations import as_table, merged_signals
from ...model.names import name_text
from ...model.problem import Options, Problem, Step
from ...model.result import Defeat, Explanation, Price, Result
from ...model.score import total
from ...model.spec import Spec
from ...model.system import TransitionSystem
from ...model.timing import seconds
from ..documents import Document

FORMAT = 1


def to_dict(result: Result) -> Document:
    problem, route, score = result.problem, result.route, result.score
    walked = route.steps(problem) if route else []
    steps = list(map(_step, walked))
    loop = len(route.prefix) if route else 0
    data: Document = {
        "format": FORMAT,
        "status": result.status,
        "reward": _number(score.reward) if score else None,
        "bound": _number(result.bound),
        "specs": [_spec(result, index) for index in range(len(problem.specs))],
        "prefix": steps[:loop],
        "cycle": steps[loop:],
        "cost": None,
    }
    if result.role == "strategy":
        for key in ("prefix", "cycle", "cost"):
            del data[key]
        states = [len(machine.places) for machine in result.machines]
        inputs = [name for name in problem.inputs if name not in problem.system.hidden]
        data["strategy"] = {"inputs": inputs, "states": states} if states else None
        data |= _priorities(result)
    if (cost := result.cost) and score:
        data["cost"] = {key: plain(getattr(cost, key)) for key in ("prefix", "cycle", "total")}
        if cost.bound is not None:
            data["cost"] |= {"proven": cost.proven, "bound": plain(cost.bound)}
        data |= _priorities(result)
        if problem.has_penalties:
            data["penalty"] = {"prefix": _number(score.penalty[0]), "cycle": _number(score.penalty[1])}
            if result.penalty_bound is not None:
                data["penalty"]["bound"] = _number(result.penalty_bound)
    extras = {
        "cycle_time": _cycle_time(result),
        "options": _options(problem),
        "signals": as_table(merged_signals(each for spec in problem.specs for each in spec._signals)),
        "inputs": list(dict.fromkeys(name for spec in problem.specs for name in spec._inputs)),
        "robots": list(walked[0]._robots or ()) if walked else [],
        "history": _history(problem, walked[0]._robots if walked else None),
        "continued": problem.continued and not problem.history,
        "stopped_by": result.stopped_by,
        "fault": result.fault,
        "warnings": result.warnings,
        "system": _optimized_for(result),
    }
    data |= {key: value for key, value in extras.items() if value}
    if result.hard_conflict:
        data |= {k: v for k, v in _explanation(result.hard_conflict).items() if k in ("conflict", "unproven")}
    if result.alternatives is not None:
        data["alternatives"] = [to_dict(alternative) for alternative in result.alternatives]
    return data


def _priorities(result: Result) -> Document:
    tiers = result.score.tiers if result.score else {}
    if len(tiers) < 2:
        return {}
    return {"priorities": _number({priority: total([tier.earned]) for priority, tier in tiers.items()})}


def _cycle_time(result: Result) -> float | None:
    """The seconds that one pass takes. The steps do not tell how long the last of them lasts."""
    route = result.route
    if route is None or not route.cycle:
        return None
    times = route.times(result.problem)
    return None if times is None else seconds(times[-1] - times[len(route.prefix)])


def _options(problem: Problem) -> Document:
    defaults = asdict(Options(undeclared="free" if problem.free else "error"))
    options = {key: value for key, value in asdict(problem.options).items() if value != defaults[key]}
    if "signals" in options:
        options["signals"] = as_table(problem.options.signals)
    if "inputs" in options:
        options["inputs"] = list(problem.options.inputs)
    return options


def fingerprint(system: TransitionSystem, reads_time: bool = False) -> str:
    """Of the edges, labels, costs and durations, wherever the system starts.

    Durations that no one asked for count only if the mission reads them. Release 1.1.0 did not hash those.
    """
    from hashlib import blake2b

    digest = blake2b(repr((system.props, list(system.labels), system.acceptance)).encode(), digest_size=8)
    for column in (system.offsets, system.targets, system.edge_labels, system.costs):
        digest.update(column)
    if system.timing and (reads_time or not system.timing.is_guess):
        digest.update(system.timing.durations)
    return digest.hexdigest()


def _optimized_for(result: Result) -> str | None:
    """Only a search for the cheapest plan could leave a good plan when nothing has changed."""
    problem = result.problem
    ran_its_course = result.status == "optimal" and not result.stopped_by and not problem.system.is_implicit
    if problem.options.optimize and ran_its_course:
        return fingerprint(problem.system, bool(problem.timed))
    return None


def _history(problem: Problem, robots: tuple[str, ...] | None) -> list[Document]:
    """A step of another team names its robots, where its values or an `any` need them."""
    is_quantified = any(spec._is_quantified for spec in problem.specs)
    steps = []
    for step in problem.history:
        steps.append(_step(step))
        if step._robots not in (None, robots) and (is_quantified or step._values_by_robot):
            steps[-1]["robots"] = list(step._robots or ())
    return steps


def _step(step: Step) -> Document:
    data: Document = {"state": step.state, "name": name_text(step.name), "true": list(step.true)}
    if step.time is not None:
        data["time"] = step.time
    if step.position is not None:
        data["position"] = [list(each) if isinstance(each, tuple) else each for each in step.position]
    values = step.values
    if isinstance(values, tuple):
        return data | {"values": list(values), "action": list(step.action or [None] * len(values))}
    if values:
        data["values"] = values
    return data | ({} if step.action is None else {"action": step.action})


def _spec(result: Result, index: int) -> Document:
    spec, score = result.problem.specs[index], result.score
    data: Document = {"name": spec.name} | ({"ltl": spec.ltl} if spec.ltl is not None else {"hoa": spec.hoa})
    if spec.hard:
        data["hard"] = True
    elif spec.penalty is not None:
        data["penalty"] = _number(spec.penalty)
    else:
        data["reward"] = _number(spec.reward)
    if spec.assume:
        data["assume"] = True
    if spec.priority:
        data["priority"] = spec.priority
    if spec.notes:
        data["notes"] = spec.notes
    is_judged = not (spec.assume and result.role == "strategy")
    data["satisfied"] = index in score.satisfied if score and is_judged else None
    if index in result.vacuous:
        data["vacuous"] = True
        if index in result.dead_triggers:
            data["trigger_conflict"] = list(result.dead_triggers[index].conflict)
        elif result.triggers is not None and index not in result.triggers and not result.fault:
            data["unproven"] = ["trigger_conflict"]
    if score and index in score.violations:
        data["violations"] = _number(score.violations[index]._asdict())
    if index in result.explanations:
        data |= _explanation(result.explanations[index])
    if result.defeats and index in result.defeats:
        data |= _defeat(result.defeats[index], result.problem)
    return data


def _defeat(defeat: Defeat, problem: Problem) -> Document:
    play = defeat.steps(problem)
    steps = play and {"prefix": list(map(_step, play.prefix)), "cycle": list(map(_step, play.cycle))}
    return {"play": steps, "remedies": list(defeat.remedies)}


def _explanation(why: Explanation) -> Document:
    conflict = None if why.conflict is None else list(why.conflict)
    data = {"conflict": conflict, "price": _number(why.price), "broken_at": why.broken_at}
    if why.least_bound is not None:
        data["least_bound"] = _number(why.least_bound)
    extras = {
        "cycle_price": _number(why.cycle_price),
        "unsatisfiable": why.unsatisfiable,
        "unproven": list(why.unproven),
    }
    return data | {key: value for key, value in extras.items() if value}


def _number(value: Price | float | dict[str, Any] | None) -> Any:
    """A float where that loses nothing, so that json.dumps takes the result."""
    if isinstance(value, dict):
        return {str(key): _number(amount) for key, amount in value.items()}
    return float(value) if isinstance(value, Decimal) and Decimal(repr(float(value))) == value else value


def to_json(value: Any) -> str:
    import json

    try:
        return json.dumps(value)
    except TypeError:  # it holds a decimal too long for a float
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(key)}: {to_json(item)}" for key, item in value.items()) + "}"
        return f"[{', '.join(map(to_json, value))}]" if isinstance(value, list) else number_text(value)


class SavedPlan(NamedTuple):
    specs: list[Spec]
    options: Document
    history: tuple[Step, ...]
    prefix: list[Step]
    cycle: list[Step]
    status: str | None = None
    system: str | None = None  # its fingerprint
    continued: bool = False
    cycle_time: float | None = None  # the seconds of one pass, on a system with time


def as_saved(result: Result) -> SavedPlan:
    problem, route = result.problem, result.route
    steps, loop = (route.steps(problem), len(route.prefix)) if route else ([], 0)
    return SavedPlan(
        list(problem.specs),
        _options(problem),
        problem.history,
        steps[:loop],
        steps[loop:],
        result.status,
        _optimized_for(result),
        problem.continued,
        _cycle_time(result),
    )

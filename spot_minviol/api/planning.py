"""Planning, checking and explaining."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from ..base.errors import InputError, shown
from ..formats.files import PathLike
from ..model.amounts import whole
from ..model.limits import Limits
from ..model.problem import Options, Problem, pose
from ..model.spec import Spec, as_mission
from ..report.progress import Listener, watched
from .options import options_from
from .outcome import Outcome
from .plan import Plan
from .solving import Extras, explained, solve
from .system import as_model

_Explained = TypeVar("_Explained", bound=Outcome)


def load_mission(path: PathLike, *, encoding: str | None = None, component: str | None = None) -> list[Spec]:
    """Reads TOML, JSON, YAML, CSV, .xlsx, FRET's JSON, or one [REWARD:]FORMULA a line. '-' is standard input.

    The specs remember the signals and inputs that the file declares. `component` picks one of a FRET project.
    """
    from ..formats.missions.reader import read_mission

    return read_mission(path, encoding, component)


def load_plan(path: PathLike, system: Any, *, timeout: float | None = 2, encoding: str | None = None) -> Plan:
    """Reads a plan saved as JSON, and checks it against the system as check() does.

    A plan saved as "optimal" is so again if that can be proven within `timeout` seconds, and else "feasible".
    """
    from ..formats.results.plan_reading import read_plan
    from ..replan.previous import reopen

    saved = read_plan(path, encoding)
    model = None if system is None else as_model(system)
    return Plan(reopen(saved, model, Limits(timeout)), system, saved)


def posed(system: Any, mission: Any, options: Options) -> Problem:
    return pose(None if system is None else as_model(system), as_mission(mission), options)


def plan(
    system: Any,
    mission: Any,
    *,
    algorithm: str = "auto",
    optimize: bool = False,
    cycle_weight: float = 10,
    finite: bool = False,
    stutter: bool = False,
    undeclared: str = "error",
    signals: Any = None,
    inputs: Any = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    progress: Listener | bool = False,
) -> Plan:
    """The plan that keeps every hard spec and earns the most.

    system: a Spot automaton, a networkx graph, a System, or None if every word is possible.
    mission: a list of Specs, or of bare formulas and automata, which are worth 1 each.
    algorithm: "auto", or "ndfs" for the paper's method.
    optimize: among the best plans, find the least prefix + cycle_weight × cycle cost.
    finite: plan a path that ends, and read the formulas as LTLf.
    stutter: let the plan stay in a dead end.
    undeclared: a proposition unknown to the system is an "error", always "false", or "free" to choose.
    signals: numbers, named values and constants that the specs compare, declared as in a mission file;
        or the path of a file that declares them.
    inputs: the names that the environment sets. A plan chooses them all the same, and warns of that.
    timeout, max_memory: seconds, and bytes or a size such as "2G". At either, or at Ctrl-C, the best plan
        so far is returned with its bound.
    progress: True for a display on terminals, or a function that takes a Progress.
    """
    options = options_from(
        {
            "algorithm": algorithm,
            "optimize": optimize,
            "cycle_weight": cycle_weight,
            "finite": finite,
            "stutter": stutter,
            "undeclared": undeclared,
            "signals": signals,
            "inputs": inputs,
        }
    )
    with watched(timeout, max_memory, progress) as limits:
        return Plan(solve(posed(system, mission, options), limits), system)


def check(
    system: Any,
    mission: Any,
    prefix: Iterable[Any],
    cycle: Iterable[Any] = (),
    *,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    **options: Any,
) -> Plan:
    """Scores a trace of state names or Steps. Options are those of plan().

    On a system with time, a name may give its arrival, as in "ward@90s".
    The status is "feasible", or "infeasible" with the reason in `fault`.
    """
    from ..diagnosis.traces import check_trace
    from ..fleet.listing import for_traces
    from ..formats.spot_objects import require_no_spot_steps

    if not all(isinstance(steps, Iterable) and not isinstance(steps, str) for steps in (prefix, cycle)):
        raise InputError("prefix and cycle must be lists of states")
    prefix, cycle = list(prefix), list(cycle)
    require_no_spot_steps([*prefix, *cycle])
    with watched(timeout, max_memory, False) as limits:
        problem = for_traces(posed(system, mission, options_from(options)), limits)
        return Plan(check_trace(problem, prefix, cycle, limits), system)


def explain(
    plan: _Explained,
    *,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    progress: Listener | bool = False,
) -> _Explained:
    """The same plan or strategy with its `explanations`, or with the `conflict` that leaves none."""
    if not isinstance(plan, Outcome):
        raise InputError(f"expected a Plan or a Strategy, not {shown(plan)}")
    with watched(timeout, max_memory, progress) as limits:
        result = explained(plan._result, limits)
        return plan._with(replace(result, seconds=plan._result.seconds + result.seconds))


def alternatives(
    system: Any,
    mission: Any,
    count: int,
    *,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    progress: Listener | bool = False,
    **options: Any,
) -> list[Plan]:
    """Up to `count` plans that follow the best one, each with another maximal set of specs.

    Options are those of plan(). If a limit or a team's size cuts the list short, a RuntimeWarning says so.
    """
    from ..diagnosis.alternatives import UNRANKED

    if whole(count, "count") < 0:
        raise InputError("count must not be negative")
    with watched(timeout, max_memory, progress) as limits:
        result = solve(posed(system, mission, options_from(options)), limits, Extras(alternatives=count))
    if result.stopped_by:
        warnings.warn(f"stopped by {result.stopped_by}: there may be more alternatives", RuntimeWarning, 2)
    elif UNRANKED in result.own_warnings:
        warnings.warn(UNRANKED, RuntimeWarning, 2)
    return [Plan(each, system) for each in result.alternatives or ()]

"""The subcommands. Each returns its exit status."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from ..api.failures import as_error
from ..api.solving import Extras, diagnose, explained, resume, without_a_system
from ..base.errors import Error
from ..fleet.dispatch import planner_for
from ..formats.files import file_name
from ..formats.results.trace import parse_trace
from ..model.limits import Limits, NotBuilt
from ..model.problem import Options, pose
from ..model.result import Result
from ..model.spec import Spec
from ..model.system import TransitionSystem
from ..report.progress import watched
from .inputs import choices_of, mission_of, one_system, options_of, shows_progress, system_paths, values_of
from .printer import ERROR, LIMIT, PROVEN, Printer, complain, warn
from .scenarios import outcomes_of


def _extras(arguments: Namespace) -> Extras:
    for_a_report = arguments.html is not None and not arguments.explain
    return Extras(arguments.explain or for_a_report, getattr(arguments, "alternatives", None), for_a_report)


def plan(arguments: Namespace) -> int:
    paths, printer = system_paths(arguments), Printer(arguments)
    specs, options = mission_of(arguments), options_of(arguments)
    Limits(arguments.timeout, arguments.max_memory)  # a wrong limit is reported once, not for each system
    try:
        with closing(outcomes_of(paths, specs, options, _extras(arguments), arguments)) as outcomes:
            for file, outcome in outcomes:
                try:
                    printer.add(file, outcome)
                except OSError:
                    raise
                except Exception as failure:
                    printer.add(file, as_error(failure, "printing the plan"))
    finally:
        # Even after Ctrl-C, the report holds what was finished.
        status = printer.finish()
    return status


def synthesize(arguments: Namespace) -> int:
    from ..api.synthesis import best_strategy

    paths, printer = system_paths(arguments), Printer(arguments)
    specs, options, extras = mission_of(arguments), options_of(arguments), _extras(arguments)

    def synthesized(system: TransitionSystem | None, limits: Limits) -> Result:
        result = best_strategy(system, specs, options, limits)
        return explained(result, limits, extras.for_a_report) if extras.explain else result

    file, result = _on_one_system(synthesized, paths, specs, options, arguments)
    printer.add(file, replace(result, role="strategy"))  # also if a limit came before the system was built
    return printer.finish()


def check(arguments: Namespace) -> int:
    from ..diagnosis.traces import check_trace
    from ..fleet.listing import for_traces
    from ..formats.results.plan_reading import read_plan
    from ..replan.problems import saved_problem

    paths, printer = system_paths(arguments), Printer(arguments)
    saved = None if arguments.plan is None else read_plan(arguments.plan, arguments.encoding)
    specs = mission_of(arguments, saved and saved.specs)
    options = replace(options_of(arguments, saved and saved.options), optimize=False)
    prefix, cycle = (saved.prefix, saved.cycle) if saved else parse_trace(arguments.trace)

    def checked(system: TransitionSystem | None, limits: Limits) -> Result:
        problem = (
            saved_problem(saved, system, specs, options, limits) if saved else pose(system, specs, options)
        )
        problem = for_traces(problem, limits)
        result = check_trace(problem, prefix, cycle, limits)
        return diagnose(result, planner_for(problem, limits), _extras(arguments))

    printer.add(*_on_one_system(checked, paths, specs, options, arguments))
    return printer.finish()


def replan(arguments: Namespace) -> int:
    from ..formats.results.plan_reading import read_plan
    from ..replan.problems import remaining_problem

    paths, printer = system_paths(arguments), Printer(arguments)
    saved = read_plan(arguments.plan, arguments.encoding)
    specs, options = mission_of(arguments, saved.specs), options_of(arguments, saved.options)

    def replanned(system: TransitionSystem | None, limits: Limits) -> Result:
        values = values_of(arguments)
        problem = remaining_problem(
            saved, system, specs, options, arguments.after, arguments.state, values, limits, arguments.time
        )
        return resume(saved, arguments.after, problem, limits, _extras(arguments))

    printer.add(*_on_one_system(replanned, paths, specs, options, arguments))
    return printer.finish()


def _on_one_system(
    work: Callable[[TransitionSystem | None, Limits], Result],
    paths: list[str],
    specs: tuple[Spec, ...],
    options: Options,
    arguments: Namespace,
) -> tuple[str, Result]:
    """The system's file, and the result of the work within the limits."""
    file = file_name(paths[0]) if paths else ""
    try:
        system, timeout = one_system(paths[0] if paths else None, arguments)
        with watched(timeout, arguments.max_memory, shows_progress(arguments)) as limits:
            return file, work(system, limits)
    except NotBuilt as stop:
        return file, without_a_system(specs, options, stop)


def build(arguments: Namespace) -> int:
    from ..api.options import require_no_signals
    from ..layered.buchi import weighted_buchi
    from ..layered.product import weighted_product
    from ..worlds.team import listed

    specs, options = mission_of(arguments), options_of(arguments)
    try:
        system, timeout = one_system(arguments.system, arguments)
    except NotBuilt as stop:
        complain(stop)
        return LIMIT
    automaton = None
    with watched(timeout, arguments.max_memory, shows_progress(arguments)) as limits, limits.stoppable():
        problem = pose(system and listed(system, limits), specs, options)
        require_no_signals(problem)
        automaton = weighted_product(problem, None, limits) if system else weighted_buchi(specs, limits)
    if automaton is None:
        complain(f"stopped by {limits.stopped_by} before the automaton was complete")
        return LIMIT
    print(automaton.to_str("dot" if arguments.dot else "hoa"), flush=True)
    for warning in (*problem.system.warnings, *problem.warnings):
        warn(warning)
    return PROVEN


def convert(arguments: Namespace) -> int:
    from ..formats.hoa.writer import system_to_hoa
    from ..formats.systems import read_systems
    from ..worlds.team import listed

    status = PROVEN
    for system in read_systems(arguments.system, arguments.encoding, choices_of(arguments)):
        if isinstance(system, Error):
            complain(system)
            status = ERROR
        else:
            print(system_to_hoa(listed(system, Limits())), flush=True)
            for warning in system.warnings:
                warn(warning)
    return status


COMMANDS = {command.__name__: command for command in (plan, synthesize, check, replan, build, convert)}

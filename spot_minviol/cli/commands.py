"""The subcommands. Each returns its exit status."""

from argparse import Namespace
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from typing import Any

from ..api.failures import as_error, one_line
from ..api.solving import Extras, diagnose, for_traces, planner_for, solve
from ..base.errors import Error, InputError
from ..formats.hoa.writer import system_to_hoa
from ..formats.results.plan_json import read_plan
from ..formats.results.trace import parse_trace
from ..formats.systems import read_system, read_systems
from ..layered.buchi import weighted_buchi
from ..layered.product import weighted_product
from ..model.limits import Limits
from ..model.problem import Problem, pose
from ..model.result import Result
from ..report.progress import watched
from ..worlds.team import listed
from .inputs import choices_of, each_system, mission_of, one_system, options_of, system_paths, values_of
from .printer import ERROR, LIMIT, PROVEN, Printer, complain, warn

Scenarios = Iterator[tuple[str, Problem | Error]]
Outcomes = Generator[tuple[str, Result | Error], None, None]


def _extras(arguments: Namespace) -> Extras:
    return Extras(arguments.explain or arguments.html is not None, getattr(arguments, "alternatives", None))


def _watched(arguments: Namespace) -> Any:
    return watched(arguments.timeout, arguments.max_memory, True)


def plan(arguments: Namespace) -> int:
    paths, printer = system_paths(arguments), Printer(arguments)
    specs, options = mission_of(arguments), options_of(arguments)
    Limits(arguments.timeout, arguments.max_memory)  # a wrong limit is reported once, not for each system

    def scenarios_in(some_paths: list[str]) -> Scenarios:
        for file, system in each_system(some_paths, arguments):
            try:
                yield file, system if isinstance(system, Error) else pose(system, specs, options)
            except InputError as error:
                error.file = error.file or file or None
                yield file, error
            except Exception as failure:
                yield file, as_error(failure, f"reading {file or 'the mission'}")

    def scenarios() -> Scenarios:
        for path in paths or [""]:
            try:
                yield from scenarios_in([path] if paths else [])
            except Exception as failure:
                yield path, as_error(failure, f"reading {path}")

    solver = _elsewhere if arguments.jobs or arguments.scheduler else _here
    try:
        with closing(solver(scenarios(), arguments)) as outcomes:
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


def _here(scenarios: Scenarios, arguments: Namespace) -> Outcomes:
    for file, problem in scenarios:
        try:
            with _watched(arguments) as limits:
                outcome = (
                    problem if isinstance(problem, Error) else solve(problem, limits, _extras(arguments))
                )
        except Exception as failure:
            outcome = as_error(failure, "planning")
        yield file, outcome
        if isinstance(outcome, Result) and outcome.stopped_by == "interrupt":
            return


def _elsewhere(scenarios: Scenarios, arguments: Namespace) -> Outcomes:
    from ..api.dispatch import read_ahead, run_jobs
    from ..api.workers import Job

    files: deque[str] = deque()

    def jobs() -> Iterator[Job | Error]:
        limits = arguments.timeout, arguments.max_memory
        for file, problem in scenarios:
            files.append(file)
            yield problem if isinstance(problem, Error) else Job(problem, *limits, _extras(arguments))

    with ExitStack() as stack:
        client = _dask_client(arguments.scheduler, stack) if arguments.scheduler else None
        outcomes = run_jobs(read_ahead(jobs()), client, arguments.jobs, complain)
        for outcome in stack.enter_context(closing(outcomes)):
            yield files.popleft(), outcome


def _dask_client(address: str, stack: ExitStack) -> Any:
    import logging

    try:
        from distributed import Client
    except ImportError:
        raise Error("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    # Dask logs tracebacks for failures that the command reports in a line.
    stack.callback(logging.disable, logging.root.manager.disable)
    logging.disable()
    try:
        client = Client(address, timeout=10)
    except Exception as failure:
        raise InputError(f"cannot reach the Dask scheduler {address}: {one_line(failure)}") from None

    def close() -> None:
        with suppress(Exception):
            client.close()

    stack.callback(close)
    return client


def check(arguments: Namespace) -> int:
    from ..api.continuing import saved_problem
    from ..diagnosis.traces import check_trace

    paths, printer = system_paths(arguments), Printer(arguments)
    saved = None if arguments.plan is None else read_plan(arguments.plan, arguments.encoding)
    specs, options = (
        mission_of(arguments, saved and saved.specs),
        options_of(arguments, saved and saved.options),
    )
    options = replace(options, optimize=False)
    prefix, cycle = (saved.prefix, saved.cycle) if saved else parse_trace(arguments.trace)
    file, system = one_system(paths, arguments)
    problem = saved_problem(saved, system, specs, options) if saved else pose(system, specs, options)
    with _watched(arguments) as limits:
        problem = for_traces(problem, limits)
        result = diagnose(
            check_trace(problem, prefix, cycle, limits), planner_for(problem, limits), _extras(arguments)
        )
    printer.add(file, result)
    return printer.finish()


def replan(arguments: Namespace) -> int:
    from ..api.continuing import remaining_problem, resume

    paths, printer = system_paths(arguments), Printer(arguments)
    saved = read_plan(arguments.plan, arguments.encoding)
    specs, options = mission_of(arguments, saved.specs), options_of(arguments, saved.options)
    file, system = one_system(paths, arguments)
    problem = remaining_problem(
        saved, system, specs, options, arguments.after, arguments.state, values_of(arguments)
    )
    with _watched(arguments) as limits:
        result = resume(saved, problem, limits, _extras(arguments))
    printer.add(file, result)
    return printer.finish()


def build(arguments: Namespace) -> int:
    specs, automaton = mission_of(arguments), None
    system = (
        None
        if arguments.system is None
        else listed(read_system(arguments.system, arguments.encoding, choices_of(arguments)), Limits())
    )
    problem = pose(system, specs, options_of(arguments))
    with _watched(arguments) as limits, limits.stoppable():
        automaton = (
            weighted_buchi(specs, limits) if system is None else weighted_product(problem, None, limits)
        )
    if automaton is None:
        complain(f"stopped by {limits.stopped_by} before the automaton was complete")
        return LIMIT
    print(automaton.to_str("dot" if arguments.dot else "hoa"), flush=True)
    for warning in (*problem.system.warnings, *problem.warnings):
        warn(warning)
    return PROVEN


def convert(arguments: Namespace) -> int:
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


COMMANDS = {command.__name__: command for command in (plan, check, replan, build, convert)}

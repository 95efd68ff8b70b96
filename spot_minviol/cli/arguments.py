"""The command's flags and help."""

import argparse
import re
import sys
from functools import partial
from typing import Any, NoReturn

from .. import __version__
from ..base.errors import suggestion
from ..formats.controls import without_controls
from ..formats.results.trace import parse_time
from ..model.timing import seconds
from ..report.stats import ESCAPES, OF_ROUTES

_EXITS = """exit status:
  0  a proven best plan
  1  proven that no plan exists
  2  an error
  3  a limit was reached; the best plan so far is printed
"""
_EXAMPLES = """examples:
  spot-minviol plan depot.toml -m mission.csv --html report.html
  spot-minviol plan depot.hoa --hard 'G !crash' -f '5:GF a' -f '2:FG !a' --explain
  cat *.hoa | spot-minviol plan -F rules.ltl --stats '%M %s %r'
"""
_STRATEGY_EXAMPLES = """examples:
  spot-minviol synthesize floor.toml -m mission.toml --assume 'GF !shut' --explain
  spot-minviol synthesize --free --inputs call -f 'G(call -> F serve)' -H
"""
_CHECK_EXITS = (
    "exit status: 0 for a plan; 1 if the system does not allow the trace or it breaks a hard spec\n"
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings)
        self._negative_number_matcher = re.compile(r"-[\d.]")  # so that '-1:F a' is refused as a reward

    def error(self, message: str) -> NoReturn:
        if unknown := re.match(r"unrecognized arguments: .*?(--[\w-]+)", message):
            message += suggestion(unknown[1], self._option_string_actions)
        self.exit(2, f"spot-minviol: {without_controls(message)}\nTry '{self.prog} --help'.\n")


def parse_arguments(argv: list[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="spot-minviol",
        description="Finds the plan that keeps the most valuable LTL specs, proves that none is better,\n"
        "and explains why the rest gave way.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"spot-minviol {__version__}")
    parser.set_defaults(verbose=False)  # for the commands that lack the flag
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    words = sys.argv[1:] if argv is None else argv
    if words and words[0] in _DEFINITIONS:
        _DEFINITIONS[words[0]](commands)  # the flags of the others would only take time
    else:
        for define in _DEFINITIONS.values():
            define(commands)

    arguments, rest = parser.parse_known_args(argv)
    if arguments.command == "plan" and not any(word.startswith("-") and word != "-" for word in rest):
        arguments.system += rest
    elif rest:
        commands.choices[arguments.command].error(f"unrecognized arguments: {' '.join(rest)}")
    if arguments.command == "plan" and arguments.verbose and arguments.scheduler:
        commands.choices["plan"].error(
            "--verbose cannot show the log of a Dask cluster; use --jobs in place of --scheduler"
        )
    return arguments


def _command(
    commands: Any, name: str, summary: str, epilog: str = "", systems: str | None = "?"
) -> argparse.ArgumentParser:
    sub: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=f"{summary.capitalize()}.", epilog=epilog
    )
    sub.add_argument(
        "system",
        nargs=systems,
        metavar="SYSTEM",
        help="HOA, TOML, JSON, YAML, GraphML, GML, Dot or GeoJSON; - is standard input",
    )
    sub.add_argument(
        "--encoding", metavar="NAME", help="of files that are not UTF-8 or UTF-16, such as cp1252"
    )
    graphs = sub.add_argument_group("reading a system")
    graphs.add_argument("--initial", action="append", metavar="NAME", help="start here; it may repeat")
    graphs.add_argument("--label", metavar="ATTRIBUTE", help="of a graph's nodes, that has their labels")
    graphs.add_argument("--cost", metavar="ATTRIBUTE", help="of a graph's edges, that has their costs")
    graphs.add_argument("--duration", metavar="ATTRIBUTE", help="of a graph's edges, that has their seconds")
    return sub


def _define_plan(commands: Any) -> None:
    plan = _command(commands, "plan", "find the best plan", f"{_EXAMPLES}\n{_EXITS}\n{_escapes()}", "*")
    _add_planning(plan)
    batch = plan.add_argument_group("streams of systems").add_mutually_exclusive_group()
    batch.add_argument("--jobs", type=_at_least(1), metavar="N", help="plan in N processes")
    batch.add_argument("--scheduler", metavar="ADDRESS", help="plan on a Dask cluster")


def _define_synthesize(commands: Any) -> None:
    _add_synthesis(
        _command(
            commands,
            "synthesize",
            "find the strategy that guarantees the most, whatever the environment does",
            f"{_STRATEGY_EXAMPLES}\n{_EXITS.replace('plan', 'strategy')}\n{_escapes(OF_ROUTES)}",
        )
    )


def _define_check(commands: Any) -> None:
    check = _command(
        commands, "check", "score a trace made elsewhere, or a saved plan", f"{_CHECK_EXITS}\n{_escapes()}"
    )
    given = check.add_mutually_exclusive_group(required=True)
    given.add_argument(
        "--trace", help="state names, as in 'dock; hall; cycle{a; b}'; 'hall@90s' gives a time"
    )
    given.add_argument("--plan", metavar="FILE", help="saved by --json; its mission is the default")
    _add_mission(check)
    _add_meaning(check, True)
    _add_limits(check)
    _add_output(check)


def _define_replan(commands: Any) -> None:
    replan = _command(
        commands, "replan", "continue a saved plan on a changed system", f"{_EXITS}\n{_escapes()}"
    )
    replan.add_argument(
        "--plan", required=True, metavar="FILE", help="saved by --json; its mission is the default"
    )
    replan.add_argument(
        "--after", required=True, type=_at_least(0), metavar="K", help="the robot is at step K"
    )
    replan.add_argument(
        "--state",
        metavar="NAME",
        help="where it is instead, if it has strayed; for a team, as in (0,1),(2,3)",
    )
    replan.add_argument(
        "--values", action="append", metavar="NAME=VALUE", help="what its variables really are"
    )
    replan.add_argument(
        "--time", type=_time, metavar="SECONDS", help="when it really got there; such as 95 or 1.5min"
    )
    _add_planning(replan)


def _define_build(commands: Any) -> None:
    build = _command(commands, "build", "print the weighted automaton or, with SYSTEM, the weighted product")
    _add_mission(build)
    _add_meaning(build, False)
    _add_limits(build)
    formats = build.add_argument_group("output").add_mutually_exclusive_group()
    formats.add_argument(
        "-H", "--hoa", action="store_false", dest="dot", default=False, help="HOA (the default)"
    )
    formats.add_argument("--dot", action="store_true", help="Dot, with a cluster for each layer")


def _define_convert(commands: Any) -> None:
    _command(commands, "convert", "print a system as HOA", systems=None)


_DEFINITIONS = {
    "plan": _define_plan,
    "synthesize": _define_synthesize,
    "check": _define_check,
    "replan": _define_replan,
    "build": _define_build,
    "convert": _define_convert,
}


def _escapes(left_out: str = "") -> str:
    lines = (f"  %{letter}  {text}\n" for letter, (text, _) in ESCAPES.items() if letter not in left_out)
    return "--stats escapes:\n" + "".join(lines)


def _add_synthesis(parser: argparse.ArgumentParser) -> None:
    _add_mission(parser)
    _add_free(_add_meaning(parser, False))
    _add_limits(parser)
    _add_output(parser, "a Mealy machine in HOA, as from ltlsynt")
    # These are known, so that they are refused with a reason.
    for flag in ("--finite", "--optimize"):
        parser.add_argument(flag, action="store_true", default=None, help=argparse.SUPPRESS)
    parser.add_argument("--algorithm", help=argparse.SUPPRESS)
    for flag in ("--cycle-weight", "--alternatives", "--jobs", "--scheduler"):
        parser.add_argument(flag, type=_only_for_plans, help=argparse.SUPPRESS)


def _only_for_plans(_: str) -> NoReturn:
    raise argparse.ArgumentTypeError("it applies to plans, and not to strategies")


def _add_planning(parser: argparse.ArgumentParser) -> None:
    _add_mission(parser)
    _add_meaning(parser, True)
    search = parser.add_argument_group("search")
    search.add_argument("--algorithm", choices=("auto", "ndfs"), help="ndfs is the paper's method")
    search.add_argument("--optimize", action="store_true", default=None, help="find the cheapest best plan")
    search.add_argument(
        "--alternatives", type=_at_least(0), metavar="K", help="also find the K next best plans"
    )
    _add_limits(parser)
    _add_output(parser)


def _add_mission(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("mission (these repeat and mix)")
    for flags, metavar, text in (
        (
            ("-m", "--mission"),
            "FILE",
            "a mission in TOML, JSON, YAML, CSV or .xlsx, its signals, or FRET's JSON",
        ),
        (("-f", "--formula"), "[REWARD:]FORMULA", "a spec; the reward is 1 by default"),
        (("-F", "--file"), "FILE", "one [REWARD:]FORMULA a line"),
        (("-a", "--automaton"), "[REWARD:]FILE", "a spec given as an automaton"),
        (("--hard",), "FORMULA", "a spec that must hold"),
        (("--assume",), "FORMULA", "what the environment is taken to do; a plan keeps it as a hard spec"),
    ):
        group.add_argument(
            *flags,
            action="append",
            dest="mission",
            default=[],
            type=partial(_flagged, flags[-1]),
            metavar=metavar,
            help=text,
        )
    group.add_argument(
        "--inputs", action="extend", type=_names, metavar="A,B", help="the names that the environment sets"
    )
    group.add_argument("--component", metavar="NAME", help="the one to read, of a FRET project with several")


def _add_meaning(parser: argparse.ArgumentParser, for_plans: bool) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("meaning")
    group.add_argument("--stutter", action="store_true", default=None, help="allow staying in a dead end")
    group.add_argument(
        "--undeclared", choices=("error", "false", "free"), help="what a proposition unknown to the system is"
    )
    if for_plans:
        _add_free(group)
        group.add_argument("--finite", action="store_true", default=None, help="a path that ends (LTLf)")
        group.add_argument("--cycle-weight", type=float, metavar="W", help="cost = prefix + W * cycle (10)")
    return group


def _add_free(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--free", action="store_true", help="no system, not even from a pipe: any word is possible"
    )


def _add_limits(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("limits, for each system")
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="stop, and print what is known")
    group.add_argument("--max-memory", type=_size, metavar="SIZE", help="likewise; such as 500M or 2G")


def _add_output(parser: argparse.ArgumentParser, hoa: str = "a HOA lasso") -> None:
    group = parser.add_argument_group("output (a table by default)")
    formats = group.add_mutually_exclusive_group()
    for flags, text in (
        (("-H", "--hoa"), hoa),
        (("--dot",), "Dot"),
        (("--json",), "one line of JSON"),
    ):
        formats.add_argument(*flags, action="store_const", dest="format", const=flags[-1][2:], help=text)
    formats.add_argument("--stats", metavar="FORMAT", help="a line with the %% escapes below")
    group.add_argument("--explain", action="store_true", help="say why each violated spec gave way")
    group.add_argument("--html", metavar="FILE", help="also write a report, with explanations")
    group.add_argument("--verbose", action="store_true", help="log each method's work on standard error")
    parser.set_defaults(format="text")


def _flagged(flag: str, value: str) -> tuple[str, str]:
    return flag, value


def _names(text: str) -> list[str]:
    return [name for name in text.split(",") if name.strip()]


def _at_least(least: int) -> Any:
    def count(text: str) -> int:
        if not re.fullmatch("[0-9]{1,9}", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")
        return int(text)

    return count


def _time(text: str) -> float:
    time = parse_time(text)
    if time is None:
        raise argparse.ArgumentTypeError(f"expected seconds, or a time in ms, s, min or h, not {text!r}")
    return seconds(time)


def _size(text: str) -> str:
    if re.fullmatch("[0-9]{1,5}", text):
        raise argparse.ArgumentTypeError(f"{text} would be bytes; add a unit, as in {text}M")
    return text

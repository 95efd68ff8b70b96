"""The view data of a strategy's report: its assumptions, its defeats, and the simulator."""

from dataclasses import replace
from typing import Any

from ..model.environment import hidden
from ..model.problem import Problem
from ..model.result import Result
from ..model.route import Route
from . import rescue
from .book import Book
from .conflicts import lines_of
from .graphs import route_picture
from .ground import actions_at, on_the_ground
from .maps import map_of
from .player import player_of
from .simulator import simulator_of
from .timeline import MOST_ROWS, Timeline

_MOST_PLAYS, _MOST_ASSUMPTIONS = 16, 200


def strategy_view(result: Result, book: Book, is_illustrated: bool) -> dict[str, Any]:
    assumptions = [at for at, spec in enumerate(book.specs) if spec.assume]
    defeats = result.defeats or {}
    plays = {at: play for at in book.violated if at in defeats and (play := defeats[at].play)}
    drawn = list(plays)[:_MOST_PLAYS] if is_illustrated else []
    return {
        "is_strategy": True,
        "assumptions": [line for at in assumptions[:_MOST_ASSUMPTIONS] for line in lines_of(book, [at])],
        "hard_remedies": rescue.of_the_hard_specs(result),
        "assumption_count": len(assumptions),
        "plays": {at: _play_view(result, book, at, plays[at], assumptions) for at in drawn},
        "more_plays": len(plays) - len(drawn),
        "simulator": simulator_of(result, book) if result.machines and is_illustrated else None,
    }


def _play_view(result: Result, book: Book, spec: int, play: Route, assumptions: list[int]) -> dict[str, Any]:
    """It is drawn as a plan is, for a mission of the spec, its conflict and the assumptions."""
    assert result.score is not None
    problem = result.problem
    play = _without(play, hidden(problem))
    shown = [*book.around(spec), *assumptions]
    walk = Result(
        replace(problem, specs=tuple(problem.specs[at] for at in shown)),
        result.status,
        play,
        replace(result.score, satisfied=frozenset(range(1, len(shown)))),
        explanations={0: result.explanations[spec]},
    )
    own_book = Book(walk)
    own_book.handles = [book.handles[at] for at in shown]
    timeline = Timeline(walk, own_book, [0], {}, _inputs(problem, play, own_book.props_around(0)))
    lowered = on_the_ground(walk)
    deeds = actions_at(walk)
    ground = map_of(lowered, deeds)
    picture = None if ground or problem.free else route_picture(lowered, deeds)
    return {
        "walk": "play",
        "timeline": timeline,
        "time_axis": None,
        "map": ground,
        "picture": picture,
        "player": player_of(timeline, ground, picture) | {"automata": []},
    }


def _without(play: Route, mask: int) -> Route:
    return Route(*([move._replace(true=move.true & ~mask) for move in moves] for moves in play))


def _inputs(problem: Problem, play: Route, contested: list[str]) -> list[str]:
    """Those that the conflict reads, and then the others that ever hold. Signals have rows of their own."""
    raised = 0
    for move in play.prefix + play.cycle:
        raised |= move.true
    names = dict.fromkeys([*contested, *problem.true_in(raised)])
    return [name for name in names if name in problem.inputs][:MOST_ROWS]

"""The view data of a strategy's report: its assumptions, its defeats, and the simulator."""

from dataclasses import replace
from typing import Any

from ..model.environment import hidden
from ..model.problem import Problem
from ..model.result import Result
from ..model.route import Route
from . import guarantees
from .book import Book
from .conflicts import lines_of
from .graphs import route_picture
from .ground import actions_at, on_the_ground
from .maps import map_of
from .player import player_of
from .simulator import simulator_of
from .timeline import MOST_ROWS, Timeline

_MOST_PLAYS, _MOST_ASSUMPTIONS, _FEW_INPUTS = 16, 200, 8


def strategy_view(result: Result, book: Book, is_illustrated: bool) -> dict[str, Any]:
    assumptions = [at for at, spec in enumerate(book.specs) if spec.assume]
    defeats = result.defeats or {}
    plays = {at: play for at in book.violated if at in defeats and (play := defeats[at].play)}
    drawn = list(plays)[:_MOST_PLAYS] if is_illustrated else []
    return {
        "is_strategy": True,
        "assumptions": [line for at in assumptions[:_MOST_ASSUMPTIONS] for line in lines_of(book, [at])],
        "has_signals": result.problem.theory is not None,
        "hard_remedies": [_with_quotes(each, result) for each in guarantees.hard_remedy(result)],
        "assumption_count": len(assumptions),
        "plays": {at: _play_view(result, book, at, plays[at], assumptions) for at in drawn},
        "more_plays": len(plays) - len(drawn),
        "simulator": simulator_of(result, book) if result.machines and is_illustrated else None,
    }


def reasons_on_a_page(result: Result, spec: int, reasons: list[str]) -> list[str]:
    """Here the steps of a play have numbers, so the breaking point can be told too."""
    reasons = [_with_quotes(each, result) for each in reasons]
    why = result.explanations.get(spec)
    if why and why.broken_at is not None and not why.unsatisfiable:
        reasons.append(f"The environment’s play breaks it at step {why.broken_at}.")
    return reasons


def _with_quotes(sentence: str, result: Result) -> str:
    """The terminal sets a remedy in backticks, which a page has no use for."""
    if "`" in sentence:
        for defeat in (result.defeats or {}).values():
            for remedy in defeat.remedies:
                sentence = sentence.replace(f"`{remedy}`", f"“{remedy}”")
    return sentence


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
    """All, if they are few. Otherwise those that the conflict reads, and those that ever hold."""
    raised = 0
    for move in play.prefix + play.cycle:
        raised |= move.true
    # A signal is no proposition, and has a row of another kind.
    props = problem.true_in(problem.environment & ~hidden(problem))
    truths = [name for name in props if name in problem.inputs]
    if len(truths) <= _FEW_INPUTS:
        return truths
    names = dict.fromkeys([*contested, *problem.true_in(raised)])
    return [name for name in names if name in truths][:MOST_ROWS]

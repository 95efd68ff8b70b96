"""Game arenas, in which an opponent makes some of the choices. A plan knows no opponent."""

from contextlib import suppress
from dataclasses import replace

from ...base.bdds import Automaton, cubes_of, variables_of
from ...base.spotlib import spot
from ...model.picks import GameHeaders
from ...model.system import TransitionSystem
from .header import Header

_PLAYERS = ("spot-state-player", "spot.state-player")
_OUTPUTS = "controllable-AP"
ARENA_WARNING = "The system is a game arena, but it is planned as if the robot made every choice."


def header_warnings(header: Header) -> tuple[str, ...]:
    return (ARENA_WARNING,) if game_headers(header) else ()


def game_headers(header: Header) -> GameHeaders | None:
    def words(*keys: str) -> tuple[str, ...] | None:
        items = [item for key in keys for item in header.items.get(key, ())]
        if not items:
            return None
        return tuple(value.decode(errors="replace") for item in items for value in item.values)

    found = GameHeaders(words(_OUTPUTS), words(*_PLAYERS))
    return None if found == (None, None) else found


def with_game_of(automaton: Automaton, system: TransitionSystem) -> TransitionSystem:
    """From the object itself, since the copy that stands in for one that Spot cannot print is no game."""
    outputs = None
    players = None
    with suppress(RuntimeError):  # the automaton has no such property
        owned = {variable for variable, _ in next(cubes_of(spot.get_synthesis_outputs(automaton)), ())}
        variables = variables_of(automaton)
        outputs = tuple(str(at) for at, name in enumerate(system.props) if variables.get(name) in owned)
    with suppress(RuntimeError):
        players = tuple(str(int(player)) for player in spot.get_state_players(automaton))
    if outputs is None and players is None:
        return system
    return replace(system, game=GameHeaders(outputs, players), warnings=(ARENA_WARNING,))

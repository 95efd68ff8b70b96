"""Game arenas, in which an opponent makes some of the choices. Planning knows no opponent."""

from contextlib import suppress

from ...base.bdds import Automaton
from ...base.spotlib import spot
from ...model.picks import GameHeaders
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


def object_warnings(automaton: Automaton) -> tuple[str, ...]:
    for getter in (spot.get_state_players, spot.get_synthesis_outputs):
        with suppress(RuntimeError):  # the automaton has no such property
            getter(automaton)
            return (ARENA_WARNING,)
    return ()

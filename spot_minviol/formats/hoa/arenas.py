"""Game arenas, in which an opponent makes some of the choices. Planning knows no opponent."""

from contextlib import suppress

from ...base.bdds import Automaton
from ...base.spotlib import spot
from .header import Header

_HEADERS = ("spot-state-player", "spot.state-player", "controllable-AP")
_WARNING = "The system is a game arena, but it is planned as if the robot made every choice."


def header_warnings(header: Header) -> tuple[str, ...]:
    return (_WARNING,) if any(key in header.items for key in _HEADERS) else ()


def object_warnings(automaton: Automaton) -> tuple[str, ...]:
    for getter in (spot.get_state_players, spot.get_synthesis_outputs):
        with suppress(RuntimeError):  # the automaton has no such property
            getter(automaton)
            return (_WARNING,)
    return ()

"""The specs whose automata count many steps. Most missions have none, and need no orienteering."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...automata.tables import Table


class Tuning(NamedTuple):
    least_counter: int = 8  # states. The product deals with shorter deadlines


TUNING = Tuning()


def counting(specs: Iterable[int], tables: Mapping[int, list[Table]]) -> list[int]:
    return [
        spec for spec in specs if any(table.states >= TUNING.least_counter for table in tables.get(spec, ()))
    ]


def why_no_race(specs: Iterable[int], tables: Mapping[int, list[Table]]) -> str | None:
    """For a mission without units of time."""
    return "fewer than two specs have a long deadline" if len(counting(specs, tables)) < 2 else None

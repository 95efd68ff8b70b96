"""The public face of a system."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

from ..base.caps import MOST_STATES
from ..base.errors import InputError, require_choice, shown
from ..base.spotlib import spot
from ..formats.choices import Choices
from ..formats.files import PathLike
from ..model.limits import Limits
from ..model.system import TransitionSystem
from ..report.progress import Listener, watched


class System:
    """A labelled graph, converted once: from a Spot automaton or a networkx graph, or by a class method."""

    def __init__(self, source: Any) -> None:
        if source is None:
            raise InputError("None stands for no system; pass it to plan() as it is")
        self._model = as_model(source)

    @classmethod
    def from_networkx(
        cls,
        source: Any,
        *,
        label: str | None = None,
        cost: str | None = None,
        duration: str | None = None,
        initial: Any = None,
    ) -> "System":
        """`label`, `cost` and `duration` name attributes. `initial` is a node, a list of them, or
        an attribute.
        """
        from ..formats.maps.attributes import from_networkx

        if not _is_networkx(source):
            raise InputError(f"expected a networkx graph, not {shown(source)}")
        return cls(from_networkx(source, Choices(label, cost, initial, duration=duration)))

    @classmethod
    def grid(
        cls,
        *,
        start: Sequence[Any],
        map: PathLike | None = None,
        rows: Sequence[str] | None = None,
        moves: int = 4,
        wait: float | bool = 0,
        regions: Mapping[str, Sequence[Any]] | None = None,
        cell: float | None = None,
        radius: float | None = None,
        speed: float | None = None,
    ) -> "System":
        """The keys of a [grid] table. States are named (x, y)."""
        from ..formats.maps.grid import read_grid

        path = os.fspath(map) if isinstance(map, os.PathLike) else map
        given = {"start": start, "map": path, "rows": rows, "moves": moves, "wait": wait, "regions": regions}
        given |= {"cell": cell, "radius": radius, "speed": speed}
        return cls(read_grid({key: value for key, value in given.items() if value is not None}, "", None))

    @classmethod
    def explore(
        cls,
        initial: Any,
        successors: Callable[[Any], Any],
        labels: Callable[[Any], Any],
        *,
        cost: Callable[[Any, Any], float] | None = None,
        max_states: int = 2_000_000,
        progress: Listener | bool = False,
    ) -> "System":
        """All states reachable from `initial`, a hashable state or a list of them.

        successors(state) gives the next states, or a dict from each to its cost. labels(state) gives the
        true propositions, or a dict from each proposition to its value.
        """
        from ..formats.maps import graph
        from ..worlds.team import state_cap

        if not (callable(successors) and callable(labels)):
            raise InputError("successors and labels must be functions of a state")
        with watched(None, None, progress) as limits, limits.fatal("exploring the system"):
            return cls(graph.explore(initial, successors, labels, cost, state_cap(max_states), limits))

    @classmethod
    def team(
        cls,
        robots: Mapping[str, Any],
        *,
        mode: str = "synchronous",
        avoid_collisions: bool = False,
        uncontrolled: Sequence[str] = (),
        max_states: int = MOST_STATES,
    ) -> "System":
        """Robots that all move at each step, or one at a time ("interleaved"). Costs add up.

        Proposition x of robot r becomes r_x. Robots collide in states of the same name, or by swapping.
        A large team lists its joint states only when something needs them, as num_states() does.
        For a strategy, the environment moves the members that `uncontrolled` names.
        """
        from ..worlds.team import MODES, build_team, state_cap

        require_choice("mode", mode, MODES)
        if not isinstance(robots, Mapping) or not all(isinstance(name, str) and name for name in robots):
            raise InputError("a team is a dict from each robot's name to its system")
        others = [uncontrolled] if isinstance(uncontrolled, str) else uncontrolled
        if not isinstance(others, list | tuple | set) or not all(isinstance(name, str) for name in others):
            raise InputError(f"uncontrolled is a list of the names of members, not {shown(uncontrolled)}")
        members, limits = {name: System(robot)._model for name, robot in robots.items()}, Limits()
        with limits.fatal("building the team"):
            settings = mode == "synchronous", avoid_collisions, state_cap(max_states)
            return cls(build_team(members, *settings, limits, tuple(sorted(set(others)))))

    def extend(
        self,
        *,
        variables: Mapping[str, Any] | None = None,
        propositions: Mapping[str, Any] | None = None,
        move: Mapping[str, Any] | None = None,
        actions: Sequence[Mapping[str, Any]] | None = None,
        inputs: Sequence[str] | None = None,
        speed: float | None = None,
        wait: float | bool | None = None,
        max_states: int = MOST_STATES,
        timeout: float | None = None,
        max_memory: int | str | None = None,
        progress: Listener | bool = False,
    ) -> "System":
        """A new system with state beyond the place, such as a battery, or with time. The keys are those of a
        file.

        At `timeout` or `max_memory`, it raises an Error that names the limit.
        """
        from ..worlds.extension import extend, paced
        from ..worlds.team import state_cap

        with watched(timeout, max_memory, progress) as limits, limits.fatal("building the world"):
            parts = variables, propositions, move, actions, inputs
            most_states = state_cap(max_states)
            ground = paced(self._model, speed, wait)
            is_only_paced = (speed is not None or wait is not None) and not any(parts)
            return System(ground if is_only_paced else extend(ground, parts, most_states, limits))

    @property
    def propositions(self) -> tuple[str, ...]:
        return self._model.props

    def num_states(self) -> int:
        return self._whole.states

    def num_edges(self) -> int:
        return len(self._whole.targets)

    def to_str(self, format: str = "hoa") -> str:
        """HOA for Spot's tools, with the costs in a minviol-weights header, and any time in
        minviol-durations.
        """
        from ..formats.hoa.writer import system_to_hoa

        require_choice("the format", format, ("hoa",))
        return system_to_hoa(self._whole)

    @cached_property
    def _whole(self) -> TransitionSystem:
        from ..worlds.team import listed

        with (limits := Limits()).fatal("listing the team"):
            return listed(self._model, limits)

    def __repr__(self) -> str:
        from ..fleet.listing import unlisted_team

        if team := unlisted_team(self._model):
            return f"<System: a team of {len(team.robots)} robots, {len(self.propositions)} propositions>"
        states, edges = self.num_states(), self.num_edges()
        return f"<System: {states} states, {edges} edges, {len(self.propositions)} propositions>"


def load_system(
    path: PathLike,
    *,
    encoding: str | None = None,
    initial: Any = None,
    label: str | None = None,
    cost: str | None = None,
    duration: str | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
) -> System:
    """Reads an automaton, a graph or a grid. '-' is standard input. `initial`, `label`, `cost` and `duration`
    are as for from_networkx. At `timeout` or `max_memory`, it raises an Error that names the limit.
    """
    from ..formats.systems import read_system

    limits = Limits(timeout, max_memory)
    with limits.fatal("building the system"):
        return System(read_system(path, encoding, Choices(label, cost, initial, duration=duration), limits))


def as_model(source: Any) -> TransitionSystem:
    if isinstance(source, System):
        return source._model
    if isinstance(source, TransitionSystem):
        return source
    if isinstance(source, spot.twa):
        from ..formats.spot_objects import from_spot

        return from_spot(source, Limits())
    if _is_networkx(source):
        from ..formats.maps.attributes import from_networkx

        return from_networkx(source, Choices())
    hint = "; read a file with load_system()" if isinstance(source, str | os.PathLike) else ""
    raise InputError(
        f"a system is a Spot automaton, a networkx graph, a System or None, not {shown(source)}{hint}"
    )


def _is_networkx(source: Any) -> bool:
    return "networkx" in sys.modules and isinstance(source, sys.modules["networkx"].Graph)

"""Builds a world whose steps depend on inputs. An edge's label is its state's, and the inputs that allow it.

What a step does depends only on the values and on a label, so it is worked out once for each such pair.
"""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..base import caps
from ..model.cubes import ALWAYS, Cubes, both, either, require_few
from ..model.limits import Limits
from ..model.names import Formation
from ..model.system import Columns, Label, TransitionSystem
from ..model.variables import LISTED, Program, Rule, Rules
from .conditions import Partial, cubes_where, evaluate, unknown

_STATES_BETWEEN_POLLS = 256
Outcome = tuple[Cubes, int]  # the inputs that lead to a row of values


class Effects(NamedTuple):
    label: int
    may_leave: Cubes
    on_entry: list[Outcome]
    of_actions: list[list[Outcome]]


class ReactiveWorld:
    def __init__(self, ground: TransitionSystem, rules: Rules, limits: Limits) -> None:
        self.columns = Columns()
        self.places = array("I")
        self.rows = array("I")
        self.codes: list[list[int]] = []
        self.origins = array("I")  # of each edge: one of the ground's, or after those an action
        self.used = [False] * len(rules.actions)
        self.labels: list[Label] = []
        self._ground = ground
        self._rules = rules
        self._limits = limits
        self._inputs = sum(1 << ground.props.index(name) for name in ground.inputs)
        self._guards = [
            either((yes & self._inputs, no & self._inputs) for yes, no in label.cubes)
            for label in ground.labels
        ]
        self._sites = _sites_of_robots(ground)
        self._states: dict[tuple[int, int], int] = {}
        self._row_numbers: dict[tuple[int, ...], int] = {}
        self._label_numbers: dict[Cubes, int] = {}
        self._known_effects: dict[tuple[int, int], Effects] = {}
        self._edge_labels: dict[tuple[int, Cubes, Cubes, Cubes], int | None] = {}

    def build(self, start: list[int]) -> bool:
        """False if it is too large."""
        for place in self._ground.initial:
            self._state(self._row(start), place)
        done = 0
        while done < len(self.places):
            if len(self.places) > self._rules.most_states or len(self.origins) > caps.EDGES:
                return False
            if done % _STATES_BETWEEN_POLLS == 0:
                self._limits.stage = f"building the world: {len(self.places):,} states"
                self._limits.poll()
            self._leave(self.rows[done], self.places[done])
            done += 1
        return True

    def _leave(self, row: int, place: int) -> None:
        here = self._effects(row, place)
        edges = []
        for origin, cost, to, after, conditions in self._steps(row, place, here):
            key = (here.label, *conditions)
            if key not in self._edge_labels:
                self._edge_labels[key] = self._narrowed(here.label, conditions)
            label = self._edge_labels[key]
            if label is not None:
                edges.append((self._state(after, to), label, cost))
                self.origins.append(origin)
                if origin >= len(self._ground.targets):
                    self.used[origin - len(self._ground.targets)] = True
        self.columns.add_state(here.label, edges)

    def _steps(
        self, row: int, place: int, here: Effects
    ) -> Iterator[tuple[int, float, int, int, tuple[Cubes, Cubes, Cubes]]]:
        """Each as its origin, its cost, the next place and row, and what the inputs must meet."""
        ground = self._ground
        standing = [] if ground.picks else [(place, ALWAYS)]
        for edge in ground.edges(place):
            to = ground.targets[edge]
            guard = self._guards[ground.edge_labels[edge]]
            if self._sites[to] != self._sites[place]:
                for inputs, after in self._effects(row, to).on_entry:
                    yield edge, ground.cost(edge), to, after, (guard, here.may_leave, inputs)
                continue
            yield edge, ground.cost(edge), to, row, (guard, ALWAYS, ALWAYS)
            if ground.picks:  # the environment's members walk on while the robots act
                standing.append((to, guard))
        for number, action in enumerate(self._rules.actions):
            for inputs, after in here.of_actions[number]:
                for to, guard in standing:
                    yield len(ground.targets) + number, action.cost, to, after, (guard, ALWAYS, inputs)

    def _effects(self, row: int, place: int) -> Effects:
        key = row, self._ground.state_labels[place]
        if key not in self._known_effects:
            self._limits.poll()
            slots, label = self._loaded(*key)
            move = self._rules.move
            self._known_effects[key] = Effects(
                label,
                cubes_where(evaluate(move.when, slots)),
                self._outcomes(move, move.into, row, slots),
                [self._outcomes(action, action.when, row, slots) for action in self._rules.actions],
            )
        return self._known_effects[key]

    def _loaded(self, row: int, ground_label: int) -> tuple[list[Partial], int]:
        """What the programs read, and the state's label."""
        cubes = self._ground.labels[ground_label].cubes
        true = cubes[0][0]
        count = len(self._ground.props)
        slots: list[Partial] = [*self.codes[row]]
        slots += [unknown(prop) if self._inputs >> prop & 1 else true >> prop & 1 for prop in range(count)]
        for prop, program in enumerate(self._rules.propositions, count):
            value = evaluate(program, slots)
            slots.append(value)
            holding = both(cubes_where(value), ((1 << prop, 0),))
            failing = both(cubes_where(value, False), ((0, 1 << prop),))
            cubes = both(cubes, failing + holding)
        return slots, self._label(cubes)

    def _outcomes(self, rule: Rule, guard: Program, row: int, slots: list[Partial]) -> list[Outcome]:
        allowed = cubes_where(evaluate(guard, slots))
        cases = [(allowed, self.codes[row])] if allowed else []
        for variable, program in rule.changes:
            value = evaluate(program, slots)
            if isinstance(value, int):
                choices = [(ALWAYS, value)] if self._fits(variable, value) else []
            else:
                choices = [(cubes_where(value, False), 0), (cubes_where(value), 1)]
            split = [
                (both(cubes, inputs), [*codes[:variable], code, *codes[variable + 1 :]])
                for cubes, codes in cases
                for inputs, code in choices
            ]
            cases = [(cubes, codes) for cubes, codes in split if cubes]
            require_few(len(cases))
        return [(cubes, self._row(codes)) for cubes, codes in cases]

    def _fits(self, number: int, code: int) -> bool:
        scope = self._rules.scope
        variable = scope.variables[number]
        if variable.kind == LISTED:
            return scope.symbols[code] in variable.listed
        return variable.low <= code <= variable.high

    def _narrowed(self, label: int, conditions: Sequence[Cubes]) -> int | None:
        cubes = self.labels[label].cubes
        for condition in conditions:
            cubes = both(cubes, condition)
        return self._label(cubes) if cubes else None

    def _label(self, cubes: Cubes) -> int:
        if cubes not in self._label_numbers:
            self._label_numbers[cubes] = len(self.labels)
            self.labels.append(Label(cubes))
        return self._label_numbers[cubes]

    def _row(self, codes: list[int]) -> int:
        number = self._row_numbers.setdefault(tuple(codes), len(self.codes))
        if number == len(self.codes):
            self.codes.append(codes)
        return number

    def _state(self, row: int, place: int) -> int:
        state = self._states.setdefault((row, place), len(self.places))
        if state == len(self.places):
            self.places.append(place)
            self.rows.append(row)
        return state


def _sites_of_robots(ground: TransitionSystem) -> Sequence[object]:
    """What changes when the robots move. The steps of the environment's members are no moves of theirs."""
    if not ground.picks:
        return range(ground.states)
    team = ground.team
    robots = [at for at, name in enumerate(team.robots) if name not in team.uncontrolled]
    assert isinstance(ground.names, Formation)
    rows = map(ground.names.members, range(ground.states))
    return [[row[at] for at in robots] for row in rows]

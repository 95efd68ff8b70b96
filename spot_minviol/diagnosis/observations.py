"""The values that a trace gives, and the letters that follow from them. No comparison is taken on trust."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..base.errors import InputError, shown, suggestion
from ..formats.results.plan_reading import read_step
from ..model.given_values import as_truth, as_value, why_not_allowed
from ..model.problem import Problem, Step
from ..model.situations import Situations, scope_of
from ..model.system import TransitionSystem
from ..model.team_values import team_with_worlds, values_at
from ..model.theory import Row, Theory
from .following import Fault, Followed

_STATE = "state"
_MOST_NAMED = 5


class Observation(NamedTuple):
    """What one step fixes. A proposition that is in neither mask is left open."""

    true: int = 0
    false: int = 0
    values: Row = ()


class Trace:
    """Its steps are state names, Steps, the steps of a plan's JSON, or dicts from names to values."""

    def __init__(self, problem: Problem, steps: Sequence[Any], loop: int) -> None:
        self._problem = problem
        self._loop = loop
        self._given = [read_step(dict(step)) if _is_from_json(step) else step for step in steps]
        self._bits = {name: 1 << at for at, name in enumerate(problem.props)}
        atoms = problem.theory.atoms if problem.theory else {}
        self._atoms = self._mask(atoms)
        self._booleans = {name: bit for name, bit in self._bits.items() if name not in atoms}
        unsettled = problem.read & ~problem.always_false & ~self._mask(problem.system.props)
        self._needed = [name for name, bit in self._booleans.items() if bit & unsettled]
        self.steps = [self._place(step, number) for number, step in enumerate(self._given)]

    @property
    def is_a_log(self) -> bool:
        """Whether the trace itself gives every value, so that no planner has chosen one."""
        return all(isinstance(step, Mapping) for step in self._given)

    @property
    def warnings(self) -> tuple[str, ...]:
        problem = self._problem
        known = {_STATE, *self._booleans, *(each.name for each in scope_of(problem.system).variables)}
        known.update(problem.theory.columns if problem.theory else ())
        keys = dict.fromkeys(key for step in self._given if isinstance(step, Mapping) for key in step)
        unused = [shown(key) for key in keys if key not in known]
        if not unused:
            return ()
        if len(unused) > _MOST_NAMED:
            unused[_MOST_NAMED:] = [f"and {len(unused) - _MOST_NAMED:,} more"]
        return (f"The trace gives values that are not used: {', '.join(unused)}.",)

    def observed(self, followed: Followed) -> tuple[Followed, list[Observation]]:
        """An observation for each step. The cycle is repeated until `prev` reads the same in each pass."""
        seen = [self._observation(step, number) for number, step in enumerate(self._given)]
        lap = len(seen) - self._loop
        origins = [
            at if at < len(seen) else self._loop + (at - self._loop) % lap
            for at in range(len(followed.steps))
        ]
        for number, (origin, state) in enumerate(zip(origins, followed.states, strict=True)):
            self._require_variables(self._given[origin], state, number)
        observations = [seen[origin] for origin in origins]
        theory = self._problem.theory
        if theory is None or not any(each.values for each in seen):
            return followed, observations
        for number, each in enumerate(seen):
            if not each.values:
                raise InputError(f"step {number} gives no values; give them at every step, or at none")
        return self._with_comparisons(theory, followed, observations)

    def _with_comparisons(
        self, theory: Theory, followed: Followed, observations: list[Observation]
    ) -> tuple[Followed, list[Observation]]:
        loop = followed.loop
        lap = len(observations) - loop
        passes = -(-theory.depth // lap) if lap else 0
        observations = observations + observations[loop:] * passes
        past = [theory.row_of(step.values) for step in self._problem.history]
        rows = past + [each.values for each in observations]
        letters = [self._mask(theory.true_at(rows, step)) for step in range(len(past), len(rows))]
        while passes and letters[-lap:] == letters[-2 * lap : -lap]:
            del letters[-lap:], observations[-lap:]
            passes -= 1
        longer = Followed(
            followed.steps + followed.steps[loop:] * passes,
            followed.states + followed.states[loop:] * passes,
            followed.actions + followed.actions[loop:] * passes,
            loop + lap * passes,
        )
        return longer, [
            Observation(each.true | letter, each.false | (self._atoms & ~letter), each.values)
            for each, letter in zip(observations, letters, strict=True)
        ]

    def _mask(self, names: Any) -> int:
        return sum(self._bits.get(name, 0) for name in set(names))

    def _place(self, step: Any, number: int) -> Any:
        if not isinstance(step, Mapping):
            return step
        system = self._problem.system
        if self._problem.free:
            return system.names[0]
        if _STATE not in step:
            raise InputError(f"step {number} does not say where it is; add the key {shown(_STATE)}")
        return step[_STATE]

    def _observation(self, step: Any, number: int) -> Observation:
        try:
            if isinstance(step, Step):
                return Observation(values=self._row(step.values, Fault))
            if not isinstance(step, Mapping):
                return Observation()
            row = self._row(step, InputError)
            _require_keys(self._needed, step, InputError)
            given = [name for name in self._booleans if name in step]
            true = self._mask(name for name in given if as_truth(step[name], name))
            return Observation(true, self._mask(given) & ~true, row)
        except (Fault, InputError) as error:
            raise type(error)(f"step {number}: {error}") from None

    def _row(self, values: Mapping[str, Any], if_missing: type[Exception]) -> Row:
        """A Step that lacks a value is no bad input: it was made for another mission."""
        theory = self._problem.theory
        if theory is None:
            return ()
        _require_keys(list(theory.columns), values, if_missing)
        try:
            row = tuple(as_value(values[signal.name], signal) for signal in theory.signals)
        except InputError as error:
            raise if_missing(str(error)) from None
        for value, signal in zip(row, theory.signals, strict=True):
            if cause := why_not_allowed(value, signal):
                raise Fault(cause)
        return row

    def _require_variables(self, step: Any, state: int, number: int) -> None:
        if not isinstance(step, Mapping):
            return
        for name, value in _values_at(self._problem.system, state).items():
            if name in step and step[name] != value and str(step[name]).lower() != str(value).lower():
                raise Fault(f"step {number}: {name} is {value}, not {step[name]}")


def _values_at(system: TransitionSystem, state: int) -> dict[str, Any]:
    if isinstance(system.names, Situations):
        return system.names.values(state)
    if team := team_with_worlds(system):
        pairs = zip(team.robots, values_at(system, state), strict=True)
        return {f"{robot}_{name}": value for robot, own in pairs for name, value in own.items()}
    return {}


def _is_from_json(step: Any) -> bool:
    return isinstance(step, Mapping) and isinstance(step.get("true"), list)


def _require_keys(names: list[str], values: Mapping[str, Any], error: type[Exception]) -> None:
    for name in names:
        if name not in values:
            others = [key for key in values if isinstance(key, str) and key not in names]
            raise error(f"there is no value for {shown(name)}{suggestion(name, others)}")

"""A strategy in a control loop."""

from collections.abc import Hashable, Mapping
from typing import Any

from ..games.following import Answers, Follower, OutputValues
from ..model.environment import hidden, input_letter, place_of
from ..model.result import Result
from ..model.situations import Situations
from ..model.steps import Step, detailed
from ..model.team_values import actions_on, team_with_worlds, values_at


class Controller:
    """What all the runs of one strategy share. It is worked out once, so that a step is quick."""

    def __init__(self, result: Result) -> None:
        self.problem = problem = result.problem
        self.places = result.machines[0].places
        self.machines = [Answers(machine) for machine in result.machines]
        self.assumptions = {spec.name: Follower(spec, problem) for spec in problem.specs if spec.assume}
        self._outputs = OutputValues(problem)
        self._shown = ~hidden(problem)
        signals = problem.theory.columns if problem.theory else {}
        self._input_signals = [name for name in problem.inputs if name in signals]

    def step(self, state: int, edge: int, letter: int, inputs: Mapping[str, Any]) -> Step:
        system = self.problem.system
        step = Step(state, system.names[state], self.problem.true_in(letter & self._shown))
        values: dict[str, Any] = {}
        world = system.names if isinstance(system.names, Situations) else None
        position = world.ground.position(world.places[state]) if world else system.position(state)
        if team_with_worlds(system):
            return detailed(step, position, values_at(system, state), actions_on(system, state, edge))
        if world:
            values |= world.values(state)
        values |= {name: inputs[name] for name in self._input_signals if name in inputs}
        values |= self._outputs.values(letter)
        return detailed(step, position, values, system.action(edge))


class Runner:
    """One run of a strategy. At each step, give it the inputs, act on its answer, and go to `place`."""

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._states = [0] * len(controller.machines)
        self._progress = {name: follower.start for name, follower in controller.assumptions.items()}

    @property
    def place(self) -> Hashable:
        """The state of the system that the next step is taken in: after a step, where to go."""
        return place_of(self._controller.problem, self._controller.places[self._states[0]])

    @property
    def broken(self) -> list[str]:
        """The assumptions that the steps so far have broken. If there is one, nothing is guaranteed."""
        return [name for name, progress in self._progress.items() if not all(progress)]

    def step(self, inputs: Mapping[str, Any] | None = None) -> Step:
        """Answers the inputs with the present state, all that holds in it, and the action to take.

        An input that is left out is false, and a signal needs its value. For a member of a team that is not
        controlled, give its next place; left out, it stays. After an InputError, no step has been taken.
        """
        controller = self._controller
        inputs = {} if inputs is None else inputs
        place = controller.places[self._states[0]]
        given = input_letter(controller.problem, place, inputs)
        transitions = [
            machine.answer(state, given)
            for machine, state in zip(controller.machines, self._states, strict=True)
        ]
        letter = given
        for transition in transitions:
            letter |= transition.true
        step = controller.step(place, transitions[0].edge, letter, inputs)
        self._states = [transition.target for transition in transitions]
        for name, follower in controller.assumptions.items():
            self._progress[name] = follower.after(self._progress[name], letter)
        return step

    def __repr__(self) -> str:
        broken = f", broken: {', '.join(self.broken)}" if self.broken else ""
        return f"<Runner at {self.place!r}{broken}>"

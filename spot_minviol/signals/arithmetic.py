"""Values for the signals that meet in a comparison, by Z3; or else the facts that a route breaks."""

from functools import cached_property
from itertools import count
from typing import NamedTuple

from ..model.budget import Budget
from ..model.cells import other_names
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Route
from ..model.signals import NAMED, REAL, Value
from ..model.spec import Spec
from ..model.theory import Theory
from ..search.decide.shrinking import minimal
from . import smt, smt_text
from .axioms import Literal, never


class Tuning(NamedTuple):
    # Whole numbers read best, and then decimals. Each is tried briefly, before any fraction will do.
    denominators: tuple[int, ...] = (1, 10, 1000)
    effort_for_round_values: int = 300_000


TUNING = Tuning()
_AT_FIRST = 1  # the variable that says that the first of two steps is step 0


class Arithmetic:
    def __init__(self, problem: Problem, theory: Theory, limits: Limits) -> None:
        self._problem = problem
        self._theory = theory
        self._limits = limits
        tied = {
            reading.signal
            for atom in theory.atoms.values()
            for reading in atom.readings
            if reading.back or len(atom.readings) > 1
        }
        self.signals = [signal.name for signal in theory.signals if signal.name in tied]
        self._bits = {
            name: 1 << problem.props.index(name)
            for name, atom in theory.atoms.items()
            if any(reading.signal in tied for reading in atom.readings)
        }

    def values_along(self, route: Route, budget: Budget, rounds: bool) -> list[dict[str, Value]] | None:
        """For each move. Those of the cycle are the same in each pass."""
        solver = smt.Solver(self._theory, self._limits)
        places = self._require_letters(solver, route)
        wanted = [(name, place) for place in dict.fromkeys(places) for name in self.signals]
        for name, place in wanted:
            solver.signal(name, place)
        if not solver.check([], budget):
            return None
        model = self._round_model(solver, wanted, budget) if rounds else solver.model()
        return values_in(model, self._problem, self.signals, places)

    def _require_letters(self, solver: smt.Solver, route: Route) -> list[int]:
        """Returns the position that has the values of each move."""
        letters = [move.true for move in route.prefix + route.cycle]
        if not self._theory.depth:  # then equal letters can share their values
            place_of = {letter: place for place, letter in enumerate(dict.fromkeys(letters))}
            for letter, place in place_of.items():
                self._require_letter(solver, letter, [place], 0)
            return [place_of[letter] for letter in letters]
        past = len(self._problem.history)
        require_history(solver, self._problem, self.signals, max(0, past - self._theory.depth))
        places = list(range(past + len(letters)))
        if route.cycle:  # the first steps of the next pass look back at the end of this one
            places += (places[-len(route.cycle) :] * self._theory.depth)[: self._theory.depth]
        for step in range(past, len(places)):
            self._require_letter(solver, letters[places[step] - past], places, step)
        return places[past : past + len(letters)]

    def _require_letter(self, solver: smt.Solver, letter: int, places: list[int], step: int) -> None:
        self._limits.poll()
        for name, bit in self._bits.items():
            atom = solver.atom(name, lambda back: places[max(0, step - back)])
            solver.require(atom if letter & bit else f"(not {atom})")

    def _round_model(self, solver: smt.Solver, wanted: list[tuple[str, int]], budget: Budget) -> smt.Model:
        model = solver.model()
        signals, columns = self._theory.signals, self._theory.columns
        reals = [(name, place) for name, place in wanted if signals[columns[name]].kind == REAL]
        for switch, denominator in enumerate(TUNING.denominators, 1):
            if all(denominator % model.value(*real).denominator == 0 for real in reals):
                break
            for real in reals:
                is_round = f"(is_int (* {denominator}.0 {solver.signal(*real)}))"
                solver.require(f"(=> {solver.literal(switch)} {is_round})")
            if solver.check([switch], budget, TUNING.effort_for_round_values):
                return solver.model()
        return model

    def lemmas_against(self, route: Route, budget: Budget) -> list[Spec]:
        """Facts about one step, or else about two, that the route breaks. There are only finitely many."""
        letters = [move.true for move in route.prefix + route.cycle]
        lemmas = self._lemmas([(letter,) for letter in letters], budget)
        if lemmas or not self._theory.depth:
            return lemmas
        following = letters[1:] + [move.true for move in route.cycle[:1]]
        lemmas = self._lemmas(list(zip(letters, following, strict=False)), budget)
        if lemmas or self._problem.history:
            return lemmas
        return self._lemmas([(letters[0],)], budget, at_first=True)

    def _lemmas(self, windows: list[tuple[int, ...]], budget: Budget, at_first: bool = False) -> list[Spec]:
        solver, variables = self._two_steps
        base = [_AT_FIRST] if at_first else []
        meanings = {variable: place for place, variable in variables.items()}
        cores: dict[tuple[int, ...], None] = {}
        for window in dict.fromkeys(windows):
            literals = [
                variables[step, name] if letter & bit else -variables[step, name]
                for step, letter in enumerate(window)
                for name, bit in self._bits.items()
            ]
            while solver.check(base + literals, budget) is False:
                blamed = [each for each in solver.core(base + literals) if each not in base]
                core = minimal(blamed, lambda fewer: solver.check(base + fewer, budget) is False)
                cores[tuple(core)] = None
                literals.remove(core[-1])  # the rest may break another fact
        lemmas = []
        for found in cores:
            steps: list[list[Literal]] = [[] for _ in windows[0]]
            for literal in found:
                step, name = meanings[abs(literal)]
                steps[step].append((name, literal > 0))
            lemmas.append(never(steps, at_first))
        return lemmas

    @cached_property
    def _two_steps(self) -> tuple[smt.Solver, dict[tuple[int, str], int]]:
        """With a variable for each atom at each of two steps, anywhere in a run."""
        solver = smt.Solver(self._theory, self._limits)
        depth = self._theory.depth
        fresh = count(_AT_FIRST + 1)
        variables = {(step, name): next(fresh) for step in (0, 1) for name in self._bits}
        for (step, name), variable in variables.items():
            atom = solver.atom(name, lambda back, step=step: depth + step - back)  # type: ignore[misc]
            solver.require(f"(= {solver.literal(variable)} {atom})")
        for name in self.signals:
            for earlier in range(depth):
                same = f"(= {solver.signal(name, earlier)} {solver.signal(name, depth)})"
                solver.require(f"(=> {solver.literal(_AT_FIRST)} {same})")
        return solver, variables


def require_history(solver: smt.Solver, problem: Problem, signals: list[str], first: int = 0) -> None:
    """The steps already taken have the values that they had, at the positions from `first` on."""
    theory = problem.theory
    assert theory is not None
    for position, step in enumerate(problem.history[first:], first):
        row = theory.row_of(step.values)
        for name in signals:
            value = smt_text.number(theory.number(row[theory.columns[name]]))
            solver.require(f"(= {solver.signal(name, position)} {value})")


def values_in(
    model: smt.Model, problem: Problem, signals: list[str], places: list[int]
) -> list[dict[str, Value]]:
    """At each of those positions. A code that stands for no name gets a new one."""
    theory = problem.theory
    assert theory is not None
    past = {value for step in problem.history for value in step.values.values() if isinstance(value, str)}
    names = {theory.number(name): name for name in (*theory.codes, *past)}
    unused = (name for name in other_names(theory) if name not in past)

    def value(signal: str, place: int) -> Value:
        number = model.value(signal, place)
        if theory.signals[theory.columns[signal]].kind != NAMED:
            return number
        if number not in names:
            names[number] = next(unused)
        return names[number]

    return [{signal: value(signal, place) for signal in signals} for place in places]

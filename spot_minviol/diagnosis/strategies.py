"""For each spec that a strategy gives up: what rules it out, its price, and what defeats or saves it."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from ..base.errors import Error, shown
from ..checking.truth import satisfies
from ..games.synthesis import Synthesizer
from ..logic.words import Word
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Defeat, Explanation, Result
from ..search.decide.protocol import Undecided
from .breaking import broken_at
from .explanations import Explainer, hard_conflict, marked_as_explained
from .remedies import Remedies, least_deadline

# Remedies and deadlines are each a game of their own, so without a timeout they have their own limit.
_SECONDS_IF_ASKED, _SECONDS_IF_UNASKED = 30, 5


def explain_strategy(result: Result, limits: Limits, is_asked_for: bool = True) -> Result:
    """At a limit, what is left is marked as unproven. A report is explained even if nobody asked for that."""
    seconds: float = _SECONDS_IF_ASKED if is_asked_for else _SECONDS_IF_UNASKED
    if limits.has_a_timeout:
        seconds = float("inf")
    if result.score:
        explainer = _StrategyExplainer(result, Synthesizer(result.problem, limits, result.conflicts), seconds)
        result = replace(result, explanations=explainer.run(), defeats=explainer.defeats)
    elif result.status == "infeasible":
        result = _with_hard_conflict(result, limits, seconds)
    return marked_as_explained(result, limits)


def _with_hard_conflict(result: Result, limits: Limits, seconds: float) -> Result:
    """Each member of the conflict has the remedies that would save all the hard specs."""
    problem = result.problem
    hard = problem.hard - _assumptions(problem)
    why = hard_conflict(Synthesizer(problem, limits, result.conflicts), hard)
    conflict = _numbers(problem, why.conflict or ())
    remedies: list[str] = []
    if conflict:
        unproven: tuple[str, ...] = ("remedies",)
        own_limits = limits.for_a_side_task(1, seconds)
        with own_limits.stoppable(), suppress(Undecided):
            remedies.extend(Remedies(problem, own_limits).saving(conflict, hard))
            unproven = ()
        if own_limits.stopped_by != "timeout" or limits.has_a_timeout:
            limits.stopped_by = own_limits.stopped_by
        why = why._replace(unproven=unproven)
    return replace(result, hard_conflict=why, defeats=dict.fromkeys(conflict, Defeat(None, tuple(remedies))))


def _assumptions(problem: Problem) -> frozenset[int]:
    return frozenset(at for at, spec in enumerate(problem.specs) if spec.assume)


def _numbers(problem: Problem, names: Collection[str]) -> list[int]:
    return [at for at, spec in enumerate(problem.specs) if spec.name in names]


class _StrategyExplainer(Explainer):
    def __init__(self, result: Result, synthesizer: Synthesizer, seconds: float) -> None:
        super().__init__(result, synthesizer, ("conflict", "price", "play", "broken_at", "remedies"))
        self._synthesizer = synthesizer
        self._seconds = seconds
        self._blamable -= _assumptions(self._problem)
        self.defeats = dict.fromkeys(self._found, Defeat())

    def run(self) -> dict[int, Explanation]:
        """The most telling come first. Those that may take long leave time for the next."""
        return self._in_turn(self._conflicts, self._plays, self._remedies, self._prices, self._deadlines)

    def _clashes(self) -> dict[int, list[int]]:
        """Each spec whose conflict is known, with that conflict and itself."""
        return {
            spec: [*_numbers(self._problem, why.conflict), spec]
            for spec, why in self._found.items()
            if why.conflict is not None
        }

    def _conflict(self, spec: int) -> None:
        super()._conflict(spec)
        if self._found[spec].conflict is None:  # a better strategy has it, so nothing need defeat or save it
            for field in ("play", "broken_at", "remedies", "least_bound"):
                self._settle(spec, field)

    def _plays(self) -> None:
        self._limits.stage = "finding defeats"
        for spec, clash in self._clashes().items():
            with suppress(Undecided):
                play = self._synthesizer.defeat(clash, self._result.machines)
                if play is None:
                    continue
                word = play.word(self._problem)
                self._require_a_defeat(spec, word)
                self.defeats[spec] = Defeat(play)
                self._settle(spec, "play")
                step = broken_at(self._problem, self._problem.specs[spec], word, self._limits)
                self._settle(spec, "broken_at", broken_at=step)

    def _require_a_defeat(self, spec: int, word: Word) -> None:
        specs = self._problem.specs
        meets_assumptions = all(satisfies(word, each, self._limits) for each in specs if each.assume)
        if not meets_assumptions or satisfies(word, specs[spec], self._limits):
            raise Error(
                f"the play against {shown(specs[spec].name)} failed its independent check; "
                "this is a bug in spot_minviol, please report it"
            )

    def _remedies(self) -> None:
        with self._side_task(1 / 2, self._seconds) as limits:
            remedies = Remedies(self._problem, limits)
            for spec, clash in self._clashes().items():
                with suppress(Undecided):
                    for remedy in remedies.saving(clash, self._blamable | {spec}):
                        play, earlier = self.defeats[spec]
                        self.defeats[spec] = Defeat(play, (*earlier, remedy))
                    self._settle(spec, "remedies")

    def _deadlines(self) -> None:
        with self._side_task(1, self._seconds) as limits:
            limits.stage = "easing deadlines"
            for spec in self._clashes():
                if "least_bound" not in self._found[spec].unproven:
                    continue
                with suppress(Undecided):
                    self._least_bounds[spec] = least_deadline(self._problem, spec, self._blamable, limits)
                    self._settle(spec, "least_bound")

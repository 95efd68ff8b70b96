"""What a route earns, from its word alone."""

from fractions import Fraction

from ..automata.translation import tables_of
from ..logic.words import Word
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Route
from ..model.score import Score, Tier
from ..model.spec import Spec
from ..model.timing import exact_seconds
from ..model.violations import NEVER_MET, Violations
from .removals import count_violations
from .truth import satisfies


def score(problem: Problem, route: Route, limits: Limits) -> Score:
    word = route.word(problem)
    satisfied = frozenset(index for index, spec in enumerate(problem.specs) if satisfies(word, spec, limits))
    violations = {
        index: Violations(0, 0) if index in satisfied else _violations(spec, word, limits)
        for index, spec in enumerate(problem.specs)
        if spec.penalty is not None
    }
    return worth_of(problem, satisfied, violations)


def worth_of(problem: Problem, satisfied: frozenset[int], violations: dict[int, Violations]) -> Score:
    accounts = {priority: [Fraction()] * 4 for priority in problem.priorities}
    for index, spec in enumerate(problem.specs):
        if spec.penalty is not None:
            accounts[spec.priority][2] += Fraction(spec.penalty) * Fraction(violations[index].prefix)
            accounts[spec.priority][3] += Fraction(spec.penalty) * violations[index].cycle
        elif not spec.hard:
            accounts[spec.priority][0 if index in satisfied else 1] += Fraction(spec.reward)
    return Score(satisfied, violations, {priority: Tier(*account) for priority, account in accounts.items()})


def _violations(spec: Spec, word: Word, limits: Limits) -> Violations:
    if not spec._is_timed:
        [monitor] = tables_of(spec, word.finite, limits)
        return count_violations(monitor, word, limits)
    from ..logic.timelines import lateness

    assert spec._patterns is not None
    [visit] = spec._patterns
    late = lateness(visit, word)
    return NEVER_MET if late is None else Violations(exact_seconds(late), 0)

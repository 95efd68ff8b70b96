"""The product in which the clocked specs are monitors, and the others are automata. native/
has its search.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import inf
from typing import NamedTuple

from ... import _core
from ...automata.on_demand import Translations
from ...automata.translation import tables_of
from ...model.budget import UNLIMITED, Budget, OutOfBudget
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Route
from ...model.weights import NEVER_MET
from ...product.encoding import NEVER, Encoding, from_row, to_row
from .corridor import Corridor
from .monitors import Clockwork, Monitor, clockwork_of, monitors_of


class Tuning(NamedTuple):
    work_to_translate: int = 2_000_000  # that the other specs get for free
    work_per_query: int = 10_000  # to cross from Python to the core
    work_to_schedule: int = 10_000_000  # a corridor has few choices, unless many clocks run at once


TUNING = Tuning()
# If any plan will do, it may head for the nearest progress, and also for the time at which a window opens.
CHEAPEST, GREEDY, LATEST = range(3)


class Question(NamedTuple):
    """A plan that keeps what is required, and loses least by the rest. An infinite plan can only pay for
    lateness, so there `prices` must be empty, and `penalties` have only clocked specs.
    """

    required: frozenset[int]
    prices: Mapping[int, int] = {}
    penalties: Mapping[int, tuple[int, int]] = {}
    by_cost: bool = False  # or else by steps
    order: int = CHEAPEST
    amount_to_beat: int | None = None
    travel_to_beat: float = inf  # for a plan that loses just that


class Found(NamedTuple):
    route: Route | None
    is_complete: bool
    least_amount: int | None  # no plan loses less. None if there is no plan
    least_travel: float  # of a plan that loses just that, up to where its cycle can begin
    work: int
    is_underpaid: bool  # the route is later than `least_amount` says


class ClockedProduct:
    def __init__(self, problem: Problem, clocked: frozenset[int], limits: Limits) -> None:
        self.problem = problem
        self.clocked = clocked
        self._limits = limits
        self._translations = Translations(problem, limits)
        self._monitors: dict[int, list[Monitor]] = {}
        self._late_cuts: defaultdict[int, set[int]] = defaultdict(set)
        self._built: tuple[Encoding, Clockwork] | None = None

    def search(self, question: Question, budget: Budget) -> Found:
        """Lateness is priced at the earliest time of a zone. Where that is too little, the zone is cut."""
        encoding, clockwork = self._build(budget)
        route = None
        work = 0
        while True:
            budget.spend(TUNING.work_per_query)
            found = self._search(encoding, clockwork, question, budget.left)
            budget.left -= min(found.work, budget.left)
            route = found.route or route
            work += found.work
            if not found.is_underpaid:
                return found._replace(route=route, work=work)

    def schedule(
        self, route: Route, specs: Iterable[int], penalties: Mapping[int, tuple[int, int]] = {}
    ) -> Route | None:
        """The same walk, or its beginning, with such waits that it keeps the specs. None if there are none.

        Of the clocked specs with `penalties`, it is as little late as may be.
        """
        self._translate(Budget())
        corridor = Corridor(self.problem, route)
        late = {spec: penalty for spec, penalty in penalties.items() if spec in self.clocked}
        question = Question(frozenset(specs), penalties=late)
        encoding = Encoding(corridor.problem, self._translations.tables, self._limits)
        clockwork = clockwork_of(corridor.problem, encoding.system, self.clocked, self.problem.needs_clocks)
        found = self._search(encoding, clockwork, question, TUNING.work_to_schedule)
        if not found.is_complete:  # as with many stays, each of which might be put off until a later visit
            greedily = question._replace(order=GREEDY)
            found = self._search(encoding, clockwork, greedily, TUNING.work_to_schedule)
        return None if found.route is None else corridor.real(found.route).folded()

    def encoding(self, budget: Budget) -> Encoding:
        """Of the specs that are not clocked."""
        return self._build(budget)[0]

    def _build(self, budget: Budget) -> tuple[Encoding, Clockwork]:
        if self._built is None:
            self._translate(budget)
            encoding = Encoding(self.problem, self._translations.tables, self._limits)
            clockwork = clockwork_of(self.problem, encoding.system, self.clocked, self.problem.needs_clocks)
            self._built = encoding, clockwork
        return self._built

    def _translate(self, budget: Budget) -> None:
        problem = self.problem
        tables = self._translations.tables
        missing = [
            spec for spec in range(len(problem.specs)) if spec not in self.clocked and spec not in tables
        ]
        if problem.needs_clocks or budget.left > UNLIMITED // 2:  # then no other method can do without them
            for spec in missing:
                tables[spec] = tables_of(problem.specs[spec], problem.options.finite, self._limits)
            return
        self._translations.make_some(missing, Budget(budget.left + TUNING.work_to_translate))
        if any(spec not in tables for spec in missing):
            budget.left = 0
            raise OutOfBudget

    def _search(self, encoding: Encoding, clockwork: Clockwork, question: Question, work: int) -> Found:
        query = encoding.query(
            question.required,
            {spec: price for spec, price in question.prices.items() if spec not in self.clocked},
            {spec: penalty for spec, penalty in question.penalties.items() if spec not in self.clocked},
        )
        monitors = self._monitors_for(question)
        # The core sizes its amounts by the query, which does not know the monitors' prices.
        query.floor = to_row(0, max((len(monitor.price) for monitor in monitors), default=1))
        query.work_limit = work
        to_beat = NEVER
        if question.amount_to_beat is not None:
            to_beat = to_row(question.amount_to_beat)
            query.cap = to_row(question.amount_to_beat + 1)
        answer = _core.TimedAnswer()
        mode = not question.by_cost, question.order
        _core.zone_search(
            encoding.whole,
            query,
            clockwork,
            monitors,
            *mode,
            to_beat,
            question.travel_to_beat,
            answer,
            self._limits.poll,
        )
        for spec, arrival in answer.underpaid:
            self._late_cuts[spec].add(arrival - 1)
        return Found(
            _route_of(answer, encoding),
            answer.complete,
            from_row(answer.least_amount) if answer.least_amount else None,
            answer.least_cost,
            answer.work,
            bool(answer.underpaid),
        )

    def _monitors_for(self, question: Question) -> list[Monitor]:
        monitors = []
        for spec in sorted(self.clocked):
            if spec not in self._monitors:
                self._monitors[spec] = monitors_of(self.problem, spec)
            own = self._monitors[spec]
            if spec in question.required:
                monitors += own
            elif spec in question.prices:
                monitors += [each._replace(price=to_row(question.prices[spec])) for each in own]
            elif spec in question.penalties:
                late, never = question.penalties[spec]
                (deadline,) = own
                cuts = tuple(sorted(self._late_cuts[spec]))
                price = to_row(NEVER_MET * never)
                monitors.append(deadline._replace(price=price, late_price=to_row(late), late_cuts=cuts))
        return monitors


def _route_of(answer: _core.TimedAnswer, encoding: Encoding) -> Route | None:
    lasso = answer.lasso
    if lasso is None:
        return None
    route = encoding.route(lasso)
    waits = answer.waits[len(encoding.problem.history) :]
    # The cycle's waits are all of the least length.
    return Route(
        [move._replace(wait=wait) for move, wait in zip(route.prefix, waits, strict=False)], route.cycle
    )

"""The stages of planning: the best set of specs, then a short lasso, then penalties and travel."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from ..automata.translation import require_automata
from ..base.errors import shown
from ..model.budget import Budget, OutOfBudget
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding
from ..model.route import Route
from ..model.weights import Weights
from ..product.encoding import Encoding
from .choose.chooser import Chooser
from .choose.standing import Standing
from .decide.explicit.witness import ProductWitness
from .decide.portfolio import Portfolio
from .decide.protocol import Witness
from .route.incumbent import Incumbent
from .route.shortening import Shortener
from .route.trimming import trimmed

_WORTH_A_TOUR = 80  # steps. Little is to be gained on a shorter plan
_TOURING_TO_SHORTEN = 20_000_000  # specs × edges, for a table of distances in about a tenth of a second
_TRANSLATING_TO_SHORTEN = 3_000_000  # work: enough for a mission small enough to be searched exactly
_MOST_NAMED = 3  # slow specs in a warning


class Planner:
    def __init__(self, problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]] = ()) -> None:
        self._known_conflicts = conflicts
        self._least_loss = 0  # in prices, with nothing insisted on
        self.problem, self.limits, self.weights = problem, limits, Weights(problem)

    @cached_property
    def portfolio(self) -> Portfolio:
        portfolio = Portfolio(self.problem, self.limits)
        portfolio.conflicts |= dict.fromkeys(self._known_conflicts)
        return portfolio

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(self.portfolio, self.weights.prices, self.limits)

    @property
    def encoding(self) -> Encoding:
        """Of the specs that have automata so far."""
        return self.portfolio.explicit.emptiness(Budget()).encoding

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Finding:
        """At a limit it returns what it has, and `limits.stopped_by` says why."""
        required, finding = self.problem.hard | insisted, Finding()
        prices = {spec: price for spec, price in self.weights.prices.items() if spec not in required}
        standing = Standing(required, prices, self._show, floor=self._least_loss)
        incumbent = Incumbent(
            self.problem, self.weights, self.problem.options.optimize and not loss_only, finding
        )
        with self.limits.stoppable():
            self.limits.stage = "pricing" if loss_only else "searching"
            require_automata(self.problem.specs, self.problem.options.finite, self.limits)
            self._chooser.maximize(standing)
            finding.floor = standing.floor
            # Without a penalty to pay, a plan that forgoes the least in rewards is the best.
            finding.proven = standing.infeasible or standing.kept >= self.weights.penalties.keys()
            if standing.infeasible and not loss_only:
                finding.system_alone = self.portfolio.conflict_within([]) is not None
            if standing.witness is not None and not (loss_only and finding.proven):
                self._refine(insisted, standing, incumbent)
        finding.floor = standing.floor
        if standing.witness is not None and finding.route is None:
            proven, finding.proven = finding.proven, False
            with self.limits.stoppable():
                incumbent.offer(standing.witness.route, standing.loss, self.limits.overtime())
                finding.proven = proven
        self._least_loss = self._least_loss if insisted else standing.floor
        finding.conflicts = () if loss_only else tuple(self.portfolio.conflicts)
        finding.warnings = self._slow_specs() if self.limits.stopped_by else ()
        return finding

    def conflict_within(self, specs: Iterable[int]) -> frozenset[int] | None:
        """None if the specs can all hold. The conflict need not be minimal."""
        return self.portfolio.conflict_within(specs)

    def short_route(self, specs: frozenset[int]) -> Route:
        """For specs that are known to hold together."""
        witness = self.portfolio.decide(sorted(specs), Budget()).witness
        incumbent = Incumbent(self.problem, self.weights, False, finding := Finding())
        assert witness is not None
        self._shorten(witness, specs, 0, incumbent)
        assert finding.route is not None
        return finding.route

    def _shortener(self, specs: Iterable[int]) -> Shortener:
        return Shortener(self.portfolio.explicit.emptiness(Budget()), specs)

    def _shorten(
        self, witness: Witness, kept: frozenset[int], loss: int | None, incumbent: Incumbent
    ) -> None:
        self.limits.stage, explicit = "shortening", self.portfolio.explicit
        is_current = isinstance(witness, ProductWitness) and witness.encoding is self.encoding
        if is_current and isinstance(witness, ProductWitness) and kept <= witness.encoding.parts_of.keys():
            shortener = self._shortener(kept)
            incumbent.offer_lasso(
                witness.encoding, shortener.joined_early(shortener.shortest(witness.lasso)), loss
            )
            return
        route = trimmed(self.problem, witness.route.folded(), kept, self.limits)
        incumbent.offer(route, loss, self.limits)
        with suppress(OutOfBudget):
            encoding = explicit.emptiness(Budget(_TRANSLATING_TO_SHORTEN)).encoding
            if kept <= encoding.parts_of.keys():
                shortener = self._shortener(kept)
                if lasso := shortener.afresh():
                    incumbent.offer_lasso(encoding, shortener.joined_early(lasso), loss)

    def _refine(self, insisted: frozenset[int], standing: Standing, incumbent: Incumbent) -> None:
        assert standing.witness is not None
        finding = incumbent.finding
        self._shorten(standing.witness, standing.kept, standing.loss, incumbent)
        if not incumbent.optimize and finding.route and sum(map(len, finding.route)) > _WORTH_A_TOUR:
            self._shorten_as_a_tour(standing.kept, incumbent)
        if not finding.proven:
            self._count_each_penalty_once(standing.required, incumbent)
        if not incumbent.is_settled:
            from .route.economy import Economy

            self.limits.stage = "translating"
            self.portfolio.explicit.translations.make_all()
            self.limits.stage = "lowering the cost" if finding.proven else "lowering the penalties"
            Economy(self.portfolio, incumbent, standing, insisted).lower()

    def _shorten_as_a_tour(self, kept: frozenset[int], incumbent: Incumbent) -> None:
        from .route.tours.touring import Tour

        if (
            len(kept) * len(self.problem.system.targets) <= _TOURING_TO_SHORTEN
            and self.portfolio.closure.is_plain
        ):
            Tour(self.portfolio.closure, kept, incumbent).guess()

    def _count_each_penalty_once(self, required: frozenset[int], incumbent: Incumbent) -> None:
        """As rewards, penalties have conflicts and hitting sets, which bound what any plan pays."""
        prices, finding = self.weights.least_prices, incumbent.finding
        standing = Standing(
            required, {s: price for s, price in prices.items() if s not in required}, lambda _: None
        )
        Chooser(self.portfolio, prices, self.limits).maximize(standing)
        finding.least_loss = max(finding.least_loss, standing.floor)
        if standing.witness is not None and standing.floor < finding.loss:
            self._shorten(standing.witness, standing.kept, None, incumbent)
        finding.proven = finding.least_loss >= finding.loss

    def _slow_specs(self) -> tuple[str, ...]:
        put_off = self.portfolio.explicit.translations.put_off
        slow = sorted((spec for spec in put_off if put_off[spec]), key=put_off.__getitem__, reverse=True)
        names = ", ".join(shown(self.problem.specs[spec].name) for spec in slow[:_MOST_NAMED])
        others = f" and {len(slow) - _MOST_NAMED} more" * (len(slow) > _MOST_NAMED)
        return (f"The limit came before an automaton could be made of {names}{others}.",) if slow else ()

    def _show(self, standing: Standing) -> None:
        self.limits.reward = None if standing.loss is None else self.weights.reward(standing.loss)
        self.limits.bound = self.weights.bound(standing.floor, standing.loss)
        self.limits.report()

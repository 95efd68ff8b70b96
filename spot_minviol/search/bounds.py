"""The best plan so far, and what is proven about all plans. Methods offer plans and bounds; nothing else
changes either, and "optimal" and "proven" only ever mean that the two have met.

Plans are compared by three measures, each with an incumbent's value and a lower bound:

    forgone   the prices of the specs that it does not keep. It is known from a witness alone
    loss      the rewards that it loses, plus the penalties that it pays. model/weights.py defines both
    cost      its travel, among the plans of equal loss, and only with optimize
"""

from math import inf
from typing import NamedTuple

from ..checking.parallel import on_cheapest_edges
from ..checking.scoring import score
from ..model.amounts import number_text
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Route
from ..model.score import Score
from ..model.weights import Weights
from .witness import Witness


class Choice(NamedTuple):
    """The best set of specs so far. Its witness may wander, and is spelt out as a route only on demand."""

    witness: Witness
    kept: frozenset[int]
    forgone: int


class Incumbent(NamedTuple):
    """The best route so far."""

    route: Route
    loss: int
    travel: float  # its cost with optimize, and else its steps
    score: Score | None  # if it has been scored already
    claimed_cost: float  # by the method that found it, for the final check


class Bounds:
    def __init__(
        self,
        problem: Problem,
        weights: Weights,
        limits: Limits,
        insisted: frozenset[int] = frozenset(),
        optimize: bool = False,
        prices: dict[int, int] | None = None,
        is_shown: bool = True,
    ) -> None:
        """Other `prices` than the mission's pose a side question, of which only the choice is of use."""
        self.problem = problem
        self.weights = weights
        self.optimize = optimize
        self.required = problem.hard | insisted
        self._limits = limits
        self._is_side_question = prices is not None
        self._is_shown = is_shown and prices is None  # in the progress display
        self.price_list = weights.prices if prices is None else prices  # with those of insisted specs
        self.prices = {spec: price for spec, price in self.price_list.items() if spec not in self.required}
        self.warnings: list[str] = []
        self.failures: list[str] = []  # of solvers. They are warnings only if something stays unproven
        self._choice: Choice | None = None
        self._incumbent: Incumbent | None = None
        self._least_forgone = 0
        self._least_loss = 0
        self._least_cost = 0.0
        self._is_infeasible = False

    def at_least_prices(self) -> "Bounds":
        """A side question: the best choice if each penalty is paid for one step, and ties do not count."""
        return Bounds(
            self.problem, self.weights, self._limits, self.required, prices=self.weights.least_prices
        )

    # Plans

    def offer_witness(self, witness: Witness) -> frozenset[int]:
        """Returns what the witness keeps. It counts only if that includes all that is required."""
        kept = frozenset(witness.kept(self.specs))
        witness.specs |= kept
        forgone = sum(price for spec, price in self.prices.items() if spec not in kept)
        is_better = self._choice is None or forgone < self._choice.forgone
        if is_better and self.required <= kept:
            self._choice = Choice(witness, kept, forgone)
            self._show()
        return kept

    def offer(self, route: Route, claimed_loss: int | None = None, claimed_cost: float = inf) -> None:
        """Takes a walk of the system, and keeps it if it is better.

        It is scored here, and passed over if it breaks a required spec. A method that knows the route to keep
        those can spare that work with `claimed_loss`. A false claim fails the final check.
        """
        route = on_cheapest_edges(self.problem, route)
        if claimed_loss is not None and not self.weights.penalties:
            loss = self.weights.without_ties(claimed_loss)
            self._consider(route.folded(), loss, None, claimed_cost)
            return
        route, scored = self._best_folding(route)
        if self.required <= scored.satisfied:
            self._consider(route, self.weights.loss(scored), scored, claimed_cost)

    def offer_scored(self, route: Route, scored: Score) -> None:
        if self.required <= scored.satisfied:
            self._consider(route, self.weights.loss(scored), scored, inf)

    def prefer(self, route: Route, scored: Score) -> None:
        """Takes a route that loses no more, even if it travels further. The bounds stay true."""
        loss = self.weights.loss(scored)
        assert self._incumbent is None or loss <= self._incumbent.loss
        self._replace(Incumbent(route, loss, self._travel_of(route), scored, inf))

    def spell_out(self) -> None:
        """Makes the witness the route, if no method has made one of it."""
        if self._choice is not None and self._incumbent is None:
            self.offer(self._choice.witness.route, self._choice.forgone)

    # Proofs

    def raise_least_forgone(self, bound: int) -> None:
        self._least_forgone = max(self._least_forgone, bound)
        self._show()

    def raise_least_loss(self, bound: int) -> None:
        self._least_loss = max(self._least_loss, bound)

    def raise_least_cost(self, bound: float) -> None:
        """For a bound on every plan that loses no more than the incumbent."""
        if self.optimize:
            self._least_cost = max(self._least_cost, min(bound, self.incumbent.travel))
            self._show()

    def refute(self) -> None:
        """No plan keeps what is required."""
        self._is_infeasible = True

    # What is known

    @property
    def specs(self) -> frozenset[int]:
        """Those that are required, or have a price."""
        return self.required.union(self.prices)

    @property
    def has_choice(self) -> bool:
        return self._choice is not None

    @property
    def choice(self) -> Choice:
        assert self._choice is not None
        return self._choice

    @property
    def incumbent(self) -> Incumbent:
        assert self._incumbent is not None
        return self._incumbent

    @property
    def route(self) -> Route | None:
        return self._incumbent.route if self._incumbent else None

    @property
    def score(self) -> Score | None:
        return self._incumbent.score if self._incumbent else None

    @property
    def claimed_cost(self) -> float:
        return self._incumbent.claimed_cost if self._incumbent else inf

    @property
    def loss(self) -> int | None:
        """Of the best plan so far. A witness that pays no penalty loses just what it forgoes."""
        if self._incumbent is not None:
            return self._incumbent.loss
        if self._choice is not None and self._choice.kept >= self.weights.penalties.keys():
            return self.weights.without_ties(self._choice.forgone)
        return None

    @property
    def least_forgone(self) -> int:
        return self._least_forgone

    @property
    def least_loss(self) -> int:
        return max(self._least_loss, self.weights.without_ties(self._least_forgone))

    @property
    def least_cost(self) -> float:
        return self._least_cost

    @property
    def is_infeasible(self) -> bool:
        return self._is_infeasible

    @property
    def is_choice_proven(self) -> bool:
        if self._is_infeasible:
            return True
        return self._choice is not None and self._choice.forgone <= self._least_forgone

    @property
    def is_loss_proven(self) -> bool:
        if self._is_infeasible:
            return True
        return self.loss is not None and self.loss <= self.least_loss

    @property
    def is_settled(self) -> bool:
        """Nothing is left to find or to prove."""
        if self._is_infeasible:
            return True
        if self._incumbent is None or not self.is_loss_proven:
            return False
        return not self.optimize or self.problem.precision.meets(self._least_cost, self._incumbent.travel)

    def findings(self) -> list[str]:
        """In words. The journal credits a method with those that are new after its turn."""
        if self._is_infeasible:
            return ["proved that the required specs cannot be kept"]
        if self._is_side_question:
            return ["settled a side question"] if self.is_choice_proven else []
        findings = []
        if self._choice is not None:
            reward = self.weights.reward(self._choice.forgone)
            findings.append(
                f"found a way to keep {len(self._choice.kept)} specs, worth {number_text(reward)}"
            )
        if self._least_forgone:
            most = self.weights.bound(self._least_forgone, self._choice.forgone if self._choice else None)
            findings.append(f"proved that no plan earns more than {number_text(most)}")
        if self._incumbent is not None:
            findings.append(self._description(self._incumbent))
        if self._least_loss and self.weights.penalties:
            findings.append("proved the penalties least" if self.is_loss_proven else "bounded the penalties")
        if self._least_cost:
            findings.append(f"proved that the cost is at least {number_text(self._least_cost)}")
        return findings

    def _description(self, incumbent: Incumbent) -> str:
        travel = number_text(incumbent.travel)
        text = f"found a plan of cost {travel}" if self.optimize else f"found a plan of {travel} steps"
        if incumbent.score is not None and self._choice is None:  # as for a team, which has no such stage
            text += f" and reward {number_text(incumbent.score.reward)}"
        if incumbent.score is None or not self.weights.penalties:
            return text
        prefix, cycle = map(number_text, incumbent.score.penalty)
        return f"{text} that pays {prefix}, and {cycle} a cycle"

    def _consider(self, route: Route, loss: int, scored: Score | None, claimed_cost: float) -> None:
        travel = self._travel_of(route)
        if self._incumbent is None or (loss, travel) < (self._incumbent.loss, self._incumbent.travel):
            self._replace(Incumbent(route, loss, travel, scored, claimed_cost))

    def _replace(self, incumbent: Incumbent) -> None:
        if self._incumbent is not None and incumbent.loss < self._incumbent.loss:
            self._least_cost = 0.0  # it was about plans of another worth
        self._incumbent = incumbent
        self._show()

    def _best_folding(self, route: Route) -> tuple[Route, Score]:
        """Folding keeps the word, but a cycle of two passes may need fewer removals than one of one."""
        limits = self._limits.overtime()  # a search that was stopped may still hand in its best
        candidates = [route.folded()]
        if self.weights.penalties and candidates != [route]:
            candidates.append(route)
        scored = [(candidate, score(self.problem, candidate, limits)) for candidate in candidates]
        return min(scored, key=lambda pair: pair[1].rank)

    def _travel_of(self, route: Route) -> float:
        if self.optimize:
            return route.cost(self.problem).total
        return len(route.prefix) + len(route.cycle)

    def _show(self) -> None:
        """Tells the progress display."""
        if not self._is_shown:
            return
        if self.optimize and self._incumbent is not None:
            self._limits.cost = self._incumbent.travel, self._least_cost
        elif self._incumbent is None:
            forgone = self._choice.forgone if self._choice else None
            self._limits.reward = None if forgone is None else self.weights.reward(forgone)
            self._limits.bound = self.weights.bound(self._least_forgone, forgone)
            self._limits.report()

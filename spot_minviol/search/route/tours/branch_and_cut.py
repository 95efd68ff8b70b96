"""The shortest tour by branch and cut (Padberg and Rinaldi, SIAM Review 1991), or the richest within a
budget.

At the root, only a few short arcs of each node are in play, and others come in as their reduced costs call
for them. Then every arc that could be in a better tour comes in, and the search branches, lowest bound first.
"""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ....model.budget import Budget
from ....model.limits import Limits
from ....model.precision import Precision
from .cuts import Row, blossom_rows, row_against, subtour_rows
from .linear_program import Fixed, LinearProgram, Solution
from .network import Array, Network
from .problem import Table, TourProblem


class Tuning(NamedTuple):
    first_arcs: int = 8  # from and to each node
    most_cuts: int = 60  # in a round
    tried_branches: int = 6  # each costs two linear programs, and a good choice saves far more
    tried_with_prizes: int = 3  # there the largest prize is mostly the best choice
    patience: int = 6  # solutions for which a cut may be idle
    # Cutting gives way to branching after so many rounds that each close less than that share of the gap.
    slow_rounds_at_the_root: int = 8
    slow_rounds: int = 2
    slow_gain: float = 0.01


TUNING = Tuning()
_WHOLE = 1e-6  # a value this close to 0 or 1 is taken for it
_ROUNDING = 1e-12  # of a sum of floats, as a share of it


class Root(NamedTuple):
    """A bound on all tours, and what each arc adds to it at least."""

    network: Network
    bound: float
    reduced: Array  # of every arc
    of_nodes: Array

    def slack(self) -> Table:
        network = self.network
        table = np.full((network.nodes, network.nodes), np.inf)
        np.minimum.at(table, (network.tails, network.heads), np.maximum(self.reduced, 0))
        if network.is_symmetric:
            table = np.minimum(table, table.T)
        table += self.of_nodes
        slack: Table = table[: network.own_nodes, : network.own_nodes].tolist()
        return slack


class Node(NamedTuple):
    bound: float
    age: int  # of equal bounds, the newest goes first
    fixed: Fixed
    slow_rounds: int = 0
    value: float = 0  # of its last linear program


class BranchAndCut:
    def __init__(self, problem: TourProblem, precision: Precision, limits: Limits) -> None:
        self._network = Network(problem)
        self._precision = Precision(Fraction(1)) if problem.prizes else precision
        self._limits = limits
        self._grain = 1.0 if problem.prizes else _grain_of(self._network, precision)
        self._ages = count(0, -1)
        self._open = [Node(0.0, next(self._ages), ())] if len(self._network.costs) else []
        self._program: LinearProgram | None = None
        self._is_pricing = True  # some arcs that could be in a better tour are not yet in play
        self._pruned_for = inf
        self._has_cut_off = False
        self._priced: Root  # the latest, which holds for the tours that have not been cut off
        self.root: Root | None = None  # the best that holds for all tours

    @property
    def bound(self) -> float:
        """No tour that has not been given out costs less than this, or else less than what it had to beat."""
        return self._open[0].bound if self._open else inf

    def is_done(self, to_beat: float) -> bool:
        return self._precision.meets(self.bound, to_beat)

    def step(self, to_beat: float, budget: Budget) -> list[int] | None:
        """One round at the lowest node. A tour that it gives out is cut off, so the caller must see to it."""
        if self._program is None:
            self._program = LinearProgram(self._network, _short_arcs(self._network), self._limits)
        program = self._program
        self._drop_hopeless_arcs(program, to_beat)
        children, tour = self._process(program, self._open[0], to_beat)
        heappop(self._open)  # only now, so that a limit leaves the bound true
        for child in children:
            heappush(self._open, child._replace(age=next(self._ages)))
        budget.left -= program.work
        program.work = 0
        return tour

    def _process(
        self, program: LinearProgram, node: Node, to_beat: float
    ) -> tuple[list[Node], list[int] | None]:
        """What takes the node's place, and a tour if it was one."""
        solution = program.solve(node.fixed)
        if solution is None:
            return ([node] if self._add_more_arcs(program) else []), None
        bound = solution.bound
        wanted = np.zeros(0, dtype=np.intp)
        if self._is_pricing:
            bound, wanted = self._price(program, solution)
        is_slow = solution.bound - node.value < TUNING.slow_gain * (to_beat - solution.bound)
        node = Node(
            max(node.bound, self._rounded(bound)),
            0,
            node.fixed,
            node.slow_rounds + 1 if is_slow else 0,
            solution.bound,
        )
        if self._precision.meets(node.bound, to_beat):
            return [], None
        doubtful = np.flatnonzero((solution.values > _WHOLE) & (solution.values < 1 - _WHOLE))
        most_rounds = TUNING.slow_rounds if node.fixed else TUNING.slow_rounds_at_the_root
        may_cut = node.slow_rounds < most_rounds or not len(doubtful)
        cuts = self._cuts(program, solution, len(doubtful) > 0) if may_cut else []
        arcs = program.arcs[solution.values[self._network.nodes :] > 0.5]
        if cuts or len(wanted):
            program.drop_idle_rows(solution, TUNING.patience)
            if cuts:
                program.add_rows(cuts)
            if len(wanted):
                program.add_arcs(wanted)
            return [node], None
        if self._is_pricing and len(doubtful):
            self._stop_pricing(program, to_beat)
            return [node], None
        if len(doubtful):
            variable = self._branching_variable(program, node.fixed, doubtful, solution, to_beat)
            return [
                node._replace(fixed=(*node.fixed, (variable, value)), slow_rounds=0) for value in (0.0, 1.0)
            ], None
        program.add_rows([row_against(self._network, arcs)])
        self._has_cut_off = True
        return [node], self._network.tour_of(arcs)

    # Arcs

    def _price(self, program: LinearProgram, solution: Solution) -> tuple[float, Array]:
        """A bound that allows for the arcs out of play, and those of them that would lower it most."""
        network = self._network
        reduced = program.reduced_costs_of_all_arcs(solution)
        outside = reduced.copy()
        outside[program.arcs] = 0
        bound = solution.bound + float(np.minimum(outside, 0).sum())
        of_nodes = np.maximum(solution.reduced[: network.nodes], 0)
        of_nodes[network.is_forced] = 0  # the bound has those
        self._priced = Root(network, bound, reduced, of_nodes)
        if not self._has_cut_off and (self.root is None or bound > self.root.bound):
            self.root = self._priced
        wanted = np.flatnonzero(outside < -_ROUNDING * max(1, abs(solution.bound)))
        return bound, wanted[np.argsort(outside[wanted], kind="stable")[: 2 * network.nodes]]

    def _add_more_arcs(self, program: LinearProgram) -> bool:
        """For a program with no solution. False if no arc is left to add."""
        outside = np.setdiff1d(np.arange(len(self._network.costs)), program.arcs)
        if not self._is_pricing or not len(outside):
            return False
        cheapest = np.argsort(self._network.lengths[outside], kind="stable")
        program.add_arcs(outside[cheapest[: 2 * len(program.arcs)]])
        return True

    def _stop_pricing(self, program: LinearProgram, to_beat: float) -> None:
        self._is_pricing = False
        hopeful = self._hopeful_arcs(to_beat)
        program.keep_arcs(hopeful[program.arcs])
        hopeful[program.arcs] = False
        if hopeful.any():
            program.add_arcs(np.flatnonzero(hopeful))
        self._pruned_for = to_beat

    def _drop_hopeless_arcs(self, program: LinearProgram, to_beat: float) -> None:
        if not self._is_pricing and to_beat < self._pruned_for:
            self._pruned_for = to_beat
            program.keep_arcs(self._hopeful_arcs(to_beat)[program.arcs])

    def _hopeful_arcs(self, to_beat: float) -> Array:
        """As a mask. An arc costs a tour at least its reduced cost, and its nodes', beyond the bound."""
        network, bound, reduced, of_nodes = self._priced
        least = bound + np.maximum(reduced, 0) + of_nodes[network.tails] + of_nodes[network.heads]
        longest_better = to_beat
        if self._grain:
            longest_better = (ceil(to_beat / self._grain - _WHOLE) - 1 + _WHOLE) * self._grain
        return least * (1 - _ROUNDING) <= longest_better

    # Cuts and branches

    def _cuts(self, program: LinearProgram, solution: Solution, is_fractional: bool) -> list[Row]:
        network = self._network
        taken = solution.values[: network.nodes]
        values = solution.values[network.nodes :]
        rows, work = subtour_rows(network, taken, program.arcs, values, TUNING.most_cuts, self._limits)
        program.work += work
        if is_fractional and not rows:
            rows = blossom_rows(network, program.arcs, values, self._limits)
        return rows

    def _branching_variable(
        self, program: LinearProgram, fixed: Fixed, doubtful: Array, solution: Solution, to_beat: float
    ) -> int:
        """Strong branching: of a few variables, the one that raises both of its branches most."""
        least_gain = _WHOLE * (to_beat - solution.bound)

        def gain(variable: int) -> float:
            product = 1.0
            for value in (0.0, 1.0):
                reached = min(program.estimate((*fixed, (variable, value))), to_beat)
                product *= max(reached - solution.bound, least_gain)
            return product

        stakes = self._stakes(program, doubtful, solution)
        promise = np.minimum(solution.values, 1 - solution.values)[doubtful] * stakes
        tried = TUNING.tried_with_prizes if self._network.has_prizes else TUNING.tried_branches
        columns = doubtful[np.argsort(-promise, kind="stable")[:tried]]
        return max((program.variable_of(int(column)) for column in columns), key=gain)

    def _stakes(self, program: LinearProgram, columns: Array, solution: Solution) -> Array:
        """How much each column may matter. Whether to take a node is the larger question."""
        is_node = columns < self._network.nodes
        if self._network.has_prizes:
            return np.where(is_node, 1 - program.costs[columns], _WHOLE)
        usual_cost = solution.bound / len(self._network.nodes_of)
        return np.where(is_node, 2 * usual_cost, program.costs[columns] + usual_cost / 4)

    def _rounded(self, bound: float) -> float:
        """Up to the next length that a tour can have."""
        bound *= 1 - _ROUNDING
        return ceil(bound / self._grain - _WHOLE) * self._grain if self._grain else bound


def _grain_of(network: Network, precision: Precision) -> float:
    """A number of which the length of every tour is a multiple, or 0."""
    costs = network.costs
    if not len(costs):
        return 0.0
    if costs.max() < 2**53 and (costs == np.floor(costs)).all():
        return float(np.gcd.reduce(costs.astype(np.int64)))
    if precision.grain is not None and precision.is_exact(costs.max() * len(network.nodes_of)):
        return float(precision.grain)
    return 0.0


def _short_arcs(network: Network) -> Array:
    """The cheapest few from each node and to each node, of each kind."""
    chosen = np.zeros(len(network.costs), dtype=bool)
    for ends in (network.tails, network.heads):
        groups = 2 * ends + network.is_joined
        order = np.lexsort((network.lengths, groups))
        first_of_group = np.searchsorted(groups[order], groups[order])
        chosen[order[np.arange(len(order)) - first_of_group < TUNING.first_arcs]] = True
    return np.flatnonzero(chosen)

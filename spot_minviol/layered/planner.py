"""Plans by the paper's three steps."""

from ..base.bdds import cubes_of
from ..base.errors import UnsupportedError
from ..checking.parallel import on_cheapest_edges
from ..checking.scoring import score
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding
from ..model.route import Move, Route
from ..model.weights import Weights
from .buchi import weighted_buchi
from .nested_dfs import Edge, NestedDfs
from .product import Product


def weighted_product(problem: Problem, limits: Limits) -> Product:
    product = Product(problem, limits)
    limits.stage = "building the weighted automaton"
    automaton = weighted_buchi(problem.specs, limits, product.alphabet())
    limits.stage = "building the weighted product"
    product.build(automaton)
    return product


def plan_in_layers(problem: Problem, limits: Limits) -> Finding:
    options = problem.options
    beyond = {"optimize": options.optimize, "finite": options.finite, "replanning": problem.history}
    for feature, asked in beyond.items():
        if asked:
            raise UnsupportedError(f"the ndfs algorithm does not cover {feature}; use the default algorithm")
    finding, best = Finding(), None
    with limits.stoppable():
        product = weighted_product(problem, limits)
        limits.stage = "searching"
        for lasso in NestedDfs(product.automaton, limits).improvements():
            best = lasso
        finding.proven = True
    if best:
        proven, finding.proven = finding.proven, False
        with limits.stoppable():
            route = Route(_moves(product, best.prefix), _moves(product, best.cycle))
            route = on_cheapest_edges(problem, route).folded()
            # What a plan satisfies is read off the plan: it may hold specs whose layers the run skipped.
            checked = score(problem, route, limits.overtime())
            finding = Finding(route, checked, Weights(problem).loss(checked), proven=proven)
    return finding


def _moves(product: Product, edges: list[Edge]) -> list[Move]:
    bit = {variable: 1 << at for at, variable in enumerate(product.variables)}
    moves = []
    for edge in edges:
        cube = next(cubes_of(product.automaton.edge_storage(edge.number).cond))
        moves.append(
            Move(*product.origins[edge.number], sum(bit[variable] for variable, value in cube if value))
        )
    return moves

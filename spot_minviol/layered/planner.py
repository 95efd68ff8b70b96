"""Plans by the paper's search, in the compiled core."""

from typing import NamedTuple

from .. import _core
from ..automata.on_demand import Translations
from ..base.errors import UnsupportedError
from ..checking.parallel import on_cheapest_edges
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Route
from ..model.weights import Weights
from ..product.encoding import NEVER, Encoding, from_row, to_row
from .buchi import require_rewards


class Found(NamedTuple):
    route: Route | None
    forgone: int  # in prices
    is_complete: bool  # no lasso forgoes less
    work: int


def plan_in_layers(problem: Problem, limits: Limits) -> Found:
    options, weights = problem.options, Weights(problem)
    beyond = {"optimize": options.optimize, "finite": options.finite, "replanning": problem.history}
    for feature, asked in beyond.items():
        if asked:
            raise UnsupportedError(f"the ndfs algorithm does not cover {feature}; use the default algorithm")
    require_rewards(problem.specs)
    answer, translations = _core.Answer(), Translations(problem, limits)
    with limits.stoppable():
        translations.make_all()
        encoding = Encoding(problem, translations.tables, limits)
        parts_of = encoding.parts_of
        goals = [
            _core.Goal(parts_of[spec], to_row(price), NEVER, NEVER) for spec, price in weights.prices.items()
        ]
        query = _core.Query([*goals, _core.Goal(encoding.parts(problem.hard), NEVER, NEVER, NEVER)])
        limits.stage = "searching"
        _core.nested_search(encoding.whole, query, answer, limits.poll)
    if (lasso := answer.lasso) is None:
        return Found(None, 0, answer.complete, answer.work)
    route = on_cheapest_edges(problem, encoding.route(lasso)).folded()
    earned = from_row(answer.loss)  # this search counts what is gained
    return Found(route, sum(weights.prices.values()) - earned, answer.complete, answer.work)

"""Plans by the paper's search, in the compiled core."""

from .. import _core
from ..automata.on_demand import Translations
from ..base.errors import UnsupportedError
from ..checking.parallel import on_cheapest_edges
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding
from ..model.weights import Weights
from ..product.encoding import NEVER, Encoding, from_row, to_row
from .buchi import require_rewards


def plan_in_layers(problem: Problem, limits: Limits) -> Finding:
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
        return Finding(proven=answer.complete)
    route = on_cheapest_edges(problem, encoding.route(lasso)).folded()
    loss = weights.without_ties(sum(weights.prices.values()) - from_row(answer.loss))
    return Finding(route, loss=loss, floor=loss if answer.complete else 0, proven=answer.complete)

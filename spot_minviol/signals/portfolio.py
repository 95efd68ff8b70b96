"""The stages for a mission with signals. search/portfolio.py explains the tables."""

from ..search.portfolio import Row, Stage

# All but the last two serve only where signals meet in a comparison, or one reads an earlier step.

CHOOSE = Stage(
    "choosing the specs, with values",
    lambda bounds: bounds.is_choice_proven,
    (
        Row("methods:hitting_sets", share=4, ends_the_stage=True, folder="signals"),
        Row("methods:any_plan", folder="signals"),
        Row("methods:GreedyChoice", share=1 / 4, folder="signals"),
    ),
)

CHOOSE_WITHOUT_PROOF = CHOOSE._replace(rows=(Row("methods:GreedyChoice", folder="signals"),))

SHORTEN = Stage(
    "shortening the run",
    lambda bounds: not bounds.has_choice,  # else it always runs
    (Row("methods:ShortestRun", folder="signals"),),
)

ROUND = Stage(
    "rounding the values",
    lambda bounds: not bounds.has_choice and bounds.route is None,
    (Row("methods:RoundValues", folder="signals"),),
)

RELAX = Stage(
    "planning with each comparison as a proposition",
    lambda bounds: bounds.is_settled,
    (Row("methods:RelaxedPlan", folder="signals"),),
)

RELAX_FOR_THE_LOSS = RELAX._replace(
    is_done=lambda bounds: bounds.is_loss_proven,
    rows=(Row("methods:RelaxedLoss", folder="signals"),),
)

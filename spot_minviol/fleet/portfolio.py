"""The methods for a team that is not listed. search/portfolio.py explains the table."""

from ..search.portfolio import Row, Stage

PLAN_THE_TEAM = Stage(
    "planning for the team without listing it",
    lambda bounds: bounds.is_settled,
    (
        Row("errands.methods:AssignAndRoute", folder="fleet"),
        Row("errands.methods:RewardByAssignment", folder="fleet"),
        Row("errands.methods:AssignAnew", folder="fleet"),
        Row("methods:AbstractAndRoute", folder="fleet"),
        Row("errands.methods:CostByAssignment", folder="fleet"),
        Row("cost_bound:RobotsAlone", folder="fleet"),
    ),
)

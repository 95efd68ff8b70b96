"""The stages of planning, and the methods of each. decide/portfolio.py has those that answer their questions.

A row names a class below `search/`, which is imported only when its first turn comes. The class is made with
the `Workspace`, and is a `schedule.Method` that works on `Bounds`. Rows take their turns from the top.
"""

from collections.abc import Callable
from typing import NamedTuple

from .bounds import Bounds
from .journal import Journal
from .schedule import Pace

# Some exact searches start again in each turn. With a growth of 4 they waste a third.
USUAL_PACE = Pace(first_slice=10_000_000, growth=4)


class Row(NamedTuple):
    method: str  # "module:Class", or a function that makes the method
    share: float = 1  # of each slice of work. A method that finishes in its first turn has no use for it
    ends_the_stage: bool = False  # once it has no more to give
    folder: str = "search"  # that holds the module


class Stage(NamedTuple):
    title: str
    is_done: Callable[[Bounds], bool]  # a stage that is done already is skipped
    rows: tuple[Row, ...]
    pace: Pace = USUAL_PACE
    effort: Callable[[Journal], int] | None = None  # if given, the stage has one round, with this slice


class Tuning(NamedTuple):
    # The last proof may take a second or so, plus ten times what the product took. It mostly needs less.
    proof_work: int = 100_000_000
    proof_share: int = 10


TUNING = Tuning()

CHOOSE = Stage(
    "choosing the specs",
    lambda bounds: bounds.is_choice_proven,
    (
        Row("choose.zones:ZoneChoice"),
        Row("choose.branch_and_bound:BranchAndBound"),
        Row("choose.deadlines:DeadlineChoice", share=4),
        Row("choose.hitting_sets:ImplicitHittingSets"),
        Row("choose.any_plan:AnyPlan"),
    ),
    # In 5 ms a small mission is solved outright. The oracle overruns on large systems, and keeps what it
    # learnt.
    Pace(first_slice=500_000, growth=4, forgives=True),
)

CHOOSE_BY_NESTED_DFS = Stage(
    "choosing the specs",
    lambda bounds: bounds.is_choice_proven,
    (Row("choose.nested_dfs:NestedDfs"),),
)

SHORTEN = Stage(
    "shortening the plan",
    lambda bounds: False,  # a shorter plan is always welcome
    (
        Row("route.shortening:LassoShortening"),
        Row("route.tours.methods:TourLocalSearch"),
    ),
)

COUNT_PENALTIES = Stage(
    "bounding the penalties",
    lambda bounds: bounds.is_loss_proven,
    (Row("route.penalties:PenaltiesAsRewards"),),
)

OPTIMIZE = Stage(
    "lowering the penalties and the cost",
    lambda bounds: bounds.is_settled,
    (
        Row("route.zones:ZoneOptimization", share=12),
        Row("route.deadline_race:DeadlineRace", share=50),  # the product of many counters is hopeless
        Row("route.own_lassos:WithoutLongCounters"),
        Row("route.tours.methods:TourDynamicProgramming", share=4),
        Row("route.tours.methods:TourBranchAndCut", share=12),
        Row("route.product_search:OptimalLassoSearch", ends_the_stage=True),
    ),
    Pace(first_slice=500_000, growth=3),
)


PROVE = Stage(
    "proving that the system has no better lasso than the product",
    lambda bounds: bounds.is_settled,
    (
        Row("route.own_lassos:OwnLassos"),
        Row("route.tours.methods:TourBranchAndCut", share=4),
    ),
    effort=lambda journal: TUNING.proof_work + TUNING.proof_share * journal.work_of("optimal lasso search"),
)

# Where time matters, these take the place of all the above. The methods of the product and of tours serve
# there through the untimed relaxation.

CHOOSE_IN_TIME = CHOOSE._replace(
    rows=(
        Row("choose.zones:ZoneChoice"),
        Row("route.tours.prizes:PrizeBranchAndCut", share=64),  # it stands back at once, or is far the best
        Row("choose.deadlines:DeadlineChoice", share=16),
        Row("choose.hitting_sets:ImplicitHittingSets"),
        Row("choose.any_plan:AnyPlan"),
        Row("route.timed_tours.local_search:TimedLocalSearch", share=2),
    )
)

SHORTEN_IN_TIME = SHORTEN._replace(
    rows=(
        Row("route.zones:ZoneShortening"),
        Row("route.untimed:UntimedShortening"),
    )
)

OPTIMIZE_IN_TIME = OPTIMIZE._replace(
    rows=(
        Row("route.zones:ZoneOptimization", share=8),
        Row("route.deadline_race:DeadlineRace", share=50),
        Row("route.untimed:UntimedOptimum", share=4),
        Row("route.timed_tours.local_search:TimedLocalSearch", share=8),
        Row("route.timed_tours.lateness:LatenessDynamicProgramming", share=8),
    )
)

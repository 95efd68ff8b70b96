"""Assigns the errands and routes the robots. Where routing fails it learns why, and gives up least.

A robot that others block goes earlier next time, and they keep its way clear. If that does not help, its
errands get a margin. A robot that fails even alone loses the cheapest of its formulas that is to blame.
"""

from collections import Counter
from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from ...checking.teams import walk_in
from ...model.route import Route
from ...search.workspace import Workspace
from .assignment import Assignment, Lessons, Schedule
from .jobs import Errand, Jobs, Rule
from .penalties import gentlest_first
from .traffic import Search, Task, Traffic


class Tuning(NamedTuple):
    rounds_per_errand: int = 10
    rounds_per_errand_by_cost: int = 100
    work_to_assign: int = 10_000_000  # stops tried, about three seconds
    effort_to_retry: float = 1 / 4  # of those rounds and that work
    most_lessons: int = 60
    promotions: int = 2  # of one robot, before its errands change
    margin: int = 3  # steps
    largest_margin: int = 12
    nodes_per_errand: int = 20_000  # of all searches for one question, about a third of a second


TUNING = Tuning()


class _Stuck(NamedTuple):
    task: Task
    traffic: Traffic
    is_blocked: bool  # by the others, since it has a way alone


class Dispatcher:
    def __init__(
        self,
        workspace: Workspace,
        prices: Mapping[int, int],
        required: frozenset[int],
        by_cost: bool,
        seed: int = 0,
    ) -> None:
        self._jobs = workspace.shared(Jobs)
        self._problem = workspace.problem
        self._limits = workspace.limits
        self._required = required
        dearest = sum(prices.values()) + 1
        self._prices = {**prices, **dict.fromkeys(required, dearest)}  # of those not given up
        self._seed = seed
        self._penalized = prices.keys() & workspace.weights.penalties.keys()
        self._by_cost = by_cost
        self._lessons = Lessons({}, set())
        self._clear: dict[int, set[int]] = {}  # for a robot, the sites at which it was blocked
        self._nodes_left = TUNING.nodes_per_errand * (2 + len(self._jobs.errands))

    def route(self) -> Route | None:
        """None if no way was found to keep the required specs."""
        self._give_up_the_restless()
        effort = TUNING.effort_to_retry if self._seed else 1.0
        for _ in range(TUNING.most_lessons):
            self._limits.stage = "assigning the errands"
            assignment, schedule = self._best_schedule(effort)
            if any(
                errand.spec in self._required and errand.spec not in schedule.served
                for errand in self._jobs.errands
            ):
                return None
            self._limits.stage = "routing the robots"
            outcome = self._traffic(assignment, schedule)
            if isinstance(outcome, Traffic):
                return self._as_a_route(outcome)
            if self._nodes_left < 0 or not self._learn(outcome, schedule):
                return None
            effort = max(effort / 2, 1 / 8)
        return None

    # Assigning

    @property
    def _rules(self) -> list[Rule]:
        return [rule for rule in self._jobs.rules if rule.spec in self._prices]

    def _give_up_the_restless(self) -> None:
        """For a rule, a robot is only ever sent home. To learn by search that it needs more is slow.

        A retry takes that time for a rule that can be finished, since the errands may do so on their way.
        """
        jobs = self._jobs
        resting = sum(
            floor.letters[floor.robot.state_labels[start]] << shift
            for floor, start, shift in zip(jobs.floors, jobs.starts, jobs.shifts, strict=False)
        )
        homes = [floor.labels for floor in jobs.floors]
        for rule in sorted(self._rules, key=lambda rule: -self._prices[rule.spec]):
            follower, states = rule.followed
            robot = min(rule.robots)
            left = homes[robot] if rule.homes is None else homes[robot] & rule.homes
            is_restful = bool(left) if len(rule.robots) == 1 else follower.may_rest(states, resting)
            if is_restful and states:
                homes[robot] = left
            elif rule.spec not in self._required and not (self._seed and rule.can_be_finished):
                self._prices.pop(rule.spec, None)

    def _assigned(self, prices: Mapping[int, int], effort: float) -> tuple[Assignment, Schedule]:
        rules = [rule for rule in self._jobs.rules if rule.spec in prices]
        assignment = Assignment(
            self._jobs, rules, prices, self._lessons, self._by_cost, self._limits, self._seed
        )
        rounds = TUNING.rounds_per_errand_by_cost if self._by_cost else TUNING.rounds_per_errand
        rounds *= len(self._jobs.errands)
        return assignment, assignment.best(int(effort * rounds), int(effort * TUNING.work_to_assign))

    def _best_schedule(self, effort: float) -> tuple[Assignment, Schedule]:
        """A rule is given up if it stands in the way of errands that are worth more."""
        assignment, schedule = self._assigned(self._prices, effort)
        hindering = {rule.spec for rule in self._rules if rule.avoided or rule.homes is not None}
        for spec in sorted(hindering - self._required, key=lambda spec: (self._prices[spec], spec)):
            if self._prices[spec] >= assignment.lost(schedule):
                break
            fewer = {other: price for other, price in self._prices.items() if other != spec}
            freer, changed = self._assigned(fewer, effort / 4)
            if self._prices[spec] + freer.lost(changed) < assignment.lost(schedule):
                self._prices = fewer
                assignment, schedule = freer, changed
        return assignment, schedule

    # Routing

    def _traffic(self, assignment: Assignment, schedule: Schedule) -> Traffic | _Stuck:
        """Those with the least time to spare go first, and those with nothing to do last."""
        order = sorted(range(len(schedule.stops)), key=lambda robot: self._spare_time(robot, schedule))
        promotions = Counter[int]()
        while True:
            traffic = Traffic(self._jobs)
            for at, robot in enumerate(order):
                task = self._task(robot, order[at + 1 :], assignment, schedule)
                way = self._gentlest_way(traffic, task, order[at + 1 :])
                if way is None:
                    break
                traffic.add(robot, way)
            else:
                return traffic
            alone = self._way(Traffic(self._jobs), task._replace(shared=[]))
            promotions[robot] += 1
            if alone is None or promotions[robot] > TUNING.promotions or self._nodes_left < 0:
                return _Stuck(task, traffic, is_blocked=alone is not None)
            sites = {self._jobs.team.sites[robot][state] for state in alone}
            self._clear.setdefault(robot, set()).update(sites)
            order.remove(robot)
            order.insert(0, robot)

    def _spare_time(self, robot: int, schedule: Schedule) -> tuple[bool, float]:
        state = self._jobs.starts[robot]
        time = 0
        spare = inf
        for stop in schedule.stops[robot]:
            time += stop.field.steps[state]
            state = stop.field.ends[state]
            spare = min(spare, stop.due - time)
        return not schedule.stops[robot], spare

    def _task(self, robot: int, later: list[int], assignment: Assignment, schedule: Schedule) -> Task:
        jobs = self._jobs
        rules = [rule for rule in self._rules if _falls_to(rule, robot, later)]
        own = [errand.ways[robot].followed for errand in _errands_of(robot, schedule)]
        own += [rule.followed for rule in rules if len(rule.robots) == 1]
        shared = [rule.followed for rule in rules if len(rule.robots) > 1]
        standing, needed = set[int](), set[int]()
        for other in later if jobs.team.avoid_collisions else ():
            sites, state = jobs.team.sites[other], jobs.starts[other]
            if not schedule.stops[other]:
                standing.add(sites[state])
            needed |= self._clear.get(other, set())
            for stop in schedule.stops[other]:
                state = stop.field.ends[state]
                needed.add(sites[state])
        home = assignment.homes[robot] if schedule.efforts[robot] < inf else None
        return Task(robot, schedule.stops[robot], home, own, shared, standing, needed)

    def _gentlest_way(self, traffic: Traffic, task: Task, later: list[int]) -> list[int] | None:
        given_up = self._penalized - self._prices.keys()
        rules = [rule for rule in self._jobs.rules if rule.spec in given_up]
        waived = [rule for rule in rules if _falls_to(rule, task.robot, later)]
        tasks = gentlest_first(task, self._jobs.floors[task.robot], waived)
        return next(filter(None, (self._way(traffic, each) for each in tasks)), None)

    def _way(self, traffic: Traffic, task: Task) -> list[int] | None:
        search = Search(self._jobs, traffic, task, self._by_cost, self._limits)
        way = search.way()
        self._nodes_left -= search.nodes
        return way

    def _as_a_route(self, traffic: Traffic) -> Route:
        ways = [traffic.ways[robot] for robot in sorted(traffic.ways)]
        rows = [tuple(way[min(time, len(way) - 1)] for way in ways) for time in range(traffic.horizon + 1)]
        loop = len(rows) if self._problem.options.finite else len(rows) - 1
        return walk_in(self._problem.system, rows, loop)

    # Learning

    def _learn(self, stuck: _Stuck, schedule: Schedule) -> bool:
        """False if nothing is left to change."""
        task, traffic, is_blocked = stuck
        errands = _errands_of(task.robot, schedule)
        margins = self._lessons.margins
        hurried = [stop.errand for stop in task.stops if stop.due < inf]
        if (
            is_blocked
            and not task.shared
            and any(margins.get(each, 0) < TUNING.largest_margin for each in hurried)
        ):
            for errand in set(hurried):
                margins[errand] = margins.get(errand, 0) + TUNING.margin
            return True
        rules = [
            rule
            for rule in self._rules
            if rule.followed in task.own + task.shared and task.robot in rule.robots
        ]
        movable = [errand for errand in errands if self._has_another_robot(errand, task.robot)]
        free_to_move = {errand.spec for errand in movable}
        involved = {errand.spec for errand in errands} | {rule.spec for rule in rules}
        # An errand that another robot can take costs nothing to take from this one.
        suspects = sorted(free_to_move)
        suspects += sorted(
            involved - free_to_move - self._required, key=lambda spec: (self._prices[spec], spec)
        )
        if not suspects:
            return self._give_up_another(schedule)
        blamed = next(
            (spec for spec in suspects if self._way(traffic, _without(task, spec, errands, rules))),
            suspects[0],
        )
        taken = [errand for errand in movable if errand.spec == blamed]
        for errand in taken:
            self._lessons.banned.add((errand, task.robot))
            margins.pop(errand, None)
        if not taken:
            del self._prices[blamed]
        return True

    def _has_another_robot(self, errand: Errand, robot: int) -> bool:
        return any(other != robot and (errand, other) not in self._lessons.banned for other in errand.ways)

    def _give_up_another(self, schedule: Schedule) -> bool:
        """The stuck robot does only what is required, so the others must do less."""
        busy = {*schedule.served, *(rule.spec for rule in self._rules)} - self._required
        if busy:
            del self._prices[min(sorted(busy), key=self._prices.__getitem__)]
        return bool(busy)


def _falls_to(rule: Rule, robot: int, later: list[int]) -> bool:
    """A rule about several robots is left to the last of them."""
    return robot in rule.robots and rule.robots.isdisjoint(later)


def _errands_of(robot: int, schedule: Schedule) -> list[Errand]:
    return [errand for robots in schedule.served.values() for errand, own in robots.items() if own == robot]


def _without(task: Task, spec: int, errands: list[Errand], rules: list[Rule]) -> Task:
    gone = [errand.ways[task.robot].followed for errand in errands if errand.spec == spec]
    gone += [rule.followed for rule in rules if rule.spec == spec]
    # Its stops were chosen beside that rule, so with a rule gone the search finds its own way home.
    return task._replace(
        stops=[stop for stop in task.stops if stop.errand.spec != spec],
        home=None if any(rule.spec == spec and rule.homes is not None for rule in rules) else task.home,
        own=[each for each in task.own if each not in gone],
        shared=[each for each in task.shared if each not in gone],
    )

"""Drives the robots by a timetable. One that finds no path goes first next time, and then gets more time."""

from typing import NamedTuple

from .timetable import Timetable
from .traffic import Stuck, Traffic, Walk


class Tuning(NamedTuple):
    attempts: int = 10  # for each robot. A crowd that needs more is better routed phase by phase


TUNING = Tuning()


def paced_walk(timetable: Timetable, traffic: Traffic, stuck_robots: set[int]) -> Walk | None:
    """Adds those that found no path to `stuck_robots`."""
    order = list(range(len(timetable.timed.rows[0])))
    promoted: set[int] = set()
    for _ in range(TUNING.attempts * len(order)):
        rows, chosen, loop = timetable.timed
        try:
            states = traffic.rows([*rows, *rows[loop : loop + 1]], loop, order)
            return Walk(states[: len(rows)], chosen, loop)
        except Stuck as stuck:
            stuck_robots.add(stuck.robot)
            if stuck.robot in promoted or stuck.robot == order[0]:
                promoted.discard(stuck.robot)
                if not _allow_more_time(timetable, stuck):
                    return None
            else:
                promoted.add(stuck.robot)
            order.remove(stuck.robot)
            order.insert(0, stuck.robot)
    return None


def _allow_more_time(timetable: Timetable, stuck: Stuck) -> bool:
    if stuck.is_closing:  # as on a grid with no waiting, where every cycle has an even length
        return timetable.lengthen_the_cycle()
    return timetable.delay(stuck.robot, stuck.time)

"""A team's plan in words: who serves each spec, and what each robot does."""

from collections.abc import Collection

from ..model.names import values_text
from .crew import Crew, Robot
from .handles import clipped
from .sentences import counted
from .services import Service

_MOST_NAMED, _MOST_ROBOTS, _MOST_LINES = 3, 50, 4


def served_by(crew: Crew, services: list[Service]) -> str:
    """Such as `r3 at step 41, due by 60`."""
    robots = sorted({service.robot for service in services})
    if len(robots) <= _MOST_NAMED:
        who = " and ".join(clipped(crew.names[robot], 20) for robot in robots)
    else:
        who = "all robots" if len(robots) == len(crew.names) else f"{len(robots)} robots"
    last = services[-1]
    if last.step < 0:
        return f"{who}, in the steps already taken"
    if not any(service.recurs for service in services):
        return f"{who} {when(last)}"
    steps = list(dict.fromkeys(service.step for service in services if service.step >= 0))
    listed = ", ".join(map(str, steps[:_MOST_NAMED]))
    is_repeated = crew.loop <= steps[-1] and crew.loop < len(crew.robots[0].places)
    if is_repeated or len(steps) > _MOST_NAMED:
        return f"{who} at steps {listed}, …"
    return f"{who} at {'step' if len(steps) == 1 else 'steps'} {listed}"


def when(service: Service) -> str:
    return f"at step {service.step}" + ("" if service.due is None else f", due by {service.due}")


def robot_lines(crew: Crew, served: Collection[tuple[Service, str]], width: int) -> list[str]:
    """What each robot does, step by step. `served` has what the lines should name besides, with the spec."""
    names = [clipped(name, 20) for name in crew.names[:_MOST_ROBOTS]]
    indent = max(8, *(len(name) + 2 for name in names))
    lines = []
    for number, (name, robot) in enumerate(zip(names, crew.robots, strict=False)):
        events = _events(robot)
        events += [(each.step, f"serves {spec}") for each, spec in served if each.robot == number]
        events.sort(key=lambda event: event[0])
        phrases = [_journey(robot, crew.loop), *(f"{step} {text}" for step, text in events)]
        for row, text in enumerate(_wrapped(phrases, width - indent)):
            lines.append(f"{'' if row else name:{indent}}{text}")
    if len(crew.names) > _MOST_ROBOTS:
        lines.append(f"… and {counted(len(crew.names) - _MOST_ROBOTS, 'more robot')}")
    return lines


def _journey(robot: Robot, loop: int) -> str:
    if not any(robot.moves):
        return f"stays at {robot.places[0]}"
    if loop == len(robot.places) or not any(robot.moves[loop:]):
        return f"{robot.places[0]} to {robot.places[-1]} in {counted(sum(robot.moves), 'move')}"
    return f"from {robot.places[0]}, {counted(sum(robot.moves[loop:]), 'move')} a cycle"


def _events(robot: Robot) -> list[tuple[int, str]]:
    """Its actions, with the values that they set. For a robot that takes none, the places that it reaches."""
    events = []
    for step, action in enumerate(robot.actions):
        if action is not None and (robot.values[step] or not robot.moves[step]):
            before, after = robot.values[step], robot.values_after(step)
            changes = values_text({name: after[name] for name in after if after[name] != before[name]})
            events.append((step, f"{action} at {robot.places[step]}" + (f" ({changes})" if changes else "")))
    if events:
        return events
    for step in range(1, len(robot.seen)):
        if reached := [prop for prop in robot.seen[step] if prop not in robot.seen[step - 1]]:
            events.append((step, ", ".join(reached)))
    return events


def _wrapped(phrases: list[str], width: int) -> list[str]:
    lines = [phrases[0]]
    for done, phrase in enumerate(phrases[1:], 1):
        if len(lines[-1]) + len(phrase) + 3 <= width:
            lines[-1] += f"; {phrase}"
        elif len(lines) < _MOST_LINES:
            lines[-1] += ";"
            lines.append(phrase)
        else:
            return [*lines, f"and {len(phrases) - done:,} more"]
    return lines

"""What the report's player needs to step through a walk."""

from typing import Any

from ..model.names import name_text, values_text
from ..model.steps import Step
from .crew import Crew
from .graphs import Picture
from .maps import Map
from .timeline import Timeline


def player_of(timeline: Timeline, ground: Map | None, picture: Picture | None) -> dict[str, Any]:
    places = picture.places if picture else []
    tracks = ground.tracks if ground else []
    crew = timeline.crew
    if crew and not crew.is_small and not timeline.lanes["State"] and not timeline.plots:
        steps = [[_team_title(crew, at), ""] for at in timeline.order]
    else:
        steps = [
            [_step_title(step), ", ".join(timeline.by_interest(step.true))[:200]] for step in timeline.steps
        ]
    player = {
        "steps": steps,
        "loop": timeline.loop,
        "columns": timeline.columns,
        "places": [places[at] for at in timeline.order if at < len(places)],
        "tracks": [[track.points[at] for at in timeline.order] for track in tracks],
    }
    if timeline.chart:
        return player | {"span": timeline.chart.span, "robots": timeline.chart.states()}
    return player


def _team_title(crew: Crew, step: int) -> str:
    """What is new at this step, since the places of many robots are too much for a line."""
    news = []
    for robot in crew.robots:
        if robot.actions[step] and not robot.moves[step]:
            news.append(f"{robot.name} [{robot.actions[step]}]")
        elif robot.seen[step] and (not step or robot.seen[step] != robot.seen[step - 1]):
            news.append(f"{robot.name} at {', '.join(robot.seen[step])}")
    moving = sum(robot.moves[step] for robot in crew.robots)
    return "; ".join([*news, f"{moving} of {len(crew.robots)} moving"])[:200]


def _step_title(step: Step) -> str:
    title = name_text(step.name)
    if step._named_values:
        title += f" ({values_text(step._named_values)})"
    if step._action_text:
        title += f" [{step._action_text}]"
    return title

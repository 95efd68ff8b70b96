"""What the report's player needs to step through a walk."""

from typing import Any

from ..model.names import name_text, values_text
from ..model.steps import Step
from .graphs import Picture
from .maps import Map
from .timeline import Timeline


def player_of(timeline: Timeline, ground: Map | None, picture: Picture | None) -> dict[str, Any]:
    places = picture.places if picture else []
    tracks = ground.tracks if ground else []
    return {
        "steps": [
            [_step_title(step), ", ".join(timeline.by_interest(step.true))[:200]] for step in timeline.steps
        ],
        "loop": timeline.loop,
        "columns": timeline.columns,
        "places": [places[at] for at in timeline.order if at < len(places)],
        "tracks": [[track.points[at] for at in timeline.order] for track in tracks],
    }


def _step_title(step: Step) -> str:
    title = name_text(step.name)
    if step.values:
        title += f" ({values_text(step.values)})"
    if step.action:
        title += f" [{step.action}]"
    return title

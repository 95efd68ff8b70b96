"""The options of reading a system, which every kind of file is given."""

from typing import Any, NamedTuple


class Choices(NamedTuple):
    """What the user says about a graph: the attributes to read, and where it starts."""

    label: str | None = None
    cost: str | None = None
    initial: Any = None
    is_robot: bool = False  # the file is named in a team's
    duration: str | None = None
    extensions: list[Any] | None = None  # takes the parts of a robot's world, which its team builds

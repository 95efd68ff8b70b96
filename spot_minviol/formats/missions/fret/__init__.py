"""The JSON that NASA's FRET exports, as a mission."""

from typing import Any

from ....model.spec import Spec


def is_fret(document: Any) -> bool:
    """Whether this parsed JSON is a project with its variables, or a bare list of requirements."""
    rows = document.get("requirements") if isinstance(document, dict) else document
    return isinstance(rows, list) and any(_is_requirement(row) for row in rows)


def _is_requirement(row: Any) -> bool:
    return isinstance(row, dict) and "ltl" not in row and ("reqid" in row or "fulltext" in row)


def read_fret(document: Any, path: str, component: str | None = None) -> list[Spec]:
    """The specs serve finite and infinite plans alike, and remember the project's signals and inputs."""
    from .project import specs_of

    return specs_of(document, path, component)

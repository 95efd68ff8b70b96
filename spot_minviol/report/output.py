"""A result in each output format."""

from ..model.result import Result
from .text import to_text

FORMATS = ("text", "json", "hoa", "dot", "html")


def formatted(result: Result, format: str) -> str:
    if format == "html":
        from .page import Entry, to_html

        return to_html([Entry(result.problem.system.title or "", result)])
    if format == "dot" and result.role == "strategy":
        from .machines import strategy_dot

        return strategy_dot(result)
    if format == "hoa" and result.role == "strategy":
        from ..formats.results.mealy import strategy_to_hoa

        return strategy_to_hoa(result)
    if format == "dot":
        from .graphs import plan_dot

        return plan_dot(result)
    if format == "json":
        from ..formats.results.plan_json import to_dict, to_json

        return to_json(to_dict(result))
    if format == "hoa":
        from ..formats.hoa.writer import plan_to_hoa

        return plan_to_hoa(result)
    return to_text(result)

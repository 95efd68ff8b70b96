"""Further sentences on what a strategy cannot guarantee: when a spec breaks, and what would save it."""

from ..model.result import Result
from . import sentences


def of_a_spec(result: Result, index: int) -> list[str]:
    why = result.explanations.get(index)
    if why is None:
        return []
    lines = []
    if why.least_bound is not None:
        steps = sentences.counted(int(why.least_bound), "step")
        lines.append(f"It could be guaranteed with a deadline of {steps}.")
    if why.broken_at is not None and not why.unsatisfiable:
        lines.append(f"The environment’s play breaks it at step {why.broken_at}.")
    return lines


def of_the_hard_specs(result: Result) -> list[str]:
    if result.hard_conflict is None or not result.defeats:
        return []
    remedies = next(iter(result.defeats.values())).remedies
    if remedies:
        named = " or ".join(f"`{each}`" for each in remedies)
        return [f"Assuming {named} would save the hard specs."]
    if "remedies" in result.hard_conflict.unproven:
        return ["It is unproven whether one more assumption would save the hard specs."]
    return []

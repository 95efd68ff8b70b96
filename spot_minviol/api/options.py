"""The options as a caller gives them."""

import os
from typing import Any
from warnings import warn

from ..base.errors import InputError, UnsupportedError
from ..formats.files import file_name
from ..model.declarations import declared_inputs
from ..model.problem import Options, Problem


def options_from(values: dict[str, Any]) -> Options:
    """`signals` may be the path of a file that declares them. Its inputs join the others."""
    path = values.get("signals")
    if not isinstance(path, str | os.PathLike):
        return Options.of(values)
    from ..formats.missions.reader import read_contents

    contents = read_contents(path, None)
    if not any(contents.declared):
        raise InputError("this file declares no signals", file_name(path))
    if contents.specs:
        warn(f"{file_name(path)}: signals= takes only its declarations, and not its specs", stacklevel=3)
    inputs = (*declared_inputs(values.get("inputs")), *contents.declared.inputs)
    return Options.of(values | {"signals": contents.declared.signals, "inputs": inputs})


def require_no_signals(problem: Problem) -> None:
    """For the paper's automata, in which comparisons would be unrelated propositions."""
    if problem.theory is not None:
        names = ", ".join(signal.name for signal in problem.theory.signals[:5])
        raise UnsupportedError(
            f"a weighted automaton has only propositions, and this mission has signals ({names}); use plan"
        )

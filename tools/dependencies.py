"""Prints the dependencies of pyproject.toml but for Spot, as a requirements file. Its arguments are extras.

pip does not know a Spot from conda or from source, and would write the PyPI copy over it.
"""

import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def of_extras(names: list[str]) -> Iterator[str]:
    for name in names:
        if name not in EXTRAS:
            sys.exit(f"There is no extra {name!r}. The extras are: {', '.join(EXTRAS)}.")
        for requirement in EXTRAS[name]:
            own_extras = re.fullmatch(rf"{PROJECT['name']}\[(.*)\]", requirement)
            if own_extras:
                yield from of_extras(own_extras[1].split(","))
            else:
                yield requirement


if __name__ == "__main__":
    for requirement in [*PROJECT["dependencies"], *of_extras(sys.argv[1:])]:
        if not requirement.startswith("spottl"):
            print(requirement)

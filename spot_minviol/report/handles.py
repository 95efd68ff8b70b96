"""Short names for specs, no two alike, and where each was written."""

import os
import re
from collections import Counter
from collections.abc import Sequence

from ..model.spec import Spec

_WIDEST, _WIDEST_ID = 48, 20


def clipped(text: str, width: int) -> str:
    """Formulas that differ often start alike, so the end is kept too."""
    return text if len(text) <= width else f"{text[: width * 2 // 3 - 1]}…{text[-(width // 3) :]}"


def places_of(specs: Sequence[Spec]) -> list[str | None]:
    """Such as rules.ltl:12. Folders are shown only where two files have the same name."""
    files = {spec.file for spec in specs if spec.file}
    bases = Counter(map(os.path.basename, files))
    short = {file: os.path.basename(file) if bases[os.path.basename(file)] == 1 else file for file in files}
    return [f"{short[spec.file]}:{spec.line}" if spec.file and spec.line else None for spec in specs]


def id_of(spec: Spec) -> str:
    """From a column such as "ID" or "Req. id" of its row. It is empty if the name says the same."""
    for heading, text in spec.notes.items():
        if re.fullmatch(r"(?i)((req(uirement)?|rule|spec)[\W_]*)?id", heading.strip()):
            return "" if text == spec.name else clipped(text, _WIDEST_ID)
    return ""


def handles_of(specs: Sequence[Spec]) -> list[str]:
    from unicodedata import normalize

    def handle(number: int, spec: Spec, place: str | None) -> str:
        if len(spec.name) <= _WIDEST:
            return spec.name
        if spec.ltl is None or not spec.name.startswith(spec.ltl):
            return clipped(spec.name, _WIDEST)
        return place or f"#{number} {clipped(spec.name, _WIDEST - 4)}"

    places = places_of(specs)
    handles = [handle(at + 1, spec, places[at]) for at, spec in enumerate(specs)]
    looks = [" ".join(normalize("NFKC", text).split()) for text in handles]
    counts = Counter(looks)
    return [text if counts[looks[at]] == 1 else f"{text} #{at + 1}" for at, text in enumerate(handles)]

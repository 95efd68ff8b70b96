"""The requirements of an export: their ids, their texts, and the components that they belong to."""

import re
from collections import Counter
from typing import Any, NamedTuple

from ....base.errors import InputError, UnsupportedError, shown, suggestion
from .formulas import Scope
from .variables import text_in

_NOTES = {
    "fulltext": "text", "rationale": "rationale", "comments": "comments", "parent_reqid": "parent",
    "status": "status",
}  # fmt: skip
_SUBJECT = re.compile(r"(?<!\w)(\w++)\s++shall\b", re.IGNORECASE)


class Requirement(NamedTuple):
    number: int  # in the file, from 1
    row: dict[str, Any]

    @property
    def id(self) -> str:
        return " ".join(text_in(self.row, "reqid").split()) or f"requirement {self.number}"

    @property
    def text(self) -> str:
        return text_in(self.row, "fulltext")

    @property
    def project(self) -> str:
        return text_in(self.row, "project")

    @property
    def semantics(self) -> dict[str, Any]:
        found = self.row.get("semantics")
        return found if isinstance(found, dict) else {}

    @property
    def component(self) -> str:
        """Empty if FRET did not parse the text."""
        return self._field("component_name") or self._field("component")

    @property
    def scope(self) -> Scope:
        scope = self.semantics.get("scope")
        kind = text_in(scope, "type") if isinstance(scope, dict) else ""
        mode = self._field("scope_mode_ft") or self._field("scope_mode")
        return Scope(kind or "null", mode)

    @property
    def notes(self) -> tuple[tuple[str, str], ...]:
        texts = {title: text_in(self.row, key) for key, title in _NOTES.items()}
        return tuple((title, text) for title, text in texts.items() if text)

    @property
    def formulas(self) -> tuple[str, str]:
        """For infinite runs, and for finite ones. An old export has only the second."""
        if self.semantics.get("probability_bound") or self.semantics.get("probability") == "bound":
            raise UnsupportedError("it is probabilistic")
        infinite, finite = self._field("ftInfAUExpanded"), self._field("ftExpanded")
        if not infinite and not finite:
            raise InputError("FRET has not formalised it")
        return infinite or finite, finite or infinite

    def _field(self, key: str) -> str:
        """Early versions of FRET put the user's words in bold italics."""
        return text_in(self.semantics, key).replace("<b><i>", "").replace("</i></b>", "")


def requirements_in(rows: list[Any]) -> list[Requirement]:
    """Without the headings, which have an id but say nothing."""
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict) or not {"reqid", "fulltext", "semantics"} & row.keys():
            raise InputError(f"entry {number} is no requirement of FRET: {shown(row)}")
    every = [Requirement(number, row) for number, row in enumerate(rows, 1)]
    return [each for each in every if each.text or each.semantics]


def of_component(requirements: list[Requirement], wanted: str | None) -> list[Requirement]:
    """With those whose component cannot be told, so that they are not dropped unseen."""
    owners = dict.fromkeys((each.project, each.component) for each in requirements if each.component)
    projects = Counter(component for _, component in owners)
    labels = {owner: owner[1] if projects[owner[1]] == 1 else "/".join(owner) for owner in owners}
    choices = ", ".join(map(shown, sorted(labels.values())))
    if wanted is None and len(labels) > 1:
        raise InputError(f"it has several components; pick one with --component or component=: {choices}")
    if wanted is None:
        return requirements
    if wanted not in labels.values():
        hint = suggestion(wanted, labels.values())
        raise InputError(f"it has no component {shown(wanted)}, only {choices or 'plain text'}{hint}")
    return [each for each in requirements if labels.get((each.project, _subject(each)), wanted) == wanted]


def _subject(requirement: Requirement) -> str:
    found = _SUBJECT.search(requirement.text)
    return requirement.component or (found[1] if found else "")


def distinct_names(ids: list[str]) -> list[str]:
    """FRET lets two requirements share an id. The second gets "(2)"."""
    taken, names = set(ids), []
    uses: Counter[str] = Counter()
    for given in ids:
        uses[given] += 1
        name, number = given, uses[given]
        while uses[given] > 1 and name in taken:
            name, number = f"{given} ({number})", number + 1
        taken.add(name)
        names.append(name)
    return names

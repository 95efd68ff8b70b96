"""The kinds of file that are known, by extension and then by content, and what each can hold."""

import re
from itertools import islice
from typing import NamedTuple

from ..base.errors import InputError
from ..logic.extended import extended_tree
from ..logic.parsing import parse_formula
from .files import PathLike, suffix

SYSTEM, MISSION = "system", "mission"
CSV_HEADER = r'(?im)(^|[,;\t])[" ]*(ltl|automaton)[" ]*($|[,;\t])'
SIGNALS_HEADER = r'(?im)^[" ]*signal[" ]*[,;\t](.*[,;\t])?[" ]*(type|min|max|values|input)[" ]*($|[,;\t])'
SPOT_FORMATS = r"\s*(/\*|HOA:|--ABORT--|never\b|D[RS]A\s|\d+\s+\d)"
_COMMENTS = r"(?:\s|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_HEAD = 1 << 16
# No other kind starts as these do, so they are read under any name.
_CLAIM_OR_DSTAR = rf"{_COMMENTS}(HOA:|never\b\s*\w*{_COMMENTS}\{{|D[RS]A\s+v2)"
_LBTT = r"(?:\s|/\*(?s:.*?)\*/)*+\d+\s+\d"
_TOML_KEY = r"""[\w"'-]++(?:[ \t]*\.[ \t]*[\w"'-]++)*+"""
_TOML_START = rf"""(?:\s|#.*+)*+(\[[ \t]*["']?(grid|labels)\b|{_TOML_KEY}[ \t]*=[^>=])"""
_CONTENT_LINE = r"(?m)^[ \t]*+[^#\s].*"


class Kind(NamedTuple):
    title: str
    holds: tuple[str, ...]
    suffixes: str
    start: str = "(?!)"  # matches where the text starts
    advice: str = ""


_IN_A_GRID = "name it as `map` in the [grid] table of a TOML file, which gives the start and the regions"
AUTOMATON = Kind(
    "an automaton", (SYSTEM,), ".hoa .never .dstar .lbtt", SPOT_FORMATS, "give it as a spec with -a"
)
JSON = Kind("JSON", (SYSTEM, MISSION), ".json .geojson", r'\s*(\{\s*["}]|\[\s*\{)')
TOML = Kind(
    "TOML", (SYSTEM, MISSION), ".toml", r"""(?m)(?s:.*?)^[ \t]*(\[+[ \t]*["'A-Za-z_]|[\w."'-]+[ \t]*=[^>=])"""
)
YAML = Kind(
    "YAML", (SYSTEM, MISSION), ".yaml .yml", rf"{_COMMENTS}(---|%YAML|!Ts\b|(- +)?[A-Za-z_]\w*:(\s|$))"
)
GRAPHML = Kind("GraphML", (SYSTEM,), ".graphml", r"\s*<(?s:.*?)(?<=<)graphml\b")
GML = Kind("GML", (SYSTEM,), ".gml", rf"(?:{_COMMENTS}(?:Creator|Version)\b.*+)*+{_COMMENTS}graph\s*\[")
DOT = Kind("Dot", (SYSTEM,), ".dot .gv", rf'(?i){_COMMENTS}(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]*)\s*\{{')
CSV = Kind("a spreadsheet", (MISSION,), ".csv .tsv")
WORKBOOK = Kind("a workbook", (MISSION,), ".xlsx .xlsm")
FORMULAS = Kind("a list of formulas", (MISSION,), ".ltl")
MOVINGAI = Kind("a MovingAI map, with no start or regions", (), "", r"\s*type\s+octile", _IN_A_GRID)
IMAGE = Kind(
    "an image",
    (),
    ".pgm .pbm .ppm .png .bmp .jpg .jpeg",
    r"P[1-6]\s+[\d#]",
    f"a ROS map has a YAML file; {_IN_A_GRID}",
)
_OLD_WORKBOOK = Kind(
    "a workbook in another format", (), ".xls .xlsb .ods .numbers", advice="save it as .xlsx or CSV"
)
_ARCHIVE = Kind("an archive", (), ".zip .gz .bz2 .xz", advice="unpack it first")
_PDF = Kind("a PDF", (), ".pdf", "%PDF-")
_BY_CONTENT = (
    GRAPHML, GML, DOT, MOVINGAI, IMAGE, _PDF, AUTOMATON, JSON, YAML,
    Kind("XML", (), ".gexf .osm .urdf .sdf", r"\s*<[?!A-Za-z]", "of XML, only GraphML is read"),
    Kind("a PRISM model", (), ".prism .nm .pm .jani", rf"{_COMMENTS}(mdp|dtmc)\s*\n", "it is not read"),
    Kind("PDDL", (), ".pddl", r"(?:\s|;.*+)*+\(define\b", "convert it to HOA"),
    Kind("an edge list", (), ".edgelist .adjlist", advice="read it with networkx, or list its edges in TOML"),
    Kind("a model for SMV or Spin", (), ".smv .pml", rf"{_COMMENTS}MODULE\s+main", "convert it to HOA"),
    Kind(
        "a Declare model", (), ".decl", rf"{_COMMENTS}(activity +\w|[A-Z][\w -]*\[[^]\n]+\] *\|[^|\n]*\|)",
        "write its rules as formulas, such as G(a -> F b) for Response[a, b]",
    ),
)  # fmt: skip
KINDS = (*_BY_CONTENT, TOML, CSV, WORKBOOK, FORMULAS, _OLD_WORKBOOK, _ARCHIVE)
_SIGNATURES = {
    b"PK\3\4": WORKBOOK, b"\xd0\xcf\x11\xe0": _OLD_WORKBOOK, b"\x1f\x8b": _ARCHIVE, b"%PDF-": _PDF,
    b"\x89PNG": IMAGE, b"\xff\xd8\xff": IMAGE, b"P5\n": IMAGE, b"P5\r": IMAGE, b"P6\n": IMAGE,
}  # fmt: skip
_READ = {
    SYSTEM: "HOA, TOML, JSON, YAML, GraphML, GML, Dot and GeoJSON",
    MISSION: "TOML, JSON, YAML, CSV, .xlsx and lists of formulas",
}


def by_suffix(path: PathLike) -> Kind | None:
    return next((kind for kind in KINDS if suffix(path) in kind.suffixes.split()), None)


def binary_kind(path: PathLike, data: bytes) -> Kind | None:
    found = next((kind for start, kind in _SIGNATURES.items() if data.startswith(start)), None)
    named = by_suffix(path)
    return named if found is WORKBOOK and named in (_OLD_WORKBOOK, _ARCHIVE) else found


def by_content(text: str) -> Kind | None:
    return next((kind for kind in _BY_CONTENT if re.match(kind.start, text[:_HEAD])), None)


def kind_of(path: PathLike, text: str, role: str) -> Kind:
    """Of text. A system in TOML, JSON or one of Spot's formats is known under the name of any other kind."""
    likely = _likely_kind(path, text, role)
    if role != SYSTEM:
        return likely
    if _is_automaton(text):
        return AUTOMATON
    if suffix(path) in (".toml", ".json"):
        return likely
    if re.match(JSON.start, text) and (likely is not YAML or _is_json(text)):
        return JSON
    return TOML if re.match(_TOML_START, text) else likely


def require_formulas(path: PathLike, text: str) -> None:
    """Names the kind of a file that is not read, in place of a complaint about its first line."""
    kind = by_content(text) or by_suffix(path)
    if kind and not kind.holds and not _are_formulas(_first_lines(text)):
        require_role(kind, MISSION)


def _is_automaton(text: str) -> bool:
    if re.match(_CLAIM_OR_DSTAR, text[:_HEAD]) and re.match(SPOT_FORMATS, text):
        return True
    # An edge list starts as LBTT does, but ends otherwise.
    return bool(re.match(_LBTT, text[:_HEAD])) and text[-_HEAD:].rstrip().endswith("-1")


def _is_json(text: str) -> bool:
    import json

    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _first_lines(text: str) -> list[str]:
    """Two, since the tag of a YAML file and the first line of an image are formulas too."""
    return [line[0] for line in islice(re.finditer(_CONTENT_LINE, text), 2)]


def _are_formulas(lines: list[str]) -> bool:
    try:
        for line in lines:
            formula = re.sub(r"^\s*[-+]?[\d.][\d.,eE+-]*\s*:", "", line)
            if not extended_tree(formula):
                parse_formula(formula)
    except InputError:
        return False
    return bool(lines)


def _likely_kind(path: PathLike, text: str, role: str) -> Kind:
    named, found = by_suffix(path), by_content(text)
    if role == SYSTEM and found is AUTOMATON and named in (TOML, JSON):
        return found
    if named is not None and named is not WORKBOOK:
        return named
    if role == SYSTEM:
        return found or (JSON if re.match(r"\s*\{", text) else TOML)
    if found is not None and not (found is AUTOMATON and not re.match(r"\s*(HOA:|never\b)", text)):
        return found
    if re.match(TOML.start, text):
        return TOML
    return CSV if re.search(CSV_HEADER, text) or re.search(SIGNALS_HEADER, text) else FORMULAS


def require_role(kind: Kind, role: str) -> None:
    if role not in kind.holds:
        other = (
            f"that is a {kind.holds[0]}, not a {role}"
            if kind.holds
            else f"a {role} is read from {_READ[role]}"
        )
        raise InputError(f"this is {kind.title}; {kind.advice or other}")

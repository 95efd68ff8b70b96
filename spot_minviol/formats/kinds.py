"""The kinds of file that are known, by extension and then by content, and what each can hold."""

import re
from typing import NamedTuple

from ..base.errors import InputError
from .files import PathLike, suffix

SYSTEM, MISSION = "system", "mission"
CSV_HEADER = r'(?im)(^|[,;\t])[" ]*(ltl|automaton)[" ]*($|[,;\t])'
SPOT_FORMATS = r"\s*(/\*|HOA:|--ABORT--|never\b|D[RS]A\s|\d+\s+\d)"
_COMMENTS = r"(?:\s|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_HEAD = 1 << 16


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
    """Of text. Spot's formats are known under any name, since no other starts as they do."""
    named, found = by_suffix(path), by_content(text)
    if role == SYSTEM and found is AUTOMATON and (named is None or SYSTEM in named.holds):
        return found if named in (None, TOML, JSON, AUTOMATON) or "HOA:" in text[:_HEAD] else named
    if named is not None and named is not WORKBOOK:
        return named
    if role == SYSTEM:
        return found or (JSON if re.match(r"\s*\{", text) else TOML)
    if found is not None and not (found is AUTOMATON and not re.match(r"\s*(HOA:|never\b)", text)):
        return found
    return TOML if re.match(TOML.start, text) else CSV if re.search(CSV_HEADER, text) else FORMULAS


def require_role(kind: Kind, role: str) -> None:
    if role not in kind.holds:
        other = (
            f"that is a {kind.holds[0]}, not a {role}"
            if kind.holds
            else f"a {role} is read from {_READ[role]}"
        )
        raise InputError(f"this is {kind.title}; {kind.advice or other}")

"""What the writer of a YAML file most likely meant, where YAML reads something else."""

import re
from warnings import warn

from ..base.errors import InputError, shown

STANDARD = "tag:yaml.org,2002:"
QUOTE_IT = 'put a formula in single quotes if it starts with one of ! [ { & * " or holds a colon'
_QUOTE_ROW = "put each row of a grid in quotes"
_ODD_SPACE = "[\xa0\u2000-\u200b\u202f\u3000]"
_ODD_SPACING = rf"[ -]*(?:\w+:)?({_ODD_SPACE})"
_CELLS = "[.#@GSOTW]"
# What a line may start with, and what to do about it. The first that fits is given.
_SLIPS = (
    (r"```", "remove the ``` lines, which belong to Markdown"),
    (r"[ -]*\t", "indent with spaces, not tabs"),
    (rf"(?:.*[\[,]| *-) +[#@]{_CELLS}+ *(?:[,\]]|$)|.*rows: *\[[#@]", _QUOTE_ROW),
    (r"[ -]*\w+:[^\s]", "put a space after the colon"),
    (r" *-\w+:", "put a space after the dash"),
    (r"[ -]*\w+ *=", "YAML has `key: value`, not `key = value`"),
    (r" *[–—•]", "an item of a list starts with a plain '-'"),
    (r'.*: +"[^"]*\\', "a backslash is an escape in double quotes, so use single ones"),
    (r"""[ -]*\w+: +("[^"]*|'[^']*)$""", "a quote is not closed"),
    (r"""[ -]*(?!ltl)\w+: +[^\s"'\[{].*:(\s|$)""", "put text in quotes if it holds a colon"),
    (r"""[ -]*(ltl: +(?!'[^']*'$|"[^"]*"$)([!\[{&*"']|.*:(\s|$))|\{.*ltl:)""", QUOTE_IT),
)


def lines_of(text: str) -> list[str]:
    """As YAML counts them."""
    return re.split("[\n\x85\u2028\u2029]", text)


def syntax_error(problem: str, text: str, suspects: list[int]) -> InputError:
    """`suspects` are lines, the likeliest first. The parser often stops a line after the slip."""
    lines = lines_of(text)
    suspects = [number for number in suspects if 1 <= number <= len(lines)]
    for number in suspects:
        if odd_spacing := odd_space_error(lines[number - 1], number):
            return odd_spacing
    for pattern, advice in _SLIPS:
        for number in suspects:
            if re.match(pattern, lines[number - 1][:1000]):
                return InputError(f"bad YAML: {problem}; {advice}", line=number)
    advice = "check how this line and the one above are indented, and that brackets and quotes are closed"
    return InputError(f"bad YAML: {problem}; {advice}", line=suspects[0] if suspects else None)


def odd_space_error(text: str, line: int) -> InputError | None:
    """Text that is pasted from a page often has spaces that YAML takes for letters."""
    found = re.match(_ODD_SPACING, text)
    if not found:
        return None
    from unicodedata import name

    space = f"{name(found[1]).lower()} (U+{ord(found[1]):04X})"
    return InputError(f"bad YAML: this line has a {space}; type a plain space in its place", line=line)


def tag_error(tag: str, is_root: bool, line: int) -> InputError:
    if tag == "!Markov":
        return InputError("this is a Markov model of LOMAP, and chance is not planned for", line=line)
    if tag.startswith(STANDARD + "python/"):
        advice = "it stands for a Python object, so save plain values, as yaml.safe_dump does"
    elif is_root:
        advice = "of tagged files, only LOMAP's !Ts is read"
    elif tag.startswith(STANDARD):
        advice = f"write text or a number without it, or {QUOTE_IT}"
    else:
        advice = QUOTE_IT
    return InputError(f"YAML takes {shown(tag.removeprefix(STANDARD))} for a tag; {advice}", line=line)


def require_no_lost_rows(rows: list[object], lines: list[str], first_line: int, in_brackets: bool) -> None:
    """A row of a grid that starts with a wall is a comment to YAML. `lines` are those of the list."""
    widths = {len(row) for row in rows if isinstance(row, str)}
    for number, line in enumerate(lines, first_line):
        found = re.search(rf"(?:^|[\s,\[])(#{_CELLS}*+)\s*+(?:[,\]#]|$)", line)
        if not found:
            continue
        before = line[: found.start(1)]
        fits = not widths or len(found[1]) in widths
        is_item = before.strip() == "-" and None in rows
        cause = f"YAML takes {shown(found[1])} for a comment; {_QUOTE_ROW}"
        if is_item or (fits and in_brackets and not before.lstrip().startswith("#")):
            raise InputError(cause, line=number)
        if fits and not before.strip():
            warn(f"line {number}: {cause}, after a dash", stacklevel=2)

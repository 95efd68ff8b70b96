"""Numbers, and yes and no, as people type them."""

import re

from ...base.errors import InputError, shown

YES = ("yes", "y", "true", "t", "1", "1.0", "x", "on")
NO = ("no", "n", "false", "f", "0", "0.0", "off")


def is_yes(text: str, key: str) -> bool:
    word = text.strip().lower()
    if word not in YES + NO:
        raise InputError(f"{key} must be yes or no, not {shown(text)}")
    return word in YES


def priority(text: str) -> int | str:
    """What is no whole number stays text, for the spec to refuse."""
    number = re.fullmatch(r"([-+]?[0-9]{1,18})(?:[.,]00?)?", text.strip().replace("−", "-"))
    return int(number[1]) if number else text


def is_zero(text: str) -> bool:
    return bool(re.fullmatch(r"0+(\.0*)?", text))


def has_decimal_comma(text: str) -> bool:
    return bool(re.fullmatch(r"[\d. ]*,(\d{1,2}|\d{4,})|0,\d+", text))


def may_be_thousands(text: str, marks: str) -> bool:
    return bool(re.fullmatch(rf"[1-9]\d{{0,2}}[{marks}]\d{{3}}", text))


def amount(text: str, doubtful_marks: str) -> str:
    """With a decimal point and no grouping. A doubtful mark may set off decimals or thousands."""
    if may_be_thousands(text, doubtful_marks):
        whole, part = re.split("[.,]", text)
        raise InputError(f"{text} is ambiguous: write {whole}{part}, or {text}0 for a decimal")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([., '\xa0\u202f])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d+)?", text)
    if grouped and (grouped[2] != "." or grouped[3] or grouped[1].count(".") > 1):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    return text.replace(",", ".") if re.fullmatch(r"-?\d*,\d+([eE][-+]?\d+)?", text) else text

"""Numbers as people write them, with either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from broodline.readers.tables.grid import Cell

FOOTNOTES = "*†‡§¹²³⁴⁵⁶⁷⁸⁹⁰ᵃᵇᶜᵈᵉ"
_SPELLINGS = str.maketrans("\u2212\u2013\u2019\u066b", "--'.")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    whole = grouped if decimal == "." else grouped.partition("|")[0]
    return re.compile(
        rf"([-+]?(?:(?:{whole}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+))(?:[eEdD]([-+]?\d+))? ?(%?)"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@lru_cache(maxsize=65536)
def parse_number(cell: Cell, decimal: str) -> float | None:
    """The finite number in `cell`, or None. 12% is 0.12; footnote marks and [ ] are ignored."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if cell.isdecimal() and len(cell) < 20:
        return float(cell)
    text = cell.translate(_SPELLINGS).rstrip(FOOTNOTES + " ").lstrip("'")
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    if text[:1] + text[-1:] == "[]" or text[:2] + text[-1:] == '=""':
        text = text[1:-1].lstrip('"')
    match = _PATTERNS[decimal].fullmatch(text)
    if not match:
        return None
    digits = re.sub(rf"[^-\d{decimal}]", "", match[1]).replace(",", ".")
    value = float(f"{digits}e{match[2] or 0}") / (100 if match[3] else 1)
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    """Whether `cell` is a number under either decimal mark."""
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def is_ambiguous(cell: Cell) -> bool:
    """Whether the two decimal marks give two values, as for 1,234 and 1.234."""
    if not isinstance(cell, str) or cell.isdecimal():
        return False
    point, comma = parse_number(cell, "."), parse_number(cell, ",")
    return point is not None and comma is not None and point != comma


def shown_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that most of the cells which allow only one of them allow."""
    lead = sum(
        (parse_number(cell, ".") is not None) - (parse_number(cell, ",") is not None)
        for cell in cells
        if isinstance(cell, str) and ("." in cell or "," in cell)
    )
    return None if lead == 0 else "." if lead > 0 else ","


def customary_mark(cells: Iterable[Cell], delimiter: str) -> str | None:
    """The decimal mark of a column such as 1,234 and 12,500, if custom leaves no real doubt.

    Whole numbers in the hundreds beside them show that the mark groups thousands. Files with
    commas between cells have decimal points, and those with semicolons mostly do not.
    """
    texts = [cell for cell in cells if isinstance(cell, str)]
    marks = {"," if "," in text else "." for text in texts if is_ambiguous(text)}
    hundreds = any(re.fullmatch(r"[1-9]\d\d", text) for text in texts)
    if delimiter == ",":
        return "."
    if delimiter == ";":
        return "," if marks == ({"."} if hundreds else {","}) else None
    if marks == {","}:
        return "." if hundreds else None
    return "." if marks == {"."} and not hundreds else None

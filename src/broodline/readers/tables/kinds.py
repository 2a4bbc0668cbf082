"""Tell figures from words, which is how a table is told from the prose around it."""

import re
from functools import lru_cache

from broodline.readers.tables.dates import parse_moment
from broodline.readers.tables.grid import Cell, Row
from broodline.readers.tables.missing import is_missing
from broodline.readers.tables.numbers import is_number


@lru_cache(maxsize=65536)
def is_figure(cell: Cell) -> bool:
    """Whether `cell` is a number, a year, a date or an age such as 10+."""
    if not isinstance(cell, str):
        return True
    return is_number(cell.rstrip("+ ")) or parse_moment(cell) is not None


def is_word(cell: Cell) -> bool:
    """Whether `cell` holds something, and not a figure."""
    return not is_missing(cell) and not is_figure(cell)


def is_comment(row: Row) -> bool:
    """Whether `row` begins with a comment sign. #N/A is not one."""
    first = row[0] if row else ""
    return isinstance(first, str) and bool(re.match(r"#|//|% ", first)) and not is_missing(first)

"""Column names from the rows above a table's figures."""

import re
from collections import Counter

from broodline.readers.tables.grid import Cell, Row, at, filled, text_of
from broodline.readers.tables.kinds import is_comment
from broodline.readers.tables.names import key, names_dates, names_years

_PLACEHOLDER = re.compile(r"(?i)(v|column ?|field|\.\.\.|unnamed: )\d+(_level_\d+)?")
_MOST_ROWS = 4


def is_placeholder(cell: Cell) -> bool:
    """Whether a program made this name up: V1, Column1, Unnamed: 1."""
    return bool(_PLACEHOLDER.fullmatch(text_of(cell)))


def header_rows(above: list[Row], used: list[int], anchor: int) -> list[Row]:
    """Of the rows `above` the figures, those that name the `used` columns, top first."""
    plain = [row for row in above if not is_comment(row) and _could_name(row, used)]
    if not plain:
        last = [row for row in above if is_comment(row) and len(filled(row)) >= len(used)][-1:]
        return [[text_of(row[0]).lstrip("#/% ") or "#", *row[1:]] for row in last]
    rows = [plain.pop()]
    while plain and len(rows) < _MOST_ROWS and _adds_to(plain[-1], rows, used, anchor):
        rows.insert(0, plain.pop())
    return rows


def _could_name(row: Row, used: list[int]) -> bool:
    """A title is one cell at the left; a rule is only dashes."""
    cells = [column for column in filled(row) if key(text_of(row[column])) or row[column] == "%"]
    return bool(cells) and (len(used) == 1 or cells[-1] > used[0])


def _adds_to(upper: Row, rows: list[Row], used: list[int], anchor: int) -> bool:
    """Whether `upper` is part of the header, not a title or a line such as 'Source, DFO'."""
    if all(is_placeholder(upper[column]) for column in filled(upper)):
        return False
    if at(upper, used[0]) == "":
        return True
    names = [" ".join(parts) for parts in column_parts(rows, used)]
    label, over = names[used.index(anchor)], text_of(at(upper, anchor))
    if names_years(label) or names_dates(label) or key(label) == "age":
        return key(over) in ("brood", "return", "run", "age") or (
            names_years(over) and len(over) < 16 and len(filled(upper)) >= len(used) / 2
        )
    covers = all(at(upper, column) != "" for column in used)
    return covers or not label or (len(set(names)) < len(names) and over != "")


def column_parts(rows: list[Row], used: list[int]) -> list[tuple[str, ...]]:
    """What each header row says of each used column.

    A name in an upper row also covers the columns to its right that are named only below it,
    as a merged cell does.
    """
    parts: dict[int, list[str]] = {column: [] for column in used}
    starts: set[int] = set()
    for level, row in enumerate(rows):
        carried = ""
        for column in range(used[-1] + 1):
            text = text_of(at(row, column))
            text = "" if text.startswith("Unnamed: ") else text
            below = any(at(lower, column) != "" for lower in rows[level + 1 :])
            if text:
                starts.add(column)
            elif below and column not in starts:
                text = carried
            carried = "" if names_years(text) or key(text) == "brood" else text
            if text and column in parts and text not in parts[column]:
                parts[column].append(text)
    return [tuple(parts[column]) for column in used]


def distinct_names(parts: list[tuple[str, ...]]) -> list[str]:
    """One name a column. An unnamed one is numbered, and so is the second of a name."""
    seen: Counter[str] = Counter()
    names = []
    for position, column in enumerate(parts, 1):
        name = " ".join(column) or f"column {position}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names

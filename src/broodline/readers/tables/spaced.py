"""Whitespace-separated text, where names hold spaces and an empty cell leaves no mark."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from broodline.errors import InputError
from broodline.readers.tables.dates import parse_moment
from broodline.readers.tables.grid import Row, tidy
from broodline.readers.tables.kinds import is_comment, is_figure, is_word
from broodline.readers.tables.names import names_years

# Quoted text; a number that the next one's minus sign touches (-99.9-99.9); any other word.
_TOKEN = re.compile(r'"[^"]*"|-?\d+(?:\.\d+)?(?=-\d+\.\d+(?:-|\s|$))|[^ \t]+')
_LEADS = {"brood", "return", "run", "total", "spawning", "natural"}
Span = tuple[int, int]


def tokens(line: str) -> list[str]:
    """The words of a line, without quotes or a closing comment."""
    return [tidy(match[0].strip('"')) for match in _matches(line)]


def _matches(line: str) -> list[re.Match[str]]:
    return list(_TOKEN.finditer(re.sub(r"(?<=\d)\s+# .*", "", line.expandtabs())))


def split_spaced(lines: list[str], name: str) -> Iterator[tuple[int, Row]]:
    """Rows with their line numbers. A line of prose stays one cell."""
    split = [tokens(line) for line in lines]
    shapes = Counter(_shape(row) for row in split if len(row) > 1 and not is_comment(list(row)))
    figures = Counter({shape: n for shape, n in shapes.items() if "9" in shape})
    if not figures:
        yield from ((number, [tidy(line)]) for number, line in enumerate(lines, 1))
        return
    shape = max(figures, key=lambda found: (figures[found] * found.count("9") ** 2, len(found)))
    width = len(shape)
    rows = [_joined(row) if _shape(row) == shape else row for row in split]
    if _words_are_cells(split, shape):
        rows, width = split, next(len(row) for row in split if _shape(row) == shape)
    full = [i for i, row in enumerate(split) if _shape(row) == shape and len(rows[i]) == width]
    spans = _column_spans([lines[i] for i in full], width)
    for index, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if not row or (len(row) == width and not is_comment(list(row)) and index >= full[0]):
            cells = row if not _is_prose(row, shape) or index < full[-1] else [tidy(line)]
        elif index < full[0] and width > 4 and len(row) == 2 and all(map(parse_moment, row)):
            cells = [f"Years {row[0]} to {row[1]}"]  # NOAA PSL's first line
        elif is_comment(list(row)) or _is_prose(row, shape) or _heads(row, shape):
            cells = _header(line, width, spans) if index < full[-1] else [tidy(line)]
        else:
            cells = _ragged(line, row, width, spans, f"{name}, line {index + 1}", index > full[-1])
        yield index + 1, list(cells)


def _joined(row: list[str]) -> list[str]:
    runs = groupby(row, key=is_word)
    return [cell for wordy, run in runs for cell in ([" ".join(run)] if wordy else run)]


def _shape(row: list[str]) -> str:
    """'a99' for a name, of however many words, and two figures."""
    return "".join("a" if is_word(cell) else "9" for cell in _joined(row))


def _words_are_cells(split: list[list[str]], shape: str) -> bool:
    """Whether neighbouring words are separate columns: every row and a header have as many."""
    lengths = {len(row) for row in split if _shape(row) == shape}
    headers = {len(row) + extra for row in split if _shape(row) == "a" for extra in (0, 1)}
    exact = any(len(row) == len(shape) for row in split if _shape(row) == "a")
    return len(lengths) == 1 and lengths <= headers and not exact


def _is_prose(row: list[str], shape: str) -> bool:
    return sum(map(is_word, row)) > max(shape.count("a") * 4, sum(map(is_figure, row)))


def _heads(row: list[str], shape: str) -> bool:
    return is_word(row[0]) and (
        shape[0] == "9" or names_years(" ".join(row)) or not any(map(is_figure, row))
    )


def _column_spans(lines: list[str], width: int) -> list[Span] | None:
    """Where each column starts and ends, if the rows are aligned."""
    spans: list[Span] = []
    for start, end in sorted({match.span() for line in lines for match in _matches(line)}):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    return spans if len(spans) == width else None


def _by_position(line: str, spans: list[Span]) -> list[list[str]]:
    """The words of `line` under the column that each overlaps most, or is nearest."""
    columns: list[list[str]] = [[] for _ in spans]
    for match in _matches(line):
        overlaps = [min(end, match.end()) - max(start, match.start()) for start, end in spans]
        columns[overlaps.index(max(overlaps))].append(match[0].strip('"'))
    return columns


def _header(line: str, width: int, spans: list[Span] | None) -> list[str]:
    """A line of words as `width` names, if it can be so read; otherwise as one cell."""
    sign = re.match(r"\s*(#+|//|%)?", line)
    assert sign is not None
    text = " " * sign.end() + line[sign.end() :]
    row = tokens(text)
    phrases = re.sub(rf"(?i)\b({'|'.join(_LEADS)}) (?=\w)", "\\1\u00a0", text)
    phrases = re.sub(r" (?=[(\[])|(?<=\b[Aa]ge) (?=\d)", "\u00a0", phrases)
    readings = [[tidy(part) for part in re.split(r"\s{2,}|\t", text.strip())], row, tokens(phrases)]
    if len(row) == width - 1 > 1 and not names_years(text):
        readings.append(["", *row])  # no name over the years, or over R's row numbers
    if spans and names_years(text) and len(row) <= 3 * width and len(readings[0]) > 1:
        readings.append([" ".join(column) for column in _by_position(text, spans)])
    names = next((reading for reading in readings if len(reading) == width), None)
    if names is None:
        return [tidy(line)]
    return [f"# {names[0]}", *names[1:]] if sign[1] else names


def _ragged(
    line: str, row: list[str], width: int, spans: list[Span] | None, place: str, last: bool
) -> list[str]:
    """A row of figures with too few or too many cells."""
    if len(row) == 1:
        return row
    if len(row) > width and all(map(is_word, row[width:])):
        return row[:width]  # a remark at the end
    if spans and len(row) < width:
        columns = _by_position(line, spans)
        if columns[0] and all(len(column) <= 1 for column in columns):
            return ["".join(column) for column in columns]
    if last and width >= 13 > len(row):
        return row  # the months of an unfinished year
    raise InputError(
        f"{place} has {len(row)} values where other lines have {width}, so their columns are "
        "unclear. Write NA for a missing value, or save the table as CSV."
    )

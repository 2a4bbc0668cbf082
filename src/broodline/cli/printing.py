"""Text for the terminal. Users' text is printed as it is, never as markup."""

import math
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from broodline.words import number

_GAP = 2  # spaces between columns
_PROSE = 20  # the least width of a column of sentences


def _printable(text: object) -> str:
    return "".join(c if c.isprintable() or c == "\n" else " " for c in str(text))


def say(*paragraphs: str) -> None:
    """Print paragraphs to standard output, wrapped only on a terminal."""
    console = Console()
    for paragraph in paragraphs:
        console.print(Text(_printable(paragraph)), soft_wrap=not console.is_terminal)


def say_notes(notes: Iterable[str]) -> None:
    """Print what was read, dropped or assumed, to standard error."""
    for note in notes:
        print(f"Note: {_printable(note)}", file=sys.stderr)


def _cell(value: object) -> str:
    if value is None or value != value:
        return "-"
    if isinstance(value, float):
        return number(value, 4) if math.isfinite(value) else f"{value}"
    return _printable(value)


class _Column(NamedTuple):
    name: str
    cells: list[str]
    words: bool

    @property
    def prose(self) -> bool:
        """Whether its cells may be wrapped. A number or a key never is."""
        return self.words and any(" " in cell and cell_len(cell) > _PROSE for cell in self.cells)

    @property
    def least(self) -> int:
        """The width that it needs, with its heading wrapped between words."""
        cells = [_PROSE] if self.prose else map(cell_len, self.cells)
        return max([1, *cells, *map(cell_len, self.name.split())])


def _blocks(columns: list[_Column], width: int) -> list[list[_Column]]:
    """As many columns as fit side by side. Each block starts with the first, as in R."""
    blocks = [columns[:2]]
    for column in columns[2:]:
        if sum(each.least + _GAP for each in blocks[-1]) + column.least > width:
            blocks.append(columns[:1])
        blocks[-1].append(column)
    return blocks


def _table(columns: list[_Column], width: int) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    tight = sum(max(map(cell_len, [c.name, *c.cells])) + _GAP for c in columns) - _GAP > width
    for column in columns:
        table.add_column(
            Text(textwrap.fill(column.name, column.least) if tight else column.name),
            justify="left" if column.words else "right",
            no_wrap=not column.prose and column.least < width // 2,
            overflow="fold",
        )
    for row in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*map(Text, row))
    return table


def say_table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Print a table to standard output. None and NaN print as a dash."""
    body, columns = [list(row) for row in rows], []
    for index, name in enumerate(header):
        values = [row[index] for row in body]
        words = any(isinstance(value, str) for value in values)
        columns.append(_Column(_cell(name), [_cell(value) for value in values], words))
    console = Console(width=None if sys.stdout.isatty() else 240)
    for index, block in enumerate(_blocks(columns, console.width)):
        console.print()
        if title and not index:
            console.print(Text(_printable(title), style="bold"))
        console.print(_table(block, console.width))

"""Text for the terminal. Users' text is printed as it is, never as markup."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from broodline.words import number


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


def _cell(value: object) -> Text:
    if value is None or value != value:
        return Text("-")
    return Text(number(value, 4) if isinstance(value, float) else _printable(value))


def say_table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Print a table to standard output. None and NaN print as a dash."""
    body = [list(row) for row in rows]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, name in enumerate(header):
        words = any(isinstance(row[index], str) for row in body)
        table.add_column(_cell(name), justify="left" if words else "right", overflow="fold")
    for row in body:
        table.add_row(*map(_cell, row))
    console = Console(width=None if sys.stdout.isatty() else 240)
    console.print()
    if title:
        console.print(Text(_printable(title), style="bold"))
    console.print(table)

"""The options that say which part of a user's file to read, and how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Selection:
    """The table options, under the names that commands and functions share."""

    stock: str | None = None
    column: str | None = None
    where: Mapping[str, object] | Sequence[str] | str | None = None
    sheet: str | None = None
    span: tuple[int | None, int | None] | str | None = None
    months: tuple[int, int] | int | str | None = None
    year_column: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    missing: Sequence[str | float] | str | float | None = None

"""A record: one value a year, from any table that holds one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from broodline.errors import InputError
from broodline.readers import monthly
from broodline.readers.broods.columns import is_brood_table, spawner_columns
from broodline.readers.selection import Selection
from broodline.readers.tables.names import key, words
from broodline.readers.tables.picking import stock_columns
from broodline.readers.tables.read import EVERYTHING, read_table
from broodline.readers.tables.repeats import refuse_several_stocks, single_rows, unfit_rows
from broodline.readers.tables.table import Table
from broodline.readers.tables.years import (
    every_year,
    in_span,
    read_moments,
    year_column,
    year_columns,
    years_down,
)
from broodline.words import year_spans


@dataclass(frozen=True, eq=False)
class Record:
    """`values` has every year from the first to the last, NaN in gaps, and the column's name."""

    values: pd.Series
    name: str
    notes: list[str]


def read_record(source: Any, selection: Selection = EVERYTHING) -> Record:
    """One value a year from a file, DataFrame or Series; monthly values are averaged."""
    table = years_down(read_table(source, selection))
    values, column = _by_year(table, selection)
    values = values.dropna()
    if values.empty:
        raise InputError(
            f"{table.name} has no year with a value of {column}. Choose another column or stock."
        )
    values = values[in_span(table, values.index.to_numpy(), selection)]
    values = every_year(values.index.to_numpy(), values.to_numpy(), column)
    stock = table.stock or ""
    name = column if set(words(stock)) <= set(words(column)) else f"{stock} {column}"
    gaps = year_spans(values.index[values.isna()])
    read = f"Read {name} for {year_spans(values.index)} from {table.name}"
    read += f", with no value for {gaps}." if gaps else "."
    return Record(values, name, [read, *table.notes])


def _by_year(table: Table, selection: Selection) -> tuple[pd.Series, str]:
    """The values by year, and what to call them."""
    year = year_column(table, selection)
    years, months = read_moments(table, year)
    across = monthly.month_columns(table, year) if selection.column is None else {}
    if across:
        by_month = monthly.wide_months(table, years, across)
        return monthly.yearly_means(table, by_month, selection), table.stock or table.title
    month = monthly.month_column(table, year)
    if month:
        months = monthly.read_months(table, month)
    if len(np.unique(13 * years + months)) < len(years):
        refuse_several_stocks(table)
    column = _value_column(table, selection, [year, month], by_month=bool(month))
    name = column if table.parts[column] else table.stock or table.title
    if _is_monthly(years, months):
        by_month = monthly.long_months(table, years, np.maximum(months, 1), column)
        return monthly.yearly_means(table, by_month, selection), name
    if selection.months is not None:
        raise InputError(f"{table.name} has one value of {name} a year. Leave out --months.")
    values = table.numbers(column)
    rows = single_rows(table, years, values[:, None])
    return pd.Series(values[rows], index=years[rows]), name


def _is_monthly(years: np.ndarray, months: np.ndarray) -> bool:
    """Whether years mostly have several months. A second date in one year is a repeat."""
    return len(np.unique(13 * years + months)) >= 2 * len(np.unique(years))


def _value_column(
    table: Table, selection: Selection, times: list[str | None], *, by_month: bool
) -> str:
    if selection.column is not None:
        return table.choose(selection.column)
    labels = {*times, *year_columns(table), *stock_columns(table), unfit_rows(table)[0]}
    found = [c for c in table.columns if c not in labels and table.is_numeric(c)]
    found = [column for column in found if not _is_label(table, column)] or found
    if not found:
        # Reading the only other column says what is wrong with it.
        found = [column for column in table.columns if column not in times]
        if len(found) != 1:
            raise InputError(
                f"{table.name} has no column of numbers beside its years. "
                f"Its columns are: {', '.join(table.columns)}."
            )
    if len(found) == 1:
        return found[0]
    anomalies = [column for column in found if "anom" in key(column)]
    likely = anomalies if by_month else spawner_columns(table) if is_brood_table(table) else []
    if len(likely) == 1:
        what = "anomalies" if by_month else "spawners of this brood table"
        table.note(f"Took the {what}, {likely[0]}; --column names another column.")
        return likely[0]
    raise InputError(
        f"{table.name} has several columns of numbers. Name one with --column. "
        f"Choose from: {', '.join(found)}."
    )


def _is_label(table: Table, column: str) -> bool:
    """Whether a column of numbers is a code, the same in every row, or the rows' numbers."""
    texts = table.texts(column)
    counting = not table.parts[column] and texts[0] in ("0", "1") and len(set(texts)) == len(texts)
    return counting or len(set(texts)) == 1 or words(column)[-1:] in (("id",), ("code",))

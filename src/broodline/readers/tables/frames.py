"""A DataFrame or Series as a grid of cells."""

from numbers import Real
from typing import Any

import pandas as pd

from broodline.readers.tables.dates import run_like_years
from broodline.readers.tables.grid import Cell, Grid, Row, text_of
from broodline.readers.tables.header import is_placeholder
from broodline.readers.tables.names import names_years
from broodline.readers.tables.workbooks import as_cell


def frame_grid(source: pd.DataFrame | pd.Series) -> Grid:
    """The cells under their labels. The index is a column if it is named or holds years."""
    is_series = isinstance(source, pd.Series)
    frame = (
        source.to_frame("value" if source.name is None else str(source.name))
        if is_series
        else source
    )
    levels = range(frame.columns.nlevels)
    header = [[_cell(label) for label in frame.columns.get_level_values(n)] for n in levels]
    columns = [[_cell(value) for value in frame.iloc[:, n]] for n in range(frame.shape[1])]
    # pandas numbers the columns, or calls them Unnamed, when it has not found the header.
    numbered = header[0] == list(range(len(columns)))
    headed = not numbered and 2 * sum(map(is_placeholder, header[-1])) < max(len(columns), 2)
    dated = not is_series and any(names_years(text_of(label)) for label in header[-1])
    for level in reversed(range(frame.index.nlevels)):
        cells = [_cell(value) for value in frame.index.get_level_values(level)]
        label = frame.index.names[level]
        if is_series and frame.index.nlevels == 1 and not names_years(str(label)):
            label = label if str(label).casefold() == "age" else "year"
        elif label is None and not dated and run_like_years(cells):
            label = "year"
        elif label is None and pd.api.types.is_numeric_dtype(frame.index):
            continue
        columns.insert(0, cells)
        header = [["" if row is not header[-1] else str(label or ""), *row] for row in header]
    header = [] if numbered else header
    rows: list[Row] = [*header, *map(list, zip(*columns, strict=True))]
    kept = {n: row for n, row in enumerate(rows, 1 - len(header)) if any(c != "" for c in row)}
    return Grid(
        name="The Series" if is_series else "The DataFrame",
        rows=list(kept.values()),
        lines=list(kept),
        unit="row",
        header_rows=len(header) if headed else None,
    )


def _cell(value: Any) -> Cell:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, pd.Period):
        return (
            float(value.year) if value.freqstr[0] in "YA" else f"{value.year}-{value.month:02}-01"
        )
    return as_cell(
        float(value) if isinstance(value, Real) and not isinstance(value, bool) else value
    )

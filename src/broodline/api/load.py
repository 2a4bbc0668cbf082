"""`load`: a stock, from whatever describes one."""

from collections.abc import Mapping
from typing import Any

from broodline.readers.selection import Selection
from broodline.readers.stocks import read_stock
from broodline.stock.schema import Stock


def load(source: Any, *, set: Mapping[str, Any] | None = None, **table: Any) -> Stock:
    """The stock that `source` describes, with the keys in `set` changed."""
    return read_stock(source, Selection(**table), dict(set or {}))

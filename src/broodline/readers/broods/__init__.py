"""Brood tables and plain spawner-recruit tables."""

from broodline.readers.broods.columns import is_brood_table
from broodline.readers.broods.read import read_all_broods, read_broods, stock_names

__all__ = ["is_brood_table", "read_all_broods", "read_broods", "stock_names"]

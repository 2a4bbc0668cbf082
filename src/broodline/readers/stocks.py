"""Work out what kind of STOCK a source is, and read it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from broodline.readers.complete import complete
from broodline.readers.draft import Draft
from broodline.readers.selection import Selection
from broodline.stock.file import parse_keys, preset
from broodline.stock.schema import Stock


def read_stock(source: Any, selection: Selection, overrides: Mapping[str, Any]) -> Stock:
    """The stock that `source` describes, with the `overrides` applied."""
    if isinstance(source, Stock) or not Path(source).exists():
        stock = source if isinstance(source, Stock) else preset(str(source))
        return stock.replace(overrides) if overrides else stock
    path = Path(source) / "Report.sso" if Path(source).is_dir() else Path(source)
    text = path.read_text(encoding="utf-8", errors="replace")
    if path.suffix == ".toml":
        return complete(Draft(parse_keys(text)), overrides)
    from broodline.readers.synthesis import read_report

    return complete(read_report(text, path), overrides)

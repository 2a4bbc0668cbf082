"""From a reader's draft and the user's overrides to a stock."""

from collections.abc import Mapping
from typing import Any

from broodline.readers.draft import Draft
from broodline.stock.overrides import apply_overrides, plain
from broodline.stock.schema import Stock, stock_from
from broodline.stock.section import Section, subsection


def is_given(keys: Mapping[str, Any], key: str) -> bool:
    """Whether `keys` hold the dotted `key`, or an alternative to it or to a table above it."""
    section: type[Section] | None = Stock
    table: Any = keys
    for part in key.partition("[")[0].split("."):
        if section is None or part not in section.model_fields or not isinstance(table, Mapping):
            return True
        if part not in table:
            rivals = {rival for group in section.alternatives if part in group for rival in group}
            return bool(rivals & set(table))
        section, table = subsection(section, part), table[part]
    return True


def complete(draft: Draft, overrides: Mapping[str, Any]) -> Stock:
    """The stock of `draft`.

    Overrides that supply what it lacks come before the recruitment curve is resolved, and take
    the place of the draft's defaults. The others change the resolved stock.
    """
    supplied = {
        key: value
        for key, value in overrides.items()
        if "[" not in str(key) and plain(value) not in (None, "")
        if not is_given(draft.keys, str(key))
    }
    keys = apply_overrides(Stock, draft.keys, supplied)
    for default in draft.defaults:
        if not is_given(keys, default.key):
            keys = apply_overrides(Stock, keys, {default.key: default.value})
            keys["assumptions"] = [*keys.get("assumptions", ()), *filter(None, [default.note])]
    rest = {key: value for key, value in overrides.items() if key not in supplied}
    stock = stock_from(keys, {})
    return stock.replace(rest) if rest else stock

"""A stock's keys as TOML that a person can read."""

import re
import textwrap
from typing import Any

import tomli_w

_NUMBER_LIST = re.compile(r"^( *[\w.]+ = )\[\n((?: +[-+\d.e]+,\n)+) *\]$", re.MULTILINE)


def _reflow(match: re.Match[str]) -> str:
    key, entries = match[1], " ".join(match[2].split())
    if len(key) + len(entries) < 98:
        return f"{key}[{entries[:-1]}]"
    lines = textwrap.fill(
        entries, 100, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )
    return f"{key}[\n{lines}\n]"


def to_toml(keys: dict[str, Any]) -> str:
    """TOML, with lists of numbers run along the line instead of down the page."""
    return _NUMBER_LIST.sub(_reflow, tomli_w.dumps(keys))

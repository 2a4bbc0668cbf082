"""Match the names people type with the names in a file."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

_YEAR_WORDS = re.compile(
    r"(brood|return|run|spawn|spawning|calendar|water|catch|entry)?(years?|yr)|yearclass|yyyy"
    r"|cohort|annee|ano|anno|jahr|jaar|ar|aar|vuosi|rok|год|年|年度"
)
_DATE_WORDS = {"date", "time", "datetime", "period", "season", "datum", "fecha", "yearmonth"}


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """'TotalEscapement (fish)' is ('total', 'escapement', 'fish'). Accents are dropped."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return tuple(
        re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())
    )


def key(name: str) -> str:
    """`name` without case, accents, spaces and punctuation."""
    return "".join(words(name))


def bare(name: str) -> str:
    """`name` without what stands in brackets, which is mostly units."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", name)


def same_names(wanted: str, names: Sequence[str]) -> list[str]:
    """The names that equal `wanted`, by the strictest reading that finds any."""
    readings: list[Callable[[str], str]] = [str.strip, lambda name: name.strip().casefold(), key]
    for read in readings:
        if found := [name for name in names if read(name) == read(wanted) != ""]:
            return found
    return []


def names_holding(wanted: str, names: Sequence[str]) -> list[str]:
    """The names that equal `wanted`, or else those that hold all its words."""
    sought = set(words(wanted))
    return same_names(wanted, names) or [n for n in names if sought and sought <= set(words(n))]


def names_years(name: str) -> bool:
    """Whether a column of this name holds years."""
    whole = key(bare(name))
    return whole in ("by", "brood") or any(map(_YEAR_WORDS.fullmatch, (whole, *words(bare(name)))))


def names_dates(name: str) -> bool:
    """Whether a column of this name may hold dates."""
    return not _DATE_WORDS.isdisjoint((key(name), *words(name)))

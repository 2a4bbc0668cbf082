"""Which columns hold recruits by age, and the total age of each."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from broodline.errors import InputError
from broodline.readers.tables.names import bare, words
from broodline.readers.tables.table import Table

_LABEL = re.compile(
    r"(?P<before>\D*?)(?P<first>\d\d?)(?:(?P<mark>[.,_ (-]|sub)(?P<second>\d)\)?)?(?P<after>\D*)"
)
_RECRUIT_WORDS = {
    "r", "rec", "recs", "recr", "recruit", "recruits", "recruitment", "ret", "return", "returns",
    "age", "ages", "aged", "a", "x", "n", "at", "class", "total", "adult", "adults", "number", "of",
    "yr", "yrs", "year", "years", "old", "olds", "yo", "brood", "fish", "recruitsage", "recage",
}  # fmt: skip
_OTHER_WORDS = {
    "percent", "percentage", "pct", "proportion", "prop", "share", "composition", "smolt", "smolts",
    "fry", "catch", "harvest", "weight", "length", "escapement", "spawners",
}  # fmt: skip


@dataclass(frozen=True)
class _Label:
    column: str
    family: tuple[str, ...]
    digits: str
    dotted: bool


def age_columns(table: Table) -> tuple[dict[str, int], str]:
    """Each column's total age, and the name of the notation. Empty if there are none.

    Total age is 4 for R4, for Gilbert-Rich 42 (the first digit) and for European 1.2 (the sum
    plus one). Columns of shares are passed over.
    """
    families = [f for f in _families(table) if len(f) > 1 and not _are_shares(table, f)]
    if not families:
        return {}, ""
    # Ages in two parts are the detail, of which total ages beside them are the sums.
    labels = max(families, key=lambda family: (len(family[-1].digits), len(family)))
    rivals = [f for f in families if [x.digits for x in f] == [x.digits for x in labels]]
    if len(rivals) > 1:
        named = [f for f in rivals if any(word.startswith("r") for word in f[0].family)]
        if len(named) != 1:
            raise InputError(
                f"{table.name} has two sets of columns by age, from {rivals[0][0].column} and from "
                f"{rivals[1][0].column}. Choose a stock with --stock, or keep only the recruits."
            )
        labels = named[0]
    ages, notation = _total_ages(labels)
    return {label.column: age for label, age in zip(labels, ages, strict=True)}, notation


def _label(table: Table, column: str) -> _Label | None:
    """The age in a column's name, if the rest of the name allows it to be recruits."""
    parts = [part for part in table.parts[column] if bare(part).strip()]
    if not parts or "%" in column or not _OTHER_WORDS.isdisjoint(words(parts[-1])):
        return None
    text = unicodedata.normalize("NFKC", parts[-1]).casefold()
    match = _LABEL.fullmatch(text) or _LABEL.fullmatch(bare(text).strip())
    if not match:
        return None
    own = words(match["before"]) + words(bare(match["after"]))
    upper = words(" ".join(parts[:-1]))
    if not set(own) <= _RECRUIT_WORDS | set(words(table.stock or "")):
        return None
    if not _OTHER_WORDS.isdisjoint(upper) and _RECRUIT_WORDS.isdisjoint(set(upper) - {"age", "of"}):
        return None
    digits = match["first"] + (match["second"] or "")
    return _Label(column, own, digits, match["mark"] in (".", ",")) if len(digits) < 3 else None


def _families(table: Table) -> list[list[_Label]]:
    """Columns that are named alike, each age once."""
    labels = [label for column in table.columns if (label := _label(table, column))]
    families: dict[tuple[object, ...], list[list[_Label]]] = {}
    for label, following in zip(labels, [*labels[1:], None], strict=False):
        if following and following.dotted and following.digits == label.digits + "1":
            label = _Label(label.column, label.family, label.digits + "0", True)  # 1.0, saved as 1
        sets = families.setdefault((label.family, label.dotted), [[]])
        if any(label.digits == other.digits for other in sets[-1]):
            sets.append([])
        sets[-1].append(label)
    found = []
    for family in (family for sets in families.values() for family in sets):
        if _are_total(family):
            found.append(family)
        else:
            found += [[label for label in family if len(label.digits) == n] for n in (1, 2)]
    return found


def _are_total(labels: list[_Label]) -> bool:
    """Whether the ages are single digits, or run on unbroken past 9."""
    ages = sorted(int(label.digits) for label in labels if not label.dotted)
    unbroken = len(ages) == len(labels) and ages[-1] - ages[0] == len(ages) - 1
    padded = all(len(label.digits) == 2 for label in labels)
    return (unbroken and ages[0] < 10) or (
        not padded and len(ages) == len(labels) and ages[-1] < 10
    )


def _are_shares(table: Table, labels: list[_Label]) -> bool:
    if any(text.endswith("%") for label in labels for text in table.texts(label.column)):
        return True
    scratch = table.take(range(len(table)))  # so that a column passed over leaves no notes
    numeric = [label.column for label in labels if table.is_numeric(label.column)]
    sums = (
        np.nansum([scratch.numbers(column) for column in numeric], axis=0)
        if numeric
        else np.zeros(1)
    )
    sums = sums[sums > 0]
    return (
        any(np.mean(np.abs(sums / whole - 1) < 0.021) > 0.7 for whole in (1, 100))
        if sums.size
        else False
    )


def _total_ages(labels: list[_Label]) -> tuple[list[int], str]:
    if _are_total(labels):
        return [int(label.digits) for label in labels], "total ages"
    pairs = [(int(label.digits[0]), int(label.digits[1])) for label in labels]
    # No fish leaves fresh water older than it returns, and few spend four winters there.
    possible = all(first >= second >= 1 for first, second in pairs)
    least = 4 if labels[0].dotted else 3
    if possible and min(pairs)[0] >= 2 and max(pairs)[0] >= least:
        return [first for first, _ in pairs], "Gilbert-Rich ages"
    return [first + second + 1 for first, second in pairs], "European ages"

"""A paper's statement, the criterion that its wording sets, and the verdict that follows.

Words become numbers in the same way for every paper: see `WORDING`.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, SupportsFloat

from broodline.words import number, percent

Verdict = Literal["agrees", "differs", "cannot be checked"]
VERDICTS: tuple[Verdict, ...] = ("agrees", "differs", "cannot be checked")
SIMULATED, ABOUT, ROUGHLY = 0.05, 0.1, 0.2
WORDING = (
    f"A value that a paper prints from a simulation must be met within {percent(SIMULATED)}. "
    f"One that it gives as about so much, or a change that it calls small, is allowed "
    f"{percent(ABOUT)}; a round figure, such as twice or half, {percent(ROUGHLY)}."
)
NO_KNOWN_CAUSE = "None is known. If the value is simulated, try another seed."


class Rule(NamedTuple):
    """A criterion, as words and as a test. NaN passes none."""

    words: str
    holds: Callable[[Sequence[float]], bool]


def between(low: float, high: float) -> Rule:
    words = f"from {low:g} to {high:g}" if low < high else f"exactly {low:g}"
    return Rule(words, lambda values: all(low <= value <= high for value in values))


def near(stated: float, share: float) -> Rule:
    words = f"within {percent(share)} of {number(stated, 4)}"
    return Rule(words, between(stated * (1 - share), stated * (1 + share)).holds)


def above(least: float) -> Rule:
    return Rule(f"above {number(least)}", lambda values: all(value > least for value in values))


def below(most: float) -> Rule:
    return Rule(f"below {number(most)}", lambda values: all(value < most for value in values))


RISING = Rule("rising in the order given", lambda values: all(a < b for a, b in pairwise(values)))
FALLING = Rule("falling in the order given", lambda values: RISING.holds(values[::-1]))


@dataclass(frozen=True)
class Claim:
    """A statement with its verdict. `cause` says why it differs, or why it cannot be checked."""

    name: str
    place: str
    statement: str
    criterion: str
    values: dict[str, float | None]  # by case; None where the model gives no value
    verdict: Verdict
    cause: str

    @property
    def computed(self) -> str:
        """The values as text."""
        return "; ".join(
            f"{case}: " * bool(case) + ("none" if value is None else number(value, 4))
            for case, value in self.values.items()
        )


class Statement(NamedTuple):
    """What a paper says and where, in our words."""

    name: str
    place: str
    text: str

    def check(
        self,
        measure: str,
        values: Mapping[str, SupportsFloat] | SupportsFloat,
        rule: Rule,
        cause: str = NO_KNOWN_CAUSE,
    ) -> Claim:
        """Judge the `values` of `measure` by `rule`. `cause` is kept only if they break it."""
        cases = values if isinstance(values, Mapping) else {"": values}
        numbers = {case: float(value) for case, value in cases.items()}
        agrees = rule.holds(list(numbers.values()))
        return Claim(
            *self,
            criterion=f"{measure}: {rule.words}.",
            values={case: v if math.isfinite(v) else None for case, v in numbers.items()},
            verdict="agrees" if agrees else "differs",
            cause="" if agrees else cause,
        )

    def unchecked(self, reason: str) -> Claim:
        return Claim(*self, criterion="", values={}, verdict="cannot be checked", cause=reason)

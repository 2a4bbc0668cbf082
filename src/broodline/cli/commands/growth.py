"""`broodline growth`."""

from typing import Any

from broodline.cli.options import Output, StockInput
from broodline.cli.output import View, deliver, variables, wide
from broodline.cli.printing import say, say_table
from broodline.words import number, spoken


def _along(result: Any) -> str:
    return "age" if "age" in result.dims else "state"


def _text(result: Any) -> None:
    say(
        f"{result.attrs['stock']}: when rare and without noise, it changes by a factor "
        f"lambda = {number(result['lambda'], 5)} a year."
    )
    table = wide(result, _along(result))
    say_table([spoken(name) for name in table.columns], table.itertuples(index=False))


def _payload(result: Any) -> dict[str, Any]:
    return {f"{_along(result)}s": result[_along(result)], **variables(result)}


def growth(given: StockInput, output: Output) -> None:
    """Growth at low density: lambda, stable ages, reproductive value and elasticities."""
    import broodline

    view = View(_text, _payload, lambda result: wide(result, _along(result)), "growth")
    deliver(lambda: broodline.growth(given.load()), view, output, [given.source])

"""`broodline modes`."""

from typing import Any

from broodline.cli.options import Output, StockInput
from broodline.cli.output import View, deliver, records, variables, wide
from broodline.cli.printing import say, say_table
from broodline.words import number, spoken

_SHOWN = 12


def _text(result: Any) -> None:
    state = "collapsed" if result["collapsed"] else "stable" if result["stable"] else "unstable"
    facts = {"LEP": "lep", "FLEP": "flep", "generation time": "generation_time"}
    known = [
        f"{label} {number(result[key], 4)}"
        for label, key in facts.items()
        if key in result and result[key].notnull()
    ]
    say(f"{result.attrs['stock']}: {', '.join([state, *known])}.")
    columns = [
        result[key].values.tolist() for key in ("observable", "equilibrium", "observable_units")
    ]
    say_table(["observable", "equilibrium", "units"], zip(*columns, strict=True))
    shown, headline = result.isel(mode=slice(_SHOWN)), result.attrs["headline"]
    keys = ["real", "imag", "modulus", "period", "return_time"]
    numbers = {spoken(key): shown[key] for key in keys}
    for name in result.attrs["acting"].split():
        numbers[f"forced: {name}"] = shown["forced"].sel(forcing=name)
    numbers[f"observed: {headline}"] = shown["observed"].sel(observable=headline)
    title = f"Modes, {shown.sizes['mode']} of {result.sizes['mode']} (times in years)"
    say_table(
        list(numbers), zip(*(each.values.tolist() for each in numbers.values()), strict=True), title
    )


def _payload(result: Any) -> dict[str, Any]:
    labels = {"states": result["state"], "modes": records(result, "mode")}
    return variables(result, without="mode") | labels


def modes(given: StockInput, output: Output) -> None:
    """Equilibrium, stability and eigenmodes."""
    import broodline

    view = View(_text, _payload, lambda result: wide(result, "mode"), "modes")
    deliver(lambda: broodline.modes(given.load()), view, output, [given.source])

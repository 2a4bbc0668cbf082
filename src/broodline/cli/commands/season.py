"""`broodline season`."""

from typing import Annotated, Any

import typer

from broodline.cli.options import Output, StockInput
from broodline.cli.output import View, deliver, variables
from broodline.cli.printing import say, say_table


def _text(result: Any) -> None:
    say(f"{result.attrs['stock']}, without noise ({result['fry'].attrs['units']}).")
    frame = _table(result.isel(time=slice(None, None, 10 if result.sizes["year"] == 1 else 50)))
    say_table(list(frame.columns), frame.itertuples(index=False))


def _payload(result: Any) -> dict[str, Any]:
    return {"years": result["year"], "time": result["time"], **variables(result)}


def _table(result: Any) -> Any:
    return result.to_dataframe().reset_index()


def season(
    given: StockInput,
    output: Output,
    years: Annotated[int, typer.Option(help="Seasons to show, from the strongest line's.")] = 1,
    burn_in: Annotated[int, typer.Option(help="Years to run and discard first.")] = 5000,
) -> None:
    """A lake's fry, zooplankton and predators from spring to autumn."""
    import broodline

    def compute() -> Any:
        return broodline.season(given.load(), years=years, burn_in=burn_in)

    deliver(compute, View(_text, _payload, _table, "season"), output, [given.source])

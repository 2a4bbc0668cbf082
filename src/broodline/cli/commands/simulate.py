"""`broodline simulate`."""

from typing import Annotated, Any

import typer

from broodline.cli import options
from broodline.cli.output import View, deliver, variables
from broodline.cli.printing import say, say_table


def _text(result: Any) -> None:
    import numpy as np

    say(
        f"{result.attrs['stock']}: {result.sizes['replicate']:,} runs of "
        f"{result.sizes['year']:,} years, after a burn-in of {result.attrs['burn_in']:,}, "
        f"with seed {result.attrs['seed']}.",
        f"Noise: {result.attrs['noise']}.",
    )
    rows = []
    with np.errstate(all="ignore"):
        for name, array in result.items():
            values = array.to_numpy()
            cv = np.nan if name.endswith("_noise") else values.std() / values.mean()
            spread = np.quantile(values, [0.05, 0.5, 0.95])
            rows.append([name, values.mean(), cv, *spread, array.attrs["units"]])
    say_table(["observable", "mean", "CV", "5%", "median", "95%", "units"], rows)


def _payload(result: Any) -> dict[str, Any]:
    return {"years": result["year"], **variables(result)}


def simulate(
    given: options.StockInput,
    climate: options.Climate,
    output: options.Output,
    forcing: options.Forcing = None,
    observe: options.Observe = None,
    years: Annotated[int, typer.Option(help="Years in each run.")] = 100,
    replicates: options.Replicates = 10,
    burn_in: Annotated[
        int | None, typer.Option(help="Years to discard first. Default: 200 from an equilibrium.")
    ] = None,
    seed: options.Seed = 1,
    initial: options.Initial = None,
    shift: options.Shift = None,
    keep_noise: Annotated[bool, typer.Option("--keep-noise", help="Keep the noise too.")] = False,
    first_replicate: Annotated[int, typer.Option(help="The index of the first run.")] = 0,
    threads: options.Threads = None,
) -> None:
    """Trajectories of the full model."""
    import broodline

    def compute() -> Any:
        return broodline.simulate(
            climate.lend(given, forcing),
            forcing=options.names(forcing),
            observe=options.names(observe),
            years=years,
            replicates=replicates,
            burn_in=burn_in,
            seed=seed,
            initial=initial,
            shifts=options.shifts(shift),
            keep_noise=keep_noise,
            first_replicate=first_replicate,
            threads=threads,
        )

    view = View(_text, _payload, lambda result: result.to_dataframe().reset_index(), "simulate")
    deliver(compute, view, output, [given.source, climate.climate])

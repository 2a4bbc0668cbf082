"""`broodline response`."""

from typing import Annotated, Any

import typer

from broodline.cli import options
from broodline.cli.output import View, deliver, variables, wide
from broodline.cli.printing import say, say_table
from broodline.words import number


def _text(result: Any) -> None:
    period = float(result["resonant_period"])
    peak = (
        f"resonates at a period of {number(period)} years" if period > 0 else "has no resonant peak"
    )
    say(f"{result.attrs['stock']} {peak}.", f"Noise: {result.attrs['noise']}.")
    labels = {"equilibrium": "equilibrium", "cv": "linear CV", "simulated_cv": "simulated CV"}
    shown = [key for key in labels if key in result]
    say_table(
        ["observable", *(labels[key] for key in shown)],
        result[shown].to_pandas()[shown].itertuples(),
    )
    if "linear_holds" in result:
        verdict = (
            "agrees with simulation to 25%"
            if result["linear_holds"]
            else "differs from simulation by more than 25%"
        )
        say(f"\nThe linear answer {verdict}.")
    frequencies = sorted({0, 0.05, 0.1, 0.2, 0.25, 0.5, *([1 / period] if period > 0 else [])})
    sampled = result.sel(frequency=frequencies, method="nearest").drop_duplicates("frequency")
    header = [f"{number(1 / f)} y" if f else "slowest" for f in sampled["frequency"].values]
    for name in result["forcing"].values:
        rows = sampled["relative_gain"].sel(forcing=name).to_pandas().itertuples()
        say_table(["observable", *header], rows, f"Relative gain under {name} noise, by period")


def _payload(result: Any) -> dict[str, Any]:
    return {"frequency": result["frequency"], "lag": result["lag"], **variables(result)}


def response(
    given: options.StockInput,
    climate: options.Climate,
    output: options.Output,
    forcing: options.Forcing = None,
    observe: options.Observe = None,
    frequencies: Annotated[
        int | None, typer.Option(help="How many frequencies, from 0 to 1/2 cycle a year.")
    ] = None,
    lags: Annotated[int, typer.Option(help="The longest lag of the autocorrelation.")] = 50,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Set the full model beside the linear one.")
    ] = False,
    replicates: options.Replicates = 1000,
    seed: options.Seed = 1,
    threads: options.Threads = None,
) -> None:
    """The frequency response: which periods of noise the stock amplifies."""
    import broodline

    def compute() -> Any:
        return broodline.response(
            climate.lend(given, forcing),
            forcing=options.names(forcing),
            observe=options.names(observe),
            frequencies=frequencies,
            lags=lags,
            simulate=simulate,
            replicates=replicates,
            seed=seed,
            threads=threads,
        )

    view = View(_text, _payload, lambda result: wide(result, "frequency"), "response")
    deliver(compute, view, output, [given.source, climate.climate])

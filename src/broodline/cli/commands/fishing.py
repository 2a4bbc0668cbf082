"""`broodline fishing`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from broodline.cli import options
from broodline.cli.output import View, deliver, records, variables, wide
from broodline.cli.printing import say, say_table
from broodline.words import number


def _text(result: Any) -> None:
    observed = result["observable"].values.tolist()
    name = result.attrs["headline"] if result.attrs["headline"] in observed else observed[0]
    scales = {key: float(result[f"current_{key.lower()}"]) for key in ("f", "FLEP", "EI")}
    now = ", ".join(f"{key} {number(value)}" for key, value in scales.items() if value == value)
    say(f"{result.attrs['stock']} is {f'fished at {now}' if scales['f'] else 'unfished'}.")
    if result["collapse_f"] > 0:
        say(
            f"It collapses at f {number(result['collapse_f'])}, "
            f"FLEP {number(result['collapse_flep'])}."
        )
    if result["msy"] > 0:
        units = result["msy"].attrs["units"]
        say(
            f"The largest yield is {number(result['msy'])} {units}, at f {number(result['msy_f'])}."
        )
    labels = {
        "f": "f",
        "flep": "FLEP",
        "ei": "EI",
        "yield": "yield",
        "cv": "linear CV",
        "simulated_cv": "simulated CV",
        "resonant_period": "period",
        "generational_peak": "its gain",
        "low_frequency_peak": "slow gain",
        "extinction_probability": "risk",
    }
    one = result.sel(observable=name).isel(forcing=0)
    shown = [key for key in labels if key in one]
    rows = zip(*(one[key].values.tolist() for key in shown), strict=True)
    say_table([labels[key] for key in shown], rows, f"CVs and relative gains are those of {name}")
    if "criterion" in result.attrs:
        say(f"\nRisk is the chance of {result.attrs['criterion']}.")


def _payload(result: Any) -> dict[str, Any]:
    levels = {"levels": records(result, "level"), "ages": result["age"]}
    return levels | variables(result, without="level")


def _levels(what: str) -> Any:
    return typer.Option(metavar="A,B,...", help=f"The levels to analyse, as {what}.")


def fishing(
    given: options.StockInput,
    climate: options.Climate,
    extinction: options.Extinction,
    output: options.Output,
    f: Annotated[str | None, _levels("fishing mortality or harvest rate")] = None,
    flep: Annotated[str | None, _levels("fractions of lifetime egg production")] = None,
    ei: Annotated[str | None, _levels("exploitation indices: 0 unfished, 1 collapse")] = None,
    forcing: options.Forcing = None,
    observe: options.Observe = None,
    simulate: Annotated[bool, typer.Option(help="Add the simulated CV and the risk.")] = True,
    years: Annotated[int, typer.Option(help="Years in each run for the CV.")] = 1000,
    replicates: options.Replicates = 1000,
    burn_in: options.BurnIn = 500,
    seed: options.Seed = 1,
    threads: options.Threads = None,
) -> None:
    """Yield, variability, resonance and risk, from no fishing to collapse."""
    import broodline

    def compute() -> Any:
        levels = {"f": f, "flep": flep, "ei": ei}
        return broodline.fishing(
            climate.lend(given, forcing),
            **{key: options.numbers(f"--{key}", text) for key, text in levels.items()},
            **asdict(extinction),
            forcing=options.names(forcing),
            observe=options.names(observe),
            simulate=simulate,
            years=years,
            replicates=replicates,
            burn_in=burn_in,
            seed=seed,
            threads=threads,
        )

    view = View(_text, _payload, lambda result: wide(result, "level"), "fishing")
    deliver(compute, view, output, [given.source, climate.climate])

"""`broodline boundary`."""

from typing import Annotated, Any

import typer

from broodline.cli import options
from broodline.cli.output import View, deliver, variables, wide
from broodline.cli.printing import say, say_table


def _table(result: Any) -> Any:
    return wide(result, result.attrs["vary"])


def _text(result: Any) -> None:
    say(f"{result.attrs['stock']}: where {result.attrs['criterion']}.")
    header = [result.attrs["vary"], result.attrs["solve"], "persists"]
    say_table(header, _table(result).itertuples(index=False))


def _payload(result: Any) -> dict[str, Any]:
    return {"values": result[result.attrs["vary"]], **variables(result)}


def boundary(
    given: options.StockInput,
    climate: options.Climate,
    output: options.Output,
    vary: Annotated[str, typer.Option(metavar="KEY=LO:HI:N", help="The key to step along.")],
    solve: Annotated[str, typer.Option(metavar="KEY=LO:HI", help="The key to solve for.")],
    rule: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="growth: zero stochastic growth. abundance: 5% of the equilibrium."
        ),
    ] = "growth",
    forcing: options.Forcing = None,
    years: Annotated[int, typer.Option(help="Years in each run.")] = 1000,
    replicates: options.Replicates = 128,
    seed: options.Seed = 1,
    threads: options.Threads = None,
) -> None:
    """The line between persistence and loss, in the plane of two parameters."""
    import broodline
    from broodline.analysis.vary import parse_vary

    def compute() -> Any:
        return broodline.boundary(
            climate.lend(given, forcing),
            vary=parse_vary([vary], 10),
            solve=parse_vary([solve], 2),
            rule=rule,
            forcing=options.names(forcing),
            years=years,
            replicates=replicates,
            seed=seed,
            threads=threads,
        )

    deliver(
        compute, View(_text, _payload, _table, "boundary"), output, [given.source, climate.climate]
    )

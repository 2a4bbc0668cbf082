"""`broodline report`."""

import json
import re
from pathlib import Path
from typing import Annotated

import typer

from broodline.cli import options
from broodline.cli.printing import say, say_notes


def _default_name(given: options.StockInput) -> Path:
    """hake-report.html, in the current folder."""
    path = Path(given.source).absolute()
    stem = path.parent.name if path.suffix.lower() == ".sso" else path.stem
    return Path(
        re.sub(r"\W+", "-", given.tables.stock or given.tables.sheet or stem).strip("-")
        + "-report.html"
    )


def report(
    given: options.StockInput,
    climate: options.Climate,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: NAME-report.html."),
    ] = None,
    record: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A record to test. Default: the stock's own history."),
    ] = None,
    observe: Annotated[
        str | None, typer.Option(metavar="NAME", help="What the record measures.")
    ] = None,
    forcing: options.Forcing = None,
    seed: options.Seed = 1,
    as_json: options.Json = False,
) -> None:
    """Everything that applies to a stock, as one HTML file."""
    from broodline.reporting.report import make_report

    target = output or _default_name(given)
    made = make_report(
        given.source,
        output=target,
        record=record,
        observe=observe,
        forcing=options.names(forcing),
        climate=climate.climate,
        speedup=climate.speedup,
        seed=seed,
        set=given.overrides(),
        **given.tables.given(),
    )
    say_notes(made.assumptions)
    if as_json:
        print(
            json.dumps(
                {"output": str(target), "summary": made.summary, "assumptions": made.assumptions}
            )
        )
    else:
        say(*made.summary)
    say_notes([f"Wrote {target}."])

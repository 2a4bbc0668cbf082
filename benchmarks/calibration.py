"""How often `compare` rejects records from an independent simulator, at the 5% level.

    python benchmarks/calibration.py [nulls] [power] [fitted]

Every record is a call of `broodline.compare` with its own seed, so the trials are independent.
With 99 or 199 replicates a valid test rejects exactly 5% in the long run.
"""

import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import broodline as bl

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from independent_records import brood_table, by_year, cycling_salmon, long_lived, salmon

NULLS, PLANTED, TABLES, REPLICATES = 2000, 400, 100, 199
TESTS = ["naive_trend", "trend", "cycle", "spectrum", "wavelet", "variance", "autocorrelation"]
CASES = {
    "Salmon, unfished (E = 0.1)": (salmon(0.1), 40),
    "Salmon, fished (E = 0.5)": (salmon(0.5), 40),
    "Salmon, heavily fished (E = 0.8)": (salmon(0.8), 40),
    "Long-lived, lightly fished (f = 0.01)": (long_lived(0.01), 70),
    "Long-lived, heavily fished (f = 0.15)": (long_lived(0.15), 70),
}


def rejected(pairs, tests, **options):
    """The share of (record, stock) pairs that each test rejects."""
    results = (
        bl.compare(record, stock, replicates=REPLICATES, seed=seed, **options)
        for seed, (record, stock) in enumerate(pairs)
    )
    return np.mean([[float(each[f"{test}_p"]) <= 0.05 for test in tests] for each in results], 0)


def against(case, records):
    stock = bl.Stock(**case.keys)
    return ((by_year(record), stock) for record in records)


def header(*cells):
    print("\n| " + " | ".join(cells) + " |\n" + "|---" * len(cells) + "|")


def row(*cells):
    texts = (f"{cell:.1%}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def nulls():
    header("Stock", "Years", *(test.replace("_", " ").capitalize() for test in TESTS))
    for seed, (name, (case, years)) in enumerate(CASES.items()):
        row(name, years, *rejected(against(case, case.records(NULLS, years, seed)), TESTS))
    case, random = salmon(0.8), np.random.default_rng(10)
    blurred = case.records(NULLS, 40, 11) * np.exp(random.normal(0, 0.3, (NULLS, 40)))
    blurred[:, [7, 20, 21, 33]] = np.nan
    rates = rejected(against(case, blurred), TESTS, observation_error=0.3)
    row("Salmon (E = 0.8), 4 years missing, error 0.3", 40, *rates)
    case = cycling_salmon()
    row("Salmon, cycling Ricker", 40, *rejected(against(case, case.records(NULLS, 40, 12)), TESTS))


def power():
    header("Stock", "Smallest trend a year", "Found", "Cycle's amplitude", "Found", "Doubled")
    for seed, (name, (case, years)) in enumerate(CASES.items()):
        records, time = case.records(PLANTED, years, 20 + seed), np.arange(years)
        own = bl.compare(by_year(records[0]), bl.Stock(**case.keys), wavelets=False)
        slope, amplitude = float(own["detectable_slope"]), float(own["variability_median"])
        phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, (PLANTED, 1))
        wave = amplitude * np.sin(2 * np.pi * time / case.generation_time + phases)
        trend, cycle, doubled = (
            rejected(against(case, records * np.exp(planted)), [test], wavelets=False)[0]
            for planted, test in ((-slope * time, "trend"), (wave, "cycle"), (2 * wave, "cycle"))
        )
        row(name, f"{slope:.4f}", trend, f"{amplitude:.2f}", cycle, doubled)


def fitted():
    """Each table's spawners, against the stock fitted to that table and against the true one."""
    header("Harvest", "Productivity", "Null", "Tables", "Trend", "Cycle")
    life = {"ages": [3, 5], "semelparous": True, "survival": 1.0, "maturity": [0.1, 7 / 9, 1]}
    for harvest, trend in ((0.2, 0.0), (0.7, 0.0), (0.2, -0.02)):
        random = np.random.default_rng(30)
        tables = [brood_table(random, 1.6, harvest, trend=trend) for _ in range(TABLES)]
        true = bl.Stock(
            life=life,
            recruitment={"curve": "ricker", "alpha": np.exp(1.6), "beta": 1e-5},
            fishing={"method": "terminal", "f": harvest},
            noise={"recruitment": {"sd": 0.7}},
        )
        fits = [bl.load(table) for table in tables]
        stocks = {
            "true stock": [true] * TABLES,
            "fit, with its draws": fits,
            "fit, best estimate only": [fit.replace({"uncertainty": None}) for fit in fits],
        }
        for null, each in stocks.items():
            found = []
            for seed, pair in enumerate(zip(tables, each, strict=True)):
                with suppress(bl.NotApplicableError):
                    result = bl.compare(*pair, replicates=99, wavelets=False, seed=seed)
                    found.append([result["trend_p"] <= 0.05, result["cycle_p"] <= 0.05])
            change = f"falls {-trend:.0%} a year" if trend else "steady"
            row(f"{harvest:.0%}", change, null, len(found), *np.mean(found, axis=0))


if __name__ == "__main__":
    tables = {table.__name__: table for table in (nulls, power, fitted)}
    with threadpool_limits(1):
        for name in sys.argv[1:] or tables:
            tables[name]()

"""Time and memory to read every stock of a brood table, at one and ten times SASAP's size.

Run as `python benchmarks/reading.py`. Growth is linear if both ratios are 10 or less.
"""

import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from broodline.readers.broods import read_all_broods

STOCKS, YEARS = 49, np.arange(1955, 2015)
AGES = [(fresh, sea) for fresh in range(4) for sea in range(1, 6)]


def write_table(path, stocks):
    """A row for each stock and brood year, with 20 columns of European ages."""
    rng = np.random.default_rng(1)
    rows = stocks * len(YEARS)
    table = pd.DataFrame(
        {
            "Stock": np.repeat([f"River {n}" for n in range(stocks)], len(YEARS)),
            "Species": "Sockeye",
            "Region": "Bristol Bay South",
            "UseFlag": 1,
            "BroodYear": np.tile(YEARS, stocks),
            "TotalEscapement": rng.integers(1, 2_000_000, rows),
        }
    )
    for fresh, sea in AGES:
        counts = rng.integers(1, 500_000, rows).astype(float)
        table[f"R{fresh}.{sea}"] = np.where(table.BroodYear + fresh + sea < 2015, counts, np.nan)
    table.to_csv(path, index=False, na_rep="NA", float_format="%.0f")


def seconds_to_read(path, stocks):
    start = time.process_time()
    found = read_all_broods(path)
    assert sum(not isinstance(broods, Exception) for broods in found.values()) == stocks
    return time.process_time() - start


def bytes_to_read(path):
    tracemalloc.start()
    read_all_broods(path)
    return tracemalloc.get_traced_memory()[1]


def measure(path, stocks):
    """The least processor time of three readings, and the peak of allocated bytes.

    Each has a new process, since a second reading would find the cells already parsed.
    """
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        seconds = min(pool.submit(seconds_to_read, path, stocks).result() for _ in range(3))
        return seconds, pool.submit(bytes_to_read, path).result()


def main():
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 10):
            write_table(path := Path(folder) / "broods.csv", times * STOCKS)
            seconds, peak = measure(path, times * STOCKS)
            size = path.stat().st_size
            print(f"{times:2}x: {size / 1e6:.2f} MB in {seconds:.2f} s, peak {peak / 1e6:.0f} MB")
            results.append((seconds, peak))
    ratios = np.divide(results[1], results[0])
    print(f"Ten times the table: {ratios[0]:.1f} times the time, {ratios[1]:.1f} times the memory")


if __name__ == "__main__":
    main()

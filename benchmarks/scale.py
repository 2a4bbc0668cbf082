"""A sweep of 10^10 replicate-years: its peak memory, and its time against smaller sweeps.

    python benchmarks/scale.py [SHARE]       SHARE scales the work down, as in 0.01

Exits with 1 if memory passes 1 GB, or if time per replicate-year rises by half with the size.
The ratio is of processor time within this one run, so other load on the machine matters little.
"""

import resource
import sys
import time

import numpy as np

import broodline as bl

YEARS = 1000


def run(cells, replicates):
    """Seconds on the clock and of the processor, for a grid of 10 by cells / 10."""
    vary = {
        "fishing.f": np.linspace(0, 0.5, 10),
        "noise.recruitment.sd": np.linspace(0.3, 0.9, cells // 10),
    }
    began = np.array([time.perf_counter(), time.process_time()])
    swept = bl.sweep(
        "coho", vary=vary, summary="simulated_cv", years=YEARS, replicates=replicates, burn_in=0
    )
    assert np.isfinite(swept["simulated_cv"]).all()
    return np.array([time.perf_counter(), time.process_time()]) - began


def peak_gigabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def main(share=1.0):
    run(10, 256)  # compiles
    most, costs = max(round(50_000 * share), 5), []
    print("cells  replicates  replicate-years  seconds  processor ns each  peak GB")
    for cells, replicates in ((20, most // 5), (20, most), (200, most // 5), (200, most)):
        clock, processor = run(cells, replicates)
        work = cells * replicates * YEARS
        costs.append(1e9 * processor / work)
        print(
            f"{cells:5}  {replicates:10,}  {work:15.0e}  {clock:7.1f}  {costs[-1]:17.2f}  "
            f"{peak_gigabytes():7.2f}",
            flush=True,
        )
    ratio = costs[-1] / costs[0]
    print(f"With 50 times the work, each replicate-year takes {ratio:.2f} times as long.")
    return int(peak_gigabytes() >= 1 or ratio > 1.5)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))

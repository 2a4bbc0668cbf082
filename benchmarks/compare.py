"""One record of 70 years against 2,000 simulated from a fished hake."""

import broodline as bl

STOCK = bl.load("hake").replace({"fishing.ei": 0.8})
RECORD = bl.simulate(STOCK, observe="eggs", years=70, replicates=1, seed=2)["eggs"][0].to_series()


def with_wavelets():
    return bl.compare(RECORD, STOCK, replicates=2000)


def tests_only():
    return bl.compare(RECORD, STOCK, replicates=2000, wavelets=False)

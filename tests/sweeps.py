"""What the tests of sweeps share."""

import math
import subprocess
import sys
import time
from functools import cache

import xarray as xr

import broodline as bl

NUMERIC = [
    "cv",
    "simulated_cv",
    "resonant_period",
    "generational_peak",
    "low_frequency_peak",
    "equilibrium",
    "lambda",
    "log_growth_rate",
    "extinction_probability",
]
# Its cells include invalid and collapsed stocks.
MIXED = {
    "vary": {"life.return_survival": [0.015, 0.05, 0.3], "noise.return_survival.sd": [0.1, 0.3]},
    "summary": [*NUMERIC, "attractor"],
    "observe": ["spawners", "catch"],
    "years": 60,
    "replicates": 300,
    "burn_in": 20,
    "growth_years": 30,
    "seed": 7,
}
# Cells enough, and slow enough, to be stopped among them.
CELLS = 200
LONG_COMMAND = ["coho", "--vary", f"fishing.f=0:0.5:{CELLS}", "--summary=simulated_cv"]
LONG_COMMAND += ["--years=200", "--burn-in=100"]


def assert_same_bits(first, second):
    xr.testing.assert_equal(first, second)
    for name, array in first.items():
        if array.dtype.kind == "f":
            assert array.values.tobytes() == second[name].values.tobytes(), name


def ricker_model(r=1.5):
    def ricker(x, r, growth):
        return x * math.exp(r * (1 - x) + growth)

    return bl.CustomModel(ricker, state={"x": 0.5}, parameters={"r": r}, noise={"growth": 0.1})


def saved_cells(path):
    return max(path.read_bytes().count(b"\n") - 2, 0) if path.exists() else 0


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)


def stop_midway(checkpoint, signal, *more):
    """Run LONG_COMMAND in its own process, and signal it once a few cells are saved."""
    # A shell's background job inherits an ignored SIGINT.
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from broodline.cli.app import main; main()"
    )
    command = [sys.executable, "-c", script, "sweep", *LONG_COMMAND, "--checkpoint", checkpoint]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, *more], **pipes) as process:
        try:
            wait_for(lambda: saved_cells(checkpoint) >= 5 or process.poll() is not None)
            process.send_signal(signal)
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert 5 <= saved_cells(checkpoint) < CELLS, errors
    return process.returncode, errors


def long_sweep(**options):
    from broodline.analysis.vary import parse_vary

    vary = parse_vary([LONG_COMMAND[2]])
    return bl.sweep("coho", vary=vary, summary="simulated_cv", years=200, burn_in=100, **options)


uninterrupted = cache(long_sweep)

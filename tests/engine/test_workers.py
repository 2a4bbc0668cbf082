import io
import sys
import threading
import tracemalloc
from concurrent.futures import wait

import pytest

import broodline as bl
from broodline.engine import first_passage, workers


def test_results_come_in_order_and_an_error_reaches_the_caller():
    assert workers.parallel(lambda item: item * 2, range(50), 2) == list(range(0, 100, 2))
    with pytest.raises(ZeroDivisionError):
        workers.parallel(lambda item: 1 / item, [2, 1, 0], 2)


def test_ctrl_c_stops_a_long_run(run, monkeypatch):
    def press_ctrl_c(*_):
        raise KeyboardInterrupt

    blocks, watch = [], first_passage._watch
    monkeypatch.setattr(first_passage, "_watch", lambda *data: blocks.append(watch(*data)))
    # The waiting thread is where a real Ctrl-C lands.
    monkeypatch.setattr(
        workers, "wait", lambda *a, **k: press_ctrl_c() if blocks else wait(*a, **k)
    )
    before = threading.active_count()
    status, out, err = run("risk", "hake", "--horizon", 5120, "--replicates", 256_000)
    assert (status, out) == (130, "") and "Stopped" in err
    assert 0 < len(blocks) < 5000  # of 10,000 stretches
    assert threading.active_count() <= before


@pytest.mark.parametrize("terminal", [True, False])
def test_a_bar_is_drawn_on_a_terminal_only(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(workers, "_PATIENCE", 0)
    monkeypatch.setenv("TERM", "xterm")
    workers.parallel(str, range(3), label="Counting")
    assert ("Counting" in stream.getvalue()) == terminal


def test_the_memory_of_risk_does_not_grow_with_the_years():
    def peak(horizon):
        tracemalloc.start()
        bl.risk("coho", replicates=2000, horizon=horizon, growth_years=30, threads=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(10)
    assert peak(5000) < 1.5 * peak(500)


def test_output_too_large_to_store_is_refused_with_its_size():
    with pytest.raises(bl.InputError, match=r"64,000 GB.*fewer replicates"):
        bl.simulate("hake", years=10**6, replicates=10**6, threads=1)

import numpy as np
import pytest

from broodline.timeseries import dominance

CYCLE = np.array([6.0, 2.5, 1.0, 0.5])


def led_by(*runs):
    """Cycles from year 0, for each (line, years) in turn."""
    return np.concatenate([np.tile(np.roll(CYCLE, line), years // 4) for line, years in runs])


def slips(values, hold=32):
    dominant = dominance.dominant_lines(dominance.leading_lines(values, 4), 4, hold)
    return dominance.phase_slips(dominant)


def test_lines_are_known_by_the_calendar_and_skip_gaps():
    values = led_by((0, 24))[:22]
    values[4] = np.nan
    means = dominance.line_means(values, 4, first_year=1901)
    assert dominance.shares(means, values) == pytest.approx([0.05, 0.6, 0.25, 0.1])


def test_only_a_lead_that_is_held_is_a_slip():
    values = led_by((0, 40), (1, 28), (0, 40), (2, 32), (3, 8))
    assert list(4 * np.flatnonzero(slips(values))) == [108]
    assert slips(values, hold=1).sum() == 4


def test_a_gap_neither_breaks_a_run_nor_adds_to_it():
    values = np.array([led_by((0, 40), (1, 36)), led_by((0, 44), (1, 32))])
    values[:, 57] = np.nan
    assert list(slips(values).sum(axis=-1)) == [1, 0]


def test_an_extinct_stretch_has_no_leader():
    assert not slips(np.r_[led_by((2, 40)), np.zeros(80)]).any()


def test_a_noisy_batch_slips_as_a_plain_loop_counts():
    values = np.random.default_rng(1).lognormal(size=(5, 4000))
    for row, found in zip(values, slips(values, hold=12), strict=True):
        count, run, previous, dominant = 0, 0, None, None
        for leader in row.reshape(-1, 4).argmax(axis=1):
            run, previous = run + 1 if leader == previous else 1, leader
            if run == 3:
                count += dominant not in (None, leader)
                dominant = leader
        assert found.sum() == count > 10


def test_aligned_means_keep_the_shape_that_slips_even_out():
    values = led_by((0, 40), (1, 40), (2, 40), (3, 40))
    dominant = dominance.dominant_lines(dominance.leading_lines(values, 4, 3), 4)
    assert dominance.line_means(values, 4, 3) == pytest.approx(np.full(4, 2.5))
    assert dominance.aligned_means(values, dominant, 4, 3) == pytest.approx(CYCLE)

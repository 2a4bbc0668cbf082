"""Simulation and frequency response of the life cycle, with the baselines a skilled user writes."""

import control
import numpy as np
from scipy.special import ndtr

import broodline as bl

YEARS = 1024
COHO, PERCH, SALMON = bl.load("worden-coho"), bl.load("ocean-perch"), bl.load("hill-salmon")
OBSERVED = ["recruits", "eggs", "biomass"]
COHO_MODES, PERCH_MODES = bl.modes(COHO), bl.modes(PERCH)


def coho(forcing="survival"):
    sizes = {"years": YEARS, "replicates": 10_000, "burn_in": 0}
    return bl.simulate(COHO, forcing=forcing, observe="recruits", **sizes)["recruits"]


def coho_numpy(forcing="survival", replicates=10_000):
    """Worden's equation 1, one row an age, with the noise drawn a year at a time."""
    generator = np.random.default_rng(1)
    x1, x2, x3, x4 = (np.full(replicates, x) for x in COHO_MODES["equilibrium_state"].values)
    survival, early, late, next_late = 0.85, ndtr(-1.25), ndtr(-3.75), ndtr(-3.75)
    recruits = np.empty((YEARS, replicates))
    for year in range(YEARS):
        recruits[year] = x1
        noise = generator.standard_normal(replicates)
        if forcing == "survival":
            survival = np.clip(0.85 + 0.085 * noise, 0, 1)
        else:
            early, late, next_late = ndtr(-1.25 - noise), next_late, ndtr(noise - 3.75)
        eggs = early * x2 + (1 - late) * x3 + x4
        x4, x3, x2 = late * survival * x3, (1 - early) * survival * x2, survival * x1
        x1 = 60 * eggs / (1 + 1.7e-4 * eggs)
    return recruits


def perch():
    return bl.simulate(PERCH, observe="eggs", years=YEARS, replicates=2000, burn_in=0)["eggs"]


def perch_numpy(in_place=False, replicates=2000):
    """Ages by replicates: a matrix product for the eggs, and a multiply into a second buffer."""
    generator = np.random.default_rng(1)
    laying = PERCH_MODES["observation_vectors"].sel(observable="eggs").values
    fish = np.repeat(PERCH_MODES["equilibrium_state"].values[:, None], replicates, axis=1)
    older, alpha = np.empty_like(fish), 10 / float(PERCH_MODES["lep"])
    survival, eggs = np.full((89, 1), np.exp(-0.05)), np.empty((YEARS, replicates))
    for year in range(YEARS):
        fish[0] *= np.exp(0.7 * generator.standard_normal(replicates))
        laid = np.dot(laying, fish, out=eggs[year])
        if in_place:  # as most scripts do it, at the cost of a temporary array
            fish[1:] = survival * fish[:-1]
        else:
            np.multiply(fish[:-1], survival, out=older[1:])
            fish, older = older, fish
        fish[0] = alpha * laid / (1 + alpha / 1e6 * laid)
    return eggs


def response():
    return bl.response(PERCH, forcing="recruitment", observe=OBSERVED, frequencies=2048)["gain"]


def response_control():
    """python-control on ready-made matrices, which Broodline has to derive."""
    chosen = PERCH_MODES.sel(forcing=["recruitment"], observable=OBSERVED, lag=0)
    names = ("jacobian", "forcing_vectors", "observation_vectors", "direct_terms")
    system = control.ss(*(chosen[name].values for name in names), dt=1)
    return np.abs(system(np.exp(2j * np.pi * np.linspace(0, 0.5, 2048))))


def risk(horizon=100):
    """A threshold that few runs reach, so that no block ends early."""
    return bl.risk(SALMON, replicates=100_000, horizon=horizon, threshold=1e-9)

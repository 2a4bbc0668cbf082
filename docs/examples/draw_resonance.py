"""Draws the README's picture."""

from pathlib import Path

import matplotlib.pyplot as plt

import broodline as bl

figure, (left, right) = plt.subplots(1, 2, figsize=(10.5, 3.5), layout="constrained")
for ax in (left, right):
    ax.spines[["top", "right"]].set_visible(False)
coho = bl.load("coho").replace({"fishing.ei": 0.8})
bl.plot.response(bl.response(coho, observe=["recruits", "abundance"]), ax=left)
bl.plot.fishing(bl.fishing(coho), ax=right)
figure.savefig(Path(__file__).parents[1] / "resonance.png", dpi=110)

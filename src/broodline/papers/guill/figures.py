"""Guill's Figures 2 to 4."""

import numpy as np

import broodline as bl
from broodline.papers.guill.results import K0, Results
from broodline.papers.plates import Plate, panels
from broodline.plot.style import BLUE, GREY

FRY = "Autumn fry\n(scaled biomass)"
CAPACITY = "Zooplankton capacity K0 (scaled biomass)"


def runs(results: Results) -> Plate:
    figure, grid = panels("Without noise", "With 50% noise", height=2.3, sharey=True)
    for ax, run in zip(grid, results.runs.values(), strict=True):
        ax.plot(run["year"] + 300, run, "o-", ms=3, lw=1, color=BLUE)
        ax.set(xlabel="Year", ylabel=FRY)
    caption = (
        "Fry at the end of each season, after 300 years. The paper does not define its noise; "
        "ours multiplies ocean survival by a uniform factor between 0.5 and 1.5. We count a "
        "phase shift when another line becomes the strongest and stays so for 32 years."
    )
    return Plate("2", figure, caption)


def orbit_diagram(results: Results) -> Plate:
    figure, (ax,) = panels()
    bl.plot.orbits(results.orbits, observe="fry", ax=ax).set(xlabel=CAPACITY, ylabel=FRY)
    caption = (
        "200 years of fry at each K0, after 5,000. A steady lake gives way to a cycle that "
        "never quite repeats, which then locks to four years."
    )
    return Plate("3", figure, caption)


def eigenvalues(results: Results) -> Plate:
    figure, (whole, close) = panels("All six", "The first to cross, enlarged", height=3)
    bl.plot.eigenvalue_paths(results.crossing, ax=whole)
    whole.collections[0].set(sizes=[40])  # the paths are short
    figure.axes[-1].set_ylabel("K0")
    upper = results.crossing.isel(mode=results.crossing["imag"].argmax("mode"))
    rim = np.exp(1j * np.linspace(0, np.pi, 2001))
    close.scatter(upper["real"], upper["imag"], 14, upper[K0], zorder=3)
    close.margins(0.15)
    close.set(xlim=close.get_xlim(), ylim=close.get_ylim())  # the circle must not widen the view
    close.plot(rim.real, rim.imag, color=GREY, lw=0.8)
    close.set(xlabel="Real part", ylabel="Imaginary part")
    close.locator_params(nbins=5)
    caption = (
        "Eigenvalues of the yearly map as K0 rises from 6.4 to 7.5. The pair by the imaginary "
        "axis, whose period is near four years, leaves the unit circle (grey) first."
    )
    return Plate("4", figure, caption)


FIGURES = (runs, orbit_diagram, eigenvalues)

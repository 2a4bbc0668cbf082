"""Guill, Drossel, Just and Carmack (2011): cyclic dominance."""

from broodline.papers.guill import claims, figures, observed, results
from broodline.papers.paper import Paper

PAPER = Paper(
    name="guill",
    title="Guill et al. (2011): cyclic dominance",
    citation="Guill, Drossel, Just and Carmack, A three-species model explaining cyclic dominance "
    "of Pacific salmon. Journal of Theoretical Biology 276: 16, doi:10.1016/j.jtbi.2011.01.036.",
    basis="The preset sockeye-lake holds the paper's parameters. K0 is the lake's capacity for "
    "zooplankton, and epsilon the share of fish that return at age 5. The paper omits the length "
    "of the season. We take 1, chosen because it gives the paper's bifurcation and its four-year "
    "pattern, so those two are not independent checks.",
    compute=results.compute,
    figures=figures.FIGURES,
    claims=claims.CLAIMS,
    empirical=observed.EMPIRICAL,
)

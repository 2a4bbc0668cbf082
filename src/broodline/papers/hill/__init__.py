"""Hill, Botsford and Hastings (2003): persistence."""

from broodline.papers.hill import claims, figures, observed, results
from broodline.papers.paper import Paper

PAPER = Paper(
    name="hill",
    title="Hill et al. (2003): persistence",
    citation="Hill, Botsford and Hastings, The effects of spawning age distribution on salmon "
    "persistence in fluctuating environments. Journal of Animal Ecology 72: 736-744.",
    basis="The preset hill-salmon spawns a share h at age 3, and the rest evenly at 2 and 4 "
    "(equation 6 misprints that rest as negative). Equation 9 does not keep survival beta "
    "distributed, as the text intends; here it stays exactly so, with the stated lag-1 "
    "correlation. Figures 1 and 3, field data and a diagram, are not redrawn.",
    compute=results.compute,
    figures=figures.FIGURES,
    claims=claims.CLAIMS,
    empirical=[observed.SURVIVAL],
)

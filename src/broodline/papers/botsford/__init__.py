"""Botsford, Holland, Field and Hastings (2014): what fishing does."""

from broodline.papers.botsford import claims, figures, observed, results
from broodline.papers.paper import Paper

PAPER = Paper(
    name="botsford",
    title="Botsford et al. (2014): what fishing does",
    citation="Botsford, Holland, Field and Hastings, Cohort resonance: a significant component of "
    "fluctuations in recruitment, egg production, and catch of fished populations. ICES Journal "
    "of Marine Science, doi:10.1093/icesjms/fsu063.",
    basis="The paper's parameter supplement was not available, so the presets ocean-perch, hake "
    "and coho are reconstructions, with recruitment noise of sd 0.7. The exploitation index EI "
    "runs from 0 without fishing to 1 at collapse. Figure 2 is a schematic, and is not redrawn.",
    compute=results.compute,
    figures=figures.FIGURES,
    claims=claims.CLAIMS,
    empirical=observed.EMPIRICAL,
)

"""Worden, Botsford, Hastings and Holland (2010): where the noise enters."""

from broodline.papers.paper import Paper
from broodline.papers.worden import claims, figures, results

PAPER = Paper(
    name="worden",
    title="Worden et al. (2010): where the noise enters",
    citation="Worden, Botsford, Hastings and Holland, Frequency responses of age-structured "
    "populations: Pacific salmon as an example. Theoretical Population Biology 78: 239-249.",
    basis="The presets worden-coho and worden-chinook hold the paper's Table 1; s is the yearly "
    "survival. Noisy survival is clipped to the range 0 to 1, which is our reading of the "
    "paper's truncation.",
    compute=results.compute,
    figures=figures.FIGURES,
    claims=claims.CLAIMS,
)

"""The sentences that open a report, computed from its results."""

import math

import numpy as np
import xarray as xr

from broodline.analysis.dynamics.summary import bifurcation_summary
from broodline.inference.compare.ranks import LEVEL
from broodline.reporting.findings import extinction_sentence
from broodline.reporting.study import Study, history_series
from broodline.stock.schema import Stock, biology_of
from broodline.words import number, percent, spoken


def _state(study: Study) -> list[str]:
    """What comes first if the stock has no stable equilibrium."""
    modes, stock = study.results["modes"], study.stock
    if isinstance(stock, Stock) and stock.life and biology_of(stock).curve.name == "linear":
        growth = float(modes["modulus"][0])
        return [
            "This stock has no density dependence, so it has no equilibrium and no steady "
            f"resonance. Without noise, and as fished, it {'grows' if growth > 1 else 'shrinks'} "
            f"by {percent(abs(growth - 1))} a year."
        ]
    if modes["collapsed"]:
        level = (
            f"At its fishing level (f = {number(modes['f'])})" if modes.get("f", 0) > 0 else "Here"
        )
        sentences = [
            f"{level} the stock's model has collapsed: without noise, its only equilibrium is zero."
        ]
        if (risk := study.get("risk")) is not None and risk["log_growth_rate"] > 0:
            sentences.append("With noise, its occasional very good years still let it recover.")
        if study.restored:
            sentences.append(f"Its swings are analysed at {study.restored}, where it persists.")
        return [" ".join(sentences)]
    if not modes["stable"]:
        period = float(modes["period"][0])
        cycle = f"cycles by itself, with a period near {number(period, 2)} years"
        return [
            "The equilibrium is unstable, so this stock "
            f"{cycle if period > 0 else 'moves away from it'}"
            ", even without noise. Linear analysis does not apply; the figures come from "
            "simulation."
        ]
    return []


def _cycles(study: Study) -> list[str]:
    """Where a stock that cycles by itself began to, and how firmly one line holds the lead."""
    found, sentences = study.get("bifurcate"), []
    if found is not None and found.sizes["point"] and not study.results["modes"]["stable"]:
        sentences.append(bifurcation_summary(found)[0])
    return sentences + dominance_sentence(study)


def dominance_sentence(study: Study) -> list[str]:
    """The cyclic dominance of a long noisy run."""
    cycle = study.get("cycle")
    if cycle is None or "aligned_share" not in cycle or not cycle["aligned_share"][0] > 0:
        return []
    years, slips = cycle.sizes["year"], int(cycle["phase_slips"])
    often = (
        f"about once in {number(years / slips, 2)} years" if slips else f"never in {years:,} years"
    )
    return [
        f"In a long run, one of {cycle.sizes['line']} brood lines dominates, with "
        f"{percent(cycle['aligned_share'][0])} of the {spoken(study.headline)}. Another takes "
        f"over, and stays the strongest for {cycle.attrs['hold']} years, {often}."
    ]


def _resonance(study: Study, response: xr.Dataset) -> list[str]:
    period, generation = float(response["resonant_period"]), float(response["generation_time"])
    life = f" (its generation time is {number(generation, 2)} years)" if generation > 0 else ""
    if not period > 0:
        return [f"The stock has no resonant period{life}."]
    sentence = f"The stock resonates at a period of about {number(period, 2)} years{life}."
    if "recruitment" not in study.forcing or "recruits" not in response["observable"]:
        return [sentence]
    gain = response["relative_gain"].sel(forcing="recruitment", observable="recruits")
    echo, slow = float(gain.sel(frequency=1 / period, method="nearest")), float(gain[0])
    if 1 < echo < 1.05 and slow > 1:
        return [
            f"The stock hardly resonates. Good year classes leave an echo a generation later, "
            f"after about {number(generation, 2)} years, but a faint one: at its strongest, a "
            f"period of {number(period, 2)} years, it adds {percent(echo - 1)} to the swings in "
            f"recruits. It adds {percent(slow - 1)} to the slowest swings."
        ]
    return [
        f"{sentence} Noise of that period comes out {number(echo)} times as large in the "
        f"recruits, and the slowest noise {number(slow)} times."
    ]


def _variability(study: Study) -> list[str]:
    name, levels, response = spoken(study.headline), study.get("fishing"), study.get("response")
    if not study.forcing:
        return ["The stock declares no noise, so it has no variability to measure."]
    if levels is None or not isinstance(study.steady, Stock):
        runs = study.results["simulate"][study.headline]
        alive = not study.results["modes"]["collapsed"] and runs.mean() > 0
        return [
            f"In simulation, {name} vary with a CV of {number(runs.std() / runs.mean(), 2)}."
        ] * bool(alive)
    cv, f = levels["simulated_cv"].sel(observable=study.headline).values, levels["f"].values
    now, unfished = cv[np.argmin(np.abs(f - biology_of(study.steady).f))], cv[0]
    if study.restored and response is not None:
        now = float(response["simulated_cv"].sel(observable=study.headline))
    if not (now > 0 and unfished > 0):
        return []
    if biology_of(study.steady).f > 0:
        return [
            f"{f'At f = {number(biology_of(study.steady).f)}' if study.restored else 'As fished'}, "
            f"its {name} vary with a CV of "
            f"{number(now, 2)}, against {number(unfished, 2)} unfished ({number(now / unfished)} "
            "times as much)."
        ]
    heavy = int(np.argmin(np.abs(np.nan_to_num(levels["ei"].values) - 0.8)))
    fished = (
        f"; fished down to a FLEP of {number(levels['flep'][heavy], 2)}, it would be "
        f"{number(cv[heavy], 2)}"
    )
    return [
        f"It is unfished, and its {name} vary with a CV of "
        f"{number(now, 2)}{fished * bool(heavy and cv[heavy] > 0)}."
    ]


def _margin(levels: xr.Dataset) -> list[str]:
    flep, collapse = percent(levels["current_flep"]), levels["collapse_flep"]
    if collapse >= 1:
        return ["It cannot replace itself even unfished."]
    if collapse == 0:
        return [
            f"It keeps {flep} of its unfished egg production per recruit. Its recruitment is "
            "constant, so it cannot collapse."
        ]
    if math.isnan(levels["collapse_f"]):
        return [
            f"It keeps {flep} of its unfished egg production per recruit, and would collapse at "
            f"{percent(collapse)}. No level of this fishery cuts it that far, as enough fish spawn "
            "before they can be caught; good and bad years alone can still bring it very low."
        ]
    point = f"{percent(collapse)} (f = {number(levels['collapse_f'])})"
    if levels["current_f"] == 0:
        return [f"It would collapse if fishing cut lifetime egg production per recruit to {point}."]
    way = (
        "past that point"
        if levels["current_ei"] >= 1
        else f"{percent(levels['current_ei'])} of the way there"
    )
    return [
        f"Fishing (f = {number(levels['current_f'])}) leaves {flep} of the unfished egg production "
        f"per recruit. Collapse comes at {point}, so the stock is {way}."
    ]


def _trust(study: Study, response: xr.Dataset) -> list[str]:
    if "linear_holds" not in response:
        return []
    if response["linear_holds"]:
        return ["The linear analysis can be trusted: simulation agrees with it to within 25%."]
    ratios = np.append(response["gain_ratio"], response["cv_ratio"])
    with np.errstate(divide="ignore"):
        worst = ratios[np.nanargmax(np.abs(np.log(ratios)))]
    linear = number(response["cv"].sel(observable=study.headline), 2)
    return [
        "The linear analysis cannot be trusted for the size of the swings: simulation differs from "
        f"it by more than 25%, and at worst gives {number(worst, 2)} times its value. It puts the "
        f"CV of {spoken(study.headline)} at {linear}. Rely on the simulated figures."
    ]


def threshold_in_history(study: Study) -> list[str]:
    """How often the real stock was below the threshold, since it has evidently come back."""
    risk, history = study.get("risk"), getattr(study.stock, "history", None)
    if risk is None or history is None or history.observable != risk.attrs["quantity"]:
        return []
    means = history_series(history).rolling(risk.attrs["window"]).mean().dropna()
    share = float((means < risk.attrs["threshold"]).mean())
    sentence = (
        f"The stock's own record is below that threshold in {percent(share)} of its years, so "
        "read it as a low level, not as the end."
    )
    return [sentence] * (share > 0)


def climate_sentence(study: Study) -> list[str]:
    """What the climate's spectrum does to the variability."""
    if not {"climate", "white", "faster"} <= study.results.keys():
        return []
    own, white, faster = (
        number(study.results[case]["cv"][0], 2) for case in ("climate", "white", "faster")
    )
    return [
        f"With the climate's spectrum, the linear CV of {spoken(study.headline)} is {own}, against "
        f"{white} under white noise of the same size, and {faster} if the climate's swings came "
        "twice as often."
    ]


def _record(found: xr.Dataset) -> list[str]:
    def judged(test: str, yardstick: str) -> str:
        p = float(found[f"{test}_p"])
        size = "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"
        return f"{'beyond' if p <= LEVEL else 'within'} {yardstick} ({size})"

    findings = [f"the trend is {judged('trend', 'what the stock makes of steady noise')}"]
    if found["cycle_p"].notnull():
        findings.append(f"the generational cycle is {judged('cycle', 'that range')}")
    span = f"{int(found['year'][0])}-{int(found['year'][-1])}"
    return [
        f"In the record of {spoken(found.attrs['observe'])} for {span}, {', and '.join(findings)}. "
        "That does not settle the cause: the section on the record gives the limits."
    ]


def summary(study: Study) -> list[str]:
    """A short paragraph for each finding, most important first."""
    response, levels, risk, record = map(study.get, ("response", "fishing", "risk", "compare"))
    margin = _margin(levels) if levels is not None else []
    chance = extinction_sentence(risk) if risk is not None and study.forcing else []
    return [
        *_state(study),
        *_cycles(study),
        *(margin if study.results["modes"]["collapsed"] else []),
        *(_resonance(study, response) if response is not None else []),
        *_variability(study),
        *([] if study.results["modes"]["collapsed"] else margin),
        *(_trust(study, response) if response is not None else []),
        *([" ".join(chance + threshold_in_history(study))] if chance else []),
        *climate_sentence(study),
        *(_record(record) if record is not None else []),
    ]

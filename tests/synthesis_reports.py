"""Small Stock Synthesis reports in several layouts, from a plain age-by-age model of their own."""

import math
from dataclasses import dataclass, field

START, END, OLDEST, R0 = 2001, 2010, 8, 5000.0
AGES = range(OLDEST + 1)
LOWER_EDGES = range(10, 70, 4)


def row(*cells):
    flat = [item for cell in cells for item in (cell if isinstance(cell, list | range) else [cell])]
    return " ".join(f"{item:.6g}" if isinstance(item, float) else str(item) for item in flat)


def logistic(x, middle, width):
    return 1 / (1 + math.exp((middle - x) / width))


@dataclass
class Assessment:
    """`layout` is "3.24", "3.30.13" or "3.30.25". `shares` are the benchmark's relative F."""

    layout: str = "3.30.25"
    sexes: int = 2
    female: float = 0.5
    counts_females: bool = False
    shares: tuple = (1.0,)
    pope: bool = False
    brief: bool = False
    benchmarks: bool = True
    discard_survival: float = 0.0
    spawn_month: int = 1
    settle_month: int = 1
    settle_age: int = 0
    platoons: tuple = (1.0,)
    function: int = 3
    shape: dict = field(default_factory=lambda: {"SR_BH_steep": 0.7})
    autocorrelation: float = 0.0
    final_f: float = 0.2
    final_fecundity: float = 1.0
    deviations: range = range(2003, 2010)

    # The model.

    @property
    def fleets(self):
        return range(1, len(self.shares) + 1)

    @property
    def morphs(self):
        """(number, sex, size, share of the recruits)."""
        sexes = [(1, self.female), (2, 1 - self.female)] if self.sexes == 2 else [(1, 1.0)]
        middle = (len(self.platoons) - 1) / 2
        kinds = [
            (sex, (1 if sex == 1 else 0.9) + 0.04 * (platoon - middle), share * part)
            for sex, share in sexes
            for platoon, part in enumerate(self.platoons)
        ]
        return [(number, *kind) for number, kind in enumerate(kinds, 1)]

    def mortality(self, sex, age):
        return (0.2 if sex == 1 else 0.25) + 0.3 / (1 + age) ** 2

    def length(self, size, age):
        return 60 * size * (1 - math.exp(-0.3 * (age + 0.7)))

    def weight(self, size, age):
        return 1e-5 * self.length(size, age) ** 3

    def maturity(self, age):
        return logistic(age, 3.5, 0.7) * (age > 1)

    def fecundity(self, size, age):
        return self.maturity(age) * self.weight(size, age) ** 1.2

    def by_length(self, fleet, dead=False):
        lengths = [edge + 2 for edge in LOWER_EDGES]
        spared = [dead * self.discard_survival * (1 - logistic(x, 42, 3)) for x in lengths]
        selected = [logistic(x, 20 + 10 * fleet, 4) for x in lengths]
        return [each * (1 - share) for each, share in zip(selected, spared, strict=True)]

    def selectivity(self, fleet, size, age, dead=False):
        mean = self.length(size, age + 0.5)
        below = [0.5 * math.erfc((mean - edge) / (0.1 * mean) / 2**0.5) for edge in LOWER_EDGES]
        below = [0, *below[1:], 1]
        values = enumerate(self.by_length(fleet, dead))
        return (age > 0) * sum(value * (below[i + 1] - below[i]) for i, value in values)

    def per_recruit(self, rates):
        """Spawning output, biomass and each fleet's catch, following a cohort for 150 years."""
        output, biomass, catches = 0.0, 0.0, [0.0 for _ in rates]
        for _, sex, size, alive in self.morphs:
            fishing = [
                [f * self.selectivity(k, size, age, True) for k, f in enumerate(rates, 1)]
                for age in AGES
            ]
            for year in range(self.settle_age, 150):
                age = min(year, OLDEST)
                natural, total = self.mortality(sex, age), sum(fishing[age])
                natural *= 1 - (year == self.settle_age) * (self.settle_month - 1) / 12
                if self.pope:
                    survival, exposed = math.exp(-natural) * (1 - total), math.exp(-natural / 2)
                else:
                    survival = math.exp(-natural - total)
                    exposed = (1 - survival) / (natural + total)
                spawners = alive * survival ** ((self.spawn_month - 1) / 12) * (sex == 1)
                output += spawners * self.fecundity(size, age)
                biomass += alive * self.weight(size, age)
                for k, f in enumerate(fishing[age]):
                    catches[k] += alive * exposed * f * self.weight(size, age + 0.5)
                alive *= survival
        return output * (self.female if self.counts_females else 1), biomass, catches

    def at(self, f):
        return self.per_recruit([f * share for share in self.shares])

    def spr(self, f):
        return self.at(f)[0] / self.at(0)[0]

    def recruits(self, spr):
        shape = next(iter(self.shape.values()))
        if self.function == 2:
            return max(R0 * (1 + math.log(spr) / shape) / spr, 0.0)
        if self.function in (4, 5):
            return R0 * (self.function == 4 or spr > shape)
        return max(R0 * (4 * shape * spr - 1 + shape) / (5 * shape - 1) / spr, 0.0)

    def rates(self, year):
        """The fleets share each year's F equally, unlike in the benchmarks."""
        f = self.final_f if year == END else 0.03 * (year - START + 1)
        return [f / len(self.shares)] * len(self.shares)

    # The report.

    def text(self):
        self.old, self.new = self.layout == "3.24", self.layout == "3.30.25"
        self.yr, self.sex = ("Year", "Gender") if self.old else ("Yr", "Sex")
        dynamic = [["Dynamic_Bzero", "Yr Era SSB", "2001 TIME 1"]]
        profile = [self._profile()] * self.benchmarks
        sections = [
            *self._opening(),
            *self._series(),
            *self._selectivity(),
            *self._biology(),
            *(dynamic + profile if self.new else profile + dynamic),
        ]
        for number, section in enumerate(sections[2:] * self.new, 1):
            section[0] = " ".join(
                [(words := section[0].split())[0], f"report:{number}", *words[1:]]
            )
        return "\n\n".join("\n".join(section) for section in sections) + "\n"

    def _opening(self):
        output, biomass, _ = (R0 * value for value in (*self.at(0)[:2], 0))
        yield ["#V3.24Z" if self.old else f"#V{self.layout}-safe;_Stock_Synthesis_by_NOAA"]
        yield ["KeyWords", *(f"X {name}" for name in ("TIME_SERIES", "SPR/YPR_Profile"))]
        later = ["N_areas: 1", f"Spawn_month: {self.spawn_month}", f"N_sexes: {self.sexes}"]
        yield ["DEFINITIONS", *(["N_seasons 1"] if self.old else ["N_seasons: 1", *later])]
        values = {} if self.old else {"FracFemale_GP_1": self.female}
        values |= {"SR_LN(R0)": math.log(R0), **self.shape, "SR_sigmaR": 0.6}
        values |= {"SR_autocorr": self.autocorrelation}
        cells = [(label, value, "_") for label, value in values.items()]
        cells += [(f"Main_RecrDev_{year}", -0.1, year - 1990) for year in self.deviations]
        cells += [(f"ForeRecr_{END + 1}", 0, 30)]
        yield [
            "PARAMETERS",
            "Num Label Value Active_Cnt",
            *(row(number, *each) for number, each in enumerate(cells, 1)),
        ]
        derived = {"SPB_Virgin" if self.old else "SSB_Virgin": output, "Recr_Virgin": R0}
        if self.benchmarks:
            derived |= {"SSB_Unfished": output, "TotBio_Unfished": biomass, "Recr_Unfished": R0}
        yield ["DERIVED_QUANTITIES", "Label Value", *(" " + row(*pair) for pair in derived.items())]
        if self.old:
            shares = [self.female, 1 - self.female] if self.sexes == 2 else [1.0]
            lines = [row(1, sex, 1, 1, share, 1) for sex, share in enumerate(shares, 1)]
            yield ["RECRUITMENT_DIST_EndYear:", "G_pattern Gender Seas Area Value Used?", *lines]
        else:
            line = row(1, self.settle_month, self.settle_age, (self.settle_month - 1) / 12)
            yield ["RECRUITMENT_DIST", "Settle# Settle_Month Age Time_w/in_seas", line]
        parts = enumerate(self.platoons * self.sexes, 1)
        column = "Sub_Morph_Dist" if self.old else "Platoon_Dist"
        yield ["MORPH_INDEXING", f"Index {column}", *(row(*pair) for pair in parts)]

    def _series(self):
        output, biomass, _ = self.at(0)
        rate = "Hrate" if self.pope else "F"
        lines = [
            "TIME_SERIES BioSmry_age:_1 " + ("Pope's_approx" if self.pope else "Continuous_F"),
            row("Area Yr Era Seas Bio_all SpawnBio", [f"{rate}:_{k}" for k in self.fleets]),
            row(1, START - 2, "VIRG 1", R0 * biomass, R0 * output, [0 for _ in self.fleets]),
        ]
        sprs = ["SPR_SERIES" if self.new else "SPR_series_uses_R0= 5000", "#NOTE: SPR per recruit"]
        sprs.append(f"{self.yr} SPR_std SPR")
        for year in range(START, END + 2):
            era = "TIME" if year <= END else "FORE"
            lines.append(row(1, year, era, 1, 1.0, 3000.0 - year, self.rates(year)))
            spr = self.per_recruit(self.rates(year))[0] / output
            sprs.append(row(year, (1 - spr) / 0.6, spr))
        yield from (lines, sprs)
        if self.new:
            yield ["SPAWN_RECRUIT", f"{self.function} # SR_Function"]
        else:
            yield [f"SPAWN_RECRUIT Function: {self.function} _ _"]

    def _selectivity(self):
        lengths = ["LEN_SELEX", "Lsel_is_length_selectivity"]
        lengths.append(
            row("Factor Fleet", self.yr, self.sex, "Label", [e + 2 for e in LOWER_EDGES])
        )
        ages = ["AGE_SELEX", row("Factor Fleet", self.yr, "Seas", self.sex, "Morph Label", AGES)]

        def add(factor, fleet, year, sex, morph, values):
            filled = self.benchmarks or year >= START
            values = [value * filled for value in values]
            ages.append(row(factor, fleet, year, 1, sex, morph, f"{year}_{factor}", values))

        for year in (START - 3, START, END):
            for fleet in self.fleets:
                for sex in range(1, self.sexes + 1):
                    add("Asel", fleet, year, sex, 1, [age > 0 for age in AGES])
                    for factor in ("Lsel", "Dead"):
                        values = self.by_length(fleet, factor == "Dead")
                        lengths.append(row(factor, fleet, year, sex, f"{year}_{factor}", values))
            for morph, sex, size, _ in self.morphs * (not self.brief):
                scale = self.final_fecundity if year == END else 1
                if sex == 1:
                    values = [scale * self.fecundity(size, age) for age in AGES]
                    add("Fecund", "NA", year, sex, morph, values)
                for fleet in self.fleets:
                    values = [self.selectivity(fleet, size, age) for age in AGES]
                    add("Asel2", fleet, year, sex, morph, values)
                    add(
                        "bodywt",
                        fleet,
                        year,
                        sex,
                        morph,
                        [self.weight(size, a + 0.5) for a in AGES],
                    )
        yield from (lengths, ages)

    def _biology(self):
        bins = [row(1, number, edge) for number, edge in enumerate(LOWER_EDGES, 1)]
        yield [
            "BIOLOGY 2 15 8 1 N_Used_morphs",
            "GP Bin " + ("Len_lo" if self.new else "Low"),
            *bins,
        ]
        lines = [
            "Biology_at_age_in_endyr" + "_with_CV=f(LAA)" * (not self.new),
            row(
                f"Seas Morph Bio_Pattern {self.sex}",
                "BirthSeas Age" if self.old else "Settlement int_Age",
                "M Len_Beg Len_Mid SD_Mid Wt_Beg Wt_Mid Len_Mat Age_Mat Mat*Fecund",
                [f"SelWt:_{fleet}" for fleet in self.fleets],
            ),
        ]
        for morph, sex, size, _ in self.morphs:
            for age in AGES:
                middle, weight = self.length(size, age + 0.5), self.weight(size, age + 0.5)
                growth = [self.length(size, age), middle, 0.1 * middle, self.weight(size, age)]
                output = self.final_fecundity * self.fecundity(size, age)
                rates = [self.mortality(sex, age), *growth, weight, 1, self.maturity(age), output]
                lines.append(row(1, morph, 1, sex, 1, age, rates, [weight for _ in self.fleets]))
        yield lines
        yield ["SELEX_database", "Fleet Yr Kind"]

    def _profile(self):
        names = [f"catch:_{k}" if self.old else f"Gear({k})Dead" for k in self.fleets]
        lines = [
            "SPR/YPR_Profile",
            row("SPRloop " * (not self.old) + "Iter Fmult SPR YPR Recruits", names),
        ]
        unfished = self.at(0)[0]
        for number, f in enumerate((0.0, 0.9, 0.5, 0.05, 0.1, 0.3), 1):
            output, _, catches = self.at(f)
            recruits = self.recruits(output / unfished)
            totals = [f, output / unfished, sum(catches), recruits]
            loop = [number - 2] * (not self.old)
            lines.append(row(loop, number, totals, [recruits * catch for catch in catches]))
        return lines + ["Finish SPR/YPR profile"] * (not self.old)

"""Which figures are rates, survivors or counts, and per how many persons the rates are."""

import numpy as np
import pandas as pd

from lqi.common.errors import FileError, UnusedFileError
from lqi.sources.tabular.words import CAPITAL_E, CAPITAL_L, IGNORED
from lqi.sources.user_tables.life_tables.cells import COUNTS, UNNAMED

RATES = ("mx", "qx", "lx")
MEASURES = (*RATES, "ex", *COUNTS, "ax")
_BESIDE = {"ex", "ax"}
_SCALES = (1e2, 1e3, 1e4, 1e5, 1e6)
# Death rates of real populations lie within a factor of 2.6 of this curve at old ages, so that
# only one power of ten can fit.
_RATE_AT_85, _AGEING, USUAL_FACTOR = 0.1, 0.1, 2.6
_FACTOR_IF_STATED = 8
_LONGEST_LIFE = 150


def settle_measures(
    name: str, cells: pd.DataFrame, wanted: str | None, unnamed: str, notes: list[str]
) -> pd.DataFrame:
    """Keep the figures that count, each under one of MEASURES."""
    key = ["sheet", "series", "heading", "measure", "per"]
    ends = {"radix": cells.age == 0, "young": cells.age.between(20, 49), "oldest": cells.age >= 80}
    grouped = cells.assign(**{end: cells.value.where(at) for end, at in ends.items()}).groupby(
        key, observed=True
    )
    sizes = {"largest": grouped.value.max(), "total": grouped.value.sum()}
    series = (
        grouped[list(ends)].median().assign(**sizes, tables=grouped.radix.count()).reset_index()
    )
    measure = _after_veto(series, wanted, notes)

    survivors = measure.isin(["lx", CAPITAL_L])
    from_radix = survivors & ((series.radix % 1000 == 0) | series.radix.isin([1, 100]))
    sheet_has_radix = from_radix.groupby(series.sheet, observed=True).transform("any")
    years_lived = survivors & sheet_has_radix & series.radix.notna()
    measure = measure.mask(years_lived, CAPITAL_L).mask(from_radix, "lx")
    counted = measure.isin([CAPITAL_E, "ex"]) & (series.largest > _LONGEST_LIFE)
    measure = measure.replace(CAPITAL_E, "ex")
    if "deaths" in set(measure):
        measure = measure.mask(counted, "exposure")
    if not measure.isin(RATES).any() and not measure.isin(["exposure", "population"]).any():
        measure = measure.mask((measure == "deaths") & (series.per != ""), "mx")
    if _has_commutation_columns(cells):
        measure = measure.replace("mx", "")

    if not wanted and not unnamed:
        # Figures that start at a lifetime's length and dwindle with age.
        typical = series.loc[measure == UNNAMED, ["radix", "oldest", "largest"]].median()
        if typical.radix > 20 and typical.largest < 100 and typical.oldest < 15:
            measure = measure.replace(UNNAMED, "ex")

    present = set(measure) & set(MEASURES) - _BESIDE
    if wanted and wanted not in present:
        if UNNAMED not in set(measure) and len(present) > 1:
            raise FileError(
                name, f"has no {wanted}. Give --measure one of: {', '.join(sorted(present))}."
            )
        if UNNAMED not in set(measure) and present:
            notes.append(
                f"The figures are taken as {wanted}, as told, though named {min(present)}."
            )
        measure = measure.replace(UNNAMED if UNNAMED in set(measure) else list(present), wanted)
    elif not present and UNNAMED in set(measure):
        if not unnamed:
            raise FileError(
                name,
                "has figures by age but does not say what they are. Give --measure (mx, "
                "qx, lx, deaths, exposure or population), or --column HEADING=qx for one column.",
            )
        measure = measure.replace(UNNAMED, unnamed)
    elif UNNAMED in set(measure):
        sheets = ", ".join(series.sheet[measure == UNNAMED].unique())
        notes.append(f"Figures of no known measure were not used{sheets and f' (sheet {sheets})'}.")

    used = _used(set(measure), wanted)
    if not used - _BESIDE:
        what = "life expectancy only" if used else "no death rates, survivors or head counts"
        raise UnusedFileError(
            name,
            f"gives {what}. A life table needs death rates (mx), probabilities of dying "
            "(qx), survivors (lx), or deaths with exposures; download it with one of those.",
        )
    codes = np.array([MEASURES.index(m) if m in used else -1 for m in measure])
    codes = codes[grouped.ngroup().to_numpy()]
    cells = cells.assign(measure=pd.Categorical.from_codes(codes, pd.Index(MEASURES)))[codes >= 0]
    thousands = cells.measure.isin(COUNTS) & (cells.thousands != "")
    if thousands.any():
        notes.append("The head counts are in thousands.")
        cells = cells.assign(value=cells.value.mask(thousands, cells.value * 1000))
    return cells


def _after_veto(series: pd.DataFrame, wanted: str | None, notes: list[str]) -> pd.Series:
    """Each series' label, unless its figures rule that out. Only rates rise steeply with age."""
    measure = series.measure.astype(str)
    rises = (series.oldest > 3 * series.young) & (series.young > 0)
    # A life table's own deaths rise too, but on a radix of one they sum to one and peak earlier.
    fractions = rises & (series.largest <= 1) & ((series.total / series.tables - 1).abs() > 0.02)
    vetoed = (measure.isin(COUNTS) & fractions) | (measure.isin(["ex", "lx"]) & rises)
    vetoed &= series.measure != wanted
    falls = measure.isin(["mx", "qx"]) & (series.oldest < series.young) & (series.measure != wanted)
    # Actuaries write ax for an annuity, which lasts longer than any age group.
    measure = measure.mask((measure == "ax") & (series.young > 8), IGNORED)
    has_rates = (measure.isin(RATES) & ~vetoed & ~falls).any()
    for label in measure[vetoed].unique():
        notes.append(
            f"Figures named {label} rise with age as death rates do, so they are no {label}."
        )
    if falls.any() and has_rates:
        notes.append("Figures named as death rates fall with age, and were not used.")
        measure = measure.mask(falls, IGNORED)
    if has_rates:
        return measure.mask(vetoed, IGNORED)
    return measure.mask(vetoed, np.where((measure == "deaths") & (not wanted), "mx", UNNAMED))


def _has_commutation_columns(cells: pd.DataFrame) -> bool:
    """In an actuary's table, M(x) beside D(x) is a discounted sum and no death rate."""
    headings = {heading.split(" | ")[-1] for heading in cells.heading.cat.categories}
    symbols = {heading.replace("(", "").replace(")", "") for heading in headings}
    return {"Mx", "Dx", "qx"} <= symbols


def _used(present: set[str], wanted: str | None) -> set[str]:
    if wanted == "population":
        return {wanted}
    if wanted in RATES:
        return present & {wanted, *_BESIDE, "exposure", "population"}
    if wanted or not present & set(RATES):
        return present & {*_BESIDE, *COUNTS}
    # Beside rates, deaths are most often the life table's own dx.
    return present & set(MEASURES) - {"deaths"}


def usual_rate(rows: pd.DataFrame) -> pd.Series:
    return _RATE_AT_85 * np.exp(_AGEING * (rows.age + rows.width / 2 - 85))


def find_scale(rows: pd.DataFrame, measure: str, stated: float | None) -> float | None:
    """The number of persons that a column's rates are per, or None if that is in doubt."""
    rows = rows[rows[measure].gt(0) & np.isfinite(rows.width)]
    old = rows[rows.age.between(75, 94)]
    old = old if len(old) else rows[rows.age >= rows.age.max() - 5]
    if old.empty or old[measure].median() <= 1:
        return 1
    expected = usual_rate(old)

    def misfit(scale: float) -> float:
        rate = old[measure] / scale
        if measure == "qx":
            rate = -np.log1p(-rate.clip(upper=1 - 1e-9)) / old.width + 10 * (rate > 1)
        return float(np.exp(abs(np.log(rate / expected).median())))

    if stated and misfit(stated) < _FACTOR_IF_STATED:
        return stated
    best = min(_SCALES, key=misfit)
    return best if misfit(best) < USUAL_FACTOR and rows[measure].min() / best < 0.01 else None

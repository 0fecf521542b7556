"""What the figures of assembled life tables say, where their labels do not or are wrong.

Each function takes a row for each table and age, and adds a note for whatever it decides.
"""

import numpy as np
import pandas as pd

from lqi.sources.user_tables.life_tables.measures import USUAL_FACTOR, usual_rate

HIGH_INFANT_MORTALITY = 0.03
# Where many infants die, they have lived about this share of their year (Coale and Demeny).
USUAL_A0 = 0.33
_OLDEST_TOLD_APART, _YOUNGEST_CUT = 90, 80


def is_last(rows: pd.DataFrame) -> pd.Series:
    return rows.table != rows.table.shift(-1)


def _central_rate(rows: pd.DataFrame) -> pd.Series:
    return rows.mx.fillna(rows.deaths / rows.exposure.where(rows.exposure > 0))


def with_grouped_rates_named(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Over five years a probability is several times the rate, so the old ages tell them apart."""
    given = [name for name in ("mx", "qx", "lx") if rows[name].notna().any()]
    old = rows[rows.age.between(80, 94) & rows.width.between(5, 10)]
    if given not in (["mx"], ["qx"]) or old.empty:
        return rows
    [named], figures = given, old[given[0]]
    hazards = {"mx": figures, "qx": -np.log1p(-figures.clip(upper=0.999)) / old.width}
    fits = [
        name
        for name, hazard in hazards.items()
        if 1 / USUAL_FACTOR < (hazard / usual_rate(old)).median() < USUAL_FACTOR
    ]
    rises = figures.median() > 3 * rows[named][rows.age.between(20, 49)].median()
    if len(fits) != 1 or named in fits or not rises:
        return rows
    notes.append(
        f"The figures named {named} are taken as {fits[0]}, since no population has such {named} "
        f"at old ages. To insist, give --measure {named}."
    )
    return rows.rename(columns={"mx": "qx", "qx": "mx"})


def with_mx_as_qx(rows: pd.DataFrame, by_symbol: bool, notes: list[str]) -> pd.DataFrame:
    """Many offices call the probability of dying a mortality rate."""
    if rows.qx.notna().any() or rows.mx.isna().all():
        return rows
    old, single = rows.age.between(80, 94) & ~is_last(rows), rows.width == 1
    from_ex = (1 - (rows.ex - 0.5) / (rows.ex.shift(-1) + 0.5)).where(single)
    as_qx = (1 - rows.lx.shift(-1) / rows.lx).fillna(from_ex)[old]
    # If the figures are central rates, the probabilities come out at this share of them.
    if_mx = (-np.expm1(-rows.mx * rows.width) / rows.mx)[old].median()
    found = (as_qx / rows.mx[old]).replace(np.inf, np.nan).dropna()
    ends_in_one = (rows.mx[is_last(rows)] == 1).all() and rows.mx.max() == 1
    fits_qx = len(found) and abs(found.median() - 1) < min(abs(if_mx - 1) / 3, 0.02)
    if fits_qx or (ends_in_one and rows.age.max() <= 105):
        notes.append("The rates are probabilities of dying (qx), by their values.")
        return rows.assign(qx=rows.mx, mx=np.nan)
    if not len(found) and not by_symbol:
        notes.append(
            "The rates are taken as deaths per person-year (mx), and nothing in the file confirms "
            "that. If they are probabilities of dying, give --measure qx."
        )
    return rows


def cut_where_exposure_ends(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    unrated = rows.mx.isna() & rows.qx.isna() & rows.lx.isna()
    last_age = rows.age.where(rows.exposure > 0).groupby(rows.table).transform("max")
    last_width = rows.width.where(rows.age == last_age).groupby(rows.table).transform("max")
    beyond = unrated & (rows.age > last_age) & (last_age >= _YOUNGEST_CUT) & np.isfinite(last_width)
    if beyond.any():
        notes.append(
            f"The population ends at age {last_age[beyond].min():.0f}. Later deaths are not used, "
            "and an old-age law supplies the rest."
        )
    return rows[~beyond]


def with_last_group_settled(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Whether a last age that is a bare number stands for all the ages above it."""
    from scipy.special import exp1  # slow to import, and most commands read no table

    last, rate = is_last(rows), _central_rate(rows)
    width = rows.width.shift().where(last & (rows.age > 0))
    step = (rate.shift() / rate.shift(3)) ** 0.5
    # The rate to expect of a closed group, and of an open one under the same Gompertz law.
    closed, slope = rate.shift() * step, (np.log(step) / width).clip(0.05, 0.15)
    start = (closed / np.sqrt(step) / slope)[last].clip(upper=500)
    opened = slope / (np.exp(start) * exp1(start))
    told_apart = last & rows.bare & (rows.age <= _OLDEST_TOLD_APART) & rate.gt(0) & closed.gt(0)
    looks_closed = told_apart & (rate**2 < closed * opened) & (rows.age >= _YOUNGEST_CUT)
    grouped = last & rows.bare & np.isinf(rows.width)
    leaps = (rows.width == 1) & (rows.age <= 95) & (rate > 1.4 * rate.shift())
    is_closed = grouped & (looks_closed | (rows.qx < 1)) & (rows.age >= _YOUNGEST_CUT)
    is_open = last & ((rows.qx >= 1) | ((leaps | grouped) & ~is_closed & ~(rows.qx < 1)))
    guessed = rows.bare & rows.qx.isna() & (rows.age < 100)
    for chosen, kind, label in ((is_open, "open", "{0}-{1}"), (is_closed, "closed", "{0}+")):
        if (chosen & guessed).any():
            row = rows[chosen & guessed].index[0]
            age = rows.age[row]
            other = label.format(age, int(age + width[row] - 1))
            notes.append(
                f"The last age, {age}, is taken as {'an' if kind == 'open' else 'a'} {kind} group. "
                f"If it is not, write it as {other}."
            )
    return rows.assign(width=rows.width.mask(is_open, np.inf).mask(is_closed, width))


def from_ages_at_year_end(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Those who are x on 31 December lived the year from x − ½ to x + ½, and infants half of it."""
    from_lx = np.log(rows.lx / rows.lx.shift(-1)).mask(is_last(rows))
    from_qx = -np.log1p(-rows.qx.where(rows.qx < 1))
    hazard = from_qx.fillna(_central_rate(rows) * np.where(rows.age == 0, 0.5, 1)).fillna(from_lx)
    if hazard.isna().all() or (rows.width[np.isfinite(rows.width)] != 1).any():
        return rows
    notes.append("Ages are those on 31 December, and were moved by half a year to exact ages.")
    hazard = hazard.where(np.isfinite(rows.width))
    exact = hazard * np.where(rows.age == 0, 1, 0.5) + hazard.shift(-1).mask(is_last(rows)) / 2
    emptied = dict.fromkeys(("mx", "lx", "deaths", "exposure", "ax"), np.nan)
    rows = rows.assign(qx=-np.expm1(-exact), ex=rows.ex.where(rows.age == 0), **emptied)
    return rows[exact.notna() | (rows.age < _YOUNGEST_CUT)]


def with_time_of_death(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Probabilities from central rates and ax, the years that those who die live in the group."""
    rate, closed = _central_rate(rows), np.isfinite(rows.width)
    lacking = ~rows.table.isin(rows.table[rows.qx.notna() | rows.lx.notna()])
    single = ~rows.table.isin(rows.table[closed & (rows.width > 1)])
    # Some tables give ax as a share of the group's width.
    shares = rows.ax.where(closed).groupby(rows.table).transform("max") <= 1
    lived = rows.ax.mask(shares, rows.ax * rows.width).where(lambda ax: ax.between(0, rows.width))
    whole = ~rows.table.isin(rows.table[closed & lived.isna()])
    frail = lacking & single & (rows.age == 0) & (rate > HIGH_INFANT_MORTALITY)
    # Deaths crowd into the first weeks only where the first year is far deadlier than the second.
    frail &= lived.notna() | (rate > 3 * rate.shift(-1))
    if (frail & lived.isna()).any():
        notes.append(f"Infants who die are taken to live {USUAL_A0} years. A column ax would tell.")
    lived = lived.where(lacking & closed & ((whole & ~single) | frail)).mask(
        frail & lived.isna(), USUAL_A0
    )
    derived = (rows.width * rate / (1 + (rows.width - lived) * rate)).where(lambda qx: qx < 1)
    return rows.assign(
        qx=rows.qx.fillna(derived),
        mx=rows.mx.fillna(rate.where(rows.table.isin(rows.table[derived.notna()]))),
    )

"""Declared figures by age as whole tables."""

import re

import numpy as np
import pandas as pd

TABLE = ["place", "year", "sex", "version"]
# The open group that starts where the table's other groups end.
THE_REST = "rest"
_BEYOND, _WIDEST = 999, 98
_SPARSE_FROM, _YOUNGEST_OPEN_GROUP, _YOUNGEST_LAST_AGE = 90, 60, 80
_AGE = re.compile(
    r"(?:agegroup_)?(?:age|years|y)?_?(?P<under>lt|<|under)?(?P<over>ge)? ?(?P<first>\d{1,3})"
    r"(?: ?[-–] ?(?P<last>\d{1,3}))? ?(?P<plus>\+|plus)?(?: *years?)?"
)


def span_of(label: str) -> tuple[int, float] | None:
    """The first age and the width: infinite if open, and NaN for a bare number."""
    if label == THE_REST:
        return _BEYOND, np.inf
    if not (found := _AGE.fullmatch(label.lower())):
        return None
    first = int(found["first"])
    if found["under"]:
        return 0, first
    if found["over"] or found["plus"]:
        return first, np.inf
    return first, int(found["last"]) - first + 1 if found["last"] else np.nan


def stated_widths(labels: pd.Series) -> pd.Series:
    widths = pd.to_numeric(labels, errors="coerce")
    return widths.mask((labels != "") & ~widths.between(1, _WIDEST), np.inf)


def tables(cells: pd.DataFrame, last_is_open: bool) -> pd.DataFrame:
    """A row for each table and age, a column for each measure, and `fault` where one is wrong."""
    key = [*TABLE, "age", "is_open"]
    cells = cells.assign(is_open=np.isinf(cells.width))
    rows = cells.groupby(key, dropna=False).agg({"row": "min", "width": "max", "projected": "any"})
    figures = cells.set_index([*key, "holds"]).value.unstack()
    rows = rows.join(figures).reset_index()
    rows["table"] = rows.groupby(TABLE, dropna=False).ngroup()
    # A life expectancy alone makes no age group, and publishers list open groups that overlap.
    rows = rows[rows[figures.columns.drop("ex", errors="ignore")].notna().any(axis=1)]
    ends = (rows.age + rows.width.fillna(1)).mask(rows.is_open).groupby(rows.table).transform("max")
    rows = rows.assign(age=rows.age.mask(rows.age == _BEYOND, ends))
    rows = rows[~(rows.is_open & (rows.age < ends))]
    rows = rows[~(rows.is_open & rows.duplicated(["table", "is_open"]))]
    return _checked(_with_widths(rows, last_is_open))


def _with_widths(rows: pd.DataFrame, last_is_open: bool) -> pd.DataFrame:
    step = rows.groupby("table").age.shift(-1) - rows.age
    abridged = step.groupby(rows.table).transform("median") > 1
    usual = ((rows.age == 1) & (step == 4)) | ((rows.age % 5 == 0) & step.isin([5, 10]))
    implied = step.where(abridged & usual, 1)
    implied = implied.mask(step.isna(), np.inf if last_is_open else implied.shift())
    rows = rows.assign(width=rows.width.fillna(implied), step=step)
    # Small populations run out of people, and publishers leave the oldest ages empty.
    sparse = (rows.step > rows.width) & (rows.age + rows.width >= _SPARSE_FROM)
    rows = rows.assign(step=rows.step.mask(sparse))
    return rows[sparse.groupby(rows.table).cumsum() == sparse]


def _checked(rows: pd.DataFrame) -> pd.DataFrame:
    figures = rows.reindex(columns=["mx", "qx", "lx", "deaths", "exposure", "population"])
    is_first, is_last = rows.table != rows.table.shift(), rows.step.isna()
    youngest = np.where(np.isinf(rows.width), _YOUNGEST_OPEN_GROUP, _YOUNGEST_LAST_AGE)
    young = (rows.age < _YOUNGEST_LAST_AGE) & ~is_last
    faults = {
        "the table starts at age {age:.0f}": is_first & (rows.age > 0),
        "age {end:.0f} is missing": rows.step > rows.width,
        "the group from age {age:.0f} overlaps the next": rows.step < rows.width,
        "the table stops at age {age:.0f}": is_last & (rows.age < youngest),
        "a figure at age {age:.0f} is negative": (figures < 0).any(axis=1),
        "the rate at age {age:.0f} leaves no one alive; see scale": (figures.qx > 1 + 1e-9)
        | young & ((figures.mx > 2) | (figures.qx >= 1)),
        "the survivors rise at age {age:.0f}": ~is_first & (figures.lx > figures.lx.shift()),
    }
    fault = np.select([wrong.to_numpy(bool) for wrong in faults.values()], list(faults), "")
    return rows.assign(fault=fault, end=rows.age + rows.width)


def one_version_each(rows: pd.DataFrame) -> pd.DataFrame:
    """Of several tables of one place, year and sex, the one with most ages, and then the last."""
    sized = rows.assign(size=rows.groupby("table").age.transform("size"))
    best = sized.sort_values(["size", "version"]).drop_duplicates(TABLE[:3], keep="last")
    return rows[rows.table.isin(best.table)]

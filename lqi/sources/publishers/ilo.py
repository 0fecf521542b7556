"""ILOSTAT: the labour income share, weekly hours and employment, as CSV with codes."""

import pandas as pd

from lqi.common.errors import UnusedFileError
from lqi.sources.dataset import VARIABLES, Dataset
from lqi.sources.documents import Document
from lqi.sources.publishers import parsing

_MODELLED_HOURS, _SURVEYED_HOURS = "HOW_2EMP_SEX_NB", "HOW_TEMP_SEX_ECO_NB"
# The variable, what to divide by, and whether the whole series comes from a model.
INDICATORS = {
    "SDG_1041_NOC_RT": ("labour_share", 100, False),
    _MODELLED_HOURS: ("weekly_hours", 1, True),
    _SURVEYED_HOURS: ("weekly_hours", 1, False),
    "EMP_TEMP_SEX_ECO_NB": ("employment", 0.001, False),
}
# Every classification of the economy has a total of its own. All countries have this one.
_ALL_SECTORS = "ECO_SECTOR_TOTAL"
_PARTLY_IMPUTED = "SDG_1041_NOC_RT"
# Imputed, and extrapolated by a model. The projections of the last years bear these marks too.
_NOT_MEASURED = ("I", "M")
_COLUMNS = {"ref_area", "indicator", "time", "obs_value"}


def recognises(document: Document) -> bool:
    rows = parsing.head_rows(document)
    return any(_COLUMNS.issubset(cell.lower() for cell in row) for row in rows[:3])


def read(document: Document) -> Dataset:
    rows = parsing.csv_rows(document)
    lowered = ([cell.lower() for cell in row] for _, row in rows)
    cells = parsing.table(document, next(filter(_COLUMNS.issubset, lowered)), rows)
    if cells.empty:
        raise parsing.damaged(document, "has a header but no rows")
    series = cells["indicator"].str.removesuffix("_A")
    used = series.isin(list(INDICATORS))
    if not used.any():
        raise UnusedFileError(document.name, f"the ILO's {series.iloc[0]} is not used.")
    if "sex" in cells:
        used &= cells["sex"].isin(["SEX_T", ""])
    if (used & series.str.contains("_ECO_")).any():
        parsing.require(document, cells.columns, ["sex", "classif1"])
        used &= ~series.str.contains("_ECO_") | (cells["classif1"] == _ALL_SECTORS)
    if "best_source" in cells:
        used &= parsing.numbers(document, cells["best_source"]) != 0
    place_and_year = cells["ref_area"] + cells["time"]
    surveyed = place_and_year[used & (series == _SURVEYED_HOURS) & (cells["obs_value"] != "")]
    used &= (series != _MODELLED_HOURS) | ~place_and_year.isin(surveyed)
    parts = [_observations(document, code, cells[used & (series == code)]) for code in INDICATORS]
    return Dataset(economy=parsing.economy(document, "ilo", parts))


def _observations(document: Document, code: str, cells: pd.DataFrame) -> pd.DataFrame:
    variable, divisor, modelled = INDICATORS[code]
    if len(cells) and code == _PARTLY_IMPUTED:
        # Without the marks, a third of the values would pass as measured.
        parsing.require(document, cells.columns, ["obs_status"])
    status = cells.get("obs_status", pd.Series("", cells.index))
    return pd.DataFrame(
        {
            "country": cells["ref_area"],
            "year": parsing.years(document, cells["time"]),
            "variable": variable,
            "value": parsing.numbers(document, cells["obs_value"]) / divisor,
            "unit": VARIABLES[variable],
            "imputed": status.str.upper().isin(_NOT_MEASURED) | modelled,
        }
    )

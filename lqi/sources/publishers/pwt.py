"""Penn World Table: GDP, employment, hours, the labour share and spending shares."""

import pandas as pd

from lqi.sources.dataset import VARIABLES, Dataset, constant_ppp
from lqi.sources.documents import Document
from lqi.sources.publishers import panels, parsing

_SHEET = "Data"
_SPENDING = {
    "csh_c": "private_consumption_share",
    "csh_g": "government_consumption_share",
    "csh_i": "investment_share",
}
# Each pair is one series at constant and at current prices, so they agree in the base year.
_PRICE_PAIRS = [("rgdpna", "cgdpo"), ("rgdpe", "cgdpe"), ("rgdpo", "cgdpo"), ("rgdpna", "rgdpo")]
_COLUMNS = ["rgdpe", "rgdpo", "rgdpna", "cgdpe", "cgdpo", "pop", "emp", "avh", "labsh", *_SPENDING]
_PRICE_LEVELS = ["pl_c", "pl_g", "pl_i", "pl_gdpo"]
_SINGLE_PRECISION = 1e-6


def recognises(document: Document) -> bool:
    return any(panels.has_columns(document, _SHEET, {gdp, "pop"}) for gdp in ("rgdpe", "rgdpna"))


def read(document: Document) -> Dataset:
    panel = panels.read_panel(document, _SHEET, _COLUMNS + _PRICE_LEVELS, labels=("i_outlier",))
    base_year = _base_year(document, panel)
    dollars = constant_ppp(base_year)
    # Where the table itself doubts a price level, GDP can be off a hundredfold, as Venezuela's is.
    doubted = panel["i_outlier"].astype(str).isin(["Outlier", "1", "1.0"])
    no_level = panel["country"].isin(panel["country"][doubted & (panel["year"] == base_year)])
    real_unit = no_level.map({False: dollars, True: f"constant {base_year} national prices"})
    millions = panel["pop"].where(panel["pop"] > 0)
    # Its shares are at world prices, which makes Swiss consumption look a quarter smaller than it
    # is. Other sources' are at the country's own.
    relative = panel[_PRICE_LEVELS[:-1]].div(panel["pl_gdpo"], axis="index")
    spending = panel[list(_SPENDING)] * relative.fillna(1).to_numpy()
    # In a few country-years, outlying prices give shares that are negative or in the hundreds.
    outlying = ((spending < 0) | (spending > 2)).any(axis="columns")
    values = {
        "gdp": panel["rgdpe"].mask(doubted) / millions,
        "gdp_real": panel["rgdpna"] / millions,
        "population": millions * 1e6,
        "employment": panel["emp"] * 1e6,
        "hours": panel["avh"],
        "labour_share": panel["labsh"],
    } | {ours: spending[theirs].mask(outlying) for theirs, ours in _SPENDING.items()}
    parts = [
        panel[["country", "year"]].assign(
            variable=name,
            value=value,
            unit=real_unit if name == "gdp_real" else VARIABLES[name] or dollars,
        )
        for name, value in values.items()
    ]
    dataset = Dataset(economy=parsing.economy(document, "pwt", parts))
    if absent := [name for name, value in values.items() if value.isna().all()]:
        dataset.notes.append(f"The file gives no {', '.join(absent)}.")
    if doubted.any():
        dataset.notes.append(
            f"GDP is left out in {doubted.sum()} country-years of outlying prices."
        )
    if outlying.any():
        dataset.notes.append(
            f"Spending shares below 0 or above 2 are left out in {outlying.sum()} country-years."
        )
    return dataset


def _base_year(document: Document, panel: pd.DataFrame) -> int:
    for constant, current in _PRICE_PAIRS:
        gaps = (panel[constant] / panel[current] - 1).abs().groupby(panel["year"]).mean()
        agreeing = gaps[gaps < _SINGLE_PRECISION]
        if len(agreeing) == 1:
            return int(agreeing.index[0])
    raise parsing.damaged(
        document,
        "the base year of its prices cannot be told; it needs the columns rgdpna and cgdpo, "
        "and the year in which they agree",
    )

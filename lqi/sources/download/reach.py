"""What a download would have fed, so that its failure is flagged there and nowhere else."""

from lqi.sources.download.addresses import Addresses
from lqi.sources.download.plans import PLANS
from lqi.sources.publishers import PUBLISHERS

_INPUTS = {
    "life_tables": "life_table mortality_trend",
    "populations": "age_structure",
    "population": "population_growth",
    "employment": "employment_ratio",
    "labour_force": "labour_force_ratio employment_ratio",
    "unemployment_rate": "employment_ratio",
    "weekly_hours": "hours",
    "gdp_real": "growth",
    "gdp_local": "to_local_currency",
    "ppp": "to_local_currency",
    "wages_total": "wage_share",
    "consumption_share": "private_consumption_share",
    "national_income_usd": "national_income_share",
}


def countries_covered(publisher: str) -> list[str] | None:
    """None stands for the world."""
    return PUBLISHERS[publisher].covers.split() or None if publisher in PUBLISHERS else None


def inputs_fed(publisher: str, name: str) -> list[str]:
    feeds_no_country = publisher == "eurostat-regions" or name.startswith("un-wpp-projections")
    if publisher not in PLANS or feeds_no_country:
        return []
    files = PLANS[publisher].files(Addresses({}, ""), {})
    held = [word for wanted in files if wanted.name == name for word in wanted.expected.split()]
    return [fed for h in held for fed in _INPUTS.get(h, h.replace("_total", "_share")).split()]

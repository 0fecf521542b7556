"""What a download would have fed, so that its failure is flagged there and nowhere else."""

from lqi.sources.download.addresses import Addresses
from lqi.sources.download.plans import PLANS

_EUROPE = (
    "AUT BEL BGR CHE CZE DEU DNK ESP EST FIN FRA GBR GRC HRV HUN IRL ISL ITA LTU LUX LVA NLD NOR "
    "POL PRT SVK SVN SWE"
)
# The other publishers cover the world.
COUNTRIES = {
    "hmd": f"{_EUROPE} AUS BLR CAN CHL HKG ISR JPN KOR NZL RUS TWN UKR USA".split(),
    "eurostat": f"{_EUROPE} ALB ARM AZE BLR CYP GEO LIE MDA MKD MLT MNE ROU SRB TUR UKR".split(),
    "oecd": (
        f"{_EUROPE} ARG AUS BRA CAN CHL CHN COL CRI CYP IDN IND ISR JPN KOR MEX MLT NZL PER ROU "
        "RUS SAU TUR USA ZAF"
    ).split(),
}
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


def inputs_fed(publisher: str, name: str) -> list[str]:
    feeds_no_country = publisher == "eurostat-regions" or name.startswith("un-wpp-projections")
    if publisher not in PLANS or feeds_no_country:
        return []
    files = PLANS[publisher].files(Addresses({}, ""), {})
    held = [word for wanted in files if wanted.name == name for word in wanted.expected.split()]
    return [fed for h in held for fed in _INPUTS.get(h, h.replace("_total", "_share")).split()]

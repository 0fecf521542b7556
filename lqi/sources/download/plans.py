"""Which files are wanted from each publisher."""

from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import NamedTuple

from lqi.sources.download.addresses import Addresses
from lqi.sources.download.catalogues import UN_UPDATE, dataverse_workbook, un_files
from lqi.sources.publishers import eurostat, hmd, ilo, maddison, oecd, pwt, un_wpp, worldbank


@dataclass(frozen=True)
class Wanted:
    """One file. `addresses` are tried in order; `members` picks from a zip."""

    key: str
    suffix: str
    addresses: list[str]
    expected: str
    members: str | None = None
    paged: bool = False
    checksum: tuple[str, str] | None = None
    by_hand: str | None = None

    @property
    def name(self) -> str:
        return self.key + self.suffix


Catalogue = dict[str, str]


class Plan(NamedTuple):
    reader: ModuleType
    files: Callable[[Addresses, Catalogue], list[Wanted]]
    read_catalogue: Callable[[object], Catalogue] | None = None
    optional: bool = False


_OECD = {
    "oecd-hours": "hours",
    "oecd-labour-force": "employment labour_force",
    "oecd-population": "population",
    "oecd-gdp": "gdp",
    "oecd-expenditure": (
        "gdp_total private_consumption_total government_consumption_total investment_total"
    ),
    "oecd-wages": "wages_total",
    "oecd-national-income": "national_income_total",
}
_UN = {
    "un-wpp-life-tables": "life_tables",
    "un-wpp-projections": "life_tables",
    "un-wpp-population": "populations",
    "un-wpp-projections-population": "populations",
    "un-wpp-indicators": "population crude_death_rate",
}
_UN_UPDATE_MEMBERS = r"_(Life_Table_\w+|(PopulationBySingleAgeSex|Indicators)_Medium)_Update\.csv$"


def _hmd(addresses: Addresses, _: Catalogue) -> list[Wanted]:
    return [
        Wanted(key, ".zip", [addresses.get(key)], expected, members)
        for key, expected, members in (
            ("hmd-life-tables", "life_tables", r"bltper_1x1\.txt$"),
            ("hmd-population", "populations", r"Population\.txt$"),
        )
    ]


def _un(addresses: Addresses, catalogue: Catalogue) -> list[Wanted]:
    def located(key: str) -> list[str]:
        if key in catalogue and key not in addresses.overrides:
            return [addresses.under("un-wpp", catalogue[key])]
        return [addresses.get(key)]

    files = [Wanted(key, ".csv.gz", located(key), expected) for key, expected in _UN.items()]
    # An update corrects one revision, so it lapses with that revision's files.
    current = UN_UPDATE in catalogue or not catalogue.keys() & _UN.keys()
    if UN_UPDATE in addresses.overrides or (current and not _UN.keys() & addresses.overrides):
        files.append(Wanted(UN_UPDATE, ".zip", located(UN_UPDATE), "", _UN_UPDATE_MEMBERS))
    return files


def _oecd(addresses: Addresses, _: Catalogue) -> list[Wanted]:
    files = []
    for key, expected in _OECD.items():
        versions = (addresses.values[f"{key}-version"], "")
        tried = dict.fromkeys(addresses.get(key, version=version) for version in versions)
        files.append(Wanted(key, ".csv", list(tried), expected))
    return files


def _worldbank(addresses: Addresses, _: Catalogue) -> list[Wanted]:
    countries = "worldbank-countries"
    files = [Wanted(countries, ".json", [addresses.get(countries)], "groupings", paged=True)]
    for code, (variable, _divisor) in worldbank.INDICATORS.items():
        api, zipped = (
            addresses.get(f"worldbank-{k}", indicator=code) for k in ("indicator", "zip")
        )
        files.append(
            Wanted(
                f"worldbank-{code}", ".json", [api, zipped], variable, paged=True, by_hand=zipped
            )
        )
    return files


def _dataverse(key: str, expected: str) -> Callable[[Addresses, Catalogue], list[Wanted]]:
    def files(addresses: Addresses, catalogue: Catalogue) -> list[Wanted]:
        if {key, f"{key}-id"} & set(addresses.overrides):
            catalogue = {}
        address = addresses.get(key, id=catalogue.get("id", addresses.values[f"{key}-id"]))
        listed = (
            (catalogue["algorithm"], catalogue["checksum"]) if "checksum" in catalogue else None
        )
        return [Wanted(key, ".xlsx", [address], expected, checksum=listed)]

    return files


def _ilo(addresses: Addresses, _: Catalogue) -> list[Wanted]:
    series = {"ilo-labour-share": "labour_share", "ilo-hours": "weekly_hours"}
    return [Wanted(key, ".csv", [addresses.get(key)], held) for key, held in series.items()]


def _eurostat(addresses: Addresses, _: Catalogue) -> list[Wanted]:
    key = "eurostat-life-tables"
    return [Wanted(key, ".tsv.gz", [addresses.get(key)], "life_tables")]


def _eurostat_regions(addresses: Addresses, _: Catalogue) -> list[Wanted]:
    """The reader knows these tables by the code in their names."""
    tables = {
        "eurostat-nama_10r_2gdp": "gdp_relative",
        "eurostat-lfst_r_lfe2emp": "employment",
        "eurostat-demo_r_pjangroup": "populations",
        "eurostat-demo_r_mlife": "life_tables",
    }
    return [Wanted(key, ".tsv.gz", [addresses.get(key)], held) for key, held in tables.items()]


PLANS = {
    "hmd": Plan(hmd, _hmd),
    "un-wpp": Plan(un_wpp, _un, un_files),
    "oecd": Plan(oecd, _oecd),
    "worldbank": Plan(worldbank, _worldbank),
    "pwt": Plan(pwt, _dataverse("pwt-workbook", "gdp hours labour_share"), dataverse_workbook),
    "ilo": Plan(ilo, _ilo),
    "maddison": Plan(maddison, _dataverse("maddison-workbook", "gdp_real"), dataverse_workbook),
    "eurostat": Plan(eurostat, _eurostat, optional=True),
    "eurostat-regions": Plan(eurostat, _eurostat_regions, optional=True),
}

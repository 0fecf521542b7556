"""Who publishes the data, in which order they are trusted, and how they are credited."""

from typing import NamedTuple


class Publisher(NamedTuple):
    """`credit` is in the form that the publisher asks for, with places that a release fills in.

    A year's data usually appear `months_to_publish` after its end. `if_late` says what to try.
    `covers` has its countries, unless that is the world. Its first file starts with `mark`.
    """

    name: str
    credit: str
    licence: str
    terms: str = ""
    months_to_publish: int | None = None
    if_late: str = ""
    covers: str = ""
    mark: bytes = b""


OWN = "user"
_CC_BY = "CC BY 4.0", "https://creativecommons.org/licenses/by/4.0/"
_NEW_DOI = "A new edition has a new DOI: set it in {}-catalogue under [downloads.addresses]."
_EUROPE = (
    "AUT BEL BGR CHE CZE DEU DNK ESP EST FIN FRA GBR GRC HRV HUN IRL ISL ITA LTU LUX LVA NLD NOR "
    "POL PRT SVK SVN SWE"
)

# The first that has a value for a country and year wins.
PUBLISHERS = {
    OWN: Publisher("Own table", "Supplied by the user", "not stated"),
    "hmd": Publisher(
        "Human Mortality Database",
        "Human Mortality Database. Max Planck Institute for Demographic Research, University of "
        "California, Berkeley, and French Institute for Demographic Studies, www.mortality.org "
        "(downloaded on {accessed})",
        *_CC_BY,
        24,
        covers=f"{_EUROPE} AUS BLR CAN CHL HKG ISR JPN KOR NZL RUS TWN UKR USA",
    ),
    "eurostat": Publisher(
        "Eurostat",
        "Eurostat, life table (demo_mlifetable) or regional statistics, "
        "https://ec.europa.eu/eurostat (accessed on {accessed}). Its data on countries "
        "outside the EU, EFTA and the candidates may not be passed on commercially",
        "Eurostat's reuse policy",
        "https://ec.europa.eu/eurostat/help/copyright-notice",
        18,
        covers=f"{_EUROPE} ALB ARM AZE BLR CYP GEO LIE MDA MKD MLT MNE ROU SRB TUR UKR",
    ),
    "hld": Publisher(
        "Human Life-Table Database",
        "Human Life-Table Database. Max Planck Institute for Demographic Research, University of "
        "California, Berkeley, and French Institute for Demographic Studies, www.lifetable.de",
        "HLD terms of use",
    ),
    "oecd": Publisher(
        "OECD",
        "OECD ({accessed:.4}), {datasets}, https://data-explorer.oecd.org (accessed on {accessed})",
        "OECD terms, section 3",
        "https://www.oecd.org/en/about/terms-conditions.html",
        9,
        'A superseded version of a dataflow may still answer: set its version to "" under '
        "[downloads.addresses], as in oecd-hours-version, for the newest.",
        covers=f"{_EUROPE} ARG AUS BRA CAN CHL CHN COL CRI CYP IDN IND ISR JPN KOR MEX MLT NZL PER "
        "ROU RUS SAU TUR USA ZAF",
        mark=b"OBS_VALUE",
    ),
    "worldbank": Publisher(
        "World Bank",
        "World Bank, World Development Indicators, data.worldbank.org",
        *_CC_BY,
        6,
        mark=b'"pages"',
    ),
    "un-wpp": Publisher(
        "UN World Population Prospects",
        "United Nations, Department of Economic and Social Affairs, Population Division, "
        "World Population Prospects, population.un.org/wpp",
        "CC BY 3.0 IGO",
        "https://creativecommons.org/licenses/by/3.0/igo/",
        30,
        "Look for a new revision, whose files may have other names.",
    ),
    "who": Publisher(
        "WHO",
        "World Health Organization, Global Health Observatory",
        "WHO data terms of use",
        months_to_publish=48,
    ),
    "pwt": Publisher(
        "Penn World Table",
        "Feenstra, Inklaar and Timmer (2015), The Next Generation of the Penn World Table, "
        "American Economic Review 105(10), www.ggdc.net/pwt",
        *_CC_BY,
        48,
        _NEW_DOI.format("pwt"),
    ),
    "ilo": Publisher(
        "ILOSTAT",
        "International Labour Organization, ILOSTAT, ilostat.ilo.org",
        *_CC_BY,
        18,
        mark=b"obs_value",
    ),
    "imf": Publisher(
        "IMF",
        "International Monetary Fund, World Economic Outlook, www.imf.org/datamapper",
        "IMF terms of use",
    ),
    "maddison": Publisher(
        "Maddison Project",
        "Bolt and van Zanden, Maddison Project Database, {edition}",
        *_CC_BY,
        60,
        _NEW_DOI.format("maddison"),
    ),
}
PUBLISHERS |= {
    f"{key}-sample": PUBLISHERS[key]._replace(
        name=f"{PUBLISHERS[key].name} (sample)",
        # The sample's copy came through a package, on a day that is not known.
        credit=PUBLISHERS[key].credit.replace("downloaded on {accessed}", "as of 2024-09-05"),
    )
    for key in ("hmd", "un-wpp", "pwt", "maddison")
}

"""The allow-list of countries. Whatever is not on it is an aggregate or someone's own region."""

import re
from functools import cache

import pycountry
from babel import Locale

from lqi.common.names import name_key

# With the names of the IMF, the ILO and the World Bank, and the Bank's codes of before 2017.
_EXTRA_NAMES = {
    "XKX": ["XK", "KSV", "UVK", "Kosovo", "Kosovo (under UNSC res. 1244)"],
    "GBR": ["UK", "Great Britain", "Britain"],
    "GRC": ["EL"],
    "CIV": ["Ivory Coast"],
    "TUR": ["Turkey", "Türkiye, Republic of"],
    "KOR": ["Korea", "Republic of Korea", "Korea, Rep."],
    "COD": [
        *("Democratic Republic of the Congo", "DR Congo", "Congo, Dem. Rep.", "ZAR"),
        *("Congo, Democratic Republic of the", "Congo, Dem. Rep. of the"),
    ],
    "COG": ["Congo, Rep.", "Congo, Republic of"],
    "CHN": ["China, People's Republic of"],
    "HKG": ["Hong Kong", "Hong Kong SAR", "Hong Kong, China", "China, Hong Kong SAR"],
    "MAC": ["Macao SAR", "Macao, China", "Macau, China", "China, Macao SAR"],
    "TWN": ["Taiwan, China", "Chinese Taipei"],
    "BHS": ["Bahamas, The"],
    "GMB": ["Gambia, The"],
    "LAO": ["Lao P.D.R."],
    "FSM": ["Micronesia, Fed. States of", "Micronesia, Fed. Sts."],
    "SSD": ["South Sudan, Republic of"],
    "PSE": ["West Bank and Gaza", "Occupied Palestinian Territory", "WBG"],
    "EGY": ["Egypt, Arab Rep."],
    "IRN": ["Iran, Islamic Rep."],
    "VEN": ["Venezuela, RB"],
    "YEM": ["Yemen, Rep."],
    "PRK": ["Korea, Dem. People's Rep."],
    "MKD": ["Macedonia, FYR"],
    "ROU": ["ROM"],
    "TLS": ["TMP"],
    "AND": ["ADO"],
    "IMN": ["IMY"],
    "MMR": ["Burma"],
    "SWZ": ["Swaziland"],
}
_ENGLISH_NAMES = {
    "COD": "DR Congo",
    "COG": "Congo",
    "HKG": "Hong Kong",
    "MAC": "Macao",
    "MMR": "Myanmar",
    "PSE": "Palestine",
}
_LANGUAGES = ("en", "de", "fr", "es", "it", "nl", "pt", "ru")


@cache
def alpha_2_codes() -> dict[str, str]:
    """By ISO 3166 alpha-3 code, with the code that publishers use for Kosovo."""
    return {country.alpha_3: country.alpha_2 for country in pycountry.countries} | {"XKX": "XK"}


@cache
def country_names() -> dict[str, str]:
    """The short English name, by alpha-3 code."""
    english = Locale("en").territories
    short = {
        code: re.sub("’", "'", english[two]).replace("&", "and")
        for code, two in alpha_2_codes().items()
    }
    return short | _ENGLISH_NAMES


@cache
def spellings() -> dict[str, str]:
    """The alpha-3 code for each `name_key` of a code or a name. English wins a clash."""
    codes = alpha_2_codes()
    pairs = [
        (Locale(language).territories.get(two, code), code)
        for language in reversed(_LANGUAGES)
        for code, two in codes.items()
    ]
    for country in pycountry.countries:
        for form in ("name", "official_name", "common_name"):
            pairs.append((getattr(country, form, country.name), country.alpha_3))
    pairs += [(name, code) for code, names in _EXTRA_NAMES.items() for name in names]
    pairs += [(name, code) for code, name in country_names().items()]
    pairs += [(form, code) for code, two in codes.items() for form in (two, code)]
    return {name_key(name): code for name, code in pairs}


def find_country(text: str) -> str | None:
    return spellings().get(name_key(text))

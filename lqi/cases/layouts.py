"""The lists of a case that may stand in a table, and the headings of their columns."""

import re
from typing import NamedTuple

from lqi.assessment import STATE
from lqi.cases.cells import Heading

_CURRENCY = re.compile(r"(.*cost) ([a-z]{3})")


class Layout(NamedTuple):
    """`words` has each key's other headings. One of each of the `needed` marks the heading row.

    A `strict` layout refuses a heading that is nearly right, and leaves out rows of totals.
    A case that has such a table cannot have the keys that it `replaces`.
    """

    key: str
    words: dict[str, str]
    needed: tuple[tuple[str, ...], ...]
    example: str
    strict: bool = True
    replaces: tuple[str, ...] = ()

    def column(self, text: str) -> tuple[tuple[str, ...], str]:
        """The path of the key that a heading stands for, if any, and its unit."""
        words, unit = Heading.of(text)
        if coded := _CURRENCY.fullmatch(words):
            words, unit = coded[1], unit or coded[2].upper()
        for key, others in self.words.items():
            if words and (found := re.fullmatch(f"{key.replace('_', ' ')}|{others}", words)):
                named = [name for name in found.groupdict().values() if name]
                # The injuries of a case that has no classes go by the empty name.
                return (key, *(named[:1] or [""] * bool(found.groupdict()))), unit
        return (), unit


DESIGNS = Layout(
    "designs",
    {
        "name": "design|variant|alternative|option",
        "cost": "",
        "beta": "β|(reliability )?index",
        "failure_probability": "p ?f",
        "fatalities": "deaths",
    },
    (("name",), ("cost",), ("beta", "failure_probability")),
    "design, cost (EUR), beta. A column pf may stand for beta",
    strict=False,
)
CLASSES = Layout(
    "classes",
    {"name": "class", "fatalities": "deaths"}
    | dict.fromkeys(("construction_cost", "marginal_cost", "failure_cost", "consequence_class"), "")
    | dict.fromkeys(("remaining_life", "upgrade_cost", "upgrade_marginal_cost", "members"), "")
    | dict.fromkeys(("load_ratios", "target_beta"), ""),
    (("name",), ("fatalities",)),
    "class, fatalities, construction_cost (EUR), marginal_cost (EUR), failure_cost (EUR)",
)
_AVERTED = "(?: (?:saved|avoided|averted|prevented))"
MEASURES = Layout(
    "measures",
    {
        "name": "measure|measure name",
        "site": "location",
        "cost": "(?:one[ -]off|capital|investment) cost|investment",
        "yearly_cost": "(?:annual|running|operating|maintenance) cost|maintenance",
        "service_life": "life|lifetime",
        "lives_saved": f"(?:deaths|fatalities){_AVERTED}",
        "injuries": f"(?:(?P<first>.+) )?injur(?:y|ies){_AVERTED}?(?: (?P<last>.+?))??{_AVERTED}?",
        "damage_avoided": f"damage{_AVERTED}?",
        "deaths_today": "",
        "deaths_per_accident": "",
    },
    (("name",), ("cost", "yearly_cost")),
    "name, cost (EUR), service_life (years), lives_saved (/year)",
    replaces=(*STATE, "alternatives", "sites"),
)
LAYOUTS = {
    "safety-measure": MEASURES,
    "design-table": DESIGNS,
    "existing-structure": DESIGNS._replace(key="upgrades"),
    "calibration": CLASSES,
}

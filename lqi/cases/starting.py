"""A case to start from: made-up values, each with the meaning that its key's record gives."""

import json
import re
from importlib.resources import files
from pathlib import Path

from lqi.assessment import FORMAT
from lqi.assessment.answering import model_of
from lqi.assessment.case.records import keys_beside, keys_of
from lqi.common.atomic import replacing
from lqi.common.errors import LqiError
from lqi.wording.keys import first_sentence

COMMENT_COLUMN, WIDEST = 32, 100
HEAD = """\
# Every figure here is made up: replace it with yours, then run `lqi assess` on this file.
# Quantities are written in quotes with their unit. Rates of interest are fractions: 3% is 0.03.
format = {format}
kind = "{kind}\""""
SOCIETY = """
[society]
# Name a country, and write the costs in its own currency:
# country = "DEU"
# method = "recommended"
# prices = 2026
# Or give this yourself:
swtp = "5e6 EUR"
"""
DOCUMENT = """
[document]
project = ""
author = ""
checker = ""
revision = ""
# date = 2026-12-24
"""
MEASURES = (
    (
        "name",
        "site",
        "cost (EUR)",
        "yearly_cost (EUR/year)",
        "service_life (years)",
        "lives_saved (/year)",
        "serious injuries (/year)",
        "slight injuries (/year)",
        "damage_avoided (EUR/year)",
        "deaths_today (/year)",
        "deaths_per_accident",
    ),
    ("Signals", "Mill junction", 250_000, 8000, 20, 0.016, 0.08, 0.3, 6000, 0.05, 1),
    ("Roundabout", "Mill junction", 900_000, 0, 40, 0.04, 0.15, 0.4, 9000, 0.05, 1),
    ("Guard rail", "Quarry bend", 120_000, 1000, 25, 0.02, 0.05, 0, 0, 0.04, 2),
    ("Footbridge", "School crossing", 1_400_000, 5000, 50, 0.008, 0.04, 0.1, 0, 0.01, 1),
)
CRITERIA = """
# Criteria beside the LQI. Those that you give bind.
# [criteria]
{for_structures}# individual_risk = "1e-5 /year"
# death_in_failure = 0.1
# fn_line = {{ frequency = "1e-3 /year", slope = 2 }}
"""
FOR_STRUCTURES = '# consequence_class = "CC2"\n# minimum_beta = 3.3\n'


def starter(kind: str, name: str | None = None) -> str:
    """`name` is that of another file than the kind's own."""
    model = model_of(kind)
    question, own = (
        (files("lqi.cases") / "starters" / f"{name or kind}.toml").read_text("utf-8").split("\n", 1)
    )
    keys = keys_of(model)
    if "[society]" not in own and kind not in ("lives-lost", "reliability"):
        own += SOCIETY
    if "criteria" in keys:
        own += CRITERIA.format(for_structures=FOR_STRUCTURES * ("reference_period" in keys))
    own += DOCUMENT
    lines, table = [question, HEAD.format(format=FORMAT, kind=kind)], ""
    for line in own.splitlines():
        if header := re.fullmatch(r"(?:# )?\[+([\w.]+)\]+", line):
            table = f"{header[1]}."
            if (key := keys_beside(model, header[1])[header[1].rpartition(".")[2]]).many:
                lines.append(f"# {first_sentence(key)}.")
        elif (written := re.match(r"(?:# )?(\w+) = ", line)) and table not in (
            "variables.",
            "injury_classes.",
        ):
            comment = f"# {first_sentence(keys_beside(model, table)[written[1]])}"
            beside = f"{line:{COMMENT_COLUMN}} {comment}"
            line = beside if len(beside) <= WIDEST else f"{comment}:\n{line}"
        lines.append(line)
    return "\n".join(lines) + "\n"


def write_starter(kind: str, path: Path) -> list[Path]:
    """A workbook of measures comes with the case that names it."""
    is_workbook = path.suffix.lower() == ".xlsx"
    if is_workbook and kind != "safety-measure":
        raise LqiError("Only a safety-measure starts from a workbook. Name a .toml file.")
    paths = [path, path.with_suffix(".toml")] if is_workbook else [path]
    for own in paths:
        if own.exists():
            raise LqiError(f"{own}: exists already. Name a new file.")
    text = starter(kind, "programme" if is_workbook else None)
    if is_workbook:
        from lqi.reports.workbook import write_blank

        write_blank(path, "measures", MEASURES)
    with replacing(paths[-1]) as scratch:
        scratch.write_text(
            text.replace('"measures.xlsx"', json.dumps(path.name, ensure_ascii=False)), "utf-8"
        )
    return paths

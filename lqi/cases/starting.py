"""A case to start from: made-up values, each with the meaning that its key's record gives."""

import re
from importlib.resources import files

from lqi.assessment import FORMAT
from lqi.assessment.answering import model_of
from lqi.assessment.case.records import keys_beside, keys_of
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
CRITERIA = """
# Criteria beside the LQI. Those that you give bind.
# [criteria]
{for_structures}# individual_risk = "1e-5 /year"
# death_in_failure = 0.1
# fn_line = {{ frequency = "1e-3 /year", slope = 2 }}
"""
FOR_STRUCTURES = '# consequence_class = "CC2"\n# minimum_beta = 3.3\n'


def starter(kind: str) -> str:
    model = model_of(kind)
    question, own = (
        (files("lqi.cases") / "starters" / f"{kind}.toml").read_text("utf-8").split("\n", 1)
    )
    keys = keys_of(model)
    if "[society]" not in own and kind not in ("lives-lost", "reliability"):
        own += SOCIETY
    if "criteria" in keys:
        own += CRITERIA.format(for_structures=FOR_STRUCTURES * ("reference_period" in keys))
    lines, table = [question, HEAD.format(format=FORMAT, kind=kind)], ""
    for line in own.splitlines():
        if header := re.fullmatch(r"(?:# )?\[+([\w.]+)\]+", line):
            table = f"{header[1]}."
            if (key := keys_beside(model, header[1])[header[1].rpartition(".")[2]]).many:
                lines.append(f"# {first_sentence(key)}.")
        elif (written := re.match(r"(?:# )?(\w+) = ", line)) and table != "variables.":
            comment = f"# {first_sentence(keys_beside(model, table)[written[1]])}"
            beside = f"{line:{COMMENT_COLUMN}} {comment}"
            line = beside if len(beside) <= WIDEST else f"{comment}:\n{line}"
        lines.append(line)
    return "\n".join(lines) + "\n"

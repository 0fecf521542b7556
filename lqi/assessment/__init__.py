"""The core of assessments: a mapping and a society's record in, a finding out.

It opens no file and no warehouse, and a finding holds codes and numbers in place of sentences.
"""

FORMAT = 1
# Each has a module in kinds/, and a file in lqi/cases/starters/.
KINDS = (
    "safety-measure",
    "reliability",
    "target-reliability",
    "cost-benefit",
    "design-table",
    "existing-structure",
    "calibration",
    "lives-lost",
    "health",
    "time-units",
)
# The keys that describe the risk at a site.
STATE = ("failure_rate", "events", "fatalities", "groups", "damage", "injuries")

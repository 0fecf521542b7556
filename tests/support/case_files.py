"""Running assessment files, as shipped or with some of their text changed."""

import shutil
import tempfile
from pathlib import Path

from shared_data import ROOT

from lqi.api.assess import assess

EXAMPLES = ROOT / "examples"
CASES = Path(__file__).parent / "cases"


def case(source, *changes, home=None, **options):
    """Assess an example, one of CASES or TOML text, after replacing pairs of old and new text."""
    text = source
    if "\n" not in source:
        (path,) = (p for folder in (EXAMPLES, CASES) for p in folder.glob(f"{source}.toml"))
        text = path.read_text("utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    with tempfile.TemporaryDirectory() as folder:
        for table in EXAMPLES.glob("*.csv"):
            shutil.copy(table, folder)
        path = Path(folder) / "case.toml"
        path.write_text(text, "utf-8")
        return assess(path, home=home, **options)


def answer(kind, keys):
    """Assess the keys that a file would hold."""
    return assess({"kind": kind, **keys})


def said(assessment):
    return " ".join([assessment.verdict, *assessment.notes, *assessment.basis])


LAW = "gompertz_makeham = [5e-4, 3e-5, 0.095]\ndiscount_rate = 0.03\npopulation_growth = 0\n"
OWN = LAW + 'g = "20000 EUR"\nq = 0.2'


def effect(keys, table="mortality", society=OWN, home=None):
    text = f'kind = "health"\n[society]\n{society}\n[[{table}]]\nname = "x"\n{keys}'
    return case(text, home=home).results

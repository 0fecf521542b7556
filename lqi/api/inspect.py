"""Saying how a file is understood."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from lqi.common.errors import LqiError, without_file_name
from lqi.pipeline.own_files import E0_FLAGGED, life_expectancies
from lqi.sources.dataset import Dataset
from lqi.sources.declared import layout as layouts
from lqi.sources.documents import Document, unpacked
from lqi.sources.read import read_with, reader_for
from lqi.sources.tabular.periods import Period, describe_periods
from lqi.sources.tabular.sheets import listing
from lqi.sources.user_tables import ReadOptions
from lqi.sources.user_tables.draft import draft
from lqi.sources.user_tables.reader import UNCHECKED, understand
from lqi.sources.user_tables.stated import read_stated
from lqi.transforms.tabulate import MEASURES

_TABLES_SHOWN = 9


def inspect_file(path: Path, options: ReadOptions) -> list[dict[str, Any]]:
    """A report on each document in the file. `refused` holds the reason if it cannot be used."""
    reports, layout = [], layouts.text_beside(path)
    with unpacked(path) as documents:
        for document in documents:
            try:
                reports.append(
                    {"file": document.name, "refused": None} | _report(document, options, layout)
                )
            except LqiError as error:
                reports.append({"file": document.name, "refused": str(error)})
    if any(not report["refused"] for report in reports):
        options.refuse_idle()
    return reports


def _report(document: Document, options: ReadOptions, layout: str | None) -> dict[str, Any]:
    dataset, refresh = _read(document, options, layout)
    life, people = dataset.life_tables.to_pandas(), dataset.populations.to_pandas()
    economy, groupings = dataset.economy.to_pandas(), dataset.groupings
    contents = []
    if len(life):
        measures = ", ".join(measure for measure in MEASURES if life[measure].notna().any())
        contents.append({"kind": "life tables", "measures": measures} | _coverage(life))
    if len(people):
        contents.append({"kind": "populations"} | _coverage(people))
    if len(economy):
        units = economy[["variable", "unit"]].drop_duplicates().to_numpy()
        variables = listing((f"{variable} ({unit})" for variable, unit in units), most=40)
        contents.append({"kind": "economy", "variables": variables} | _coverage(economy))
    if len(groupings):
        contents.append({"kind": "regions and income groups", "places": f"{len(groupings)}"})
    e0, findings = _check_life_tables(life)
    notes = list(dict.fromkeys([*dataset.notes, *findings]))
    values = {"life tables": _some_ages(life), "populations": _some_ages(people)}
    values["economy"] = _some_figures(economy)
    return {
        "contents": contents,
        "values": {kind: rows for kind, rows in values.items() if rows},
        "e0": e0,
        "notes": notes,
        "refresh": refresh,
    }


def _read(document: Document, options: ReadOptions, layout: str | None) -> tuple[Dataset, str]:
    """What the document holds, and what a refresh makes of it, by the refresh's own code."""
    reader = reader_for(document, options, layout)
    try:
        dataset = read_with(reader, document, options, layout)
    except LqiError as refusal:
        for lenient in (False, True):
            with suppress(LqiError):
                held = (
                    read_stated(document, layout, options)
                    if layout
                    else understand(document, options, lenient)
                )
                return held, f"not loaded as it is: {without_file_name(refusal)}"
        raise
    if reader is None:
        return dataset, f"read as your own table{', by its layout' * bool(layout)}."
    name = reader.__name__.rpartition(".")[2].replace("_", "-")
    return dataset, f"read as a publisher's file ({name})."


def _draft(path: Path, options: ReadOptions) -> str:
    with unpacked(path) as documents:
        if len(documents) != 1:
            raise LqiError(f"{path}: holds {len(documents)} files. Unpack the one to describe.")
        return draft(documents[0], options)


def can_be_drafted(path: Path, options: ReadOptions) -> bool:
    try:
        return path.is_file() and not layouts.beside(path).exists() and bool(_draft(path, options))
    except LqiError:
        return False


def write_draft(path: Path, options: ReadOptions) -> Path:
    target, text = layouts.beside(path), _draft(path, options)
    try:
        with target.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError as error:
        raise LqiError(f"{target}: exists already. Edit it, or delete it first.") from error
    return target


def _records(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    rows = rows.dropna(axis="columns", how="all").rename(columns={"country": "place"})
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def _some_ages(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    """The first, a middle and the last age of one place's latest tables."""
    if rows.empty:
        return []
    for key, pick in (("year", pd.Series.max), ("country", pd.Series.min)):
        known = rows[key].dropna()
        rows = rows[rows[key] == pick(known)] if len(known) else rows
    middle = rows.age[rows.age <= 60].max()
    rows = rows[rows.age.isin([0, middle, rows.age.max()])].head(_TABLES_SHOWN)
    return _records(rows.drop(columns=["source", "projected", "width"]).astype({"year": "Int64"}))


def _some_figures(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    latest = rows.sort_values("year", ascending=False, kind="stable").groupby("variable").head(3)
    shown = latest.sort_values("variable", kind="stable").astype({"year": "Int64"})
    return _records(shown[["country", "year", "variable", "value", "unit"]])


def _coverage(rows: pd.DataFrame) -> dict[str, str]:
    years = [Period(int(year), int(year)) for year in rows.year.dropna().unique()]
    coverage = {
        "places": listing(rows.country.dropna().unique()) or "not stated",
        "years": describe_periods(years) or "not stated",
    }
    if "age" in rows:
        oldest = rows.iloc[int(rows.age.argmax())]
        last = f"{oldest['age']}+" if pd.isna(oldest["width"]) else oldest["age"]
        steps = "in groups" if (rows.width > 1).any() else "in single years"
        coverage |= {"sexes": listing(sorted(rows.sex.unique())), "ages": f"0 to {last}, {steps}"}
    return coverage | {"source": listing(rows.source.unique())}


def _check_life_tables(life: pd.DataFrame) -> tuple[list[dict[str, object]], list[str]]:
    if life.empty:
        return [], []
    if life[["mx", "qx", "lx"]].isna().all(axis=None):
        for count, other in (("deaths", "exposures"), ("exposure", "deaths")):
            if life[count].isna().all():
                return [], [f"The {other} need their counterpart from a second file."]
    tables = life_expectancies(life)
    findings = []
    if set(tables.sex) in ({"female"}, {"male"}):
        findings.append(f"This is the {tables.sex.iloc[0]} table only; add the other sex's file.")
    if len(faulty := tables.dropna(subset="fault")):
        first = faulty.iloc[0]
        findings.append(f"Unusable tables: {len(faulty)}, such as {_name(first)}: {first.fault}.")
    difference = abs(tables.e0 - tables.published_e0).dropna()
    if difference.empty:
        findings.append(UNCHECKED)
    else:
        worst = _name(tables.loc[difference.index].iloc[int(difference.argmax())])
        findings.append(
            f"e0 differs from the file's own by at most {difference.max():.2f} years ({worst}); "
            f"by over {E0_FLAGGED} in {sum(difference > E0_FLAGGED)} of {len(difference)} tables."
        )
    latest = tables[tables.year == tables.year.max()].head(_TABLES_SHOWN)
    shown = [
        {
            "place": row["country"] or None,
            "year": int(row["year"]) or None,
            "sex": row["sex"],
            "computed": round(row["e0"], 2),
            "published": round(row["published_e0"], 2),
        }
        for row in latest.to_dict("records")
    ]
    return shown, findings


def _name(table: Any) -> str:
    return " ".join(str(part) for part in (table.country, int(table.year), table.sex) if part)

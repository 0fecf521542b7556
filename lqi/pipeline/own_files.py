"""From a user's own files to one life table of both sexes, and to a population by age."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from lqi.common.errors import LqiError, UnusedFileError
from lqi.sources.declared.layout import text_beside
from lqi.sources.documents import Document, unpacked
from lqi.sources.tabular.periods import Period, choose_period, describe_periods, parse_period
from lqi.sources.tabular.sheets import listing
from lqi.sources.user_tables import ReadOptions
from lqi.sources.user_tables.life_tables.assembly import assemble
from lqi.sources.user_tables.life_tables.scan import Scan
from lqi.sources.user_tables.places import refuse_several_places
from lqi.sources.user_tables.reader import UNCHECKED, scan_document, wanted_period
from lqi.transforms.grid import Floats, life_expectancy
from lqi.transforms.tabulate import MEASURES, Fault, Tables, period_tables, table_flags

File = str | os.PathLike[str] | pd.DataFrame
Files = File | Sequence[File]

# Years of life expectancy. Publishers treat infants and the oldest ages in their own ways.
E0_FLAGGED, E0_REFUSED = 0.25, 1.0
FURTHEST_POPULATION = 5
_FRAME = "the DataFrame"
_FIGURES = [*MEASURES, "population"]


@dataclass
class OwnFiles:
    """Files that together describe one place. `notes` gathers what was understood."""

    name: str
    scans: list[Scan]
    place: str | None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def open(cls, paths: Files, options: ReadOptions, unnamed: str = "") -> "OwnFiles":
        listed = [paths] if isinstance(paths, str | os.PathLike | pd.DataFrame) else list(paths)
        if not listed:
            raise LqiError("No file is given. Name one with --life-table.")
        scans, notes = [], []
        for path in listed:
            found, unused = (
                _scan_frame(path, options, unnamed)
                if isinstance(path, pd.DataFrame)
                else _scan_file(Path(path), options, unnamed)
            )
            scans += found
            notes += unused
        name = ", ".join(_FRAME if isinstance(x, pd.DataFrame) else str(x) for x in listed)
        places = list(dict.fromkeys(place for scan in scans for place in scan.labels("place")))
        refuse_several_places(name, places)
        return cls(name, scans, places[0] if places else None, notes)

    @property
    def periods(self) -> list[Period]:
        return sorted({period for scan in self.scans for period in scan.periods})

    @property
    def observed_periods(self) -> list[Period]:
        """Those that are past and not marked as projected, if there are any."""
        projected = {period for scan in self.scans for period in scan.projected_periods}
        past = [p for p in self.periods if p not in projected and p.year < date.today().year]
        return past or self.periods

    def period_asked_for(self) -> Period | None:
        """That of --year, else the latest observed one that all the files have."""
        wanted = parse_period(self.scans[0].options.year or "")
        if wanted is None:
            observed = self.observed_periods
            shared = set(observed).intersection(*(s.periods for s in self.scans if s.periods))
            period = max(shared or observed, default=None)
            if len(self.periods) > 1:
                offered = describe_periods(observed)
                self.notes.append(f"Of {offered}, the latest is used: {period}. See --year.")
            return period
        period = choose_period(wanted, self.periods)
        if period is None and len(self.periods) > 1:
            raise LqiError(
                f"{self.name}: has no table for {wanted}. "
                f"Give --year one of {describe_periods(self.periods)}."
            )
        if period and period != wanted:
            self.notes.append(f"For {wanted}, the table of {period} is used.")
        if period is None:
            for scan in self.scans:
                period = wanted_period(scan)
        return period

    def rows(self, period: Period | None) -> pd.DataFrame:
        """The figures of one period, with a row for each sex, age group and file."""
        frames = []
        for scan in self.scans:
            if scan.periods and period not in scan.periods:
                continue
            dataset = assemble(scan, period if scan.periods else None)
            self.notes += [f"{scan.name}: {note}" for note in dataset.notes]
            parts = (dataset.life_tables, dataset.populations)
            frames += [part.to_pandas().assign(file=scan.name) for part in parts]
        rows = pd.concat(frames, ignore_index=True).assign(year=period.year if period else 0)
        if rows.empty:
            raise LqiError(f"{self.name}: has nothing but zeros. Check the figures.")
        if rows.source.nunique() > 1:
            raise LqiError(
                f"{self.name}: has tables of several sources. "
                f"Give --where source=NAME with one of: {listing(rows.source.unique())}."
            )
        _refuse_conflicts(rows)
        return rows.drop_duplicates(["sex", "age", *_FIGURES])

    def all_rows(self) -> pd.DataFrame:
        """The figures of every period, less the tables that are at fault."""
        datasets = [assemble(scan, lenient=True) for scan in self.scans]
        parts = [part for found in datasets for part in (found.life_tables, found.populations)]
        return pd.concat([part.to_pandas() for part in parts], ignore_index=True)


def _scan_frame(
    frame: pd.DataFrame, options: ReadOptions, unnamed: str
) -> tuple[list[Scan], list[str]]:
    """As Parquet, which keeps numbers apart from text. A named index is a column."""
    rows = frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)
    columns = [
        pa.array(cells if cells.dtype.kind in "iuf" else cells.astype("string"), from_pandas=True)
        for _, cells in rows.items()
    ]
    names = [" ".join(map(str, x)).strip() if isinstance(x, tuple) else str(x) for x in rows]
    with tempfile.TemporaryDirectory(prefix="lqi-") as folder:
        pq.write_table(pa.table(columns, names=names), path := Path(folder) / "frame")
        return [scan_document(Document(_FRAME, path), options, unnamed)], []


def _scan_file(path: Path, options: ReadOptions, unnamed: str) -> tuple[list[Scan], list[str]]:
    """An archive may hold notes and lists of codes beside its tables."""
    scans, unused, layout = [], [], text_beside(path)
    with unpacked(path) as documents:
        for document in documents:
            try:
                scans.append(scan_document(document, options, unnamed, layout))
            except UnusedFileError as error:
                unused.append(str(error))
    if not scans:
        raise LqiError(" ".join(unused[:3]) or f"{path}: is an empty archive.")
    return scans, [f"Not used: {reason}" for reason in unused]


def _refuse_conflicts(rows: pd.DataFrame) -> None:
    differing = rows.groupby(["sex", "age"])[_FIGURES].transform("nunique").max(axis=1) > 1
    if differing.any():
        first = rows[differing].iloc[0]
        files = rows.file[differing & (rows.sex == first.sex) & (rows.age == first.age)].unique()
        raise LqiError(
            f"{' and '.join(files)}: give different figures for age {first.age} of the same sex "
            f"({first.sex}). Leave one out, or, if they are a female and a male table, put those "
            "words in their titles or file names."
        )


def tabulated(rows: pd.DataFrame, people: pd.DataFrame | None = None) -> Tables:
    """A table for each year. A population stands in for the exposures that deaths lack."""
    rows = rows.reindex(columns=["year", "sex", "age", "width", *_FIGURES])
    own = rows.dropna(subset="population")
    life = rows[rows.population.isna()]
    people = own if people is None else people
    if life.deaths.notna().any() and life.exposure.isna().all():
        exposed = own if len(own) else people.reindex(columns=rows.columns)
        life = pd.concat([life, exposed.assign(exposure=exposed.population)])
    rated = life.groupby(["year", "sex"])[["mx", "qx", "lx", "deaths"]].transform("count")
    life = life[rated.sum(axis=1).to_numpy() > 0]
    life = life.groupby(["year", "sex", "age", "width"], as_index=False, dropna=False).first()
    if life.empty:
        return Tables(pd.DataFrame(), np.empty((0, 0)))
    return period_tables(life, ["year"], people[["year", "sex", "age", "population"]])


@dataclass
class OwnTable:
    hazard: Floats
    flags: list[str]


def one_table(
    files: OwnFiles, rows: pd.DataFrame, people: pd.DataFrame | None, shock_years: Sequence[int]
) -> OwnTable:
    if rows[["mx", "qx", "lx", "deaths"]].isna().all(axis=None):
        raise LqiError(
            f"{files.name}: has head counts but no deaths or death rates. "
            "Give the deaths too with another --life-table, or this file as --population."
        )
    counted = people is not None or rows[["exposure", "population"]].notna().any(axis=None)
    if rows[["mx", "qx", "lx"]].isna().all(axis=None) and not counted:
        raise LqiError(
            f"{files.name}: has deaths but no exposures. Give those with another --life-table."
        )
    tables = tabulated(rows, people)
    about = tables.about.iloc[0]
    if pd.notna(about.fault):
        remedy = " with another --life-table" if about.fault_kind == Fault.ONE_SEX else ""
        raise LqiError(f"{files.name}: is not a whole life table: {about.fault}{remedy}.")
    if pd.notna(about.sexes_joined):
        files.notes.append(f"The sexes are joined by their {about.sexes_joined}.")
    flags = [flag for flag, raised in table_flags(tables, shock_years).items() if raised[0]]
    return OwnTable(tables.hazard, flags + ["e0_differs"] * _e0_differs(files, rows))


def life_expectancies(rows: pd.DataFrame) -> pd.DataFrame:
    """Our `e0` beside the file's `published_e0`, for each country, year and sex on its own."""
    key = ["source", "country", "year", "own_sex"]
    apart = rows.assign(own_sex=rows.sex, sex="both").fillna({"country": "", "year": 0})
    tables = period_tables(apart, key)
    return tables.about.assign(e0=life_expectancy(tables.hazard)).rename(columns={"own_sex": "sex"})


def _e0_differs(files: OwnFiles, rows: pd.DataFrame) -> bool:
    rows = rows[rows.population.isna()]
    if not (rows.age[rows.ex.notna()] == 0).any():
        files.notes.append(f"{files.name}: {UNCHECKED}")
        return False
    rows = rows[rows.sex == "both"] if (rows.sex[rows.ex.notna()] == "both").any() else rows
    rows = rows.groupby(["sex", "age"], as_index=False).first()
    checked = life_expectancies(rows).dropna(subset=["e0", "published_e0"])
    for sex, ours, theirs in checked[["sex", "e0", "published_e0"]].to_numpy():
        comparison = f"e0 ({sex}) is {ours:.2f} from the rates, and {theirs:.2f} in the file"
        if abs(ours - theirs) > E0_REFUSED:
            raise LqiError(
                f"{files.name}: {comparison}. The file is misread or inconsistent: look at it with "
                "lqi inspect, and give --measure or --per. If its life expectancy is at fault, "
                "give --column HEADING=ignore."
            )
        files.notes.append(f"{comparison}.")
    return bool((abs(checked.e0 - checked.published_e0) > E0_FLAGGED).any())


def head_counts(rows: pd.DataFrame) -> pd.DataFrame:
    """The populations among the rows, or else the exposures."""
    if rows.population.isna().all():
        rows = rows.assign(population=rows.exposure)
    return rows.dropna(subset="population")[["year", "sex", "age", "width", "population"]]


def population_rows(files: OwnFiles, period: Period | None) -> tuple[pd.DataFrame, Period | None]:
    """The head counts nearest in time to the life table, and their own period."""
    year = period.year if period else max((p.year for p in files.observed_periods), default=0)
    observed = files.observed_periods
    offered = [p for p in files.periods if p in observed or p.year == year]
    own = min(offered, key=lambda p: (abs(p.year - year), p), default=None)
    if own and own.year != year:
        if abs(own.year - year) > FURTHEST_POPULATION and len(files.periods) > 1:
            raise LqiError(
                f"{files.name}: has no population within {FURTHEST_POPULATION} years of {year}, "
                f"only {describe_periods(files.periods)}. Give another --year or another file."
            )
        files.notes.append(f"{files.name}: the population is that of {own}.")
    elif own and not period:
        files.notes.append(
            f"{files.name}: the population is that of {own}, since the life table states no year. "
            "Give its --year to choose another."
        )
    rows = head_counts(files.rows(own))
    if rows.empty:
        raise LqiError(
            f"{files.name}: has no population by age. If one of its columns is that, "
            "give --column HEADING=population."
        )
    if set(rows.sex) in ({"female"}, {"male"}):
        raise LqiError(
            f"{files.name}: has only the {rows.sex.iloc[0]} population. "
            "Add the other sex with another --population."
        )
    return rows.assign(year=period.year if period else 0), own

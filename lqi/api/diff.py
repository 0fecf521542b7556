"""What changed between two releases."""

from dataclasses import dataclass

import pandas as pd

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import CANDIDATE, Home, HomeArgument
from lqi.common.methods import Method
from lqi.pipeline.moves import moves
from lqi.sql import schema
from lqi.sql.arrays import fetch
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.attribution import split_change

FACTORS = ("swtp", "g", "q", "demographic_constant")
PARTS = ["change", "income", "work_time", "demography"]
COLUMNS = [
    "country",
    "name",
    "kind",
    "year_old",
    "year_new",
    "swtp_old",
    "swtp_new",
    *PARTS,
    "note",
]


@dataclass(frozen=True)
class Comparison:
    """`changes` has a row for each revised year, and for each move to a new latest year."""

    old: str
    new: str
    method: str
    other_changes: dict[str, list[str]]
    changes: pd.DataFrame


@dataclass(frozen=True)
class _Side:
    release: Row
    results: pd.DataFrame
    files: set[tuple[str, str]]
    options: Row


def _side(home: Home, release: str | None, method: str) -> _Side:
    with Warehouse(home, release) as warehouse:
        # An older release does not state the options that came after it.
        options = Method(**warehouse.method_options(method)).model_dump()
        sql = schema.text_of("queries/comparable_results")
        files = "SELECT file_name, sha256 FROM source_files WHERE unused_reason IS NULL"
        return _Side(
            warehouse.release(),
            fetch(warehouse.connection, sql, [method, options["swtp_uses"]]).to_pandas(),
            set(warehouse.connection.execute(files).fetchall()),
            options,
        )


def _release_before(home: Home, release: str | None) -> str:
    with Warehouse(home, release) as warehouse:
        names = warehouse.column("SELECT release FROM releases ORDER BY sequence")
    if len(names) < 2:
        raise LqiError(f"Release {names[0]} is the first, so there is nothing to compare it with.")
    return names[-2]


def compare(home: Home, old: str | None, new: str | None, method: str) -> Comparison:
    method = chosen_method(method, home)
    if (old, new) == (CANDIDATE, None):
        old, new = None, CANDIDATE
    before, after = _side(home, old or _release_before(home, new), method), _side(home, new, method)
    sides = ("_old", "_new")
    revised = before.results.merge(after.results, on=["country", "year"], suffixes=sides)
    revised = revised.assign(year_old=revised.year, year_new=revised.year, kind="revised")
    latest = before.results.query("latest").merge(
        after.results.query("latest"), on="country", suffixes=sides
    )
    pairs = pd.concat(
        [
            revised.query("swtp_old != swtp_new"),
            latest.query("year_old != year_new").assign(kind="latest"),
        ],
        ignore_index=True,
    )
    parts = split_change(
        *({name: pairs[name + side].to_numpy(float) for name in FACTORS} for side in sides)
    )
    rebased = pairs.price_basis_old != pairs.price_basis_new
    changes = pairs.assign(
        name=pairs.name_new,
        note=("from " + pairs.price_basis_old + " to " + pairs.price_basis_new).where(rebased),
        **{name: pd.Series(part).mask(rebased).astype("Int64") for name, part in parts.items()},
    )
    countries = set(before.results.country), set(after.results.country)
    other_changes = {
        "files_added": [name for name, _ in after.files - before.files],
        "files_removed": [name for name, _ in before.files - after.files],
        "countries_added": list(countries[1] - countries[0]),
        "countries_lost": list(countries[0] - countries[1]),
        "options_changed": [
            key for key, value in after.options.items() if before.options.get(key) != value
        ],
        "versions": []
        if before.release["software"] == after.release["software"]
        else [f"{before.release['software']} to {after.release['software']}"],
    }
    return Comparison(
        before.release["release"],
        after.release["release"],
        method,
        {name: sorted(items) for name, items in other_changes.items()},
        changes[COLUMNS].sort_values(["country", "year_new", "kind"], ignore_index=True),
    )


def largest_moves(home: Home, old: str, new: str, shown: int | None) -> list[str]:
    with Warehouse(home, old) as before, Warehouse(home, new) as after:
        found = moves(before, after, shown)
    return found.lines + found.older


def diff(
    old: str | None = None,
    new: str | None = None,
    method: str = DEFAULT_METHOD,
    *,
    home: HomeArgument = None,
) -> pd.DataFrame:
    """Split each change in SWTP between two releases into its causes.

    Since SWTP = g / q · C, the change of its logarithm is Δln g − Δln q + Δln C. Each term is
    weighted by the logarithmic mean of the two values, so that they add up to the change.

    Args:
        old: by default the release before `new`.
        new: by default the current release. "candidate" is the one that waits for approval.
        method: the method's name; by default that of `lqi.toml`, else `iso2394`.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.

    Returns:
        A row for each value that changed, with the parts in that value's money.
    """
    return compare(Home.at(home), old, new, method).changes

"""Finding the current files in the UN's and Dataverse's own lists."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any
from urllib.parse import quote, unquote

from lqi.sources.download.fetch import FetchError, Session
from lqi.sources.download.state import State
from lqi.sources.publishers.parsing import JSON_FAULTS

UN_UPDATE, NEWER = "un-wpp-update", "newer"
_UN_FILES = {
    "un-wpp-life-tables": r"Life_Table_Complete_Medium_Both_1950-\d{4}\.(csv\.gz|zip)",
    "un-wpp-projections": r"Life_Table_Complete_Medium_Both_20\d\d-2100\.(csv\.gz|zip)",
    "un-wpp-population": r"PopulationBySingleAgeSex_Medium_1950-\d{4}\.(csv\.gz|zip)",
    "un-wpp-projections-population": r"PopulationBySingleAgeSex_Medium_20\d\d-2100\.(csv\.gz|zip)",
    "un-wpp-indicators": r"Demographic_Indicators_Medium\.(csv\.gz|zip)",
    UN_UPDATE: r"CSV_files_update\.zip",
}
_ALGORITHMS = {"MD5": "md5", "SHA-1": "sha1", "SHA-256": "sha256", "SHA-512": "sha512"}


def consult(
    session: Session, state: State, address: str, interpret: Callable[[Any], dict[str, str]]
) -> bool:
    """Bring `state.catalogue` up to date. If that fails, the last reading stands."""

    def attempt() -> dict[str, str]:
        try:
            return interpret(json.loads(session.page(address)))
        except JSON_FAULTS as error:
            raise FetchError("the catalogue cannot be read") from error

    with suppress(FetchError):
        state.keep_catalogue(session.retrying(address, attempt))
        return True
    return False


def un_files(catalogue: Any) -> dict[str, str]:
    """The paths of the newest revision that has all the files, wherever the list nests them.

    If a still newer one lacks some, `NEWER` holds its year and their keys.
    """
    revisions: dict[str, dict[str, str]] = {}
    for text in _strings(catalogue):
        if listed := re.search(r"/WPP(\d{4})_[^/]*\.(csv|csv\.gz|zip)$", text):
            revisions.setdefault(listed[1], {})
        for key, pattern in _UN_FILES.items():
            if found := re.search(rf"/WPP(\d{{4}})_{pattern}$", text):
                revisions.setdefault(found[1], {})[key] = quote(unquote(text), safe="/():")
    whole = [year for year, files in revisions.items() if {*files, UN_UPDATE} == set(_UN_FILES)]
    newest, paths = max(revisions), revisions[max(whole)] if whole else {}
    if newest in whole:
        return paths
    lacking = _UN_FILES.keys() - revisions[newest].keys() - {UN_UPDATE}
    return paths | {NEWER: " ".join([newest, *sorted(lacking)])}


def dataverse_workbook(catalogue: Any) -> dict[str, str]:
    """The id and checksum of the main workbook in the newest version of a data set."""
    for entry in catalogue["data"]["latestVersion"]["files"]:
        about = entry["dataFile"]
        name = about.get("originalFileName") or about["filename"]
        if re.fullmatch(r"(pwt\d+|mpd\d{4}(_web)?)\.xlsx", name):
            # Dataverse serves a file that it has parsed as text, unless asked for the original.
            original = "?format=original" if "originalFileName" in about else ""
            found = {"id": f"{int(about['id'])}{original}"}
            checksum = about.get("checksum", {})
            if algorithm := _ALGORITHMS.get(checksum.get("type")):
                found |= {"algorithm": algorithm, "checksum": checksum["value"].lower()}
            return found
    raise LookupError("no workbook is listed")


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _strings(part)

"""From a case that has been read to its answer in words, its note and its workbook."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lqi.cases import notes
from lqi.cases.reading import ReadCase
from lqi.cases.sweep import swept
from lqi.common.assessment import Assessment
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.language import ENGLISH, language, speaking
from lqi.common.progress import say
from lqi.wording.findings import worded

Target = str | os.PathLike[str] | None


def _checked(target: Target, case: ReadCase) -> Path | None:
    if target is None:
        return None
    path = Path(target)
    own = [source for source in (case.path, case.table) if source and source.exists()]
    if path.is_dir() or (path.exists() and any(map(path.samefile, own))):
        raise LqiError(f"{path}: is a folder or the case itself. Name a new file.")
    return path


def deliver(
    case: ReadCase,
    home: Home,
    grid: Mapping[str, Any] | None = None,
    pdf: Target = None,
    xlsx: Target = None,
    lang: str = ENGLISH,
) -> Assessment:
    """The answer is in English, whatever the language of the files."""
    pdf, xlsx, _ = _checked(pdf, case), _checked(xlsx, case), language(lang)
    if lang != ENGLISH and not (pdf or xlsx):
        raise LqiError("Only the note and the workbook are translated. Add --pdf or --xlsx.")
    grid = {key: None if own is None else list(own) for key, own in (grid or case.grid).items()}
    found = case.find(home)
    if grid:
        found = swept(case, found, home, grid)
    answer = worded(found)
    if case.earlier:
        answer.results["repeated"] = notes.compared(case.earlier, answer)
    if not (pdf or xlsx):
        return answer
    parts = {name: getattr(case, name) for name in ("societies", "read", "cautions")}
    enclosed, digest = notes.enclosure(
        parts | {"keys": case.keys | {"title": found.title}, "grid": grid}, answer
    )
    with speaking(lang):
        document = worded(
            replace(found, results=found.results | {"sha256": digest, "releases": case.releases})
        )
        if xlsx:
            from lqi.reports.workbook import write_workbook

            say(f"Wrote {write_workbook(document, xlsx)}")
        if pdf:
            from lqi.reports.assessment import write_assessment

            say(f"Wrote {write_assessment(document, pdf, {notes.NAME: enclosed})}")
    return answer

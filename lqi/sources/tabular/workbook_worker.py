"""Prints a workbook's cells as JSON. Run as a script: FILE SHEET MEMORY_LIMIT CELL_LIMIT."""

import json
import sys
from contextlib import suppress
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return str(int(cell))
    # The exponent marks a true number, whose point is never a thousands mark.
    return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"


def _cap_memory(limit: int) -> None:
    # Windows has no such limit, and a lower one may be in force already.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def _contents(path: Path, wanted: str, most_cells: int) -> dict[str, object]:
    with path.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
    sheets, cells = {}, 0
    for name in workbook.sheet_names:
        if wanted and name.strip().casefold() != wanted.strip().casefold():
            continue
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > most_cells:
            return {"cells": cells}
        rows = sheet.to_python(skip_empty_area=False)
        sheets[name] = [[_text(cell) for cell in row] for row in rows]
    return {"names": workbook.sheet_names, "sheets": sheets, "cells": cells}


if __name__ == "__main__":
    _cap_memory(int(sys.argv[3]))
    try:
        answer = _contents(Path(sys.argv[1]), sys.argv[2], int(sys.argv[4]))
    except CalamineError as error:
        answer = {"error": str(error)}
    sys.stdout.write(json.dumps(answer))

"""The site's downloads. They take as long as all its pages, so a second process writes them."""

import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow.parquet as pq

from lqi.common.errors import LqiError
from lqi.reports import table_files
from lqi.sql.warehouse import Warehouse

_ROWS = """
    SELECT country, name, year, method, swtp, swtp_low, swtp_high, grade, svsl, price_basis,
           price_year, swtp_local, currency, local_price_year, gdp, q, e0, flags
    FROM indicators ORDER BY method, country, year"""


@contextmanager
def writing_downloads(warehouse: Warehouse, folder: Path, credits: list[str]) -> Iterator[None]:
    source = folder / "rows.parquet"
    pq.write_table(warehouse.connection.sql(_ROWS).to_arrow_table(), source)
    command = [sys.executable, "-P", "-m", __name__, str(source), json.dumps(credits)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as writer:
        try:
            yield
            said = writer.communicate()[1].strip()
        finally:
            writer.kill()
    if writer.returncode:
        raise LqiError(f"The site's downloads could not be written. {said.rpartition(chr(10))[2]}")
    source.unlink()


def _write(source: Path, credits: list[str]) -> None:
    rows, folder = pq.ParquetFile(source).read(), source.parent
    table_files.write_csv(rows, folder / "lqi-atlas.csv", credits)
    table_files.write_xlsx(rows, folder / "lqi-atlas.xlsx", credits)
    with zipfile.ZipFile(folder / "lqi-atlas.zip", "w") as archive:
        for name in ("lqi-atlas.csv", "lqi-atlas.credits.txt"):
            archive.writestr(
                zipfile.ZipInfo(name), (folder / name).read_bytes(), zipfile.ZIP_DEFLATED
            )


if __name__ == "__main__":
    _write(Path(sys.argv[1]), json.loads(sys.argv[2]))

"""How large a table may be. The UN's largest has about 5 million rows and 130 million cells."""

from lqi.common.errors import FileError

MOST_ROWS = 20_000_000
MOST_CELLS = 300_000_000
MOST_COLUMNS = 20_000
# Each column that holds anything is interpreted on its own, which is what takes the time.
MOST_FILLED_COLUMNS = 2_000
LONGEST_LINE = 2**20
MOST_TEXT_ROWS = 200_000
MOST_WORKBOOK_CELLS = 20_000_000
WORKBOOK_MEMORY = 2 * 2**30


def check_size(name: str, size: int, limit: int, what: str) -> None:
    if size > limit:
        raise FileError(
            name, f"is over the limit of {limit:,} {what}. Split it, or cut out the part needed."
        )


def check_filled(name: str, columns: int) -> None:
    check_size(name, columns, MOST_FILLED_COLUMNS, "filled columns")

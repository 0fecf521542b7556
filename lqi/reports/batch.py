"""Rendering several countries, so that one that fails does not stop the others."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pydantic import field_validator

from lqi.common.defaults import DEFAULT_METHOD, is_unchosen
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.language import speaking
from lqi.common.toml_files import Strict
from lqi.reports.country import CountryReport
from lqi.reports.rendering import Style
from lqi.sql.warehouse import Warehouse


class Order(Strict):
    """What to render from, and how. `method` is None if no one has chosen one."""

    folder: Path
    release: str | None
    year: int | None
    method: str | None
    out: Path
    style: Style
    prices: int | None = None
    currency: str | None = None

    @field_validator("method", mode="before")
    @classmethod
    def _only_if_chosen(cls, method: str | None) -> str | None:
        return None if method is None or is_unchosen(method) else method

    def method_in(self, warehouse: Warehouse) -> str:
        method = DEFAULT_METHOD if self.method is None else self.method
        return self.style.method_for(warehouse, method)

    def warehouse(self) -> Warehouse:
        return Warehouse(Home(self.folder), self.release)


class Rendered(NamedTuple):
    country: str
    path: Path | None
    problem: str | None = None


def all_countries(order: Order) -> list[str]:
    with order.warehouse() as warehouse:
        method = order.method_in(warehouse)
        warehouse.method_options(method)
        found = warehouse.column(
            """SELECT DISTINCT country FROM results
               WHERE method = ? AND year = coalesce(?, year) ORDER BY country""",
            [method, order.year],
        )
    if not found:
        raise LqiError(
            f'No country has a result for that year by {method}. See lqi sql "FROM coverage".'
        )
    return found


def render_each(order: Order, countries: Iterable[str]) -> list[Rendered]:
    results = []
    with order.warehouse() as warehouse, speaking(order.style.lang):
        method, money = order.method_in(warehouse), (order.prices, order.currency)
        for country in countries:
            try:
                report = CountryReport(warehouse, country, order.year, method, *money)
                path = report.write(order.out, order.style)
                results.append(Rendered(country, path))
            except (LqiError, OSError) as error:
                results.append(Rendered(country, None, str(error)))
            except Exception as error:
                results.append(Rendered(country, None, f"{country}: {error!r}"))
    return results


def written(results: list[Rendered]) -> list[Path]:
    """The paths, if all went well. Otherwise one error that names every failure."""
    paths = [result.path for result in results if result.path]
    if problems := [result.problem for result in results if result.problem]:
        others = f"\nThe other {len(paths)} reports are in {paths[0].parent}." if paths else ""
        raise LqiError("\n".join(dict.fromkeys(problems)) + others)
    return paths

"""The site and the reports of lqi.toml, which follow the published release."""

from lqi.common.atomic import replacing
from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.home import Home
from lqi.common.settings import Settings
from lqi.pipeline.timetable import Timetable
from lqi.reports import batch
from lqi.reports.rendering import configured_style
from lqi.reports.site import Site
from lqi.sql.warehouse import Warehouse

CURRENT, WITHDRAWN = "CURRENT.txt", "WITHDRAWN.txt"


def write_site(home: Home, settings: Settings) -> str:
    templates = configured_style(home, settings.reports).templates
    with Warehouse(home) as warehouse:
        built = home.root / settings.reports.out / warehouse.release()["release"]
        site = Site(warehouse, chosen_method(DEFAULT_METHOD, home), templates, built)
        return f"The site is in {site.write(home.root / str(settings.reports.site)).parent}."


def wants_reports(home: Home, settings: Settings) -> bool:
    """Their defaults are the schedule's, so a home without one must ask for them."""
    asked = settings.reports.model_fields_set & {"countries", "atlas", "out"}
    return bool(asked or Timetable.of(home).cron)


def report_order(home: Home, settings: Settings, release: str) -> batch.Order:
    """Each release has its own folder, so that a report once cited is never overwritten."""
    return batch.Order(
        folder=home.root,
        release=release,
        year=None,
        method=chosen_method(DEFAULT_METHOD, home),
        out=home.root / settings.reports.out / release,
        style=configured_style(home, settings.reports),
    )


def mark_current(order: batch.Order, withdrawn: str | None = None) -> None:
    """Say among the folders which one holds, and in one that was rolled back that it does not."""
    (order.out / WITHDRAWN).unlink(missing_ok=True)
    notices = {order.out.parent / CURRENT: f"{order.release}\n"}
    if withdrawn and withdrawn != order.release and (order.out.parent / withdrawn).is_dir():
        notices[order.out.parent / withdrawn / WITHDRAWN] = (
            f"Release {withdrawn} was rolled back to {order.release}. Do not use these reports.\n"
        )
    for path, text in notices.items():
        with replacing(path) as scratch:
            scratch.write_text(text, encoding="utf-8")

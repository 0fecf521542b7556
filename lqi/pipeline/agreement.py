"""Whether the archive, the settings and the site agree with the published warehouse."""

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.settings import load_settings
from lqi.reports.site_folder import release_of
from lqi.sources.archive import Archive
from lqi.sql.warehouse import Warehouse, abandoned


def changed_settings(home: Home) -> list[str]:
    with Warehouse(home) as warehouse:
        release = warehouse.release()
    try:
        changed = load_settings(home).changed_since(release["settings"])
    except LqiError as error:
        return [str(error)]
    return [
        f"lqi.toml has changed since release {release['release']}, in {', '.join(changed)}. "
        "The figures follow it only after `lqi refresh --offline`."
    ] * bool(changed)


def disagreements(home: Home, release: str) -> list[str]:
    found, newest = [], Archive(home).latest_manifest().release
    if newest in abandoned(home):
        found.append(
            f"The publication of {newest} was cut short, so the warehouse lacks its files. "
            "Repeat that refresh."
        )
    elif newest is None:
        found.append(f"The archive in {home.raw} has no manifest. Restore it from a backup.")
    elif newest != release:
        found.append(
            f"The warehouse is release {release}, but the archive is at {newest}, and the next "
            f"refresh goes by that. Run `lqi rollback` with the one that you mean."
        )
    site = load_settings(home).reports.site
    if site and (shown := release_of(home.root / site)) not in (None, release):
        found.append(
            f"The site shows release {shown}. `lqi site --out {home.root / site}` renews it."
        )
    return found + changed_settings(home)

"""Approving or rejecting a candidate, and what follows a change of the published release."""

import getpass
from contextlib import suppress

from lqi.common.errors import LqiError, already_published
from lqi.common.home import Home
from lqi.common.settings import load_settings
from lqi.pipeline import candidate
from lqi.pipeline.request import exclusive
from lqi.wording.lists import titled


def approve(home: Home, by: str | None) -> list[str]:
    """Returns what was done, as lines for the user."""
    # Without a login name, as in some containers, the name must be given.
    with suppress(OSError, KeyError):
        by = getpass.getuser() if by is None else by
    if not (by and by.strip()):
        raise LqiError("Say who approves, with --by NAME.")
    with exclusive(home):
        release, reviewed = candidate.approve(home, by.strip())
        lines = [f"Published release {release}, approved by {by.strip()}."]
        return lines + titled({"Largest moves": reviewed.moves, "Then": follow(home, release)})


def reject(home: Home) -> list[str]:
    with exclusive(home):
        barred = [entry.label for entry in candidate.reject(home)]
    title = "Barred from scheduled and downloading refreshes until they change"
    return ["The candidate is dropped, and the warehouse stays as it is.", *titled({title: barred})]


def follow(home: Home, release: str, withdrawn: str | None = None) -> list[str]:
    """Bring the configured site and reports to the release. Reports that exist are kept."""
    with already_published(release):
        settings = load_settings(home)
        from lqi.pipeline import outputs

        done = []
        if outputs.wants_reports(home, settings):
            order = outputs.report_order(home, settings, release)
            if order.out.is_dir():
                done.append(f"Its reports are in {order.out}.")
            else:
                from lqi.flows import server

                with server.connected(home):
                    from lqi.flows.report import run_configured

                    done.append(run_configured(order, settings.reports))
            outputs.mark_current(order, withdrawn)
        return [outputs.write_site(home, settings), *done] if settings.reports.site else done

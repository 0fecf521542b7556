"""Going back to an earlier release."""

from lqi.api.approval import follow
from lqi.common.errors import LqiError
from lqi.common.home import CANDIDATE, Home
from lqi.pipeline import candidate
from lqi.pipeline.agreement import changed_settings
from lqi.pipeline.publish import roll_back
from lqi.pipeline.request import exclusive
from lqi.sources.archive import Archive
from lqi.sql import releases
from lqi.sql.warehouse import release_path


def rollback(home: Home, release: str) -> list[str]:
    """Returns what was done, as lines for the user."""
    if release == CANDIDATE:
        raise LqiError("The candidate is no release yet. `lqi approve` publishes it.")
    release_path(home, release)
    with exclusive(home):
        current = releases.current_name(home), Archive(home).latest_manifest().release
        if current == (release, release) and not releases.damage(home):
            return [f"Release {release} is the current one already.", *follow(home, release)]
        had_candidate = candidate.waiting(home)
        before, now = roll_back(home, release)
        candidate.drop(home)
        was, kept = ({entry.label: entry.sha256 for entry in m.files} for m in (before, now))
        lines = [f"The warehouse is release {release} again. Later releases stay readable."]
        lines += [f"- dropped: {label}" for label in was if label not in kept]
        lines += [f"- as it was then: {label}" for label in kept if was.get(label) != kept[label]]
        lines += ["The candidate that waited is dropped."] * bool(had_candidate)
        return lines + changed_settings(home) + follow(home, release, before.release)

"""What a refresh did."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from lqi.common.atomic import replacing
from lqi.common.defaults import STANDARD_METHOD
from lqi.common.home import CANDIDATE
from lqi.pipeline import candidate
from lqi.pipeline.candidate import Review
from lqi.pipeline.gather import Gathered, download_problems
from lqi.pipeline.lateness import late_sources
from lqi.pipeline.publish import record_moves
from lqi.pipeline.request import Request
from lqi.sources.download import Outcome
from lqi.sql import schema
from lqi.sql.warehouse import Warehouse
from lqi.wording.lists import first_set_aside, titled

HOW_TO_DECIDE = "Look at it with `lqi diff --candidate`, then run `lqi approve` or `lqi reject`."


@dataclass(frozen=True)
class RefreshSummary:
    """`published` is false if nothing had changed, or if a candidate is `waiting`, and why.

    The lists hold lines of text.
    """

    release: str
    published: bool
    countries: int
    rows: int
    download_problems: list[str] = field(default_factory=list)
    unused_files: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    held_back: list[str] = field(default_factory=list)
    set_aside: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    moves: list[str] = field(default_factory=list)
    late_sources: list[str] = field(default_factory=list)
    waiting: str | None = None

    def __str__(self) -> str:
        size = (
            f"{self.rows:,} rows for {self.countries} countr{'y' if self.countries == 1 else 'ies'}"
        )
        lead = "Published release" if self.published else "Nothing has changed since release"
        lead = f"{lead} {self.release}: {size}."
        if self.waiting:
            lead = (
                f"Nothing is published. A candidate of {size} waits for approval: {self.waiting}."
            )
        sections = {
            "Largest moves": self.moves,
            "Held back": self.held_back,
            "Dropped": self.dropped,
            "Downloads that failed": self.download_problems,
            "Late sources": self.late_sources,
            "Files not used": self.unused_files,
            "Notes": self.notes,
            "Set aside": first_set_aside(self.set_aside),
        }
        return "\n".join([lead, *titled(sections), *["", HOW_TO_DECIDE] * bool(self.waiting)])


def conclude(
    request: Request, gathered: Gathered, outcomes: Sequence[Outcome], reviewed: Review | None
) -> RefreshSummary:
    """`reviewed` is None if nothing was built."""
    home, notes = request.home, list(gathered.notes)
    waits = reviewed.waits if reviewed else None
    if not (waits or request.dry_run):
        if not reviewed:
            record_moves(home, gathered.manifest)
        _confirm(request, gathered)
    if reviewed:
        notes = reviewed.notes + notes
    elif candidate.waiting(home):
        notes.append(f"An earlier candidate still waits. {HOW_TO_DECIDE}")
    with Warehouse(home, CANDIDATE if waits else None) as warehouse:
        [counts] = warehouse.rows(
            "SELECT count(DISTINCT country) AS countries, count(*) AS rows FROM results"
        )
        return RefreshSummary(
            warehouse.release()["release"],
            bool(reviewed and not waits),
            download_problems=download_problems(outcomes),
            dropped=[entry.label for entry in gathered.dropped],
            unused_files=warehouse.column(
                """SELECT file_name || ': ' || unused_reason FROM source_files
                   WHERE unused_reason IS NOT NULL ORDER BY file_id"""
            ),
            notes=notes + warehouse.column(schema.text_of("queries/notes"), [STANDARD_METHOD]),
            held_back=warehouse.column(schema.text_of("queries/held_back")),
            set_aside=warehouse.column(schema.text_of("queries/set_aside")),
            moves=reviewed.moves if reviewed else [],
            late_sources=[late.text for late in late_sources(warehouse, date.today())],
            waiting=waits,
            **counts,
        )


def _confirm(request: Request, gathered: Gathered) -> None:
    # Adding a table of one's own says nothing of how old the downloads are.
    has_downloads = any(entry.kind == "download" for entry in gathered.manifest.files)
    if request.downloads or (not has_downloads and (request.paths or request.sample)):
        with replacing(request.home.confirmed) as scratch:
            scratch.write_text(datetime.now(UTC).isoformat(timespec="seconds"))

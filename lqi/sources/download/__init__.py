"""Downloading a publisher's files into the raw archive, falling back on the last good copies."""

from contextlib import closing
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Literal

from lqi.common.home import Home
from lqi.common.settings import Downloads
from lqi.sources.archive import sha256_of
from lqi.sources.download.addresses import Addresses, refuse_unknown
from lqi.sources.download.assembly import join_pages, keep_members
from lqi.sources.download.catalogues import NEWER, consult
from lqi.sources.download.fetch import FetchError, HostError, PartialFile, Session
from lqi.sources.download.judge import has_checksum, judge, refuse_shrunken
from lqi.sources.download.login import HmdLogin, log_in
from lqi.sources.download.plans import PLANS, Wanted
from lqi.sources.download.state import Copy, State

__all__ = ["DOWNLOADABLE", "HmdLogin", "Outcome", "check_settings", "download"]

DOWNLOADABLE = tuple(PLANS)
Status = Literal["downloaded", "unchanged", "stale", "failed", "skipped"]

_NO_LOGIN = "no login is given; set HMD_EMAIL and HMD_PASSWORD"
_COSTLY_BYTES = 10**7


@dataclass(frozen=True)
class Outcome:
    """What became of one file. `path`, `sha256` and `retrieved` describe the copy to load."""

    publisher: str
    name: str
    status: Status
    path: Path | None = None
    sha256: str | None = None
    address: str | None = None
    retrieved: str | None = None
    problem: str | None = None
    advice: str | None = None


def check_settings(home: Home, settings: Downloads) -> Addresses:
    """Raise LqiError for a name or an address in [downloads] that cannot be meant."""
    place = f"{home.settings}: downloads"
    addresses = Addresses(settings.addresses, f"{place}.addresses")
    packaged = Addresses({}, place)
    files = [wanted.key for plan in PLANS.values() for wanted in plan.files(packaged, {})]
    refuse_unknown(settings.skip, [*PLANS, *files], f"{place}.skip")
    optional = [publisher for publisher, plan in PLANS.items() if plan.optional]
    refuse_unknown(settings.include, optional, f"{place}.include")
    return addresses


def download(
    publisher: str, home: Home, settings: Downloads, login: HmdLogin | None = None
) -> list[Outcome]:
    """One outcome for each file now wanted from a publisher; none for one that is left out.

    A publisher's failure is an outcome. Only wrong settings and failed local writes raise.
    """
    addresses = check_settings(home, settings)
    plan = PLANS[publisher]
    if publisher in settings.skip or (plan.optional and publisher not in settings.include):
        return []
    with closing(_Run(publisher, home, settings)) as run:
        current = plan.read_catalogue is not None and consult(
            run.session, run.state, addresses.get(f"{publisher}-catalogue"), plan.read_catalogue
        )
        files = [
            # An old checksum would hide a new file.
            wanted if current else replace(wanted, checksum=None)
            for wanted in plan.files(addresses, run.state.catalogue)
            if wanted.key not in settings.skip
        ]
        if publisher == "hmd" and files:
            if login is None:
                return [run.without_login(wanted) for wanted in files]
            try:
                log_in(run.session, addresses.get("hmd-login"), login)
            except FetchError as error:
                return [run.fall_back(wanted, str(error)) for wanted in files]
        return [
            _superseded(run.obtain(wanted), wanted, run.state.catalogue, addresses)
            for wanted in files
        ]


def _superseded(
    outcome: Outcome, wanted: Wanted, catalogue: dict[str, str], addresses: Addresses
) -> Outcome:
    """A file that keeps the whole set at an older revision is stale, however well it downloads."""
    revision, *lacking = catalogue.get(NEWER, "").split() or [""]
    is_ours = f"WPP{revision}" not in wanted.addresses[0] and wanted.key not in addresses.overrides
    if not (wanted.key in lacking and is_ours and outcome.path):
        return outcome
    return replace(
        outcome,
        status="stale",
        problem=f"the UN lists a revision of {revision}, but this file under no name that we know",
        advice="Give the new revision's addresses under [downloads.addresses].",
    )


class _Run:
    def __init__(self, publisher: str, home: Home, settings: Downloads) -> None:
        self.publisher, self.home, self.settings = publisher, home, settings
        self.state = State(home, publisher)
        self.session = Session(settings, self._keep_to_limit)
        self._rejected: set[str] = set()

    def close(self) -> None:
        self.session.close()

    def obtain(self, wanted: Wanted) -> Outcome:
        last = self.state.good_copy(wanted.name)
        if last and wanted.checksum and has_checksum(self._path(last), wanted.checksum):
            return self._outcome(wanted, "unchanged", last)
        problems = []
        for address in wanted.addresses:
            try:
                copy = self.session.retrying(address, partial(self._attempt, wanted, address, last))
            except FetchError as error:
                problems.append(str(error))
            else:
                self.state.keep(wanted.name, copy)
                same = last is not None and copy.sha256 == last.sha256
                return self._outcome(wanted, "unchanged" if same else "downloaded", copy)
        return self.fall_back(wanted, problems[0])

    def fall_back(self, wanted: Wanted, problem: str) -> Outcome:
        last = self.state.good_copy(wanted.name)
        address = wanted.by_hand or wanted.addresses[0]
        fetch = "Log in at HMD, fetch" if self.publisher == "hmd" else "Fetch"
        advice = f"{fetch} {address} in a browser and put the file in {self.home.inbox}."
        outcome = self._outcome(wanted, "stale" if last else "failed", last)
        return replace(outcome, problem=problem, advice=advice)

    def without_login(self, wanted: Wanted) -> Outcome:
        outcome = self.fall_back(wanted, _NO_LOGIN)
        return outcome if outcome.path else replace(outcome, status="skipped")

    def _attempt(self, wanted: Wanted, address: str, last: Copy | None) -> Copy:
        target = PartialFile(self.state.partial_files / wanted.name)
        # A checksum that differs from the last copy's has already said that the file changed.
        known = last.conditions if last and last.address == address and not wanted.checksum else {}
        conditions = self.session.fetch(address, target, known)
        if conditions is None:
            assert last is not None
            return last
        try:
            if wanted.paged and join_pages(self.session, address, target.path):
                conditions = {}  # they would speak for the first page alone
            if wanted.members:
                keep_members(target.path, wanted.members)
            copy = self._accept(wanted, address, target.path, last)
        finally:
            target.discard()
        return copy.model_copy(update={"address": address, "conditions": conditions})

    def _accept(self, wanted: Wanted, address: str, path: Path, last: Copy | None) -> Copy:
        digest = sha256_of(path)
        if last and digest == last.sha256:
            return last
        reader, expected = PLANS[self.publisher].reader, frozenset(wanted.expected.split())
        try:
            coverage = judge(path, wanted.name, reader, expected)
        except FetchError as error:
            # The same large file twice is what the publisher has, not a fault on the way.
            if digest in self._rejected and path.stat().st_size > _COSTLY_BYTES:
                error.passing = False
            self._rejected.add(digest)
            raise
        if wanted.checksum and not has_checksum(path, wanted.checksum):
            raise FetchError("the reply does not match the publisher's checksum")
        if last:
            refuse_shrunken(coverage, last.coverage, self.state.path)
        return Copy(
            sha256=self.state.archive.store(path, move=True),
            address=address,
            retrieved=datetime.now(UTC).isoformat(timespec="seconds"),
            coverage=coverage,
        )

    def _keep_to_limit(self) -> None:
        limit = self.settings.oecd_requests_per_hour
        if self.publisher == "oecd" and (allowed := self.state.book_request(limit)):
            problem = f"the limit of {limit} requests an hour is used up until {allowed:%H:%M} UTC"
            raise HostError(problem, passing=False)

    def _path(self, copy: Copy) -> Path:
        return self.state.archive.path(copy.sha256)

    def _outcome(self, wanted: Wanted, status: Status, copy: Copy | None) -> Outcome:
        if copy is None:
            return Outcome(self.publisher, wanted.name, status, address=wanted.addresses[0])
        described = copy.model_dump(include={"sha256", "address", "retrieved"})
        return Outcome(self.publisher, wanted.name, status, self._path(copy), **described)

"""Which files count: the last release's, less the forgotten, with those that have arrived."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from lqi.common.errors import LqiError
from lqi.sources.archive import Entry, Manifest
from lqi.sources.intake import as_text


class Ledger:
    """`notes` tell the user whatever happened to a file that they could not have seen."""

    def __init__(self, before: Manifest) -> None:
        self._slots = {entry.slot: entry for entry in before.files}
        self._batch = 1 + max((entry.batch for entry in before.files), default=0)
        self.declined = set(before.declined)
        self.dropped: list[Entry] = []
        self.notes: list[str] = []

    @property
    def files(self) -> list[Entry]:
        return list(self._slots.values())

    def forget(self, names: Sequence[str]) -> None:
        named = {entry.slot: entry for name in names for entry in self._named(name)}
        for slot, entry in named.items():
            self.dropped.append(self._slots.pop(slot))
            # A forgotten download is meant to be fetched afresh.
            if entry.kind == "file":
                self.declined.add(entry.sha256)

    def drop_old_sample(self, current: Sequence[Entry]) -> None:
        """An earlier version's sample had other files."""
        slots = {entry.slot for entry in current}
        self._slots = {s: e for s, e in self._slots.items() if e.kind != "sample" or s in slots}

    def _named(self, name: str) -> list[Entry]:
        if not name.strip():
            raise LqiError("--forget needs the name of a file or a folder.")
        if name == "sample" and (sample := [e for e in self.files if e.kind == "sample"]):
            return sample
        path = Path(as_text(Path(name).resolve()))
        by_path = [e for e in self.files if e.kind == "file" and Path(e.slot).is_relative_to(path)]
        by_name = [e for e in self.files if as_text(name) in (e.name, e.sha256, e.slot)]
        meant = list({entry.slot: entry for entry in (*by_path, *by_name)}.values())
        if not meant:
            raise LqiError(
                f"--forget {name}: no loaded file has that name. `lqi status` lists them."
            )
        if by_name and len(meant) > 1:
            raise LqiError(
                f"--forget {name} may mean any of {len(meant)} files, so nothing was dropped. "
                "Give one of:" + "".join(f"\n  {entry.slot}" for entry in meant)
            )
        return meant

    def take(self, arrivals: Iterable[Entry], unattended: bool = False) -> None:
        """Files that nobody has just named neither lose their options nor undo a rollback."""
        changed = [entry for entry in arrivals if self._is_new(entry, unattended)]
        replaced = {e.slot: self._slots.pop(e.slot) for e in changed if e.slot in self._slots}
        vacated = [*replaced.values(), *filter(_has_left, self.files)]
        for entry in {entry.slot: entry for entry in changed}.values():
            old = replaced.get(entry.slot)
            if former := _former_self(entry, vacated):
                vacated.remove(former)
                self._move(former, entry, unattended)
            elif not old and (twin := self._twin(entry)):
                self.notes.append(f"{entry.slot} is a copy of {twin.label}, and is not added.")
            else:
                # A spoilt file must not quietly push out the good one that it replaces.
                required = entry.required or (old is not None and old.licence is not None)
                self._add(entry, required=required)
                if old and old.options and not entry.options:
                    self._note_lost_options(entry)

    def _is_new(self, entry: Entry, unattended: bool) -> bool:
        old = self._slots.get(entry.slot)
        is_same = old and (old.sha256, old.layout) == (entry.sha256, entry.layout)
        if old and is_same and (unattended or entry.options == old.options):
            accepted = sorted({*old.accepted, *entry.accepted})
            self._slots[old.slot] = old.model_copy(
                update={"stale": entry.stale, "accepted": accepted}
            )
            return False
        if unattended and entry.sha256 in self.declined:
            self.notes.append(
                f"{entry.label} was forgotten, rejected or rolled back, and stays out until it "
                "changes. "
                "To load it, name it with --from, or give --accept all."
            )
            return False
        self.declined.discard(entry.sha256)
        return True

    def _add(self, entry: Entry, **changes: object) -> None:
        changes["batch"] = self._batch + entry.batch
        self._slots[entry.slot] = entry.model_copy(update=changes)

    def _move(self, former: Entry, entry: Entry, unattended: bool) -> None:
        if self._slots.get(former.slot) is former:
            del self._slots[former.slot]
        if former.slot != entry.slot:
            self.notes.append(f"{former.slot} is now {entry.slot}.")
        if unattended or former.instructions == entry.instructions:
            whereabouts = entry.model_dump(include={"slot", "name", "address"})
            self._slots[entry.slot] = former.model_copy(update=whereabouts)
        else:
            self._add(entry)
            if not entry.options:
                self._note_lost_options(entry)

    def _note_lost_options(self, entry: Entry) -> None:
        self.notes.append(f"{entry.slot} is now read without the options that it had before.")

    def _twin(self, entry: Entry) -> Entry | None:
        twins = (
            other
            for other in self.files
            if (other.sha256, other.instructions) == (entry.sha256, entry.instructions)
            and entry.kind == "file"
            and other.kind != "sample"
        )
        return next(twins, None)

    def note_missing(self, folders: Sequence[Path]) -> None:
        self.notes += [
            f"{entry.slot} is gone from its folder, and still counts. --forget drops it."
            for entry in self.files
            if _has_left(entry)
            and any(Path(entry.slot).is_relative_to(folder.resolve()) for folder in folders)
        ]


def _has_left(entry: Entry) -> bool:
    try:
        return entry.kind == "file" and not Path(entry.slot).exists()
    except OSError:
        return False


def _former_self(entry: Entry, vacated: list[Entry]) -> Entry | None:
    """The entry whose content has left its place and turns up as this one."""
    same = [e for e in vacated if e.sha256 == entry.sha256 and e.kind == entry.kind == "file"]
    return min(same, key=lambda e: (e.slot != entry.slot, e.options != entry.options), default=None)

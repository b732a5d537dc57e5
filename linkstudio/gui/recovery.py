"""Autosave, and the recovery of what a crashed window had not saved: its design, and its wizards' entries.

Each window keeps its own copy beside the settings, and holds a lock on it. A copy whose lock can be taken has lost
its window.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QLockFile, QObject, QSettings, QTimer, Signal

from linkstudio.errors import LinkStudioError
from linkstudio.files.designs import SUFFIX, load, save
from linkstudio.gui.document import Document
from linkstudio.model.spherical import AnyDesign

DELAY = 1000  # milliseconds from an edit to its autosave
_ORIGIN = "recovered_from"
_DIGEST = "recovered_digest"
_ENTRIES = "recovered_entries"
_SAVED = "recovered_saved"


class Orphan(NamedTuple):
    """The unsaved work of a window that has gone."""

    design: AnyDesign
    title: str
    path: Path | None
    on_disk: str | None  # the digest of the file at `path`, as the lost window knew it
    saved: bool  # whether the design was, so that only the entries would be lost
    entries: dict[str, Any]  # of each wizard, by its name
    copy: Path
    lock: QLockFile

    def discard(self) -> None:
        self.copy.unlink(missing_ok=True)
        self.lock.unlock()


def _lock(copy: Path) -> QLockFile | None:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # a lock is stale only when its process has gone
    return lock if lock.tryLock(0) else None


class Recovery(QObject):
    failed = Signal(str)
    entries_recovered = Signal(object)  # as in `Orphan`

    def __init__(self, document: Document, settings: QSettings, on_disk: Callable[[], str | None]) -> None:
        """`on_disk` gives the digest of the open file."""
        super().__init__(document)
        self._on_disk = on_disk
        self._document = document
        self.folder = Path(settings.fileName()).parent / "recovery"
        self._copy = self.folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock: QLockFile | None = None
        self._closed = False
        self._entries: dict[str, Any] = {}
        self._timer = QTimer(self, singleShot=True, interval=DELAY)
        self._timer.timeout.connect(self.write)
        document.history.indexChanged.connect(self._edited)
        document.history.cleanChanged.connect(self._edited)

    def keep_entries(self, wizard: str, entries: dict[str, Any] | None) -> None:
        """None means that a wizard has nothing to lose."""
        self._entries.pop(wizard, None)  # so that the last to be used comes last
        if entries:
            self._entries[wizard] = entries
        self._edited()

    def _edited(self) -> None:
        if self._closed or (self._document.history.isClean() and not self._entries):
            self.clear()
        elif not self._timer.isActive():
            self._timer.start()

    def write(self) -> bool:
        document = self._document
        design = document.study.subject
        origin = [document.title, str(document.path) if document.path else None]
        extras = {**design.extras, _ORIGIN: origin, _DIGEST: self._on_disk()}
        extras |= {_SAVED: document.history.isClean(), _ENTRIES: self._entries}
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._lock = self._lock or _lock(self._copy)
            save(replace(design, extras=extras), self._copy)
        except (LinkStudioError, OSError) as error:
            self.failed.emit(f"Autosave failed, so save your work yourself. {error}")
            return False
        return True

    def clear(self) -> None:
        self._timer.stop()
        if self._lock:
            with suppress(OSError):
                self._copy.unlink()
            self._lock.unlock()
            self._lock = None

    def close(self) -> None:
        """The window is closing in good order, so nothing more is kept."""
        self._closed = True
        self.clear()

    def orphans(self) -> Iterator[Orphan]:
        """Each is locked, so no other window offers it too. A copy that cannot be read is left where it is."""
        for copy in sorted(self.folder.glob(f"*{SUFFIX}")):
            lock = None if copy == self._copy else _lock(copy)
            if lock is None:
                continue
            try:
                orphan = _read_orphan(copy, lock)
            except (LinkStudioError, KeyError, TypeError, ValueError):
                continue
            yield orphan


def _read_orphan(copy: Path, lock: QLockFile) -> Orphan:
    design = load(copy)
    extras = dict(design.extras)
    title, path = extras.pop(_ORIGIN)
    on_disk = extras.pop(_DIGEST, None)
    saved = bool(extras.pop(_SAVED, False))
    entries = dict(extras.pop(_ENTRIES, {}))
    design = replace(design, extras=extras)
    return Orphan(design, str(title), Path(path) if path else None, on_disk, saved, entries, copy, lock)

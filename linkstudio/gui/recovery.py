"""Autosave, and the recovery of what a crashed window had not saved.

Each window keeps its own copy beside the settings, and holds a lock on it. A copy whose lock can be taken has lost
its window.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QSettings, QTimer, Signal

from linkstudio.errors import LinkStudioError
from linkstudio.files.designs import SUFFIX, load, save
from linkstudio.gui.document import Document
from linkstudio.model.spherical import AnyDesign

DELAY = 1000  # milliseconds from an edit to its autosave
_ORIGIN = "recovered_from"
_DIGEST = "recovered_digest"


class Orphan(NamedTuple):
    """The unsaved work of a window that has gone."""

    design: AnyDesign
    title: str
    path: Path | None
    on_disk: str | None  # the digest of the file at `path`, as the lost window knew it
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

    def __init__(self, document: Document, settings: QSettings, on_disk: Callable[[], str | None]) -> None:
        """`on_disk` gives the digest of the open file."""
        super().__init__(document)
        self._on_disk = on_disk
        self._document = document
        self.folder = Path(settings.fileName()).parent / "recovery"
        self._copy = self.folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock: QLockFile | None = None
        self._timer = QTimer(self, singleShot=True, interval=DELAY)
        self._timer.timeout.connect(self.write)
        document.history.indexChanged.connect(self._edited)
        document.history.cleanChanged.connect(self._edited)

    def _edited(self) -> None:
        if self._document.history.isClean():
            self.clear()
        elif not self._timer.isActive():
            self._timer.start()

    def write(self) -> bool:
        document = self._document
        design = document.study.subject
        origin = [document.title, str(document.path) if document.path else None]
        extras = {**design.extras, _ORIGIN: origin, _DIGEST: self._on_disk()}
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
    return Orphan(replace(design, extras=extras), str(title), Path(path) if path else None, on_disk, copy, lock)

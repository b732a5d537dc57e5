"""New, open and save, and the questions that keep them from losing work."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMenu, QMessageBox, QPlainTextEdit, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.files.designs import FOREIGN, SUFFIX, read, read_text, save
from linkstudio.files.gallery import example
from linkstudio.files.importers.draft import NO_INPUT, Reading
from linkstudio.files.reading import read_bytes
from linkstudio.files.writing import file_name
from linkstudio.gui.document import Document
from linkstudio.gui.playback import Playback
from linkstudio.gui.recovery import Orphan, Recovery
from linkstudio.gui.widgets import complain, message_box, with_properties
from linkstudio.model.design import Design
from linkstudio.model.spherical import AnyDesign

_MOST_RECENT = 10
_MOST_NOTES = 12  # of an importer's, so that the message fits on the screen
_MOST_OFFERED = 100_000  # characters of the clipboard; more would make the text box slow
Answer = QMessageBox.StandardButton


def name_filter(title: str, suffixes: Iterable[str]) -> str:
    """For a file dialog, such as ``Pictures (*.png *.jpg)``."""
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    return f"{title} ({patterns})"


_OWN_DESIGNS = name_filter("LinkStudio designs", [SUFFIX])
_ALL_DESIGNS = name_filter("Designs of LinkStudio and of other programs", [SUFFIX, *FOREIGN])
_TARGETS = name_filter("Tables and curves", [".csv", ".tsv", ".txt", ".dat", ".sldcrv", ".xlsx", ".svg", ".dxf"])


def _digest(path: Path) -> str | None:
    try:
        return hashlib.sha256(read_bytes(path)).hexdigest()
    except (OSError, LinkStudioError):
        return None


class FileCommands:
    """Its questions and complaints appear over `parent`."""

    def __init__(self, parent: QWidget, document: Document, playback: Playback, settings: QSettings) -> None:
        self._parent = parent
        self._document = document
        self._playback = playback
        self._settings = settings
        self._on_disk: str | None = None  # a digest of the open file, as it was read or written
        self.take_other: Callable[[str], bool] = lambda _: False  # takes a file that is no design, and says if it did
        self.recovery = Recovery(document, settings, lambda: self._on_disk)
        self.recovery.failed.connect(document.refused)

    @property
    def recent(self) -> list[str]:
        stored = self._settings.value("recent") or []
        return [stored] if isinstance(stored, str) else list(stored)  # Qt reads a list of one as a string

    @property
    def folder(self) -> Path:
        """Where the file dialogs start."""
        return Path(str(self._settings.value("folder") or Path.cwd()))

    def fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self.recent:
            menu.addAction(path.replace("&", "&&"), partial(self.open, path))
        if not self.recent:
            menu.addAction("No files yet").setEnabled(False)

    def may_discard(self) -> bool:
        """Whether the open design is saved, or the user lets it go."""
        self._document.commit("Drag")
        if self._document.history.isClean():
            return True
        box = message_box(self._parent, QMessageBox.Icon.Question, f"Save the changes to {self._document.title}?")
        box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
        box.setDefaultButton(Answer.Save)
        box.button(Answer.Discard).setText("&Discard")
        answer = box.exec()
        box.deleteLater()
        if answer == Answer.Save:
            return self.save()
        return answer == Answer.Discard

    def new(self, design: AnyDesign | None = None) -> bool:
        if not self.may_discard():
            return False
        self._playback.pause()
        self._document.open(design or Design(), "Untitled")
        return True

    def open_example(self, name: str) -> None:
        if self.may_discard():
            design = example(name)
            self._document.open(design, design.extras["title"])
            self._playback.play()

    def open(self, path: str | Path | None = None) -> bool:
        """The open design stays as it is unless the file can be read. Another program's file is never written to."""
        path = path or self.ask_open("Open", f"{_ALL_DESIGNS};;{_OWN_DESIGNS};;{_TARGETS};;All files (*)")
        if not path:
            return False
        if self.take_other(str(path)):
            return True
        try:
            reading = read(path)
            path = Path(path).absolute()
            unsaved = not self._document.history.isClean()
            if not self.may_discard():
                return False
            if unsaved:
                reading = read(path)  # the user may just have saved to this very file
            self._document.open(reading.design, path.stem, None if reading.program else path)
        except LinkStudioError as error:
            complain(self._parent, str(error))
            return False
        self._remember(path)
        self._report_import(reading)
        return True

    def import_text(self) -> None:
        text = self._ask_text()
        if text is None:
            return
        try:
            reading = read_text(text)
            if self.new(reading.design):
                self._report_import(reading)
        except LinkStudioError as error:
            complain(self._parent, str(error))

    def save(self) -> bool:
        return self.save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.ask_save("Save As", file_name(self._document.title, SUFFIX), _OWN_DESIGNS)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        document = self._document
        document.commit("Drag")
        if path.absolute() == document.path and path.exists() and _digest(path) != self._on_disk:
            question = f"{path.name} has changed on disk since it was opened here. Saving would replace those changes."
            answer = self._ask(question, safe="Save As…", drastic="Overwrite", neither="Cancel")
            if answer == "Save As…":
                return self.save_as()
            if answer != "Overwrite":
                return False
        try:
            save(document.study.subject, path)
        except LinkStudioError as error:
            complain(self._parent, str(error))
            return False
        self._remember(path)
        document.mark_saved(path)
        document.announced.emit(f"Saved {path}")
        return True

    def offer_recovery(self, in_new_window: Callable[[], FileCommands]) -> None:
        """The first design that is recovered opens here, and any further one in a window of its own."""
        occupied = False
        for orphan in self.recovery.orphans():
            when = time.strftime("%d %b at %H:%M", time.localtime(orphan.copy.stat().st_mtime))
            lost = "entries in a wizard" if orphan.saved else f"unsaved changes to {orphan.title}"
            question = f"LinkStudio ended with {lost}, from {when}. Recover them?"
            answer = self._ask(question, safe="Recover", drastic="Discard", neither="Later")
            if answer == "Recover":
                files = in_new_window() if occupied else self
                files.recover(orphan)
                occupied = True
            elif answer == "Discard":
                orphan.discard()

    def recover(self, orphan: Orphan) -> None:
        """Open it as unsaved work. Its copy goes only once this window has written its own."""
        self._playback.pause()
        self._document.open(orphan.design, orphan.title, orphan.path)
        self._on_disk = orphan.on_disk
        if not orphan.saved or (orphan.path and _digest(orphan.path) != orphan.on_disk):
            self._document.history.resetClean()
        self.recovery.entries_recovered.emit(orphan.entries)
        if self.recovery.write():
            orphan.discard()

    def ask_open(self, title: str, kinds: str) -> str:
        return QFileDialog.getOpenFileName(self._parent, title, str(self.folder), kinds)[0]

    def ask_save(self, title: str, name: str, kinds: str, parent: QWidget | None = None) -> Path | None:
        """The dialog adds the extension of `name` itself, so its warning about overwriting is about the right file."""
        dialog = QFileDialog(parent or self._parent, title, str(self.folder), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(name).suffix)
        dialog.selectFile(name)
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path:
            self._settings.setValue("folder", str(path.parent))
        return path

    def _ask(self, question: str, safe: str, drastic: str, neither: str) -> str:
        """Which of three buttons the user presses."""
        box = message_box(self._parent, QMessageBox.Icon.Question, question)
        box.setDefaultButton(box.addButton(safe, QMessageBox.ButtonRole.AcceptRole))
        box.addButton(f"&{drastic}", QMessageBox.ButtonRole.DestructiveRole)
        box.addButton(neither, QMessageBox.ButtonRole.RejectRole)
        box.exec()
        box.deleteLater()
        pressed = box.clickedButton()
        return pressed.text().lstrip("&") if pressed else neither

    def _ask_text(self) -> str | None:
        dialog = with_properties(QInputDialog(self._parent), windowTitle="Import Text")
        dialog.setOption(QInputDialog.InputDialogOption.UsePlainTextEditForTextInput)
        dialog.setLabelText(
            "Paste a PMKS+ share link, a Pyslvs expression or the text of any design file. Nothing is fetched."
        )
        dialog.setTextValue(QApplication.clipboard().text()[:_MOST_OFFERED])
        for edit in dialog.findChildren(QPlainTextEdit):
            edit.setTabChangesFocus(True)
            edit.setLineWrapMode(QPlainTextEdit.LineWrapMode.WidgetWidth)
        text = dialog.textValue() if dialog.exec() else None
        dialog.deleteLater()
        return text

    def _report_import(self, reading: Reading) -> None:
        notes = [note for note in reading.notes if note != NO_INPUT]  # the canvas's banner says that
        if notes:
            complain(self._parent, "\n".join([f"Imported from {reading.program}.", *notes[:_MOST_NOTES]]))
        elif reading.program:
            self._document.announced.emit(f"Imported from {reading.program}. Save writes a LinkStudio file.")

    def _remember(self, path: Path) -> None:
        """A file has just been read or written."""
        self._on_disk = _digest(path)
        name = str(path.absolute())
        earlier = [other for other in self.recent if other != name]
        self._settings.setValue("recent", [name, *earlier][:_MOST_RECENT])
        self._settings.setValue("folder", str(path.absolute().parent))

"""New, open and save, and the questions that keep them from losing work."""

from __future__ import annotations

import hashlib
import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMenu, QMessageBox, QPlainTextEdit, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.files.designs import FOREIGN, SUFFIX, read, read_text, save
from linkstudio.files.gallery import example
from linkstudio.files.importers.draft import Reading
from linkstudio.files.reading import read_bytes
from linkstudio.gui.recovery import Recovery
from linkstudio.gui.widgets import complain, message_box, with_properties
from linkstudio.model.design import Design
from linkstudio.model.spherical import AnyDesign

if TYPE_CHECKING:
    from linkstudio.gui.window import Window

_DESIGNS = f"LinkStudio designs (*{SUFFIX})"
_OPENED = f"Designs of LinkStudio, Linkage, PMKS+, Pyslvs and pylinkage (*{' *'.join((SUFFIX, *FOREIGN))})"
_MOST_RECENT = 10
Answer = QMessageBox.StandardButton


def _digest(path: Path) -> str | None:
    try:
        return hashlib.sha256(read_bytes(path)).hexdigest()
    except (OSError, LinkStudioError):
        return None


class FileCommands:
    def __init__(self, window: Window) -> None:
        self._window, self._document, self._settings = window, window.document, window.settings
        self.recovery = Recovery(self._document, self._settings, lambda: self._on_disk)
        self.recovery.failed.connect(self._document.refused)
        self._on_disk: str | None = None  # a digest of the open file, as it was read or written

    @property
    def recent(self) -> list[str]:
        stored = self._settings.value("recent") or []
        return [stored] if isinstance(stored, str) else list(stored)

    @property
    def folder(self) -> Path:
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
        box = message_box(self._window, QMessageBox.Icon.Question, f"Save the changes to {self._document.title}?")
        box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
        box.setDefaultButton(Answer.Save)
        box.button(Answer.Discard).setText("&Discard")
        answer = box.exec()
        box.deleteLater()
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def new(self, design: AnyDesign | None = None) -> bool:
        if allowed := self.may_discard():
            self._window.playback.play(False)
            self._document.open(design or Design(), "Untitled")
        return allowed

    def open_example(self, name: str) -> None:
        if self.may_discard():
            design = example(name)
            self._document.open(design, design.extras["title"])
            self._window.playback.play()

    def open(self, path: str | Path | None = None) -> bool:
        """The open design stays as it is unless the file can be read. Another program's file is never written to."""
        path = path or self.ask_open("Open", f"{_OPENED};;{_DESIGNS};;All files (*)")
        if not path:
            return False
        try:
            reading, path = read(path), Path(path).absolute()
            unsaved = not self._document.history.isClean()
            if not self.may_discard():
                return False
            reading = read(path) if unsaved else reading
            self._document.open(reading.design, path.stem, None if reading.program else path)
        except LinkStudioError as error:
            complain(self._window, str(error))
            return False
        self._on_disk = _digest(path)
        self._remember(path)
        self._report(reading)
        return True

    def import_text(self) -> None:
        about = "Paste a PMKS+ share link, a Pyslvs expression or the text of any design file. Nothing is fetched."
        dialog = with_properties(QInputDialog(self._window), windowTitle="Import Text")
        dialog.setOption(QInputDialog.InputDialogOption.UsePlainTextEditForTextInput)
        dialog.setLabelText(about)
        dialog.setTextValue(QApplication.clipboard().text()[:100_000])
        for edit in dialog.findChildren(QPlainTextEdit):
            with_properties(edit, tabChangesFocus=True).setLineWrapMode(QPlainTextEdit.LineWrapMode.WidgetWidth)
        given, text = dialog.exec(), dialog.textValue()
        dialog.deleteLater()
        try:
            if given and self.new((reading := read_text(text)).design):
                self._report(reading)
        except LinkStudioError as error:
            complain(self._window, str(error))

    def _report(self, reading: Reading) -> None:
        if reading.notes:
            complain(self._window, "\n".join([f"Imported from {reading.program}.", *reading.notes[:12]]))
        elif reading.program:
            self._window.say(f"Imported from {reading.program}. Save writes a LinkStudio file.")

    def save(self) -> bool:
        return self.save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.ask_save("Save As", self._document.title + SUFFIX, _DESIGNS)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        document = self._document
        document.commit("Drag")
        if path.absolute() == document.path and path.exists() and _digest(path) != self._on_disk:
            question = f"{path.name} has changed on disk since it was opened here. Saving would replace those changes."
            answer = self._ask(question, "Save As…", "Overwrite", "Cancel")
            if answer != "Overwrite":
                return answer == "Save As…" and self.save_as()
        try:
            save(document.study.subject, path)
        except LinkStudioError as error:
            complain(self._window, str(error))
            return False
        document.path, document.title = path.absolute(), path.stem
        self._on_disk = _digest(path)
        document.history.setClean()
        self._remember(path)
        self._window.show_title()
        self._window.say(f"Saved {path}")
        return True

    def ask_open(self, title: str, kinds: str) -> str:
        return QFileDialog.getOpenFileName(self._window, title, str(self.folder), kinds)[0]

    def ask_save(self, title: str, name: str, kinds: str, parent: QWidget | None = None) -> Path | None:
        """The dialog adds the extension of `name` itself, so its warning about overwriting is about the right file."""
        dialog = QFileDialog(parent or self._window, title, str(self.folder), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(name).suffix)
        dialog.selectFile(name)
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path:
            self._settings.setValue("folder", str(path.parent))
        return path

    def _ask(self, question: str, safe: str, drastic: str, neither: str) -> str:
        box, role = message_box(self._window, QMessageBox.Icon.Question, question), QMessageBox.ButtonRole
        box.setDefaultButton(box.addButton(safe, role.AcceptRole))
        box.addButton(f"&{drastic}", role.DestructiveRole)
        box.addButton(neither, role.RejectRole)
        box.exec()
        box.deleteLater()
        return box.clickedButton().text().lstrip("&") if box.clickedButton() else neither

    def offer_recovery(self) -> None:
        """The first design that is recovered opens here, and any further one in a window of its own."""
        window, used = self._window, False
        for orphan in self.recovery.orphans():
            when = time.strftime("%d %b at %H:%M", time.localtime(orphan.copy.stat().st_mtime))
            question = f"LinkStudio ended with unsaved changes to {orphan.title}, from {when}. Recover them?"
            answer = self._ask(question, "Recover", "Discard", "Later")
            if answer == "Recover":
                window, used = self._window.another() if used else window, True
                window.playback.play(False)
                window.document.open(orphan.design, orphan.title, orphan.path)
                window.files._on_disk = orphan.on_disk
                window.document.history.resetClean()
            if answer == "Discard" or (answer == "Recover" and window.files.recovery.write()):
                orphan.discard()

    def _remember(self, path: Path) -> None:
        name = str(path.absolute())
        self._settings.setValue("recent", [name, *(other for other in self.recent if other != name)][:_MOST_RECENT])
        self._settings.setValue("folder", str(path.absolute().parent))

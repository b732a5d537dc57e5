"""New, open and save, and the questions that keep them from losing work."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog, QMenu, QMessageBox

from linkstudio.errors import LinkStudioError
from linkstudio.files.designs import SUFFIX, load, save
from linkstudio.files.gallery import example
from linkstudio.gui.widgets import complain, message_box
from linkstudio.model.design import Design
from linkstudio.model.spherical import AnyDesign

if TYPE_CHECKING:
    from linkstudio.gui.window import Window

_DESIGNS = f"LinkStudio designs (*{SUFFIX})"
_MOST_RECENT = 10
Answer = QMessageBox.StandardButton


class Filing:
    def __init__(self, window: Window) -> None:
        self._window, self._document, self._settings = window, window.document, window.settings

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
        """The open design stays as it is unless the file can be read."""
        path = path or self.ask_open("Open", f"{_DESIGNS};;All files (*)")
        if not path:
            return False
        try:
            design = load(path)
            unsaved = not self._document.history.isClean()
            if not self.may_discard():
                return False
            self._document.open(load(path) if unsaved else design, Path(path).stem, Path(path).absolute())
        except LinkStudioError as error:
            complain(self._window, str(error))
            return False
        self._remember(Path(path))
        return True

    def save(self) -> bool:
        return self.save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.ask_save("Save As", self._document.title + SUFFIX, _DESIGNS)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        document = self._document
        document.commit("Drag")
        try:
            save(document.study.subject, path)
        except LinkStudioError as error:
            complain(self._window, str(error))
            return False
        document.path, document.title = path.absolute(), path.stem
        document.history.setClean()
        self._remember(path)
        self._window.show_title()
        self._window.say(f"Saved {path}")
        return True

    def ask_open(self, title: str, kinds: str) -> str:
        return QFileDialog.getOpenFileName(self._window, title, str(self.folder), kinds)[0]

    def ask_save(self, title: str, name: str, kinds: str) -> Path | None:
        """The dialog adds the extension of `name` itself, so its warning about overwriting is about the right file."""
        dialog = QFileDialog(self._window, title, str(self.folder), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(name).suffix)
        dialog.selectFile(name)
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path:
            self._settings.setValue("folder", str(path.parent))
        return path

    def _remember(self, path: Path) -> None:
        name = str(path.absolute())
        self._settings.setValue("recent", [name, *(other for other in self.recent if other != name)][:_MOST_RECENT])
        self._settings.setValue("folder", str(path.absolute().parent))

"""Undo and Redo, which belong to the open wizard unless the sketch has been edited since."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from linkstudio.gui.document import Document

if TYPE_CHECKING:
    from linkstudio.gui.wizards.frame import Wizard


class Undoing(QObject):
    changed = Signal()  # what Undo or Redo would do

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._wizards: list[Wizard] = []
        self._wizard: Wizard | None = None  # whose turn it is
        document.history.indexChanged.connect(self._sketch_edited)

    def watch(self, wizard: Wizard) -> None:
        self._wizards.append(wizard)
        wizard.used.connect(self._follow)
        wizard.history.stack.indexChanged.connect(self.changed)

    def _follow(self, wizard: Wizard) -> None:
        if wizard.active:
            self._wizard = wizard
        elif wizard is self._wizard:
            self._wizard = None
        self.changed.emit()

    def _sketch_edited(self) -> None:
        self._wizard = None
        self.changed.emit()

    def undo(self) -> None:
        (self._wizard.history if self._wizard else self._document).undo()

    def redo(self) -> None:
        (self._wizard.history if self._wizard else self._document).redo()

    @property
    def stack(self) -> QUndoStack:
        return self._wizard.history.stack if self._wizard else self._document.history

    def menu_text(self, verb: str, step: str) -> str:
        """While a wizard is open, it says where."""
        where = ""
        if self._wizard:
            where = f"in the {self._wizard.kind} wizard"
        elif any(wizard.active for wizard in self._wizards):
            where = "in the sketch"
        return " ".join(words for words in (verb, step, where) if words)

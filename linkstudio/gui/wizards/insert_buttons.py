"""The buttons that put a wizard's result into the sketch, as many as the sketch calls for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from linkstudio.gui.document import Document
from linkstudio.gui.widgets import button, row
from linkstudio.gui.wizards import inserting
from linkstudio.gui.wizards.inputs import Files
from linkstudio.model.design import GROUND, Design, MachineTask
from linkstudio.model.ownership import machine_links
from linkstudio.model.spherical import AnyDesign
from linkstudio.synthesis.carried import shown_task


class InsertButtons(QWidget):
    inserted = Signal()

    def __init__(self, document: Document, files: Files) -> None:
        super().__init__()
        self._document = document
        self._files = files
        self._found: AnyDesign = Design()
        self._in_place = True
        self._replaced: MachineTask | None = None  # the one machine that gives way, if not the whole sketch
        self.origin = 0j  # where the task's own is shown in the sketch: at the machine that would give way

        self.replace = button("Insert", self._replace)
        self.replace.setDefault(True)
        self.beside = button("Add beside", self._add_beside, "Keep the sketch, and put the linkage and its task by it")
        menu = QMenu(self)
        self.in_place = menu.addAction("Add in Place, over the Sketch", self._add_in_place)
        self.replace_all = menu.addAction("Replace the Whole Sketch", self._replace_sketch)
        menu.addAction("Start a New Sketch with It", self._start_sketch)
        self.more = QPushButton("More", autoDefault=False)
        self.more.setMenu(menu)
        self.setLayout(row(self.more, self.beside, self.replace))

    def offer(self, found: AnyDesign | None, kind: str, in_place: bool) -> None:
        """`found` answers a task of this `kind`, and belongs at the task's own coordinates if `in_place`."""
        self.setEnabled(found is not None)
        self._found = found or Design()
        self._in_place = in_place
        sketch = self._document.study.subject
        is_empty = isinstance(sketch, Design) and not sketch.points
        can_join = not is_empty and isinstance(sketch, Design) and isinstance(self._found, Design)
        self._replaced = self._machine_with_task(kind) if can_join else None
        self.origin = complex(*self._replaced.origin) if self._replaced else 0j
        if self._replaced and not in_place and isinstance(found, Design):
            self.origin = inserting.shift_onto(self._document.design, found, self._replaced)

        self.beside.setVisible(can_join)
        self.in_place.setVisible(can_join)
        self.replace_all.setVisible(self._replaced is not None)
        self.more.setVisible(not is_empty)
        if is_empty:
            self.replace.setText("Insert")
            self.replace.setToolTip("Put the chosen linkage in the sketch")
        elif self._replaced:
            self.replace.setText("Replace machine")
            self.replace.setToolTip("In place of the selected machine; the others stay. Undo brings it back.")
        else:
            self.replace.setText("Replace")
            self.replace.setToolTip("In place of all that is in the sketch. Undo brings that back.")

    def _machine_with_task(self, kind: str) -> MachineTask | None:
        """The selected machine, if it is one of several and came from this wizard."""
        carried = shown_task(self._document.study)
        if not carried or carried.task.get("task") != kind or not carried.owned.links:
            return None
        return carried.owned if len(machine_links(self._document.design)) > 1 else None

    def _replace(self) -> None:
        old = self._replaced
        found = self._found
        if old and isinstance(found, Design):
            self._insert(
                "Replace machine", lambda sketch: inserting.replacing_machine(sketch, found, old, self._in_place)
            )
        else:
            self._replace_sketch()

    def _replace_sketch(self) -> None:
        """An example leaves its title and its description behind."""
        document = self._document
        is_example = not document.path and document.study.subject.extras.get("title") == document.title

        def change(sketch: AnyDesign) -> AnyDesign:
            return inserting.replacing_sketch(replace(sketch, extras={}) if is_example else sketch, self._found)

        if is_example:
            document.title = "Untitled"
        self._insert("Insert linkage", change)

    def _add_beside(self) -> None:
        if isinstance(found := self._found, Design):
            self._insert("Add linkage", lambda sketch: inserting.added_beside(sketch, found, self._in_place))

    def _add_in_place(self) -> None:
        shift = self.origin
        if isinstance(found := self._found, Design):
            self._insert("Add linkage", lambda sketch: inserting.added_in_place(sketch, found, shift))

    def _start_sketch(self) -> None:
        found = self._found
        if self._files.new():
            self._insert("Insert linkage", lambda _: found)

    def _insert(self, text: str, change: Callable[[Any], AnyDesign]) -> None:
        """The other machines stay as they were drawn, and the new one comes under study."""
        document = self._document
        document.select(())
        document.go_home()
        if document.edit(text, change):
            document.focus(next((link for link in reversed(list(document.design.links)) if link != GROUND), GROUND))
            self.inserted.emit()

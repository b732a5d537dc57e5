"""What a tuning may move, and how far."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import amount
from linkstudio.gui.document import Document
from linkstudio.gui.widgets import Field, button, column, label, row, with_properties
from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import Part
from linkstudio.model.locks import conditions
from linkstudio.synthesis.tune_task.task import usual_reach

_NAME, _NOTE, _REACH = range(3)  # the columns
_USUAL_TURN = 15.0  # degrees, of a slide's direction
_ROW_HEIGHT = 21  # pixels
_FEWEST_ROWS = 3  # in view


class Freedom(QWidget):
    """A row for each point and straight slide. At first every point may move, and no slide may turn."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._kind = "tune"  # of the task, on which the usual reach depends
        self._parts: list[Part] = []
        self._ticks: dict[Part, bool] = {}  # that the user has set
        self._own_reaches: dict[Part, str] = {}  # as typed

        self.reach = Field("The reach")
        self.reach.setToolTip("How far a point may move, unless its row says otherwise")
        self.reach.textEdited.connect(lambda _: self.changed.emit())
        self._reach_title = label()
        self.table = with_properties(QTableWidget(0, 3), accessibleName="What may move", tabKeyNavigation=False)
        self.table.setHorizontalHeaderLabels(["May move", "", "Its own reach"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setMinimumSectionSize(_ROW_HEIGHT)
        self.table.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.table.setMinimumHeight((_FEWEST_ROWS + 2) * _ROW_HEIGHT)
        self.table.itemChanged.connect(self._take)
        self.all = button("All", partial(self._free_points, but_pivots=False), "Every point may move")
        self.no_pivots = button("Not pivots", partial(self._free_points, but_pivots=True), "The fixed pivots stay")
        self.selected = button("Selected", self._free_selected, "Only what is selected on the canvas may move")
        document.selected.connect(self._follow_selection)
        self._follow_selection()

        heading = row(label("What may move", "heading"), None, self.all, self.no_pivots, self.selected)
        self.setLayout(column(heading, row(self._reach_title, self.reach), self.table))

    @property
    def _design(self) -> Design:
        return self._document.design

    def clear(self) -> None:
        self._ticks.clear()
        self._own_reaches.clear()
        self.reach.clear()

    def load(self, task: Mapping[str, Any]) -> None:
        self.clear()
        self._ticks = {Part("point", point): False for point in task.get("keep", ())}
        for point, reach in (task.get("point_reach") or {}).items():
            self._own_reaches[Part("point", point)] = f"{reach:.12g} {task.get('units', 'mm')}"
        for slide, turn in (task.get("slide_reach") or {}).items():
            self._own_reaches[Part("slide", slide)] = f"{turn:.12g}°"
            self._ticks[Part("slide", slide)] = True
        if task.get("reach") is not None:
            self.reach.setText(f"{task['reach']:.12g} {task.get('units', 'mm')}")

    def is_free(self, part: Part) -> bool:
        return self._ticks.get(part, part.kind == "point")

    def offer(self, kind: str) -> None:
        design = self._design
        self._kind = kind
        self._reach_title.setText(f"Each by at most ({design.units})")
        self.reach.setPlaceholderText(f"{self._usual_reach:g}")
        self._parts = [Part("point", point) for point in design.points]
        self._parts += [Part("slide", slide) for slide in design.straight_slides]
        self.table.blockSignals(True)
        self.table.setRowCount(len(self._parts))
        for line, part in enumerate(self._parts):
            name = QTableWidgetItem(part.name)
            name.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable)
            name.setCheckState(Qt.CheckState.Checked if self.is_free(part) else Qt.CheckState.Unchecked)
            self.table.setItem(line, _NAME, name)
            self.table.setItem(line, _REACH, QTableWidgetItem(self._own_reaches.get(part, "")))
        self.table.blockSignals(False)
        self._show_notes()

    def _show_notes(self) -> None:
        locked = {point for lock in conditions(self._design) for point in lock.points}
        self.table.blockSignals(True)
        for line, part in enumerate(self._parts):
            note = QTableWidgetItem(self._note(part, locked))
            note.setFlags(Qt.ItemFlag.NoItemFlags)
            self.table.setItem(line, _NOTE, note)
        self.table.blockSignals(False)

    def _note(self, part: Part, locked: Collection[str]) -> str:
        if not self.is_free(part):
            return "keeps its direction" if part.kind == "slide" else "stays"
        if part.kind == "slide":
            return f"turns, by {_USUAL_TURN:g}°" if part not in self._own_reaches else "turns"
        notes = {
            "pivot": part.name in self._design.links[GROUND],
            "traced": part.name in self._design.traces,
            "keeps its locks": part.name in locked,
        }
        return ", ".join(note for note, holds in notes.items() if holds)

    @property
    def _usual_reach(self) -> float:
        return float(f"{usual_reach(self._design, self._kind):.2g}")

    def _take(self, item: QTableWidgetItem) -> None:
        part = self._parts[item.row()]
        if item.column() == _NAME:
            self._ticks[part] = item.checkState() == Qt.CheckState.Checked
        elif item.text().strip():
            self._own_reaches[part] = item.text().strip()
        else:
            self._own_reaches.pop(part, None)
        self._show_notes()
        self.changed.emit()

    def _free_only(self, parts: Collection[Part]) -> None:
        self._ticks = {part: part in parts for part in self._parts}
        self.offer(self._kind)
        self.changed.emit()

    def _free_points(self, but_pivots: bool) -> None:
        kept = self._design.links[GROUND] if but_pivots else ()
        slides = [part for part in self._parts if part.kind == "slide" and self.is_free(part)]
        self._free_only([*slides, *(Part("point", point) for point in self._design.points if point not in kept)])

    def _selected_parts(self) -> set[Part]:
        """A link stands for its points."""
        selection = self._document.selection
        links = [self._design.links[part.name] for part in selection if part.kind == "link"]
        of_links = {Part("point", point) for points in links for point in points}
        return of_links | {part for part in selection if part.kind in ("point", "slide")}

    def _free_selected(self) -> None:
        self._free_only(self._selected_parts())

    def _follow_selection(self) -> None:
        self.selected.setEnabled(bool(self._selected_parts()))

    def _common_reach(self) -> float:
        if not self.reach.text().strip():
            return self._usual_reach
        return _not_negative(self.reach.text(), self._design.units, "The reach")

    def _own(self, kind: str, unit: str) -> dict[str, float]:
        return {
            part.name: _not_negative(self._own_reaches[part], unit, f"The reach of {part.name}")
            for part in self._parts
            if part.kind == kind and self.is_free(part) and part in self._own_reaches
        }

    def reaches(self) -> dict[str, float]:
        """Of each point that may move, in the sketch's units. There are none while an entry cannot be read."""
        with suppress(LinkStudioError):
            free = [point for point in self._design.points if self.is_free(Part("point", point))]
            return dict.fromkeys(free, self._common_reach()) | self._own("point", self._design.units)
        return {}

    def data(self, scale: float) -> dict[str, Any]:
        """As keys of a task, whose lengths are `scale` times the sketch's."""
        turning = [part.name for part in self._parts if part.kind == "slide" and self.is_free(part)]
        keys = {
            "keep": [part.name for part in self._parts if part.kind == "point" and not self.is_free(part)],
            "point_reach": {point: scale * reach for point, reach in self._own("point", self._design.units).items()},
            "slide_reach": dict.fromkeys(turning, _USUAL_TURN) | self._own("slide", "°"),
        }
        return {"reach": scale * self._common_reach()} | {key: value for key, value in keys.items() if value}


def _not_negative(text: str, unit: str, name: str) -> float:
    value = amount(text, unit, name)
    if value < 0:
        raise LinkStudioError(f"{name} cannot be negative.")
    return value

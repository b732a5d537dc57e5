"""Every assembly, grouped by circuit, above the motion curve."""

from __future__ import annotations

import math
import time
from collections import deque
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QLayout, QListWidgetItem

from linkstudio.analysis.circuits.assembling import Census, Circuit
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study, study_of
from linkstudio.gui.panels.drive_choice import DriveChoice
from linkstudio.gui.panels.motion_curve import MotionCurve
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.thumbnail_list import ThumbnailList, untinted
from linkstudio.gui.widgets import Details, column, label, with_properties
from linkstudio.model.design import Design
from linkstudio.render.charts.circuits import InputReading, counted
from linkstudio.render.hues import circuit_hue
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.thumbnails import thumbnail

NOTHING = "Every way to assemble a mechanism of pins and slides appears here, once it can move."
_SIZE = QSize(116, 76)
_MARGIN = 7  # pixels round a picture's linkage
_STRIPE = 4  # pixels of the circuit's colour under a picture
_NEAR = 2  # sizes from the design's centre; a slider far out on its guide would shrink every picture
_MOST_BRANCHES = 12  # in a tooltip
_PAINTING = 0.02  # seconds of pictures at a time, between which the window answers
_FEWEST_LINKS = 3  # that close a loop, with the ground
_TERMS = (
    "An assembly is one way to put the links together at the drawn input.\n"
    "A circuit is all the poses that can be reached without taking the linkage apart.\n"
    "At a dead point the input must turn back; a branch runs from one dead point to the next."
)


class _Unpainted(NamedTuple):
    """A row of the list that waits for its picture."""

    row: int
    camera: Camera
    hue: str


def _caption(number: int, circuit: Circuit, reaches_input: bool) -> str:
    if circuit.full_crank:
        return f"{number}: full crank"
    return f"{number}: rocks" if reaches_input else f"{number}: elsewhere"


def _about(circuit: Circuit, reading: InputReading, unit: str, reaches_input: bool) -> str:
    if circuit.full_crank:
        lines = ["The input turns fully."]
    else:
        lines = [
            f"Branch from {low:.4g} to {high:.4g} {unit}".replace(" °", "°")
            for low, high in (sorted(reading.at(np.array(each))) for each in circuit.branches[:_MOST_BRANCHES])
        ]
    if not reaches_input:
        lines.append("This circuit never reaches the drawn input.")
    lines.append("Click to assemble the linkage this way.")
    return "\n".join(lines)


def _common_camera(census: Census) -> Camera:
    """One view for all the pictures, so that they can be compared."""
    found = census.result
    drawn = census.system.design
    designs = [each.design for each in found.assemblies] + [each.design for each in found.circuits]
    places = [place for design in designs for place in design.at.values()]
    near = [place for place in places if abs(place - drawn.centre) < _NEAR * drawn.size]
    return Camera.fitting(near, _SIZE.width(), _SIZE.height(), _MARGIN)


class AssembliesPanel(Panel):
    ghost_changed = Signal(object)  # the Moment of an assembly to show faintly, or None

    def build(self) -> QLayout:
        self.studies: dict[int, Study] = {}  # by row
        self._ghost: Study | None = None
        self._unpainted: deque[_Unpainted] = deque()
        self._painting = QTimer(self, singleShot=True, interval=0)
        self._painting.timeout.connect(self._paint_some)
        self.summary = label("Looking for assemblies…", tip=_TERMS, wrap=True)
        self.drive = DriveChoice(self.document)
        self.working = label(role="muted", wrap=True)
        self.details = Details(column(self.working, margin=6))

        self.list = with_properties(ThumbnailList(_SIZE, "Assemblies"), mouseTracking=True, autoScroll=False)
        self.list.installEventFilter(self)
        self.list.itemEntered.connect(self._hover)
        self.list.viewportEntered.connect(self._hover)
        self.list.currentItemChanged.connect(lambda item, _: self._hover(item))
        self.list.itemClicked.connect(self._adopt)
        self.list.itemActivated.connect(self._adopt)

        self.motion = MotionCurve(self.document, lambda: self.active)
        self.motion.pause_wanted.connect(self.pause_wanted)
        self.motion.found.connect(self._show)
        self.motion.failed.connect(self.summary.setText)
        self.motion.failed.connect(lambda _: self._clear())

        layout = column(column(self.drive, self.summary, margin=6), self.list, self.motion, self.details)
        layout.setStretchFactor(self.list, 1)
        layout.setStretchFactor(self.motion, 1)
        return layout

    def refresh(self) -> str | None:
        self._hover()
        design = self.document.study.subject
        if not isinstance(design, Design) or len(design.links) < _FEWEST_LINKS:
            return NOTHING
        self.drive.refresh()
        self.motion.refresh()
        if self.motion.current:
            self._show(self.motion.current.census)
        return None

    def follow(self) -> None:
        """The ghost keeps pace with the input as far as its own branch goes; where drives are held, it stands still."""
        self.motion.follow()
        ghost = self._ghost
        if ghost and self.motion.current and self.motion.current.census.result.held:
            self.ghost_changed.emit(Moment(ghost))
        elif ghost:
            moment = self.document.moment.steady
            now = moment.study.movement.input_at(np.array([moment.travel]))
            travel = float(ghost.movement.travel_to(now)[0])
            self.ghost_changed.emit(Moment(ghost, 0.0 if math.isnan(travel) else travel))

    def _clear(self) -> None:
        self.studies = {}
        self._unpainted.clear()
        self.list.clear()
        self.working.clear()

    def _show(self, census: Census) -> None:
        found = census.result
        unit = census.system.input_unit
        ways = counted(len(found.assemblies), "way")
        counts = f"{ways} to assemble it at the drawn input; {counted(len(found.circuits), 'circuit')}."
        warning = [] if found.complete else ["The list may be incomplete."]
        self.summary.setText(" ".join([counts, *warning, *found.notes]))
        self._clear()
        self.working.setText(
            f"{_TERMS}\nAt the drawn input the loop equations have {counted(found.complex_assemblies, 'solution')}, "
            "with the complex ones."
        )
        camera = _common_camera(census)
        for index, circuit in enumerate(found.circuits):
            at_input = [assembly.design for assembly in found.assemblies if assembly.circuit == index]
            caption = _caption(index + 1, circuit, bool(at_input))
            for design in at_input or [circuit.design]:
                item = self._add(design, camera, circuit_hue(index), caption)
                item.setToolTip(_about(circuit, InputReading(census.system), unit, bool(at_input)))
                item.setSelected(design is census.system.design)
        for locked in (assembly for assembly in found.assemblies if assembly.circuit is None):
            self._add(locked.design, camera, "muted", "locked").setToolTip("The links fit this way, but cannot move.")
        self._paint_some()

    def _add(self, design: Design, camera: Camera, hue: str, caption: str) -> QListWidgetItem:
        row = self.list.count()
        self.studies[row] = study_of(design, self.document.study.focus).steady
        self._unpainted.append(_Unpainted(row, camera, hue))
        blank = QPixmap(_SIZE)
        blank.fill(Qt.GlobalColor.transparent)
        return QListWidgetItem(untinted(blank), caption, self.list)

    def _paint_some(self) -> None:
        end = time.monotonic() + _PAINTING
        while self._unpainted and time.monotonic() < end:
            row, camera, hue = self._unpainted.popleft()
            moment = Moment(self.studies[row])
            picture = thumbnail(moment, _SIZE, self.devicePixelRatioF(), self.options.current.dark, camera)
            with QPainter(picture) as painter:
                painter.fillRect(0, _SIZE.height() - _STRIPE, _SIZE.width(), _STRIPE, self.options.theme.colour(hue))
            self.list.item(row).setIcon(untinted(picture))
        if self._unpainted:
            self._painting.start()

    def _hover(self, item: QListWidgetItem | None = None) -> None:
        """Show this item's assembly as a ghost, or none."""
        self._ghost = self.studies.get(self.list.row(item)) if item else None
        if self._ghost:
            self.follow()
        else:
            self.ghost_changed.emit(None)

    def _adopt(self, item: QListWidgetItem) -> None:
        study = self.studies.get(self.list.row(item))
        if study and self.motion.current and study.subject is not self.document.design:
            self.document.edit("Change assembly", lambda _: study.subject)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Leave, QEvent.Type.FocusOut, QEvent.Type.Hide) and self._ghost:
            self._hover()
        return False

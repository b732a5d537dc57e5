"""Every assembly, grouped by circuit, above the motion curve."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QEvent, QObject, QSize, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout, QListWidgetItem

from linkstudio.analysis.circuits.assembling import Census, Circuit
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study, study_of
from linkstudio.gui.panels.motion_curve import MotionCurve
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.thumbnail_list import ThumbnailList, untinted
from linkstudio.gui.widgets import column, label, with_properties
from linkstudio.model.design import Design
from linkstudio.render.charts.circuits import circuit_hue, counted
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.thumbnails import thumbnail

NOTHING = "Every way to assemble a mechanism of pins and slides appears here, once it has exactly one freedom."
_SIZE = QSize(116, 76)
_TERMS = (
    "An assembly is one way to put the links together at the drawn input.\n"
    "A circuit is all the poses that can be reached without taking the linkage apart.\n"
    "At a dead point the input must turn back; a branch runs from one dead point to the next."
)


def _caption(number: int, circuit: Circuit, here: bool) -> str:
    return f"{number}: {'full crank' if circuit.full_crank else 'rocks' if here else 'elsewhere'}"


def _about(circuit: Circuit, unit: str, here: bool) -> str:
    branches = [f"Branch from {low:.4g} to {high:.4g} {unit}".replace(" °", "°") for low, high in circuit.branches]
    lines = ["The input turns fully."] if circuit.full_crank else branches[:12]
    lines += ["This circuit never reaches the drawn input."] * (not here)
    return "\n".join([*lines, "Click to assemble the linkage this way."])


class AssembliesPanel(Panel):
    ghost_changed = Signal(object)  # the Moment of an assembly to show faintly, or None

    def build(self) -> QLayout:
        self.summary, self.motion = label("Looking for assemblies…", tip=_TERMS, wrap=True), MotionCurve(self)
        self.list = with_properties(ThumbnailList(_SIZE, "Assemblies"), mouseTracking=True, autoScroll=False)
        self.list.installEventFilter(self)
        self.studies: dict[int, Study] = {}  # by row
        self._ghost: Study | None = None
        self.list.itemEntered.connect(self._hover)
        self.list.viewportEntered.connect(self._hover)
        self.list.currentItemChanged.connect(lambda item, _: self._hover(item))
        self.list.itemClicked.connect(self._adopt)
        self.list.itemActivated.connect(self._adopt)
        self.motion.found.connect(self._show)
        self.motion.failed.connect(self.summary.setText)
        self.motion.failed.connect(lambda _: self._clear())
        layout = column(column(self.summary, margin=6), self.list, self.motion)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        return layout

    def refresh(self) -> str | None:
        self._hover()
        if self.document.study.sphere or len(self.document.design.links) < 3:
            return NOTHING
        self.motion.refresh()
        if self.motion.current:
            self._show(self.motion.current.census)
        return None

    def follow(self) -> None:
        """The ghost keeps pace with the input as far as its own branch goes."""
        self.motion.follow()
        if ghost := self._ghost:
            now = self.document.study.movement.input_at(np.array([self.document.moment.travel]))
            travel = float(ghost.movement.travel_to(now)[0])
            self.ghost_changed.emit(Moment(ghost, 0.0 if math.isnan(travel) else travel))

    def _clear(self) -> None:
        self.studies = {}
        self.list.clear()

    def _show(self, census: Census) -> None:
        found, unit = census.result, census.system.mechanism.input_unit
        self.summary.setText(
            f"{counted(len(found.assemblies), 'assembly')} at the drawn input, of {found.complex_assemblies} with the "
            f"complex ones; {counted(len(found.circuits), 'circuit')}. {' '.join(found.notes)}".strip()
        )
        self._clear()
        designs = [each.design for each in found.assemblies] + [each.design for each in found.circuits]
        places = [z for each in designs for z in each.at.values()]
        design = census.system.design
        near = [z for z in places if abs(z - design.centre) < 2 * design.size]
        camera = Camera.fitting(near, _SIZE.width(), _SIZE.height(), 7)
        for number, circuit in enumerate(found.circuits):
            own = [each.design for each in found.assemblies if each.circuit == number]
            for each in own or [circuit.design]:
                item = self._add(each, camera, circuit_hue(number), _caption(number + 1, circuit, bool(own)))
                item.setToolTip(_about(circuit, unit, bool(own)))
                item.setSelected(each is design)

    def _add(self, design: Design, camera: Camera, hue: str, caption: str) -> QListWidgetItem:
        study = self.studies[self.list.count()] = study_of(design)
        picture = thumbnail(Moment(study), _SIZE, self.devicePixelRatioF(), self.options.current.dark, camera)
        with QPainter(picture) as painter:
            painter.fillRect(0, _SIZE.height() - 4, _SIZE.width(), 4, self.options.theme.colour(hue))
        return QListWidgetItem(untinted(picture), caption, self.list)

    def _hover(self, item: QListWidgetItem | None = None) -> None:
        self._ghost = self.studies.get(self.list.row(item)) if item else None
        self.follow() if self._ghost else self.ghost_changed.emit(None)

    def _adopt(self, item: QListWidgetItem) -> None:
        study = self.studies.get(self.list.row(item))
        if study and self.motion.current and study.design is not self.document.design:
            self.document.edit("Change assembly", lambda _: study.design)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Leave, QEvent.Type.FocusOut, QEvent.Type.Hide) and self._ghost:
            self._hover()
        return False

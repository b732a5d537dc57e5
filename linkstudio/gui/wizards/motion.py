"""The motion wizard."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QLayout, QTableWidget, QTableWidgetItem

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.solid_view import SolidView
from linkstudio.gui.widgets import choice, column, fill, form, label, with_properties
from linkstudio.gui.wizards.cards import defects_text, input_text, transmission_text
from linkstudio.gui.wizards.entries import Entries, not_an_entry
from linkstudio.gui.wizards.frame import RESULTS
from linkstudio.gui.wizards.inputs import TaskData, cell_text, number_text
from linkstudio.gui.wizards.motion_tools import PivotTool, PoseTool
from linkstudio.gui.wizards.placed import PlacedWizard
from linkstudio.model.geometry import Complexes, Indices, heading
from linkstudio.render import painting
from linkstudio.render.sketch.targets import paint_poses
from linkstudio.render.three_d.eye import IMAGE_EYE
from linkstudio.render.three_d.image import image_space
from linkstudio.render.three_d.solid import Solid
from linkstudio.synthesis.formula import number
from linkstudio.synthesis.motion.curves import coloured_curves
from linkstudio.synthesis.motion.task import read
from linkstudio.synthesis.result import Solution

_MOUSE = {
    "": "Places poses",
    "fixed_pivots": "Chooses fixed pivots",
    "moving_pivots": "Chooses moving pivots, in pose 1",
}
_ABOUT = (
    "Place the body's poses on the canvas, in order. "
    "Up to four leave a choice of pivots, five fix the linkage, and more get the best fit."
)
# The colour and the words for each defect, from none to the worst.
_DEFECTS = {"green": "no defect", "yellow": "order", "orange": "branch", "pink": "circuit"}
_FREE_POSE_COUNTS = (2, 3, 4)  # those that leave a choice of pivots
_BURMESTER_POSES = 4  # with these, the pivots lie on curves
# How far a new pose may be moved by a repair: about as far as a hand could have misplaced it.
_FIRST_PIXELS = 8
_FIRST_DEGREES = 3
_UNMOVED = 1e-6  # a pose whose distance and degrees moved add up to less has only been rounded
_MOST_MOVES = 8  # poses whose moves are listed


class _BurmesterCurves(NamedTuple):
    """The circle points are in the first pose. `defects` are places in `_DEFECTS`, one for each point."""

    centre_points: Complexes
    circle_points: Complexes
    defects: Indices


def _moves_text(solution: Solution) -> str:
    moves = [
        f"pose {pose} by {distance:.3g}, {angle:+.2g}°"
        for pose, (distance, angle) in enumerate(solution.details["moved"][:_MOST_MOVES], 1)
        if distance + abs(angle) > _UNMOVED
    ]
    return f"Moved: {'; '.join(moves)}." if moves else ""


def _circuits_text(solution: Solution) -> str:
    space = solution.details.get("image_space")
    if not space:
        return ""

    def roots(name: str) -> str:
        return ", ".join(f"{root:.3g}" for root in space[name]) or "none"

    circuits = "one circuit" if space["circuits"] == 1 else "two circuits"
    return f"Real roots of T₁: {roots('T1')}; of T₂: {roots('T2')}. So it has {circuits}."


def _moves_poses(solution: Solution) -> bool:
    return bool(solution.error["max"] or solution.error["max_angle"])


class MotionWizard(PlacedWizard):
    kind = "motion"
    steps = ("The poses", "Limits and repair", "Results")
    rows_key = "poses"
    columns = ("x", "y", "angle")

    def task_page(self) -> QLayout:
        self.pivots: list[complex] = []  # on the canvas; the pivot tool shares this list
        self._pivots_key = "fixed_pivots"  # the task's key for them
        self._curves: _BurmesterCurves | None = None
        self.mouse = choice(_MOUSE, self._mouse_chosen, "What a click on the canvas does")
        not_an_entry(self.mouse)
        self.estimate = label(wrap=True)
        return column(label(_ABOUT, wrap=True), form(("The mouse", self.mouse)), self.make_table(), self.estimate)

    def limits_page(self) -> QLayout:
        self.repair = QCheckBox("Repair: let the poses move to remove defects")
        self.tolerances = with_properties(QTableWidget(0, 2), accessibleName="Tolerances", tabKeyNavigation=False)
        self.tolerances.setHorizontalHeaderLabels(["Distance", "Angle (°)"])
        self.tolerances.horizontalHeader().setStretchLastSection(True)
        self.tolerances.setEnabled(False)
        self.repair.toggled.connect(self.tolerances.setEnabled)
        return column(
            self.make_limits(), self.repair, label("How far each pose may move; 0 pins it.", "muted"), self.tolerances
        )

    def results_page(self) -> QLayout:
        self.verdict = label(wrap=True)
        self.space = SolidView(self.options, IMAGE_EYE, lambda options, eye: replace(options, image_eye=eye))
        self.space.setToolTip("The kinematic image space: a pose is a point, and a dyad a hyperboloid. Drag to turn.")
        layout = column(self.cards, self.verdict, self.space)
        layout.setStretchFactor(self.cards, 1)
        layout.setStretchFactor(self.space, 1)
        return layout

    def make_tool(self) -> Tool:
        if self.mouse.currentData():
            return PivotTool(self.canvas, self, self.pivots)
        return PoseTool(self.canvas, self)

    def _mouse_chosen(self, key: str) -> None:
        if key and key != self._pivots_key:
            self._pivots_key = key
            self.pivots.clear()
        self.canvas.use(self.kind, self.make_tool())
        self.changed()

    def changed(self) -> None:
        super().changed()
        if len(self.rows) not in _FREE_POSE_COUNTS:
            self.pivots.clear()
        known = self.tolerances.rowCount()
        self.tolerances.setRowCount(len(self.rows))
        for line in range(known, len(self.rows)):
            distance = float(f"{_FIRST_PIXELS / self.camera.scale:.1g}")
            self._set_tolerance(line, distance, _FIRST_DEGREES)

    def _set_tolerance(self, line: int, distance: float, angle: float) -> None:
        self.tolerances.setItem(line, 0, QTableWidgetItem(number_text(distance)))
        self.tolerances.setItem(line, 1, QTableWidgetItem(number_text(angle)))

    def _tolerance(self, line: int) -> list[float]:
        try:
            return [number(cell_text(self.tolerances, line, place)) for place in (0, 1)]
        except LinkStudioError:
            raise TaskError("Each tolerance must be a number; 0 pins the pose.") from None

    def _pivots_frame(self) -> tuple[complex, complex]:
        """The origin and x direction from which a task measures its pivots: the body's in pose 1, if they move."""
        if self._pivots_key == "fixed_pivots":
            return 0j, 1 + 0j
        x, y, angle = self.rows[0]
        return complex(x, y), heading(angle)

    def task(self) -> TaskData:
        task = super().task()
        if self.pivots:
            origin, direction = self._pivots_frame()
            measured = [(pivot - origin) / direction for pivot in self.pivots]
            task[self._pivots_key] = [[pivot.real, pivot.imag] for pivot in measured]
        if self.repair.isChecked():
            task["tolerances"] = [self._tolerance(line) for line in range(len(self.rows))]
        return task

    def load(self, task: TaskData) -> None:
        self.tolerances.setRowCount(0)
        super().load(task)
        self._pivots_key = "moving_pivots" if task.get("moving_pivots") else "fixed_pivots"
        origin, direction = self._pivots_frame()
        self.pivots[:] = [origin + complex(x, y) * direction for x, y in task.get(self._pivots_key, ())]
        fill(self.mouse, _MOUSE)
        self.repair.setChecked(bool(task.get("tolerances")))
        for line, (distance, angle) in enumerate(task.get("tolerances") or ()):
            self._set_tolerance(line, distance, angle)

    def own_entries(self) -> Entries:
        pivots = [[pivot.real, pivot.imag] for pivot in self.pivots]
        return super().own_entries() | {"pivots": pivots, "pivots_key": self._pivots_key if pivots else ""}

    def restore_own_entries(self, entries: Entries) -> None:
        super().restore_own_entries(entries)
        self.pivots[:] = [complex(x, y) for x, y in entries["pivots"]]
        self._pivots_key = entries["pivots_key"] or self._pivots_key
        if self.mouse.currentData():
            fill(self.mouse, _MOUSE, self._pivots_key)

    def step_name(self, before: Entries, after: Entries) -> str:
        return super().step_name(before, after) or ("Choose pivot" if before["pivots"] != after["pivots"] else "")

    def quick_task(self, task: TaskData) -> TaskData | None:
        return task | {"tolerances": None}

    def describe(self, solution: Solution) -> str:
        error = solution.error
        title = f"{TITLES[solution.details['architecture']]}, {defects_text(solution)}"
        if _moves_poses(solution):
            accuracy = f"poses moved by up to {error['max']:.3g} {error['unit']}, {error['max_angle']:.2g}°"
        else:
            accuracy = "meets the poses exactly"
        return "\n".join([title, transmission_text(solution), input_text(solution), accuracy])

    def show_chosen(self) -> None:
        chosen = self.cards.chosen
        self._curves = None
        self.estimate.setText(chosen.details["verdict"] if chosen else "")
        self.canvas.update()
        if self.page == RESULTS:
            self._show_verdict(chosen)
        elif chosen and len(self.rows) == _BURMESTER_POSES:
            task = read(chosen.design.task or {})
            self._curves = _BurmesterCurves(*coloured_curves(task, chosen.details["dyads"]))

    def _show_verdict(self, chosen: Solution | None) -> None:
        lines = []
        if chosen:
            lines = [chosen.details["verdict"], self.driver_text(), _moves_text(chosen), _circuits_text(chosen)]
        self.verdict.setText("\n".join(line for line in lines if line))
        self.space.show_solid(image_space(chosen) if chosen and chosen.details.get("image_space") else Solid())

    def paint(self, painter: QPainter) -> None:
        theme = self.options.theme
        camera = self.camera
        chosen = self.cards.chosen
        if self._curves:
            self._paint_curves(painter, self._curves)
            self._paint_legend(painter)
        super().paint(painter)
        if chosen and _moves_poses(chosen):
            paint_poses(painter, camera, theme, chosen.details["poses"], ["green"] * len(self.rows))
        for pivot in self.pivots:
            painting.mark(painter, theme, camera.screen(pivot), "cross", "text", 6)

    def _paint_curves(self, painter: QPainter, curves: _BurmesterCurves) -> None:
        theme = self.options.theme
        for defect, colour in enumerate(_DEFECTS):
            own = curves.defects == defect
            shown = own | np.roll(own, 1)  # one point further, to meet the next colour
            painter.setPen(theme.pen(colour, 2.2))
            painting.curve(painter, self.camera.screen(np.where(shown, curves.centre_points, np.nan)))
            painter.setPen(theme.pen(colour, 1.2, dashed=True))
            painting.curve(painter, self.camera.screen(np.where(shown, curves.circle_points, np.nan)))

    def _paint_legend(self, painter: QPainter) -> None:
        entries = {"muted": "centre points; dashed: circle points", **_DEFECTS}
        painter.setFont(painting.font(11))
        for line, (colour, words) in enumerate(entries.items(), 1):
            right_end = complex(self.camera.width - 10, 16 * line)
            painting.text(painter, self.options.theme, right_end, words, colour, side=-1, boxed=True)

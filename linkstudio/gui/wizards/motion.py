"""The motion wizard."""

from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QLayout, QTableWidget, QTableWidgetItem, QTabWidget

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.amounts import amount, split_amounts
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.panels.formulas import show_html, text_browser
from linkstudio.gui.solid_view import SolidView
from linkstudio.gui.widgets import Details, choice, column, fill, form, label, with_properties
from linkstudio.gui.wizards.cards import defects_text, input_text, transmission_text
from linkstudio.gui.wizards.entries import not_an_entry
from linkstudio.gui.wizards.inputs import TaskData, cell_text, field, number_text
from linkstudio.gui.wizards.motion_tools import MOVING_PIVOTS, PivotTool, PoseTool, body_frame
from linkstudio.gui.wizards.motion_working import working_html
from linkstudio.gui.wizards.on_canvas import RESULTS
from linkstudio.gui.wizards.placed import PlacedWizard
from linkstudio.gui.wizards.places import FIXED_PIVOTS, PlacesInput
from linkstudio.gui.wizards.placing import Row, point_of
from linkstudio.gui.wizards.searching import LinksChoice
from linkstudio.render import painting
from linkstudio.render.sketch.targets import paint_poses
from linkstudio.render.three_d.eye import IMAGE_EYE
from linkstudio.render.three_d.image import image_space
from linkstudio.synthesis.checked_results import beyond_rounding
from linkstudio.synthesis.comparing import is_larger, layout_text
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.motion.curves import ColouredCurves, coloured_curves, nearest_on_curve
from linkstudio.synthesis.motion.task import Architecture, read
from linkstudio.synthesis.result import Solution

_MOUSE = {
    "": "Places poses",
    FIXED_PIVOTS.key: "Chooses fixed pivots",
    MOVING_PIVOTS.key: "Chooses moving pivots, in pose 1",
}
_ARCHITECTURES = {
    "": "As the poses suggest",
    **{name: TITLES[name] for name in get_args(Architecture)},
    "any": "Any of these",
}
_ABOUT = (
    "Place the body's poses on the canvas, in order. "
    "Up to four leave a choice of pivots, five fix the linkage, and more get the best fit."
)
# The colour and the words for each defect, from none to the worst.
_DEFECTS = {"green": "no defect", "yellow": "order", "orange": "branch", "pink": "circuit"}
# How far a new pose may be moved by a repair: about as far as a hand could have misplaced it.
_FIRST_PIXELS = 8
_FIRST_DEGREES = 3
_TOLERANCES_HEIGHT = 120  # pixels: three poses
_MOST_MOVES = 8  # poses whose moves are listed


def _move(solution: Solution, distance: float, angle: float) -> tuple[float, float]:
    """Without what is only rounding."""
    return beyond_rounding(solution, distance, solution.error["unit"]), beyond_rounding(solution, angle, "°")


def _moves_text(solution: Solution) -> str:
    moves = [_move(solution, *each) for each in solution.details["moved"][:_MOST_MOVES]]
    texts = [f"pose {pose} by {far:.3g}, {angle:+.3g}°" for pose, (far, angle) in enumerate(moves, 1) if far or angle]
    return f"Moved: {'; '.join(texts)}." if texts else ""


def _furthest_move(solution: Solution) -> tuple[float, float]:
    return _move(solution, solution.error["max"], solution.error["max_angle"])


class MotionWizard(PlacedWizard):
    kind = "motion"
    steps = ("The poses", "Limits and repair", "Results")
    rows_key = "poses"
    columns = ("x", "y", "angle")

    def task_page(self) -> QLayout:
        self._curves: ColouredCurves | None = None
        self.mouse = choice(_MOUSE, lambda _: self.canvas.use(self.kind, self.make_tool()), "What a click does")
        not_an_entry(self.mouse)
        self.architecture = choice(_ARCHITECTURES, lambda _: self.changed(), "The kind of linkage")
        self.timing = field("The timing", "", self.changed, "The input's angle at each pose, such as 0, 40, 90")
        self.timing.setPlaceholderText("any")
        self.estimate = label(wrap=True)
        self.links = LinksChoice(6, self.changed)
        return column(
            label(_ABOUT, wrap=True),
            form(("The mouse", self.mouse)),
            self.make_table(),
            form(("Input angles (°)", self.timing), ("Linkage", self.architecture), ("Links", self.links)),
            self.estimate,
        )

    def limits_page(self) -> QLayout:
        self.repair = QCheckBox("Repair: let the poses move to remove defects")
        self.tolerances = with_properties(QTableWidget(0, 2), accessibleName="Tolerances", tabKeyNavigation=False)
        self.tolerances.setHorizontalHeaderLabels(["Distance", "Angle (°)"])
        self.tolerances.horizontalHeader().setStretchLastSection(True)
        self.tolerances.setEnabled(False)
        self.repair.toggled.connect(self.tolerances.setEnabled)
        self.tolerances.setMinimumHeight(_TOLERANCES_HEIGHT)
        limits = self.make_limits(FIXED_PIVOTS, MOVING_PIVOTS)
        return column(limits, self.repair, label("How far each pose may move; 0 pins it.", "muted"), self.tolerances)

    def results_page(self) -> QLayout:
        self.verdict = label(wrap=True)
        self.space = SolidView(self.options, IMAGE_EYE, lambda options, eye: replace(options, image_eye=eye))
        self.space.setToolTip("The kinematic image space: a pose is a point, and a dyad a hyperboloid. Drag to turn.")
        self.working = text_browser("The circuit test")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.space, "Image space")
        self.tabs.addTab(self.working, "Circuit test")
        self.details = Details(self.tabs)
        self.details.toggled.connect(self.show_chosen)
        layout = column(self.cards, self.verdict, self.details)
        layout.setStretchFactor(self.cards, 1)
        layout.setStretchFactor(self.details, 2)
        return layout

    def make_tool(self) -> Tool:
        for kind, places in self.limits.places.items():
            if kind.key == self.mouse.currentData():
                return self.places_tool(places)
        return PoseTool(self.canvas, self)

    def places_tool(self, places: PlacesInput) -> Tool:
        if places.kind.boxes:
            return super().places_tool(places)
        return PivotTool(self.canvas, places, self, partial(self._onto_curve, is_fixed=places.kind == FIXED_PIVOTS))

    def _onto_curve(self, at: complex, is_fixed: bool) -> complex:
        try:
            task = read(self.task())
        except LinkStudioError:
            return at
        return nearest_on_curve(task, at, is_fixed) if task.pivots_lie_on_curves else at

    def changed(self) -> None:
        super().changed()
        known = self.tolerances.rowCount()
        self.tolerances.setRowCount(len(self.rows))
        for line in range(known, len(self.rows)):
            distance = float(f"{_FIRST_PIXELS / self.camera.scale:.1g}")
            self._set_tolerance(line, distance, _FIRST_DEGREES)

    def _set_tolerance(self, line: int, distance: float, angle: float) -> None:
        self.tolerances.setItem(line, 0, QTableWidgetItem(number_text(distance)))
        self.tolerances.setItem(line, 1, QTableWidgetItem(number_text(angle)))

    def _tolerance(self, line: int) -> list[float]:
        texts = [cell_text(self.tolerances, line, place) for place in (0, 1)]
        try:
            return [amount(text, unit, "Each tolerance") for text, unit in zip(texts, (self.units, "°"), strict=True)]
        except LinkStudioError as error:
            raise TaskError(f"{error} 0 pins the pose.") from None

    def _timing(self) -> list[float]:
        try:
            return [amount(word, "°", "The timing") for word in split_amounts(self.timing.text())]
        except LinkStudioError as error:
            raise TaskError(f"{error} Give one for each pose, such as 0, 40, 90.") from None

    def _rows_of(self, task: TaskData) -> list[Row]:
        return [list(pose) for pose in task["poses"]]

    def task(self) -> TaskData:
        task = super().task()
        if timing := self._timing():
            task["timing"] = timing
        if architecture := self.architecture.currentData():
            task["architecture"] = architecture
        if self.repair.isChecked():
            task["tolerances"] = [self._tolerance(line) for line in range(len(self.rows))]
        return task

    def load(self, task: TaskData) -> None:
        self.tolerances.setRowCount(0)
        super().load(task)
        self.timing.setText(", ".join(map(number_text, task.get("timing") or ())))
        fill(self.architecture, _ARCHITECTURES, task.get("architecture"))
        fill(self.mouse, _MOUSE)
        self.repair.setChecked(bool(task.get("tolerances")))
        for line, (distance, angle) in enumerate(task.get("tolerances") or ()):
            self._set_tolerance(line, distance, angle)

    def quick_task(self, task: TaskData) -> TaskData | None:
        return task | {"tolerances": None, "links": FOUR_BAR}

    def describe(self, solution: Solution) -> str:
        kind = layout_text(solution) if is_larger(solution) else TITLES[solution.details["architecture"]]
        title = f"{kind}, {defects_text(solution)}"
        distance, angle = _furthest_move(solution)
        if distance or angle:
            accuracy = f"poses moved by up to {distance:.3g} {solution.error['unit']}, {angle:.3g}°"
        elif "circuit" in solution.defects:
            accuracy = "meets the poses on two circuits"
        else:
            accuracy = "meets the poses exactly"
        return "\n".join([title, transmission_text(solution), input_text(solution), accuracy])

    def fits_poorly(self, solution: Solution) -> bool:
        return any(_furthest_move(solution))

    def show_chosen(self) -> None:
        chosen = self.cards.chosen
        self._curves = None
        self.estimate.setText(chosen.details["verdict"] if chosen else "")
        self.canvas.update()
        if self.page == RESULTS:
            self._show_verdict(chosen)
        elif chosen:
            task = read(chosen.design.task or {})
            if task.pivots_lie_on_curves and not is_larger(chosen):
                self._curves = coloured_curves(task, chosen.details["dyads"])

    def _show_verdict(self, chosen: Solution | None) -> None:
        lines = [chosen.details["verdict"], self.driver_text(), _moves_text(chosen)] if chosen else []
        self.verdict.setText("\n".join(line for line in lines if line))
        has_test = chosen is not None and "image_space" in chosen.details
        self.details.setVisible(has_test)
        if chosen and has_test and self.details.is_open:
            self.space.show_solid(image_space(chosen))
            show_html(self.working, working_html(chosen.details["image_space"], chosen.details["pose_circuits"]))

    def paint(self, painter: QPainter) -> None:
        theme = self.options.theme
        camera = self.camera
        chosen = self.cards.chosen
        if self._curves:
            self._paint_curves(painter, self._curves)
            self._paint_legend(painter)
        super().paint(painter)
        if chosen and any(_furthest_move(chosen)):
            paint_poses(painter, camera, theme, chosen.details["poses"], ["green"] * len(self.rows))
        origin, direction = body_frame(self.rows)
        for pivot in self.limits.places[MOVING_PIVOTS].readable_rows:
            painting.mark(painter, theme, camera.screen(origin + direction * point_of(pivot)), "cross", "orange", 7)

    def _paint_curves(self, painter: QPainter, curves: ColouredCurves) -> None:
        theme = self.options.theme
        for defect, colour in enumerate(_DEFECTS):
            own = curves.worst_defect == defect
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

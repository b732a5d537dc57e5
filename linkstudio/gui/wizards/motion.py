"""The motion wizard."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QLayout, QTableWidget, QTableWidgetItem

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.solid_view import SolidView
from linkstudio.gui.widgets import choice, column, fill, form, label, with_properties
from linkstudio.gui.wizards.frame import RESULTS, defects_text
from linkstudio.gui.wizards.inputs import number_text
from linkstudio.gui.wizards.motion_tools import PivotTool, PoseTool
from linkstudio.gui.wizards.placed import PlacedWizard
from linkstudio.model.geometry import heading
from linkstudio.render import painting
from linkstudio.render.sketch.targets import paint_poses
from linkstudio.render.three_d.eye import IMAGE_EYE
from linkstudio.render.three_d.image import image_space
from linkstudio.render.three_d.solid import Solid
from linkstudio.synthesis.formula import number
from linkstudio.synthesis.motion.choosing import coloured_curves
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
_VERDICTS = {"green": "no defect", "yellow": "order", "orange": "branch", "pink": "circuit"}


class MotionWizard(PlacedWizard):
    kind, steps, rows_key = "motion", ("The poses", "Limits and repair", "Results"), "poses"
    columns = ["x", "y", "angle"]  # noqa: RUF012

    def task_page(self) -> QLayout:
        self.pivots: list[complex] = []
        self._chosen_as = "fixed_pivots"
        self._curves: Any = None
        self.mouse, self.estimate = (
            choice(_MOUSE, self._mouse_chosen, "What a click on the canvas does"),
            label(wrap=True),
        )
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
        self.verdict, self.space = (
            label(wrap=True),
            SolidView(self.options, IMAGE_EYE, lambda options, eye: replace(options, image_eye=eye)),
        )
        self.space.setToolTip("The kinematic image space: a pose is a point, and a dyad a hyperboloid. Drag to turn.")
        layout = column(self.cards, self.verdict, self.space)
        layout.setStretch(0, 1)
        layout.setStretch(2, 1)
        return layout

    def make_tool(self) -> Tool:
        return PivotTool(self) if self.mouse.currentData() else PoseTool(self)

    def _mouse_chosen(self, key: str) -> None:
        if key and key != self._chosen_as:
            self._chosen_as, self.pivots = key, []
        self.canvas.use(self.kind, self.make_tool())
        self.changed()

    def changed(self) -> None:
        super().changed()
        if not 2 <= len(self.rows) <= 4:
            self.pivots = []
        known = self.tolerances.rowCount()
        self.tolerances.setRowCount(len(self.rows))
        for line in range(known, len(self.rows)):
            self._tolerate(line, float(f"{8 / self.camera.scale:.1g}"), 3)

    def _tolerate(self, line: int, *values: float) -> None:
        for i, value in enumerate(values):
            self.tolerances.setItem(line, i, QTableWidgetItem(number_text(value)))

    def task(self) -> dict[str, Any]:
        task = super().task()
        if self.pivots:
            x, y, angle = self.rows[0] if self._chosen_as == "moving_pivots" else (0, 0, 0)
            task[self._chosen_as] = [
                [z.real, z.imag] for z in ((pivot - complex(x, y)) / heading(angle) for pivot in self.pivots)
            ]
        if self.repair.isChecked():
            cells = [[self.tolerances.item(line, i) for i in (0, 1)] for line in range(len(self.rows))]
            try:
                task["tolerances"] = [[number(cell.text() if cell else "") for cell in pair] for pair in cells]
            except LinkStudioError:
                raise TaskError("Each tolerance must be a number; 0 pins the pose.") from None
        return task

    def load(self, task: dict[str, Any]) -> None:
        self.tolerances.setRowCount(0)
        super().load(task)
        self._chosen_as = "moving_pivots" if task.get("moving_pivots") else "fixed_pivots"
        x, y, angle = self.rows[0] if task.get("moving_pivots") else (0, 0, 0)
        self.pivots = [complex(x, y) + complex(*pivot) * heading(angle) for pivot in task.get(self._chosen_as, ())]
        fill(self.mouse, _MOUSE)
        self.repair.setChecked(bool(task.get("tolerances")))
        for line, pair in enumerate(task.get("tolerances") or ()):
            self._tolerate(line, *pair)

    def quick_task(self, task: dict[str, Any]) -> dict[str, Any] | None:
        return task | {"tolerances": None}

    def describe(self, solution: Solution) -> str:
        details, error = solution.details, solution.error
        moved = f"poses moved by up to {error['max']:.3g} {error['unit']}, {error['max_angle']:.2g}°"
        return (
            f"{TITLES[details['architecture']]}, {defects_text(solution)}\n"
            f"transmission ≥ {details['min_transmission_angle']:.0f}°\n"
            f"{'the input turns fully' if details['full_crank'] else 'the input rocks'}\n"
            + (moved if error["max"] or error["max_angle"] else "meets the poses exactly")
        )

    def show_chosen(self) -> None:
        chosen, self._curves = self.cards.chosen, None
        self.estimate.setText(chosen.details["verdict"] if chosen else "")
        self.canvas.update()
        if chosen and len(self.rows) == 4 and self.page < RESULTS:
            self._curves = coloured_curves(read(chosen.design.task or {}), chosen.details["dyads"])
        if self.page < RESULTS:
            return
        lines, space = [], chosen and chosen.details.get("image_space")
        if chosen:
            moves = [
                f"pose {i} by {d:.3g}, {a:+.2g}°"
                for i, (d, a) in enumerate(chosen.details["moved"][:8], 1)
                if d + abs(a) > 1e-6
            ]
            lines = [chosen.details["verdict"], self.offer_driver(), f"Moved: {'; '.join(moves)}." * bool(moves)]
        if space:
            roots = [", ".join(f"{root:.3g}" for root in space[name]) or "none" for name in ("T1", "T2")]
            circuits = "one circuit" if space["circuits"] == 1 else "two circuits"
            lines.append(f"Real roots of T₁: {roots[0]}; of T₂: {roots[1]}. So it has {circuits}.")
        self.verdict.setText("\n".join(filter(None, lines)))
        self.space.show_solid(image_space(chosen) if chosen and space else Solid())

    def paint(self, painter: QPainter) -> None:
        theme, camera, chosen = self.options.theme, self.camera, self.cards.chosen
        if self._curves:
            *curves, badness = self._curves
            for i, (colour, words) in enumerate(_VERDICTS.items()):
                for curve, dashed in zip(curves, (False, True), strict=True):
                    painter.setPen(theme.pen(colour, 1.2 if dashed else 2.2, dashed=dashed))
                    painting.curve(
                        painter, camera.screen(np.where((badness == i) | (np.roll(badness, 1) == i), curve, np.nan))
                    )
                painter.setFont(painting.font(11))
                painting.text(painter, theme, complex(camera.width - 10, 32 + 16 * i), words, colour, -1, boxed=True)
            painting.text(
                painter,
                theme,
                complex(camera.width - 10, 16),
                "centre points; dashed: circle points",
                "muted",
                -1,
                boxed=True,
            )
        super().paint(painter)
        if chosen and chosen.error["max"] + chosen.error["max_angle"]:
            paint_poses(painter, camera, theme, chosen.details["poses"], ["green"] * len(self.rows))
        for pivot in self.pivots:
            painting.mark(painter, theme, camera.screen(pivot), "cross", "text", 6)

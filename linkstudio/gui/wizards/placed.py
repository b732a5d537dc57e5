"""What the motion and path wizards share: their task lies on the canvas, and is edited there."""

import math
from typing import Any, ClassVar

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QLayout

from linkstudio.files.tables import Kind
from linkstudio.files.tasks import task_rows
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.widgets import button, column, label, row
from linkstudio.gui.wizards.frame import RESULTS, Wizard
from linkstudio.gui.wizards.inputs import Limits, TableInput
from linkstudio.model.design import MILLIMETRES
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.targets import paint_task


class WizardTool(Tool):
    def __init__(self, wizard: "PlacedWizard") -> None:
        super().__init__(wizard.canvas)
        self.wizard = wizard

    def place(self, cursor: Cursor) -> complex:
        """With no more digits than a pixel has."""
        at, digits = self.wizard.camera.world(cursor.pixel), math.ceil(math.log10(2 * self.wizard.camera.scale))
        return complex(round(at.real, digits), round(at.imag, digits))


class RegionTool(WizardTool):
    purpose = "Drag a box that the fixed pivots must lie in. A second box gives each pivot its own."

    def press(self, cursor: Cursor) -> None:
        corner = self.place(cursor)
        self.wizard.regions = [*self.wizard.regions[-1:], [corner.real, corner.imag] * 2]

    def drag(self, cursor: Cursor) -> None:
        self.wizard.regions[-1][2:] = self.place(cursor).real, self.place(cursor).imag
        self.wizard.changed()

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if not dragged:
            self.wizard.regions.pop()
        self.wizard.changed()


class PlacedWizard(Wizard):
    rows_key: ClassVar[Kind]
    columns: ClassVar[list[str]]

    def make_table(self) -> TableInput:
        self.units, self.regions = "mm", list[list[float]]()
        self.rows: list[list[float]] = []
        self.table = TableInput(self.rows_key, self.files, "\t".join(self.columns))
        self.table.edited.connect(self._typed)
        self.table.buttons.addWidget(button("Clear", lambda: self.set_rows([])))
        return self.table

    def table_input(self) -> TableInput:
        return self.table

    def make_limits(self) -> QLayout:
        self.limits, self.driver = Limits(self.changed), QCheckBox("If the input only rocks, add a dyad for a motor")
        self.driver.clicked.connect(lambda: self.changed())
        box = button("Draw a box", self._take_tool, RegionTool.purpose)
        return column(
            self.limits, self.driver, row(label("Fixed pivots within"), box, button("Anywhere", self._anywhere), None)
        )

    def begin(self) -> None:
        self.cards.timer.timeout.connect(self.canvas.update)

    def make_tool(self) -> Tool:
        raise NotImplementedError

    @property
    def camera(self) -> Camera:
        return self.canvas.camera.converted(self.document.design.units, self.units)

    def set_active(self, active: bool) -> None:
        was, canvas = self.active, self.canvas
        super().set_active(active)
        if active and not was:
            self.units = self.units if self.rows else self.document.design.units
            canvas.overlay = self.paint
            self._take_tool()
        elif not active and canvas.overlay == self.paint:
            canvas.overlay = None
            canvas.use("select")

    def go(self, page: int) -> None:
        super().go(page)
        if self.active:
            self._take_tool()

    def _take_tool(self) -> None:
        self.canvas.use(self.kind, RegionTool(self) if self.page == 1 else self.make_tool())

    def set_rows(self, rows: list[list[float]]) -> None:
        self.rows = rows
        self.table.show_rows(rows, [*self.columns, "timing"][: len(rows[0]) if rows else len(self.columns)])
        self.changed()

    def changed(self) -> None:
        super().changed()
        self.canvas.update()

    def _typed(self) -> None:
        if self.table.sound:
            found = task_rows(self.table.table, self.rows_key, self.units)
            self.rows = [[*each, *found.get("timing", ())[i : i + 1]] for i, each in enumerate(found[self.rows_key])]
            self.look()
        self.changed()

    def _anywhere(self) -> None:
        self.regions = []
        self.changed()

    def look(self) -> None:
        """Fit the view to the task, with room for a linkage."""
        factor = MILLIMETRES[self.units] / MILLIMETRES[self.document.design.units]
        if len(points := [factor * complex(*each[:2]) for each in self.rows]) > 1:
            canvas = self.canvas
            canvas.look(
                Camera.fitting(points, canvas.width(), canvas.height(), 0.3 * min(canvas.width(), canvas.height()))
            )

    def shown_task(self) -> dict[str, Any]:
        """The entries that are drawn, whether or not they make a task yet."""
        return {
            "task": self.kind,
            "units": self.units,
            "regions": self.regions,
            self.rows_key: [each[: len(self.columns)] for each in self.rows],
        }

    def task(self) -> dict[str, Any]:
        _ = self.table.table  # raises if what was typed cannot be read
        return self.shown_task() | self.limits.data() | {"driver": self.driver.isChecked()}

    def load(self, task: dict[str, Any]) -> None:
        self.units, self.regions = task.get("units", "mm"), [list(box) for box in task.get("regions", ())]
        self.limits.load(task)
        self.driver.setChecked(bool(task.get("driver")))
        self.set_rows([[*each, *(task.get("timing") or ())[i : i + 1]] for i, each in enumerate(task[self.rows_key])])
        self.look()

    def _chosen(self) -> None:
        """On the last page, the view holds the task and the whole of the chosen linkage."""
        super()._chosen()
        if self.page == RESULTS and self.active and self.cards.chosen and not self.canvas.pressed:
            factor, canvas = MILLIMETRES[self.units] / MILLIMETRES[self.document.design.units], self.canvas
            own = layers.extent(self.cards.moment(self.cards.currentRow()).study)
            points = factor * np.append(own, [complex(*each[:2]) for each in self.rows])
            canvas.look(Camera.fitting(points, canvas.width(), canvas.height()))

    def offer_driver(self) -> str:
        """What to say about running the chosen linkage with a motor."""
        details: dict[str, Any] = self.cards.chosen.details if self.cards.chosen else {"full_crank": True}
        return details.get(
            "driver",
            "" if details["full_crank"] else "Its input only rocks; the Limits page can add a dyad for a motor.",
        )

    def paint(self, painter: QPainter) -> None:
        theme, chosen = self.options.theme, self.cards.chosen
        if chosen:
            moment = self.cards.moment(self.cards.currentRow(), moving=self.page == RESULTS)
            layers.paint_drawing(
                painter, Scene(moment, self.camera, 5), Options(dark=theme.dark, ranges=False, task=False)
            )
        paint_task(
            painter, self.camera, theme, self.shown_task(), chosen.details.get("pose_circuits", ()) if chosen else ()
        )

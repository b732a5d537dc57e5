"""What the motion and path wizards share: their task lies on the canvas, and is edited there."""

from typing import ClassVar

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QLayout

from linkstudio.files.tables import Kind
from linkstudio.files.tasks import task_rows
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.widgets import button, column, label, row
from linkstudio.gui.wizards.frame import LIMITS, RESULTS, TASK, Wizard
from linkstudio.gui.wizards.inputs import Limits, TableInput, TaskData
from linkstudio.gui.wizards.placing import Box, RegionTool, Row, point_of
from linkstudio.model.design import MILLIMETRES
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.targets import paint_task

_ROOM = 0.3  # of the canvas, left on each side of a task for its linkage


class PlacedWizard(Wizard):
    rows_key: ClassVar[Kind]  # the task's key for its rows
    columns: ClassVar[tuple[str, ...]]

    def make_table(self) -> TableInput:
        self.units = "mm"  # the task's own, which may not be the sketch's
        self.rows: list[Row] = []
        self.regions: list[Box] = []
        self.table = TableInput(self.rows_key, self.files, "\t".join(self.columns))
        self.table.edited.connect(self.table_edited)
        self.table.buttons.addWidget(button("Clear", lambda: self.set_rows([])))
        return self.table

    def table_input(self) -> TableInput:
        return self.table

    def make_limits(self) -> QLayout:
        self.limits = Limits(self.changed)
        self.driver = QCheckBox("If the input only rocks, add a dyad for a motor")
        self.driver.clicked.connect(lambda: self.changed())
        box = button("Draw a box", self._take_tool, RegionTool.purpose)
        anywhere = button("Anywhere", self._clear_regions)
        return column(self.limits, self.driver, row(label("Fixed pivots within"), box, anywhere, None))

    def begin(self) -> None:
        self.cards.timer.timeout.connect(self.canvas.update)

    def make_tool(self) -> Tool:
        raise NotImplementedError

    @property
    def camera(self) -> Camera:
        return self.canvas.camera.converted(self.document.design.units, self.units)

    @property
    def takes_new_rows(self) -> bool:
        return self.page == TASK

    def set_active(self, active: bool) -> None:
        was_active = self.active
        super().set_active(active)
        if active and not was_active:
            if not self.rows:
                self.units = self.document.design.units
            self.canvas.overlay = self.paint
            self._take_tool()
        elif not active and self.canvas.overlay == self.paint:
            self.canvas.overlay = None
            self.canvas.use("select")

    def go(self, page: int) -> None:
        super().go(page)
        if self.active:
            self._take_tool()

    def _take_tool(self) -> None:
        tool = RegionTool(self.canvas, self) if self.page == LIMITS else self.make_tool()
        self.canvas.use(self.kind, tool)

    def set_rows(self, rows: list[Row]) -> None:
        self.rows = rows
        timed = bool(rows) and len(rows[0]) > len(self.columns)
        self.table.show_rows(rows, [*self.columns, "timing"] if timed else self.columns)
        self.changed()

    def _rows_of(self, task: TaskData) -> list[Row]:
        """The task's poses or points, each with its timing if it has one."""
        rows = [list(each) for each in task[self.rows_key]]
        for each, angle in zip(rows, task.get("timing") or (), strict=False):
            each.append(angle)
        return rows

    def changed(self) -> None:
        super().changed()
        self.canvas.update()

    def table_edited(self) -> None:
        if self.table.readable:
            self.rows = self._rows_of(task_rows(self.table.table, self.rows_key, self.units))
            self._look_at_task()
        self.changed()

    def _clear_regions(self) -> None:
        self.regions = []
        self.changed()

    @property
    def _to_sketch_units(self) -> float:
        return MILLIMETRES[self.units] / MILLIMETRES[self.document.design.units]

    def _look_at_task(self) -> None:
        """Fit the view to the task, with room for a linkage."""
        if len(self.rows) < 2:
            return
        points = [self._to_sketch_units * point_of(each) for each in self.rows]
        width, height = self.canvas.width(), self.canvas.height()
        self.canvas.look(Camera.fitting(points, width, height, _ROOM * min(width, height)))

    def shown_task(self) -> TaskData:
        """The entries that are drawn, whether or not they make a task yet."""
        return {
            "task": self.kind,
            "units": self.units,
            "regions": self.regions,
            self.rows_key: [each[: len(self.columns)] for each in self.rows],
        }

    def task(self) -> TaskData:
        self.table.check()
        return self.shown_task() | self.limits.data() | {"driver": self.driver.isChecked()}

    def load(self, task: TaskData) -> None:
        self.units = task.get("units", "mm")
        self.regions = [list(box) for box in task.get("regions", ())]
        self.limits.load(task)
        self.driver.setChecked(bool(task.get("driver")))
        self.set_rows(self._rows_of(task))
        self._look_at_task()

    def card_chosen(self) -> None:
        """On the last page, the view holds the task and the whole of the chosen linkage."""
        super().card_chosen()
        if self.page == RESULTS and self.active and self.cards.chosen and not self.canvas.pressed:
            linkage = layers.extent(self.cards.moment(self.cards.currentRow()).study)
            points = self._to_sketch_units * np.append(linkage, [point_of(each) for each in self.rows])
            self.canvas.look(Camera.fitting(points, self.canvas.width(), self.canvas.height()))

    def driver_text(self) -> str:
        """What to say about running the chosen linkage with a motor."""
        chosen = self.cards.chosen
        if not chosen:
            return ""
        if "driver" in chosen.details:
            return chosen.details["driver"]
        if chosen.details["full_crank"]:
            return ""
        return "Its input only rocks; the Limits page can add a dyad for a motor."

    def paint(self, painter: QPainter) -> None:
        """Over the sketch: the chosen linkage, and the task."""
        theme = self.options.theme
        chosen = self.cards.chosen
        if chosen:
            moment = self.cards.moment(self.cards.currentRow(), moving=self.page == RESULTS)
            plain = Options(dark=theme.dark, ranges=False, task=False)
            layers.paint_drawing(painter, Scene(moment, self.camera, 5), plain)
        pose_circuits = chosen.details.get("pose_circuits", ()) if chosen else ()
        paint_task(painter, self.camera, theme, self.shown_task(), pose_circuits)

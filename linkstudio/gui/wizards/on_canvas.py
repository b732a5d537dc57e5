"""A wizard's side on the canvas: what it draws there, where the view looks, and what the mouse does."""

from typing import ClassVar

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStackedWidget

from linkstudio.analysis.moment import Moment
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.wizards.cards import Cards
from linkstudio.gui.wizards.inputs import Limits, TaskData
from linkstudio.gui.wizards.insert_buttons import InsertButtons
from linkstudio.gui.wizards.places import PlacesInput
from linkstudio.gui.wizards.preview import Watching, paint_result, swept_points
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.targets import paint_task, task_points

TASK, LIMITS, RESULTS = range(3)  # the pages

_ROOM = 0.3  # of the canvas, left on each side of a task for its linkage


class OnCanvas(Panel):
    """While it is seen, the canvas shows its `shown_task` and its chosen result, which moves on the last page."""

    kind: ClassVar[str]

    canvas: Canvas
    pages: QStackedWidget
    limits: Limits
    cards: Cards
    inserts: InsertButtons
    units: str  # the task's own, which may not be the sketch's

    def set_active(self, active: bool) -> None:
        was_active = self.active
        super().set_active(active)
        self.cards.set_active(active)
        if active and not was_active:
            self.canvas.overlay = self.paint
            self.limits.show_units(self.units)
            self._take_tool()
            self._look_at_result()
        elif not active and self.canvas.overlay == self.paint:
            self.canvas.overlay = None
            self.canvas.use("select")
            if not self.in_place:
                self.canvas.fit()

    def look_at_task(self) -> None:
        """Fit the view to the task, with room for a linkage."""
        points = self.inserts.origin + self.to_sketch_units * task_points(self.shown_task())
        if len(points) > 1:
            width, height = self.canvas.width(), self.canvas.height()
            self.canvas.look(Camera.fitting(points, width, height, _ROOM * min(width, height)))

    def make_tool(self) -> Tool:
        """What the mouse does on the canvas, on the first and the last page."""
        return Watching(self.canvas)

    def places_tool(self, places: PlacesInput) -> Tool:
        """What the mouse does to set those places."""
        return places.tool(self.canvas, lambda: self.camera)

    def shown_task(self) -> TaskData:
        """The entries that are drawn on the canvas, whether or not they make a task yet."""
        return {"task": self.kind, "units": self.units, **self.limits.shown_places()}

    def shown_moment(self) -> Moment | None:
        """The linkage that is drawn on the canvas."""
        return self.cards.moment(self.cards.currentRow(), moving=self.page == RESULTS) if self.cards.chosen else None

    def paint(self, painter: QPainter) -> None:
        """Over the sketch: the chosen linkage, and the task."""
        theme = self.options.theme
        chosen = self.cards.chosen
        if moment := self.shown_moment():
            paint_result(painter, moment, self.camera, self.units, theme)
        pose_circuits = chosen.details.get("pose_circuits", ()) if chosen else ()
        paint_task(painter, self.camera, theme, self.shown_task(), pose_circuits)

    @property
    def in_place(self) -> bool:
        """Whether the task lies on the canvas, so that a result belongs at its coordinates."""
        return True

    @property
    def camera(self) -> Camera:
        """The canvas's camera, in the task's units and from its origin."""
        camera = self.canvas.camera
        shifted = camera._replace(centre=camera.centre - self.inserts.origin)
        return shifted.converted(self.document.design.units, self.units)

    @property
    def to_sketch_units(self) -> float:
        return MILLIMETRES[self.units] / MILLIMETRES[self.document.design.units]

    @property
    def page(self) -> int:
        return self.pages.currentIndex()

    def _take_tool(self) -> None:
        if not self.active:
            return
        if self.page != LIMITS:
            tool = self.make_tool()
        elif self.limits.armed:
            tool = self.places_tool(self.limits.armed)
        else:
            tool = Watching(self.canvas)
        self.canvas.use(self.kind, tool)

    def _look_at_result(self) -> None:
        """Fit the view to the task and the whole of the chosen linkage, unless the task is being placed in it."""
        placing = self.canvas.pressed or (self.in_place and self.page < RESULTS)
        chosen = self.cards.chosen
        if not self.active or placing or not chosen or not isinstance(chosen.design, Design):
            return
        linkage = swept_points(self.cards.moment(self.cards.currentRow()).study, self.document.design.units)
        points = np.append(linkage, self.to_sketch_units * task_points(self.shown_task()))
        self.canvas.look(Camera.fitting(self.inserts.origin + points, self.canvas.width(), self.canvas.height()))

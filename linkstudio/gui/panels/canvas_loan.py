"""A panel borrows the canvas to show what is not in the design: a release, a rest, a spring on trial."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLineEdit, QListWidget

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design
from linkstudio.render import painting
from linkstudio.render.sketch.layers import paint_names
from linkstudio.render.sketch.scene import Scene

_TOOL = "on loan"


class _LookingTool(Tool):
    purpose = "The design is unchanged. Click the canvas to go back to it."
    pointer = Qt.CursorShape.ArrowCursor

    def release(self, cursor: Cursor, dragged: bool) -> None:
        self.canvas.use("select")


class CanvasLoan(QObject):
    """It ends when another tool is taken up, or another panel borrows the canvas."""

    ended = Signal()

    def __init__(self, canvas: Canvas, paint: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._canvas = canvas
        self._paint = paint
        self._tool: Tool | None = None
        canvas.tool_changed.connect(self._tool_changed)

    @property
    def lasts(self) -> bool:
        return self._tool is not None

    def begin(self, tool: Tool | None = None) -> None:
        self._tool = tool or _LookingTool(self._canvas)
        self._canvas.overlay = self._paint
        self._use(_TOOL, self._tool)

    def end(self) -> None:
        if self.lasts:
            self._use("select")

    def _use(self, name: str, tool: Tool | None = None) -> None:
        """A new tool takes the keyboard, which must stay with a field or list that the user is in."""
        focused = self._canvas.window().focusWidget()
        self._canvas.use(name, tool)
        if isinstance(focused, QLineEdit | QListWidget):
            focused.setFocus()

    def _tool_changed(self) -> None:
        if self.lasts and self._canvas.tool is not self._tool:
            self._tool = None
            if self._canvas.overlay == self._paint:
                self._canvas.overlay = None
            self.ended.emit()

    def paint_pose(self, painter: QPainter, study: Study, pose: Pose[complex], caption: str) -> None:
        """A study's design in a pose that need not be on its circuit. The pose's design has the same links."""
        design = study.subject
        assert isinstance(design, Design)
        moment = Moment(study)
        moment.pose = Pose(design, {link: (pose.turn(link), pose.carry(link, design.centre)) for link in pose.frames})
        theme = self._canvas.document.options.theme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene = Scene(moment, self._canvas.camera)
        scene.paint(painter, theme)
        paint_names(painter, scene, self._canvas.document.options.current)
        painter.setFont(painting.font(13, bold=True))
        painting.text(painter, theme, complex(self._canvas.width() / 2, 20), caption, "accent", boxed=True)

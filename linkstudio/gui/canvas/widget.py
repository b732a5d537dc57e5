"""The canvas widget: it paints the scene, steers the camera and hands everything else to the current tool."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.moment import Moment
from linkstudio.gui.canvas.banner import Banner
from linkstudio.gui.canvas.drawing import CylinderTool, LinkTool, PlateTool, SliderTool, SlotTool
from linkstudio.gui.canvas.marking import DriveTool, GroundTool, TracerTool
from linkstudio.gui.canvas.moving import PushTool, RotateTool, ScaleTool, SelectTool
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.document import Document
from linkstudio.gui.playback import Playback
from linkstudio.render import painting
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.lock_marks import paint_locks
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.underlay import paint_underlay
from linkstudio.synthesis.verdict import verdict

TOOLS: dict[str, type[Tool]] = {
    "select": SelectTool,
    "push": PushTool,
    "link": LinkTool,
    "plate": PlateTool,
    "ground": GroundTool,
    "slider": SliderTool,
    "slot": SlotTool,
    "cylinder": CylinderTool,
    "drive": DriveTool,
    "tracer": TracerTool,
    "rotate": RotateTool,
    "scale": ScaleTool,
}
_DRAG = 4.0  # pixels before a press becomes a drag
_EMPTY = "Press L and click to draw links, G for ground pivots and D for a drive.\nOr open an example from the gallery."
Button, Key, Modifier = Qt.MouseButton, Qt.Key, Qt.KeyboardModifier


def _in_view(scene: Scene) -> bool:
    width, height = scene.camera.width, scene.camera.height
    return all(10 < z.real < width - 10 and 10 < z.imag < height - 10 for z in scene.points.values())


class Canvas(QWidget):
    tool_changed = Signal(str)
    hinted = Signal(str)
    pointed = Signal(str)
    inspector_wanted = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, document: Document, playback: Playback) -> None:
        self._acting = False  # whether a change of the design comes from the tool itself
        super().__init__()
        self.document = document
        self.playback = playback
        self.camera = Camera()
        self._units = document.design.units  # those of the camera
        self.tool: Tool = SelectTool(self)
        self.last_cursor, self._inside = Cursor(), False
        self._press: tuple[Qt.MouseButton, complex] | None = None
        self._dragged, self._fitted = False, True
        self.overlay: Callable[[QPainter], None] | None = None  # a wizard's work, over the faded sketch
        self.ghost: Moment | None = None  # another assembly, shown faintly
        self._also: list[complex] = []
        self._scene: Scene | None = None
        self._paper: tuple[object, QPixmap] = (None, QPixmap())
        self.banner = Banner(document, self)
        self.notice = self.banner.notice
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Sketch")
        self.setMinimumSize(320, 240)
        document.opened.connect(self.fit)
        document.changed.connect(self._design_changed)
        for signal in (document.moved, document.selected, document.options.changed):
            signal.connect(self._repaint)

    @property
    def scene(self) -> Scene:
        if not self._scene or self._scene.moment is not self.document.moment or self._scene.camera != self.camera:
            self._scene = Scene(self.document.moment, self.camera)
        return self._scene

    @property
    def pressed(self) -> bool:
        return self._press is not None

    @property
    def pointed_at(self) -> complex | None:
        return self.camera.world(self.last_cursor.pixel) if self._inside else None

    def use(self, name: str, tool: Tool | None = None) -> None:
        """Take up one of `TOOLS`, or a panel's own tool."""
        self.document.cancel()
        self.tool = tool or TOOLS[name](self)
        if self.tool.pauses:
            self.playback.play(False)
        self.setCursor(self.tool.pointer)
        self.tool_changed.emit(name)
        self._acted()

    def fit(self, also: list[complex] | None = None) -> None:
        self._also = also or []
        points = np.append(layers.extent(self.document.study), self._also)
        if underlay := self.document.design.underlay:
            points = np.append(points, complex(*underlay.centre) + underlay.width * np.array([-0.5, 0.5, -0.4j, 0.4j]))
        self.look(Camera.fitting(points, self.width(), self.height()))
        self._fitted = True

    def zoom(self, factor: float, pixel: complex | None = None) -> None:
        self.look(self.camera.zoomed(factor, complex(self.width(), self.height()) / 2 if pixel is None else pixel))

    def look(self, camera: Camera) -> None:
        self.camera, self._fitted = camera, False
        self.update()

    def show_ghost(self, ghost: Moment | None) -> None:
        self.ghost = ghost
        self.update()

    def inspect_selection(self) -> None:
        self.inspector_wanted.emit()

    def _repaint(self) -> None:
        self.update()

    def _design_changed(self) -> None:
        if not self._acting:  # undo, or another view's edit: what the tool had begun may be gone
            self.tool.reset()
        if (units := self.document.design.units) != self._units:
            self.camera = self.camera.converted(self._units, units)
            self._units = units
            self.pointed.emit("")
        self._fitted, before = False, self._scene
        typed = not self._acting and not self.document.dragging and not self.overlay
        if before and typed and _in_view(before) and not _in_view(self.scene):
            self.fit()
        self._acted()

    def _acted(self) -> None:
        self.banner.mute(self.tool.takes_numbers or bool(self.overlay))  # of course a chain being drawn is loose
        self.hinted.emit(self.tool.hint)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        document, options, scene = self.document, self.document.options, self.scene
        cursor = self.last_cursor if self._inside else None
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._grid())
            hovered = self.tool.hovered(cursor) if cursor else None
            if self.overlay:
                painter.setOpacity(0.13)
                layers.paint_drawing(painter, scene, options.current)
                painter.setOpacity(1)
                self.overlay(painter)
                return
            layers.paint_drawing(painter, scene, options.current, document.selection, hovered)
            if options.current.locks:
                paint_locks(painter, scene, options.theme)
            if self.ghost:
                layers.paint_ghost(painter, Scene(self.ghost, self.camera), options.theme, 0.45)
            if not options.current.lengths:
                links = {name for kind, name in document.selection if kind == "link"}
                if document.dragging:
                    links |= {
                        link for kind, p in document.selection if kind == "point" for link in scene.design.holders[p]
                    }
                layers.paint_lengths(painter, scene, options.theme, links if len(links) < 9 else ())
                if scene.design.locks:
                    layers.paint_lengths(
                        painter, scene, options.theme, scene.design.links.keys() - links, locked_only=True
                    )
            if not scene.points and not scene.design.underlay and isinstance(self.tool, SelectTool):
                painter.setFont(painting.font(13))
                painter.setPen(options.theme.pen("muted"))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, _EMPTY)
            if options.current.task and (found := verdict(document.study)):
                painter.setFont(painting.font(12))
                corner = complex(self.width() - 10, self.height() - 30)
                painting.text(painter, options.theme, corner, found.summary.partition("\n")[0], side=-1, boxed=True)
            self.tool.paint(painter, cursor)

    def _grid(self) -> QPixmap:
        """The paper, which is painted again only when the view changes."""
        options, ratio, units = self.document.options, self.devicePixelRatioF(), self.document.design.units
        underlay = self.document.design.underlay if options.current.underlay else None
        key = (self.camera, options.theme, options.current.grid, ratio, units, underlay)
        if key != self._paper[0]:
            paper = QPixmap(self.size() * ratio)
            paper.setDevicePixelRatio(ratio)
            paper.fill(options.theme.colour("paper"))
            with QPainter(paper) as painter:
                if options.current.grid:
                    layers.paint_grid(painter, self.camera, options.theme, units)
                if underlay:
                    paint_underlay(painter, self.camera, underlay)
            self._paper = (key, paper)
        return self._paper[1]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera = self.camera._replace(width=self.width(), height=self.height())
        if self._fitted:
            self.fit(self._also)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), painting.place(event.position()))
            return True
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self._is_typing(event):
            event.accept()
            return True
        if event.type() == QEvent.Type.Leave:
            self._inside = False
            self.update()
        acting, self._acting = self._acting, self._acting or isinstance(event, QMouseEvent | QKeyEvent)
        try:
            return super().event(event)
        finally:
            self._acting = acting

    def _cursor(self, event: QMouseEvent) -> Cursor:
        keys = event.modifiers()
        free = keys & (Modifier.ControlModifier | Modifier.AltModifier)
        self.last_cursor, self._inside = (
            Cursor(painting.place(event.position()), bool(keys & Modifier.ShiftModifier), bool(free)),
            True,
        )
        return self.last_cursor

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._press and event.buttons() & self._press[0] & ~event.button():
            return
        cursor = self._cursor(event)
        self._press, self._dragged = (event.button(), cursor.pixel), False
        if event.button() == Button.LeftButton:
            self.playback.play(False) if self.tool.pauses else self.playback.hold(True)
            self.tool.press(cursor)
            self._acted()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        last, cursor = self.last_cursor, self._cursor(event)
        if self._press:
            self._dragged |= abs(cursor.pixel - self._press[1]) > _DRAG
            if self._press[0] != Button.LeftButton:
                self.look(self.camera.panned(cursor.pixel - last.pixel))
            elif self._dragged:
                self.tool.drag(cursor)
        where, digits = self.camera.world(cursor.pixel), max(0, int(np.ceil(np.log10(self.camera.scale))))
        self.pointed.emit(f"{where.real:.{digits}f}, {where.imag:.{digits}f} {self.document.design.units}")
        self._acted()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._press or event.button() != self._press[0]:
            return
        cursor, self._press = self._cursor(event), None
        if event.button() == Button.LeftButton:
            self.tool.release(cursor, self._dragged)
            self.playback.hold(False)
        elif event.button() == Button.RightButton and not self._dragged:
            self._right_click(cursor, event.globalPosition().toPoint())
        self._acted()

    def _right_click(self, cursor: Cursor, where: QPoint) -> None:
        if self.tool.busy:
            self.tool.finish()
            return
        if (part := self.scene.part_at(cursor.pixel)) and part not in self.document.selection:
            self.document.select([part])
        self.menu_wanted.emit(where)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Button.LeftButton:
            self.tool.double_click(self._cursor(event))
            self._acted()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), painting.place(event.position()))

    def _is_typing(self, event: QKeyEvent) -> bool:
        numeric = bool(event.text()) and event.text() in "0123456789.,-<"
        plain = not event.modifiers() & Modifier.ControlModifier
        return self.tool.takes_numbers and (
            (numeric and plain) or (bool(self.tool.typed) and event.key() == Key.Key_Backspace)
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        tool = self.tool
        if self._is_typing(event):
            tool.typed = tool.typed[:-1] if event.key() == Key.Key_Backspace else tool.typed + event.text()
        elif event.key() in (Key.Key_Return, Key.Key_Enter):
            typed, tool.typed = tool.typed, ""
            tool.enter(typed) if typed else tool.finish()
        elif event.key() == Key.Key_Escape and (tool.busy or tool.typed):
            self.document.cancel()
            tool.reset()
        elif event.key() == Key.Key_Escape:
            self.document.select(()) if isinstance(tool, SelectTool) else self.use("select")
        elif event.key() in (Key.Key_Left, Key.Key_Right):
            self.playback.step(1 if event.key() == Key.Key_Right else -1)
        else:
            super().keyPressEvent(event)
        self._acted()

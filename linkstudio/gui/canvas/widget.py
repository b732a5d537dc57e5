"""The canvas widget: it paints the scene, steers the camera and hands everything else to the current tool."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QSize, Qt, Signal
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
from linkstudio.gui.canvas.gear_tools import BeltTool, GearTool, RackTool
from linkstudio.gui.canvas.load_tools import (
    DamperTool,
    ForceTool,
    MassTool,
    SpringTool,
    StrutTool,
    TorqueTool,
    TorsionSpringTool,
)
from linkstudio.gui.canvas.marking import DriveTool, GroundTool, TracerTool
from linkstudio.gui.canvas.measure_tool import MeasureTool
from linkstudio.gui.canvas.pushing import PushTool
from linkstudio.gui.canvas.selecting import SelectTool
from linkstudio.gui.canvas.shape_tools import ObstacleTool, OutlineTool, PlaceShapeTool, WallTool
from linkstudio.gui.canvas.slot_tools import ArcSlotTool, SplineSlotTool
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.canvas.transforming import RotateTool, ScaleTool
from linkstudio.gui.document import Document
from linkstudio.gui.hurry import is_large
from linkstudio.gui.playback import Playback
from linkstudio.model.design import Underlay
from linkstudio.model.edits import Part
from linkstudio.render import painting
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.backdrop import Backdrop
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.framing import framed
from linkstudio.render.sketch.lock_marks import paint_locks
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.underlay import paint_underlay
from linkstudio.render.theme import Theme
from linkstudio.synthesis.carried import shown_task

TOOLS: dict[str, type[Tool]] = {
    "select": SelectTool,
    "push": PushTool,
    "link": LinkTool,
    "plate": PlateTool,
    "ground": GroundTool,
    "slider": SliderTool,
    "slot": SlotTool,
    "spline": SplineSlotTool,
    "arc": ArcSlotTool,
    "cylinder": CylinderTool,
    "gear": GearTool,
    "belt": BeltTool,
    "rack": RackTool,
    "drive": DriveTool,
    "mass": MassTool,
    "force": ForceTool,
    "torque": TorqueTool,
    "spring": SpringTool,
    "strut": StrutTool,
    "damper": DamperTool,
    "torsion": TorsionSpringTool,
    "obstacle": ObstacleTool,
    "wall": WallTool,
    "outline": OutlineTool,
    "place": PlaceShapeTool,
    "tracer": TracerTool,
    "measure": MeasureTool,
    "rotate": RotateTool,
    "scale": ScaleTool,
}
_DRAG = 4.0  # pixels before a press becomes a drag
_MARGIN = 10  # pixels from the edge, within which a point counts as out of view
_WHEEL_ZOOM = 1.0015  # for each eighth of a degree, which makes 1.2 a notch
_UNDER_OVERLAY = 0.13  # the sketch's opacity
_GHOST = 0.45  # and another assembly's
_MOST_MEASURED = 8  # selected links; the lengths of more would only be clutter
_MOST_LIVE_LINKS = 10  # a larger sketch leaves no time for clearances in a frame of a drag
_NUMBER_KEYS = "0123456789.,-<"
_EMPTY = "Press L and click to draw links, G for ground pivots and D for a drive.\nOr open an example from the gallery."
Button = Qt.MouseButton
Key = Qt.Key
Modifier = Qt.KeyboardModifier


class _Press(NamedTuple):
    button: Qt.MouseButton
    pixel: complex


class _Paper(NamedTuple):
    """All that the background depends on."""

    camera: Camera
    theme: Theme
    has_grid: bool
    units: str
    underlay: Underlay | None
    pixel_ratio: float

    def painted(self, size: QSize) -> QPixmap:
        pixmap = QPixmap(size * self.pixel_ratio)
        pixmap.setDevicePixelRatio(self.pixel_ratio)
        pixmap.fill(self.theme.colour("paper"))
        with QPainter(pixmap) as painter:
            if self.has_grid:
                layers.paint_grid(painter, self.camera, self.theme, self.units)
            if self.underlay:
                paint_underlay(painter, self.camera, self.underlay)
        return pixmap


def _in_view(scene: Scene) -> bool:
    right = scene.camera.width - _MARGIN
    bottom = scene.camera.height - _MARGIN
    return all(_MARGIN < pixel.real < right and _MARGIN < pixel.imag < bottom for pixel in scene.points.values())


class Canvas(QWidget):
    tool_changed = Signal(str)
    hinted = Signal(str)  # what the tool expects next
    pointed = Signal(str)  # the cursor's coordinates
    released = Signal()  # the tool has finished with a click, a double click or a drag
    inspector_wanted = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, document: Document, playback: Playback) -> None:
        self._acting = False  # whether a change of the design comes from the tool itself; `event` reads it at once
        super().__init__()
        self.document = document
        self.playback = playback

        self.camera = Camera()
        self._units = document.design.units  # those of the camera
        self._fitted = True  # whether the view is still as `fit` left it, so that resizing fits it again
        self._also_fitted: list[complex] = []

        self.tool: Tool = SelectTool(self)
        self.last_cursor = Cursor()
        self._cursor_inside = False
        self._press: _Press | None = None
        self._dragged = False

        self.overlay: Callable[[QPainter], None] | None = None  # a wizard's work, over the faded sketch
        self.marks: Callable[[QPainter], None] | None = None  # a panel's, over the sketch as it is
        self.ghost: Moment | None = None  # another assembly, shown faintly
        self._scene: Scene | None = None
        self._before_drag: Scene | None = None  # the last that was painted outside a drag
        self._backdrop: Backdrop | None = None
        self._paper: _Paper | None = None
        self._background = QPixmap()
        self.banner = Banner(document, self)
        self.notice = self.banner.notice

        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Sketch")
        self.setMinimumSize(320, 240)
        document.opened.connect(self.fit)
        document.changed.connect(self._design_changed)
        for signal in (document.moved, document.selected, document.drag_ended, document.options.changed):
            signal.connect(self._repaint)

    @property
    def scene(self) -> Scene:
        scene = self._scene
        moment = self.document.moment
        true_shapes = self.document.options.current.shows_true_shapes
        if not scene or scene.moment is not moment or (scene.camera, scene.true_shapes) != (self.camera, true_shapes):
            scene = self._scene = Scene(moment, self.camera, true_shapes=true_shapes)
        return scene

    @property
    def pressed(self) -> bool:
        return self._press is not None

    @property
    def pointed_at(self) -> complex | None:
        return self.camera.world(self.last_cursor.pixel) if self._cursor_inside else None

    def use(self, name: str, tool: Tool | None = None) -> None:
        """Take up one of `TOOLS`, or a panel's own tool."""
        self.document.cancel()
        self.tool = tool or TOOLS[name](self)
        if self.tool.pauses:
            self.playback.pause()
        self.setCursor(self.tool.pointer)
        self.tool_changed.emit(name)
        self._show_tool()

    def fit(self, also: list[complex] | None = None) -> None:
        """Show the whole motion, the picture under it, and any further points."""
        self._also_fitted = also or []
        points = np.append(layers.extent(self.document.study), self._also_fitted)
        underlay = self.document.design.underlay
        if underlay:
            usual_edges = np.array([-0.5, 0.5, -0.4j, 0.4j])  # its height is not known without decoding it
            points = np.append(points, complex(*underlay.centre) + underlay.width * usual_edges)
        self.look(framed(self.document.study, points, self.width(), self.height()))
        self._fitted = True

    def zoom(self, factor: float, pixel: complex | None = None) -> None:
        """About a pixel, or else about the middle."""
        if pixel is None:
            pixel = complex(self.width(), self.height()) / 2
        self.look(self.camera.zoomed(factor, pixel))

    def look(self, camera: Camera) -> None:
        self.camera = camera
        self._fitted = False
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
        units = self.document.design.units
        if units != self._units:
            self.camera = self.camera.converted(self._units, units)
            self._units = units
            self.pointed.emit("")
        self._fitted = False
        before = self._scene
        by_mouse = self._acting or self.document.dragging
        if before and not by_mouse and not self.overlay and _in_view(before) and not _in_view(self.scene):
            self.fit()  # a typed value has taken a point out of view
        self._show_tool()

    def _show_tool(self) -> None:
        self.banner.mute(self.tool.hides_findings or bool(self.overlay))
        self.hinted.emit(self.tool.hint)
        self.update()

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint_paper(painter)
            if self.overlay:
                painter.setOpacity(_UNDER_OVERLAY)
                layers.paint_drawing(painter, self.scene, self.document.options.current)
                painter.setOpacity(1)
                self.overlay(painter)
            else:
                cursor = self.last_cursor if self._cursor_inside else None
                self._paint_sketch(painter, cursor)
                if self.marks:
                    self.marks(painter)
                self._paint_words(painter)
                self.tool.paint(painter, cursor)

    def _paint_paper(self, painter: QPainter) -> None:
        """From a pixmap, which is painted again only when the view changes."""
        options = self.document.options.current
        design = self.document.design
        underlay = design.underlay if options.underlay else None
        paper = _Paper(self.camera, options.theme, options.grid, design.units, underlay, self.devicePixelRatioF())
        if paper != self._paper:
            self._paper = paper
            self._background = paper.painted(self.size())
        painter.drawPixmap(0, 0, self._background)

    def _paint_sketch(self, painter: QPainter, cursor: Cursor | None) -> None:
        options = self.document.options.current
        scene = self.scene
        hovered = self.tool.hovered(cursor) if cursor else None
        selection = self.document.selection
        if self.document.dragging and self._before_drag:
            self._paint_dragged(painter, self._before_drag, hovered)
        else:
            self._before_drag = scene
            self._backdrop = None
            layers.paint_drawing(painter, scene, options, selection, hovered)
        if scene.design.shapes:
            from linkstudio.render.sketch.shape_marks import paint_outline_faults

            paint_outline_faults(painter, scene, options.theme)
        if options.locks:
            paint_locks(painter, scene, options.theme)
        if self.ghost:
            layers.paint_ghost(
                painter, Scene(self.ghost, self.camera, true_shapes=scene.true_shapes), options.theme, _GHOST
            )
        if not options.lengths:  # or else the drawing has them all
            in_hand = self._links_in_hand()
            layers.paint_lengths(painter, scene, options.theme, in_hand if len(in_hand) <= _MOST_MEASURED else ())
            if scene.design.locks:
                others = scene.design.links.keys() - in_hand
                layers.paint_lengths(painter, scene, options.theme, others, locked_only=True)

    def _paint_dragged(self, painter: QPainter, before: Scene, hovered: Part | None) -> None:
        options = self.document.options.current
        selection = self.document.selection
        scene = self.scene
        if is_large(scene.design):
            self._backdrop = self._backdrop or Backdrop(before)
            lit = {*selection, hovered} if hovered else selection
            scene = self._backdrop.behind(scene, options, lit, self.devicePixelRatioF())
        with_clearances = len(scene.design.links) <= _MOST_LIVE_LINKS
        layers.paint_drawing(painter, scene, options, selection, hovered, with_clearances, before.study)

    def _links_in_hand(self) -> set[str]:
        """Those that are selected, and those that a drag is reshaping."""
        links: set[str] = set()
        for part in self.document.selection:
            if part.kind == "link":
                links.add(part.name)
            elif part.kind == "point" and self.document.dragging:
                links.update(self.document.design.holders[part.name])
        return links

    def _paint_words(self, painter: QPainter) -> None:
        """How to begin, on an empty sketch; and how well the design does its task."""
        options = self.document.options.current
        design = self.document.design
        if not (design.points or design.underlay or design.obstacles) and isinstance(self.tool, SelectTool):
            painter.setFont(painting.font(13))
            painter.setPen(options.theme.pen("muted"))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, _EMPTY)
        carried = shown_task(self.document.study) if options.task else None
        if carried:
            first_sentence = re.split(r"(?<=\.)\s", carried.verdict.summary)[0]
            corner = complex(self.width() - 10, self.height() - 30)
            painter.setFont(painting.font(12))
            painting.text(painter, options.theme, corner, first_sentence, side=-1, boxed=True)
            if carried.unmet_lines:
                warning = "Not all is met: see the Task panel."
                painting.text(painter, options.theme, corner - 18j, warning, "red", side=-1, boxed=True)

    # Mouse and keys

    def resizeEvent(self, event: QResizeEvent) -> None:
        showed_all = not self._fitted and not self.overlay and self._shows_whole_motion()
        self.camera = self.camera._replace(width=self.width(), height=self.height())
        if self._fitted:
            self.fit(self._also_fitted)
        elif showed_all and not self.pressed and not self.tool.busy and not self._shows_whole_motion():
            self.fit()

    def _shows_whole_motion(self) -> bool:
        camera = self.camera
        pixels = camera.screen(layers.extent(self.document.study))
        across = (pixels.real > 0) & (pixels.real < camera.width)
        down = (pixels.imag > 0) & (pixels.imag < camera.height)
        return bool(np.all(across & down))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), painting.place(event.position()))
            return True
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self._is_typing(event):
            event.accept()
            return True
        if event.type() == QEvent.Type.Leave:
            self._cursor_inside = False
            self.update()
        was_acting = self._acting
        self._acting = was_acting or isinstance(event, QMouseEvent | QKeyEvent)
        try:
            return super().event(event)
        finally:
            self._acting = was_acting

    def mousePressEvent(self, event: QMouseEvent) -> None:
        already_down = event.buttons() & ~event.button()
        if self._press and self._press.button & already_down:
            return  # a second button does not break off a drag
        cursor = self._track_cursor(event)
        self._press = _Press(event.button(), cursor.pixel)
        self._dragged = False
        if event.button() == Button.LeftButton:
            if self.tool.pauses:
                self.playback.pause()
            else:
                self.playback.hold(True)
            self.tool.press(cursor)
            self._show_tool()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        last = self.last_cursor
        cursor = self._track_cursor(event)
        if self._press:
            if abs(cursor.pixel - self._press.pixel) > _DRAG:
                self._dragged = True
            if self._press.button != Button.LeftButton:
                self.look(self.camera.panned(cursor.pixel - last.pixel))
            elif self._dragged:
                self.tool.drag(cursor)
        at = self.camera.world(cursor.pixel)
        digits = max(0, math.ceil(math.log10(self.camera.scale)))  # as many as a pixel has
        self.pointed.emit(f"{at.real:.{digits}f}, {at.imag:.{digits}f} {self.document.design.units}")
        self._show_tool()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._press or event.button() != self._press.button:
            return
        cursor = self._track_cursor(event)
        self._press = None
        if event.button() == Button.LeftButton:
            self.tool.release(cursor, self._dragged)
            self.playback.hold(False)
            self.released.emit()
        elif event.button() == Button.RightButton and not self._dragged:
            self._right_click(cursor, event.globalPosition().toPoint())
        self._show_tool()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Button.LeftButton:
            self.tool.double_click(self._track_cursor(event))
            self.released.emit()
            self._show_tool()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(_WHEEL_ZOOM ** event.angleDelta().y(), painting.place(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if self._is_typing(event):
            if key == Key.Key_Backspace:
                self.tool.typed = self.tool.typed[:-1]
            else:
                self.tool.typed += event.text()
        elif key in (Key.Key_Return, Key.Key_Enter):
            self._confirm()
        elif key == Key.Key_Escape:
            self._escape()
        elif key == Key.Key_Left:
            self.playback.step(-1)
        elif key == Key.Key_Right:
            self.playback.step(1)
        else:
            super().keyPressEvent(event)
        self._show_tool()

    def _track_cursor(self, event: QMouseEvent) -> Cursor:
        keys = event.modifiers()
        self.last_cursor = Cursor(
            painting.place(event.position()),
            shift=bool(keys & Modifier.ShiftModifier),
            free=bool(keys & (Modifier.ControlModifier | Modifier.AltModifier)),
        )
        self._cursor_inside = True
        return self.last_cursor

    def _right_click(self, cursor: Cursor, where: QPoint) -> None:
        if self.tool.busy:
            self.tool.finish()
            return
        part = self.scene.part_at(cursor.pixel)
        if part and part not in self.document.selection:
            self.document.select([part])
        self.menu_wanted.emit(where)

    def _is_typing(self, event: QKeyEvent) -> bool:
        """Whether a key belongs to the tool's number, although it may be a shortcut too."""
        if not self.tool.takes_numbers:
            return False
        if event.key() == Key.Key_Backspace:
            return bool(self.tool.typed)
        if event.modifiers() & Modifier.ControlModifier:
            return False
        letter = event.text()
        if not letter or not letter.isprintable():
            return False
        return bool(self.tool.typed) or letter in _NUMBER_KEYS  # a unit may follow a number

    def _confirm(self) -> None:
        typed = self.tool.typed
        self.tool.typed = ""
        if typed:
            self.tool.enter(typed)
        else:
            self.tool.finish()

    def _escape(self) -> None:
        """Drop what is begun; or else the tool; or else the selection."""
        if self.tool.busy or self.tool.typed:
            self.document.cancel()
            self.tool.reset()
        elif isinstance(self.tool, SelectTool):
            self.document.select(())
        else:
            self.use("select")

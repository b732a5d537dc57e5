"""The Stack panel's two pictures: the assembly in space, and from the side."""

import time
from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from linkstudio.fabrication.pieces import Piece
from linkstudio.gui.document import Document
from linkstudio.gui.solid_view import turned, zoomed
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import GROUND
from linkstudio.model.edits import Part
from linkstudio.render import painting
from linkstudio.render.three_d.assembly import AssemblyModel, AssemblyPicture
from linkstudio.render.three_d.eye import ASSEMBLY_EYE, Eye
from linkstudio.render.three_d.side import SideDiagram, SidePicture

_CLICK = 4  # pixels that the mouse may move in a click
_VEIL = 0.65  # the opacity of the paper over a picture that is out of date
_QUICK = 0.015  # seconds; a picture that takes longer leaves out some frames of the motion
_REST = 2  # times as long as such a picture took, in which the rest of the window has the processor
_KEY_STEPS: dict[int, complex] = {Qt.Key.Key_Left: -16, Qt.Key.Key_Right: 16, Qt.Key.Key_Up: -16j, Qt.Key.Key_Down: 16j}


def _as_plain_tip(words: str) -> str:
    """A tool tip would take a name such as <b> for markup."""
    text = QTextDocument()
    text.setPlainText(words)
    return text.toHtml()


class _PieceView(QWidget):
    """A click on a piece selects its link, and a tool tip names it."""

    def __init__(self, document: Document, name: str, hint: str) -> None:
        super().__init__()
        self._document = document
        self._hint = hint
        self._pressed_at = 0j
        self._has_dragged = False
        self.is_stale = False
        self.clashing: Collection[str] = ()  # links and pins
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 110)
        document.selected.connect(self.update)

    def piece_at(self, pixel: complex) -> Piece | None:
        raise NotImplementedError

    def _paint(self, painter: QPainter, chosen: Collection[str]) -> None:
        raise NotImplementedError

    def set_stale(self, is_stale: bool) -> None:
        if is_stale != self.is_stale:
            self.is_stale = is_stale
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._document.options.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("paper"))
            self._paint(painter, {part.name for part in self._document.selection if part.kind == "link"})
            if self.is_stale:
                painter.fillRect(self.rect(), theme.colour("paper", _VEIL))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            piece = self.piece_at(complex(event.x(), event.y()))
            words = ": ".join(filter(None, (piece.name, piece.words))) if piece else self._hint
            QToolTip.showText(event.globalPos(), _as_plain_tip(words), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = painting.place(event.position())
        self._has_dragged = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._has_dragged |= abs(painting.place(event.position()) - self._pressed_at) > _CLICK

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._has_dragged or event.button() != Qt.MouseButton.LeftButton:
            return
        piece = self.piece_at(self._pressed_at)
        design = self._document.design
        if piece and piece.pin in design.points:
            self._document.select([Part("point", piece.pin)])
        elif piece and piece.link in design.links and piece.link != GROUND:
            self._document.select([Part("link", piece.link)])
        else:
            self._document.select([])


class AssemblyView(_PieceView):
    def __init__(self, document: Document) -> None:
        hint = "Drag to turn it, and with the right button to move it. The wheel zooms; a double click fits it."
        super().__init__(document, "The assembly in 3D", hint)
        self.model: AssemblyModel | None = None
        self.pose: Pose[complex] | None = None
        self._pan = 0j
        self._last_pixel = 0j
        self._rest_until = 0.0
        self._late_frame = QTimer(self, singleShot=True)
        self._late_frame.timeout.connect(self.update)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        document.opened.connect(self.fit)

    @property
    def eye(self) -> Eye:
        return self._document.options.current.assembly_eye

    @property
    def picture(self) -> AssemblyPicture | None:
        if not self.model or not self.pose:
            return None
        explosion = self._document.options.current.explosion
        framing = self.model.framing(self.eye._replace(zoom=1.0), explosion, self.width(), self.height())
        framing = framing._replace(pixel=framing.pixel + self._pan)
        return AssemblyPicture(self.model, self.pose, self.eye, explosion, framing)

    def show_pose(self, pose: Pose[complex], clashing: Collection[str]) -> None:
        self.pose = pose
        self.clashing = clashing
        wait = self._rest_until - time.monotonic()
        if wait <= 0:
            self.update()
        elif not self._late_frame.isActive():
            self._late_frame.start(round(1000 * wait))

    def look(self, eye: Eye) -> None:
        options = self._document.options
        options.set_quietly(replace(options.current, assembly_eye=eye))
        self.update()

    def fit(self, eye: Eye | None = None) -> None:
        self._pan = 0j
        self.look((eye or self.eye)._replace(zoom=1.0))

    def piece_at(self, pixel: complex) -> Piece | None:
        picture = self.picture
        return picture.piece_at(pixel) if picture else None

    def _paint(self, painter: QPainter, chosen: Collection[str]) -> None:
        started = time.monotonic()
        if picture := self.picture:
            picture.paint(painter, self._document.options.theme, chosen, self.clashing)
        took = time.monotonic() - started
        self._rest_until = time.monotonic() + _REST * took if took > _QUICK else 0.0

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._last_pixel = self._pressed_at

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if not self._has_dragged:
            return
        pixel = painting.place(event.position())
        step = pixel - self._last_pixel
        self._last_pixel = pixel
        if event.buttons() == Qt.MouseButton.LeftButton and not event.modifiers():
            self.look(turned(self.eye, step))
        else:
            self._pan += step
            self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()
        self._has_dragged = True  # its release selects nothing

    def wheelEvent(self, event: QWheelEvent) -> None:
        """What is under the cursor stays there."""
        eye = zoomed(self.eye, event.angleDelta().y())
        cursor = painting.place(event.position()) - complex(self.width(), self.height()) / 2
        self._pan = cursor + (self._pan - cursor) * eye.zoom / self.eye.zoom
        self.look(eye)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _KEY_STEPS:
            self.look(turned(self.eye, _KEY_STEPS[event.key()]))
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        """The arrow keys turn it while it has the keyboard."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and event.key() in _KEY_STEPS:
            event.accept()
            return True
        return super().event(event)

    def reset(self) -> None:
        self.fit(ASSEMBLY_EYE)


class SideView(_PieceView):
    dropped = Signal(str, int)  # a link, in a layer

    def __init__(self, document: Document) -> None:
        super().__init__(document, "The stack from the side", "Drag a part up or down to fix its layer.")
        self.diagram: SideDiagram | None = None
        self._held: str | None = None  # a link
        self._held_at = 0.0

    @property
    def picture(self) -> SidePicture | None:
        explosion = self._document.options.current.explosion
        return SidePicture(self.diagram, explosion, self.width(), self.height()) if self.diagram else None

    def piece_at(self, pixel: complex) -> Piece | None:
        picture = self.picture
        return picture.piece_at(pixel) if picture else None

    def _paint(self, painter: QPainter, chosen: Collection[str]) -> None:
        if picture := self.picture:
            theme = self._document.options.theme
            fixed = set(self._document.design.fixed_layers)
            picture.paint(painter, theme, chosen, self.clashing, fixed)
            if self._held and self._has_dragged:
                picture.paint_drop(painter, theme, self._held, self._held_at)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        piece = self.piece_at(self._pressed_at)
        can_move = event.button() == Qt.MouseButton.LeftButton and not self.is_stale
        self._held = piece.link if can_move and piece and piece.kind == "part" and piece.link != GROUND else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._held_at = event.position().y()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        link, self._held = self._held, None
        picture = self.picture
        if link and picture and self._has_dragged and 0 <= event.position().x() <= self.width():
            self.dropped.emit(link, picture.layer_at(event.position().y()))
        self.update()

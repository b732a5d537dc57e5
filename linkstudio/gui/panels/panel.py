"""What all panels share, and the rule by which they follow a drag."""

import time
from enum import Enum, auto

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLayout, QStackedWidget, QWidget

from linkstudio.gui.document import Document
from linkstudio.gui.hurry import is_demanding, is_large
from linkstudio.gui.key_names import with_native_keys
from linkstudio.gui.widgets import column, label

_READING_SECONDS = 0.1  # nobody reads a number that changes more often
_PAUSE_MILLISECONDS = 200  # of a drag, after which a panel that waits catches up
_VEIL_OPACITY = 0.6


class Pace(Enum):
    """How closely a panel follows a drag."""

    EVERY_FRAME = auto()
    ROUGHLY = auto()  # in every frame, but with its details only at pauses
    READING = auto()  # ten times a second
    AT_PAUSES = auto()  # and greyed meanwhile


class _Veil(QWidget):
    """Greys a panel that is out of date."""

    def __init__(self, panel: QWidget) -> None:
        super().__init__(panel)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setOpacity(_VEIL_OPACITY)
            painter.fillRect(self.rect(), self.palette().window())


def plot_hint(text: str) -> QLayout:
    """A line under a plot, which says how to look and how to edit."""
    layout = column(label(with_native_keys(text), "muted", wrap=True))
    layout.setContentsMargins(4, 0, 4, 2)
    return layout


class Panel(QStackedWidget):
    """Shows its content, or says what would fill it."""

    pause_wanted = Signal()  # stop the animation
    fit_wanted = Signal(object)  # fit the canvas to the motion, and to this list of further points

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.options = document.options
        self.active = False  # whether it can be seen
        self.is_hurried = False  # whether to leave out the details for now
        self._stale = True  # whether the design has changed since it was last seen
        self.notice = label(role="muted", wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notice.setMargin(16)
        self.addWidget(self.notice)
        self._content = QWidget()
        self.addWidget(self._content)  # while it is empty: Qt styles every widget anew whose ancestors change
        self._content.setLayout(self.build())
        self.veil = _Veil(self)
        self._refreshed_at = 0.0
        self._catching_up = QTimer(self, singleShot=True)  # it runs while the panel is behind a drag
        self._catching_up.timeout.connect(self._refresh_now)
        self.document.drag_ended.connect(self._catch_up)
        self.document.changed.connect(self.invalidate)
        self.options.changed.connect(self.invalidate)
        self.document.moved.connect(self._moved)

    def build(self) -> QLayout:
        """Make the widgets, once."""
        raise NotImplementedError

    def refresh(self) -> str | None:
        """Show the design. Returns what is missing, if there is nothing to show."""
        raise NotImplementedError

    def follow(self) -> None:
        """Show the pose."""

    def pace(self) -> Pace:
        """Under the drag of a sketch that is not large."""
        return Pace.EVERY_FRAME

    def secondary_pace(self) -> Pace:
        """That of a costly panel which is seldom what the user is watching."""
        return Pace.AT_PAUSES if is_demanding(self.document) else Pace.READING

    @property
    def filled(self) -> bool:
        return self.currentWidget() is self._content

    def set_active(self, active: bool) -> None:
        self.active = active
        if active and self._stale:
            self.invalidate()
        else:
            self._moved()

    def invalidate(self) -> None:
        """Refresh now; or when the panel is next seen; or, under a drag, at the panel's pace."""
        if not (self.active and self.document.dragging):
            self._refresh_now()
            return
        pace = Pace.AT_PAUSES if is_large(self.document.design) else self.pace()
        if pace is Pace.AT_PAUSES:
            self._catching_up.start(_PAUSE_MILLISECONDS)
            if self.veil.isHidden():
                self.veil.raise_()
                self.veil.show()
        elif pace is Pace.ROUGHLY:
            self._refresh_now(is_hurried=True)
            self._catching_up.start(_PAUSE_MILLISECONDS)
        elif pace is Pace.READING and time.monotonic() - self._refreshed_at < _READING_SECONDS:
            self._catching_up.start(round(1000 * _READING_SECONDS))
        else:
            self._refresh_now()
            self._refreshed_at = time.monotonic()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.veil.resize(event.size())

    def _catch_up(self) -> None:
        self._refreshed_at = 0.0  # the next drag shows at once
        if self._catching_up.isActive():
            self._refresh_now()

    def _refresh_now(self, is_hurried: bool = False) -> None:
        self.is_hurried = is_hurried
        self._catching_up.stop()
        self.veil.hide()
        self._stale = not self.active
        if self.active:
            missing = self.refresh()
            self.notice.setText(missing or "")
            self.setCurrentWidget(self.notice if missing else self._content)
            self._moved()

    def _moved(self) -> None:
        if self._catching_up.isActive():
            self._refresh_now()
        elif self.active and self.filled:
            self.follow()

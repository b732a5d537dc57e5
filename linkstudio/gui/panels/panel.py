"""What all panels share."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLayout, QStackedWidget

from linkstudio.gui.document import Document
from linkstudio.gui.key_names import with_native_keys
from linkstudio.gui.widgets import column, holder, label

_MOST_LIVE_LINKS = 40  # a larger sketch leaves no time for panels in a frame of a drag
_PAUSE_MILLISECONDS = 200  # of such a drag, after which they catch up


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
        self._stale = True  # whether the design has changed since it was last seen
        self.notice = label(role="muted", wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notice.setMargin(16)
        self.addWidget(self.notice)
        self._content = holder(self.build())
        self.addWidget(self._content)
        self._drag_paused = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._drag_paused.timeout.connect(self._refresh_now)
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
        """Refresh now, or when the panel is next seen, or when the drag of a large sketch pauses."""
        if self.active and self.document.dragging and len(self.document.design.links) > _MOST_LIVE_LINKS:
            self._drag_paused.start()
        else:
            self._refresh_now()

    def _refresh_now(self) -> None:
        self._drag_paused.stop()
        self._stale = not self.active
        if self.active:
            missing = self.refresh()
            self.notice.setText(missing or "")
            self.setCurrentWidget(self.notice if missing else self._content)
            self._moved()

    def _moved(self) -> None:
        if self._drag_paused.isActive():
            self._refresh_now()
        elif self.active and self.filled:
            self.follow()

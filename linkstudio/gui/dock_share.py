"""The panels on the right keep their share of the window's width, where Qt would keep their pixels."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow

_WIDEST = 720  # pixels, unless the user asks for more


class DockShare(QObject):
    applied = Signal()

    def __init__(self, window: QMainWindow, docks: Iterable[QDockWidget]) -> None:
        super().__init__(window)
        self.planned = 0.0  # by the workspace
        self.dragged: float | None = None  # or else, what the user has made of it
        self._window = window
        self._docks = list(docks)
        self._width_at_press = 0
        window.installEventFilter(self)

    @property
    def width(self) -> int:
        if self.dragged is not None:
            return round(self.dragged * self._window.width())
        return min(round(self.planned * self._window.width()), _WIDEST)

    def apply(self) -> None:
        if docks := self._on_the_right():
            self._window.resizeDocks(docks, [self.width] * len(docks), Qt.Orientation.Horizontal)
            if layout := self._window.layout():
                layout.activate()
            self.applied.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The bars between the docks are the window's own, so it is the window that sees them dragged."""
        if isinstance(event, QResizeEvent):
            if event.oldSize().isValid() and event.oldSize().width() != event.size().width():
                self.apply()
        elif event.type() == QEvent.Type.MouseButtonPress:
            self._width_at_press = self._present_width()
        elif event.type() == QEvent.Type.MouseButtonRelease and self._present_width() != self._width_at_press:
            self.dragged = self._present_width() / self._window.width()
        return False

    def _on_the_right(self) -> list[QDockWidget]:
        docked = [dock for dock in self._docks if not dock.isHidden() and not dock.isFloating()]
        return [dock for dock in docked if self._window.dockWidgetArea(dock) == Qt.DockWidgetArea.RightDockWidgetArea]

    def _present_width(self) -> int:
        """Qt moves a dock that is behind another's tab off the window."""
        return max((dock.width() for dock in self._on_the_right() if dock.geometry().right() >= 0), default=0)

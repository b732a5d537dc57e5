"""Keys that are typed for a dialog before it is ready for them."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QKeyEvent, QWindow
from PySide6.QtWidgets import QApplication, QDialog, QWidget

_PATIENCE = 1500  # milliseconds; a desktop may never give the dialog the keyboard


class TypeAhead(QObject):
    """Shows a dialog, and holds the keys that still come to its parent's window until the dialog has the keyboard."""

    def __init__(self, parent: QWidget, dialog: QDialog) -> None:
        super().__init__(parent)
        self._dialog = dialog
        self._window: QWindow | None = parent.windowHandle()
        self._keys: list[QKeyEvent] = []
        self._is_holding = True

    def show(self) -> None:
        if self._window:
            self._window.installEventFilter(self)
        QApplication.processEvents()  # for the keys typed while it was made: a modal dialog would bar them
        self._dialog.show()
        self._dialog.installEventFilter(self)
        self._dialog.raise_()
        self._dialog.activateWindow()
        QTimer.singleShot(_PATIENCE, self, self._hand_over)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._dialog:
            if event.type() in (QEvent.Type.WindowActivate, QEvent.Type.Hide):
                self._hand_over()
            return False
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.KeyPress:
            self._keys.append(QKeyEvent(event.type(), event.key(), event.modifiers(), event.text()))
        event.accept()  # so that it is no shortcut of the window
        return event.type() != QEvent.Type.KeyRelease

    def _hand_over(self) -> None:
        if not self._is_holding:
            return
        self._is_holding = False
        self._dialog.removeEventFilter(self)
        if self._window:
            self._window.removeEventFilter(self)
        for key in self._keys:
            receiver = self._first_receiver() if self._dialog.isVisible() else self._window
            if receiver:
                QApplication.sendEvent(receiver, key)
        self.deleteLater()

    def _first_receiver(self) -> QWidget:
        if self._dialog.focusWidget() is None:
            self._dialog.focusNextChild()
        return self._dialog.focusWidget() or self._dialog

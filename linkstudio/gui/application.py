"""Start Qt, and keep an unexpected error from costing the user their work."""

from __future__ import annotations

import gc
import signal
import sys
import traceback
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QSettings, Qt, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from linkstudio.bundled import RESOURCES
from linkstudio.render.lean_pyqtgraph import import_pyqtgraph
from linkstudio.render.startup import start

if TYPE_CHECKING:
    from linkstudio.gui.window import Window


def run(path: str | None) -> int:
    usual_thresholds = gc.get_threshold()
    gc.set_threshold(0)  # starting makes many objects and no garbage, so looking for some would only slow it
    application = start()
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "linkstudio.svg")))
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    import_pyqtgraph()
    from linkstudio.gui.warming import warm_up
    from linkstudio.gui.window import Window

    window = Window(QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "LinkStudio", "LinkStudio"))
    sys.excepthook = Safeguard(window)
    window.begin(path)
    warm_up(window)
    gc.freeze()
    gc.set_threshold(*usual_thresholds)
    if sys.platform == "darwin":
        application.installEventFilter(_FileOpenFilter(window))
    return application.exec()


class _FileOpenFilter(QObject):
    """macOS hands over a double-clicked file as an event, not as an argument."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            return self._window.files.open(event.file())
        return False


class Safeguard:
    """An exception hook that stops the animation, reports the error once, and offers to save."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._seen: set[str] = set()

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        place = "".join(traceback.format_tb(trace))
        if place not in self._seen:
            self._seen.add(place)
            sys.__excepthook__(kind, error, trace)
            QTimer.singleShot(0, self._window, lambda: self._report(f"{kind.__name__}: {error}", details))

    def _report(self, summary: str, details: str) -> None:
        from linkstudio.gui.widgets import message_box

        active = QApplication.activeWindow()
        window = active if isinstance(active, type(self._window)) else self._window
        window.playback.pause()
        text = f"LinkStudio ran into a fault of its own:\n{summary}\n\nYour design is still open, and you can save it."
        box = message_box(window, QMessageBox.Icon.Critical, text)
        box.setDetailedText(details)
        box.addButton("Save As…", QMessageBox.ButtonRole.AcceptRole).clicked.connect(window.files.save_as)
        box.addButton("Carry On", QMessageBox.ButtonRole.RejectRole)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

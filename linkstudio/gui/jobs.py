"""The one way in which long work runs: on a thread, with progress and cancel, while the window stays live."""

import gc
import queue
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.gui.widgets import button, row, with_properties
from linkstudio.progress import Progress

_USUAL_INTERVAL = sys.getswitchinterval()
_threads: set[threading.Thread] = set()


class _Cancelled(Exception):
    pass


def _tidy() -> None:
    """While any work runs, the collector is off: it would destroy Qt's objects on the wrong thread."""
    _threads.difference_update([thread for thread in _threads if not thread.is_alive()])
    if _threads:
        gc.collect(0)
        QTimer.singleShot(250, _tidy)
    else:
        gc.enable()
        sys.setswitchinterval(_USUAL_INTERVAL)


def finish_all() -> None:
    """Wait for cancelled work to stop, so that it can remove what it had half written."""
    for thread in list(_threads):
        thread.join(10)


class Job(QWidget):
    """A progress bar with a Cancel button, seen only while work runs. New work replaces the old."""

    partial = Signal(object)
    done = Signal(object)
    failed = Signal(str)
    stopped = Signal()  # by the user

    def __init__(self) -> None:
        super().__init__()
        self._bar = with_properties(QProgressBar(textVisible=False), maximum=1000)
        self.setLayout(row(self._bar, button("Cancel", self._stop)))
        self._news: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._cancel = threading.Event()
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._listen)
        self.hide()

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    @property
    def age(self) -> float:
        return time.monotonic() - self._started

    def start(self, work: Callable[[Progress], Any]) -> None:
        self.cancel()
        news, cancel = self._news, self._cancel = queue.SimpleQueue[tuple[str, Any]](), threading.Event()

        def progress(fraction: float, partial: Any = None) -> None:
            if cancel.is_set():
                raise _Cancelled
            news.put(("progress", (fraction, partial)))

        def run() -> None:
            try:
                news.put(("done", work(progress)))
            except _Cancelled:
                pass
            except Exception as error:
                news.put(("error", error))

        if not _threads:
            gc.disable()
            sys.setswitchinterval(2e-4)
            QTimer.singleShot(250, _tidy)
        _threads.add(thread := threading.Thread(target=run, daemon=True))
        thread.start()
        self._bar.setValue(0)
        self._started = time.monotonic()
        self._timer.start()

    def cancel(self) -> None:
        self._cancel.set()
        self._timer.stop()
        self.hide()

    def _stop(self) -> None:
        self.cancel()
        self.stopped.emit()

    def _listen(self) -> None:
        self.setVisible(self.age > 0.3)  # quick work never flashes the bar
        latest = None
        while not self._news.empty():
            kind, value = self._news.get()
            if kind == "progress":
                self._bar.setValue(round(1000 * value[0]))
                latest = latest if value[1] is None else value[1]
                continue
            self.cancel()
            if kind == "done":
                self.done.emit(value)
            elif isinstance(value, LinkStudioError):
                self.failed.emit(str(value))
            else:
                raise value
            return
        if latest is not None:
            self.partial.emit(latest)

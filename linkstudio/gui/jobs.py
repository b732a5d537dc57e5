"""The one way in which long work runs: on a thread, with progress and cancel, while the window stays live."""

import functools
import gc
import queue
import sys
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.gui.widgets import button, row, with_properties
from linkstudio.progress import Progress

_QUICK = 0.3  # seconds; work that takes less never flashes the bar
_BAR_STEPS = 1000
_LISTEN_EVERY = 5  # milliseconds
_COLLECT_EVERY = 250  # milliseconds
_LONGEST_WAIT = 10  # seconds, for a thread to stop when the window closes
_USUAL_SWITCH = sys.getswitchinterval()
_BUSY_SWITCH = 2e-4  # seconds; the window waits so long for the interpreter after each call into Qt
_threads: set[threading.Thread] = set()


class _Cancelled(Exception):
    pass


class _Progressed(NamedTuple):
    fraction: float
    partial: object


class _Finished(NamedTuple):
    result: object


_News = _Progressed | _Finished | Exception  # what a thread tells its job


def _do(work: Callable[[Progress], object], news: queue.SimpleQueue[_News], cancelled: threading.Event) -> None:
    """On the thread. Cancelled work stops when it next reports its progress."""

    def progress(fraction: float, partial: object = None) -> None:
        if cancelled.is_set():
            raise _Cancelled
        news.put(_Progressed(fraction, partial))

    try:
        news.put(_Finished(work(progress)))
    except _Cancelled:
        pass
    except Exception as error:
        news.put(error)


def start_thread(run: Callable[[], None]) -> None:
    """While any work runs, the collector is off: it would destroy Qt's objects on the wrong thread."""
    if not _threads:
        gc.disable()
        sys.setswitchinterval(_BUSY_SWITCH)
        QTimer.singleShot(_COLLECT_EVERY, _collect_garbage)
    thread = threading.Thread(target=run, daemon=True)
    _threads.add(thread)
    thread.start()


def _collect_garbage() -> None:
    """On the window's thread, until the last work has ended."""
    _threads.difference_update([thread for thread in _threads if not thread.is_alive()])
    if _threads:
        gc.collect(0)
        QTimer.singleShot(_COLLECT_EVERY, _collect_garbage)
    else:
        gc.enable()
        sys.setswitchinterval(_USUAL_SWITCH)


def finish_all() -> None:
    """Wait for cancelled work to stop, so that it can remove what it had half written."""
    for thread in list(_threads):
        thread.join(_LONGEST_WAIT)


class Job(QWidget):
    """A progress bar with a Cancel button, seen only while work runs. New work replaces the old."""

    partial = Signal(object)
    done = Signal(object)
    failed = Signal(str)
    stopped = Signal()  # by the user

    def __init__(self, stop_text: str = "Cancel") -> None:
        super().__init__()
        self._bar = with_properties(QProgressBar(textVisible=False), maximum=_BAR_STEPS)
        self._button = button(stop_text, self._stop)
        self.setLayout(row(self._bar, self._button))
        self._news: queue.SimpleQueue[_News] = queue.SimpleQueue()
        self._cancelled = threading.Event()
        self._started = 0.0
        self.is_unseen = False  # for work that the user does not wait for
        self._timer = QTimer(self, interval=_LISTEN_EVERY)
        self._timer.timeout.connect(self._listen)
        self.hide()

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    @property
    def age(self) -> float:
        """Seconds since the work began."""
        return time.monotonic() - self._started

    def start(self, work: Callable[[Progress], object]) -> None:
        self.cancel()
        self._news = queue.SimpleQueue()  # the old work keeps the old queue, which nobody reads
        self._cancelled = threading.Event()
        start_thread(functools.partial(_do, work, self._news, self._cancelled))
        self._bar.setValue(0)
        self._started = time.monotonic()
        self._timer.start()

    def cancel(self) -> None:
        self._cancelled.set()
        self._timer.stop()
        parent = self.parentWidget()
        if parent and self._button.hasFocus():  # or else it would pass on to some field
            parent.setFocus()
        self.hide()

    def _stop(self) -> None:
        self.cancel()
        self.stopped.emit()

    def _listen(self) -> None:
        """Of the partial results that have come, only the latest is passed on."""
        self.setVisible(self.age > _QUICK and not self.is_unseen)
        latest = None
        while not self._news.empty():
            news = self._news.get()
            if not isinstance(news, _Progressed):
                self._end(news)
                return
            self._bar.setValue(round(_BAR_STEPS * news.fraction))
            if news.partial is not None:
                latest = news.partial
        if latest is not None:
            self.partial.emit(latest)

    def _end(self, news: _Finished | Exception) -> None:
        self.cancel()
        if isinstance(news, _Finished):
            self.done.emit(news.result)
        elif isinstance(news, LinkStudioError):
            self.failed.emit(str(news))
        else:
            raise news

"""The longest that each action keeps the window from its event loop, in the main thread's processor time.

The window is started as a user starts it, in a process of its own, so that first imports count.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog

NOTICED = 0.1  # seconds
READING = 1.0  # seconds between the first paint and the first action, at least
LONGEST_JOB = 2.0  # seconds for which an action's background work is followed
PANEL_EXAMPLES = ("crank-rocker", "stephenson", "lid", "cam")


class Stopwatch:
    """Ticks whenever the event loop runs, and dismisses any question that waits for an answer."""

    def __init__(self, window):
        self.window = window
        self.last = self.longest = 0.0
        self.timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self.tick)
        self.timer.start()

    def tick(self):
        now = time.thread_time()
        self.longest, self.last = max(self.longest, now - self.last), now
        if isinstance(dialog := QApplication.activeModalWidget(), QDialog):
            dialog.reject()

    def hold(self, action):
        """Until the work that it starts is done and shown."""
        from linkstudio.gui.jobs import Job

        self.last, self.longest = time.thread_time(), 0.0
        action()
        end = time.monotonic() + LONGEST_JOB
        wait(0.02)
        while time.monotonic() < end and any(job.running for job in self.window.findChildren(Job)):
            wait(0.05)
        wait(0.01)
        self.tick()
        return self.longest


def wait(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def rest():
    """Until the imports that follow the start are done."""
    wait(READING)
    while threading.active_count() > 1:
        wait(0.1)


def actions(window):
    """The kind, the name and the doing of each. What runs between two of them is not timed."""
    import linkstudio
    from linkstudio.gui.panel_table import DOCKS

    def begin_with(example):
        window.dialogs.close_all()
        window.document.history.setClean()
        window.files.open_example(example)
        window.playback.pause()
        wait(0.01)

    for name in window.commands.names():
        if name != "quit":
            begin_with("crank-rocker")
            command = window.commands[name]
            was_checked = command.isChecked()
            yield "command", name, command.trigger
            command.setChecked(was_checked)
    window.commands["reset_layout"].trigger()
    for name in linkstudio.examples():
        begin_with("crank-rocker")
        yield "example", name, partial(window.files.open_example, name)
    for example in PANEL_EXAMPLES:
        begin_with(example)
        for name in DOCKS:
            yield "panel", f"{name} of {example}", partial(window.docks.show, name)
            window.docks.arrangement.close(name)


def time_every_action():
    """In place of the application's event loop."""
    (window,) = (each for each in QApplication.topLevelWidgets() if hasattr(each, "docks"))
    rest()
    stopwatch = Stopwatch(window)
    for kind, name, action in actions(window):
        print(json.dumps([kind, name, stopwatch.hold(action)]), flush=True)
    os._exit(0)


def measure():
    with tempfile.TemporaryDirectory() as folder:
        homes = os.environ | {"XDG_CONFIG_HOME": folder, "XDG_DATA_HOME": folder}
        lines = subprocess.check_output([sys.executable, "-m", __name__], env=homes, stderr=subprocess.DEVNULL)
    holds = sorted(map(json.loads, lines.splitlines()), key=lambda hold: -hold[2])
    for kind in ("command", "example", "panel"):
        times = [seconds for each, _, seconds in holds if each == kind]
        figure = f"median {times[len(times) // 2]:.3f} s, {sum(each > NOTICED for each in times)} over {NOTICED} s"
        yield f"the window is held, by each of {len(times)} {kind}s", figure, ""
    for kind, name, seconds in holds:
        if seconds > NOTICED:
            yield f"the window is held by the {kind} {name}", f"{seconds:.3f} s", ""


if __name__ == "__main__":
    from linkstudio.cli import main

    QApplication.exec = staticmethod(time_every_action)
    main([])

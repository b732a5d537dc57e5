"""An idle window's processor time, and resident memory over long use. This needs Linux, and takes ten minutes."""

import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QSettings, QTimer

import linkstudio
from linkstudio.render.startup import start
from tests.gui.user import User


def resident():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def run_for(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def edit_and_undo(application, user, count):
    for i in range(count):
        user.document.edit("Edit", lambda design, i=i: linkstudio.set_length(design, "O", "A", 20 + i % 7))
        application.processEvents()
    for _ in range(count):
        user.do("undo")
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def measure():
    application = start()
    with tempfile.TemporaryDirectory() as folder:
        user = User(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        user.open(linkstudio.example("crank-rocker"))
        run_for(2)
        used = time.process_time()
        run_for(10)
        yield "processor time of an idle window in 10 s", f"{(time.process_time() - used) * 1e3:.1f} ms", "none"
        user.do("play")
        run_for(10)
        before = resident()
        run_for(600)
        yield "memory over ten minutes of animation", f"{before:.1f} MB, then {resident():.1f} MB", "flat"
        user.do("play")
        sizes = []
        for count in (20, 1000, 1000):
            edit_and_undo(application, user, count)
            sizes.append(f"{resident():.1f} MB")
        yield "memory over 1,000 edits and undos, twice", ", then ".join(sizes), "flat"
        user.leave()

"""A drag frame and the start, each beside bare pyqtgraph; and the window's memory."""

import itertools
import os
import subprocess
import sys
import tempfile
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication, QDockWidget

import linkstudio
from linkstudio.render.startup import start
from tests.analysis.forces.test_forces import loaded
from tests.benchmarks.timing import side_by_side, slower
from tests.gui.user import User, mouse
from tests.linkages import build, walker

FIRST_PAINT = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
def leave():
    QApplication.processEvents(); QApplication.processEvents()
    if os.path.exists("/proc/self/statm"): print(int(open("/proc/self/statm").read().split()[1]) * 4096, flush=True)
    os._exit(0)
"""
OURS = FIRST_PAINT + "QApplication.exec = staticmethod(leave)\nfrom linkstudio.cli import main\nmain([])"
BARE = (
    FIRST_PAINT
    + """import pyqtgraph as pg
application, view = pg.mkQApp(), pg.GraphicsLayoutWidget(size=(1366, 740))
for i in range(6): view.addPlot(i // 2, i % 2)
view.show(); leave()"""
)


def bare_frame(application, size):
    """Six plots as large as the IO panel's, with pyqtgraph's defaults, each given 360 new points."""
    import pyqtgraph as pg

    view = pg.GraphicsLayoutWidget(size=(size.width(), size.height()))
    curves, x, count = (
        [view.addPlot(i // 2, i % 2).plot() for i in range(6)],
        np.linspace(-3, 3, 360),
        itertools.count(),
    )
    view.show()

    def frame(view=view):
        for curve in curves:
            curve.setData(x, np.sin(x + next(count) / 60))
        application.processEvents()
        application.processEvents()

    return frame


def dragged_designs():
    """Each with its name, the point that is dragged, and whether its forces are shown."""
    example = linkstudio.example
    yield "a crank-rocker", example("crank-rocker"), "B", False
    yield "a triple rocker", example("triple-rocker"), "B", False
    yield "the Assur group", example("assur"), "B", False
    yield "a 200-link walker", replace(walker(33), traces=("F0",)), "F0", False
    yield "a geared five-bar", example("geared-five-bar"), "C", False
    yield "a six-bar with its forces shown", loaded(example("watt")), "B", True


def drag_frame(application, user, design, point="B"):
    user.open(design)
    origin, count = user.canvas.scene.points[point], itertools.count()
    mouse(user.canvas, "press", origin)
    application.processEvents()

    def frame():
        before = user.design
        mouse(user.canvas, "move", origin + 12 * np.exp(0.1j * next(count)), True, Qt.KeyboardModifier.ControlModifier)
        application.processEvents()
        application.processEvents()
        assert user.document.dragging and user.design is not before

    return frame


def drag_cost(application, user, bare, design, point, with_forces):
    """In the layout that the window has at first."""
    user.document.options.switch("forces", with_forces)
    times = side_by_side(drag_frame(application, user, design, point), bare, rounds=126)  # twice round
    mouse(user.canvas, "release", 0j)
    user.document.options.switch("forces", False)
    return slower(*times)


def open_values_and_plots(user):
    """The table of values above the Motion panel's three plots."""
    panels = [user.panel(name) for name in ("values", "motion")]
    docks = [user.window.docks[name] for name in ("values", "motion")]
    size = docks[1].size()
    for dock in docks:
        user.window.removeDockWidget(dock)
    for dock in user.window.findChildren(QDockWidget):
        if user.window.dockWidgetArea(dock) == Qt.DockWidgetArea.RightDockWidgetArea:
            dock.hide()
    for dock in docks:
        user.window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock, Qt.Orientation.Vertical)
        dock.show()
    user.window.resizeDocks(docks, [size.height() // 2] * 2, Qt.Orientation.Vertical)
    QApplication.processEvents()
    assert all(panel.active and panel.isVisible() for panel in panels)


def large_sketch():
    """A crank and a row of 100 dyads."""
    points, links = {"O": 0, "P0": 0.3 + 1j}, {"ground": ["O"], "crank": ["O", "P0"]}
    for i in range(1, 101):
        points |= {f"G{i}": 4 * i, f"P{i}": 4 * i + 0.5 + 0.1 * np.sin(i) + 3j}
        links |= {f"bar{i}": [f"P{i - 1}", f"P{i}"], f"rocker{i}": [f"G{i}", f"P{i}"]}
        links["ground"].append(f"G{i}")
    return build(points, links)


def snapping_cost(application, user):
    user.open(large_sketch())
    user.canvas.zoom(15, user.canvas.scene.points["P50"])
    origin, count = user.canvas.scene.points["P50"], itertools.count()
    mouse(user.canvas, "press", origin)

    def frame(relations):
        user.document.options.switch("relations", relations)
        mouse(user.canvas, "move", origin + 12 * np.exp(0.1j * next(count)), True)
        application.processEvents()

    times = side_by_side(lambda: frame(True), lambda: frame(False), rounds=60)
    mouse(user.canvas, "release", origin)
    return slower(*times)


def values_cost(application, user, bare):
    user.open(linkstudio.example("crank-rocker"))
    user.document.options.switch("relations", True)
    open_values_and_plots(user)
    times = side_by_side(drag_frame(application, user, linkstudio.example("crank-rocker")), bare, rounds=100)
    mouse(user.canvas, "release", 0j)
    return slower(*times)


def measure():
    application = start()
    with tempfile.TemporaryDirectory() as folder:
        user = User(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        user.open(linkstudio.example("crank-rocker"))
        user.do("reset_layout")  # for the size that the window has now
        bare = bare_frame(application, user.panel("io").view.size())
        for name, *drag in dragged_designs():
            yield f"a drag frame of {name}, beside six bare curves", drag_cost(application, user, bare, *drag), ""
        yield (
            "a drag frame of 200 links that snaps to them, beside one that does not",
            snapping_cost(application, user),
            "at most 1.1×",
        )
        yield "a drag frame with the values and three plots", values_cost(application, user, bare), "at most 1×"
        user.leave()
        homes = os.environ | {"XDG_CONFIG_HOME": folder, "XDG_DATA_HOME": folder}
        ours, theirs = (
            lambda code=code: subprocess.check_output(
                [sys.executable, "-c", code], env=homes, stderr=subprocess.DEVNULL
            )
            for code in (OURS, BARE)
        )
        yield (
            "start to first paint, beside six empty plots",
            slower(*side_by_side(ours, theirs, rounds=7)),
            "at most 1.5×",
        )
        yield "resident memory of the window", f"{int(ours() or 0) / 1e6:.0f} MB", "under 300 MB"

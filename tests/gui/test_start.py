"""The first window is whole, and is painted before anything that it does not show is imported."""

import json
import os
import subprocess
import sys

import pytest

OFF_THE_START = (
    *("scipy", "sympy", "shapely", "ezdxf", "openpyxl", "yaml", "svgelements", "manifold3d", "PIL", "OCP"),
    *("qtawesome", "qtpy", "multiprocessing"),
    *("pyqtgraph.parametertree", "pyqtgraph.imageview", "pyqtgraph.graphicsItems.ROI"),
    "linkstudio.parallel",
    "linkstudio.analysis.circuits",
    "linkstudio.analysis.forces.bodies",
    "linkstudio.analysis.tolerance",
    "linkstudio.analysis.values",
    "linkstudio.exports.views",
    "linkstudio.fabrication.parts",
    "linkstudio.fabrication.stacking",
    "linkstudio.files.importers.pmks",
    "linkstudio.gui.wizards",
    *(f"linkstudio.synthesis.{kind}" for kind in ("cam", "check", "function", "larger", "motion", "path", "tuner")),
)
FIRST_WINDOW = """
import json, os, sys
from PySide6.QtWidgets import QApplication

def report():
    QApplication.processEvents()
    modules = list(sys.modules)
    from linkstudio.gui.icons import icon
    from linkstudio.gui.window import Window
    import pyqtgraph

    (window,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, Window))
    picture = icon("play-fill").pixmap(32).toImage()
    found = {
        "modules": modules,
        "links": len(window.canvas.scene.design.links),
        "plots": sum(plot.isVisible() for plot in window.docks["io"].panel.view.plots),
        "ink": [picture.pixelColor(at, at).alpha() for at in (1, 16)],
        "put off": [pyqtgraph.PlotWidget.__name__, pyqtgraph.RectROI.__name__, pyqtgraph.GroupBox.__name__],
    }
    print(json.dumps(found), flush=True)
    os._exit(0)

QApplication.exec = staticmethod(report)
from linkstudio.cli import main
main([])
"""


@pytest.fixture(scope="module")
def first_window(tmp_path_factory):
    home = str(tmp_path_factory.mktemp("home"))
    settings = os.environ | {"XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home, "QT_QPA_PLATFORM": "offscreen"}
    return json.loads(subprocess.check_output([sys.executable, "-c", FIRST_WINDOW], env=settings, timeout=60))


def test_what_the_first_window_does_not_show_is_not_imported(first_window):
    assert [name for name in OFF_THE_START if name in first_window["modules"]] == []


def test_the_first_window_has_its_sketch_its_curves_and_its_icons(first_window):
    assert (first_window["links"], first_window["plots"], first_window["ink"]) == (4, 6, [0, 255])


def test_the_parts_of_pyqtgraph_that_were_put_off_are_there_when_asked_for(first_window):
    assert first_window["put off"] == ["PlotWidget", "RectROI", "GroupBox"]

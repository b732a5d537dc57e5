"""A view is declared once, and everything that shows it reads that declaration."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

# The table is read when the window's modules are loaded, so this needs a fresh interpreter.
ADD_A_VIEW = """
import csv
import sys
from pathlib import Path

import numpy as np
import pypdf

import linkstudio
from linkstudio.exports.view import Plots, plotted_view
from linkstudio.exports.view_table import VIEWS
from linkstudio.render.charts.chart import Axis, Chart, Series


def columns(study, steps):
    if not study.movement.circuit.moves:
        raise linkstudio.LinkStudioError("Nothing moves.")
    motion = linkstudio.simulate(study.subject, steps)
    return [("input (deg)", motion.input), ("height of A", motion.position("A")[:, 1])]


def charts(study):
    (_, inputs), (_, heights) = columns(study, 90)
    return [Chart(Axis("input"), Axis("height of A"), [Series(inputs, heights)])]


def markers(moment):
    return [complex(180, moment.pose.points["A"].imag)]


VIEWS["height"] = plotted_view("height", "Pin height", Plots("How high A is", charts, markers), columns, 300)

folder = Path(sys.argv[1])
design = linkstudio.example("crank-rocker")
linkstudio.export(design, folder / "height.csv", "height", steps=4)
rows = list(csv.DictReader((folder / "height.csv").read_text().splitlines()))
crank = design.at["A"] - design.at["O"]
wanted = [(design.at["O"] + crank * 1j**quarter).imag for quarter in range(4)]
assert np.allclose([float(row["height of A"]) for row in rows], wanted)
assert "PySide6" not in sys.modules

linkstudio.export(design, folder / "height.svg", "height")
assert "height of A" in (folder / "height.svg").read_text()
linkstudio.export(design, folder / "report.pdf", "report")
report = " ".join(page.extract_text() for page in pypdf.PdfReader(folder / "report.pdf").pages)
assert "Pin height" in " ".join(report.split())

from PySide6.QtCore import QSettings

from tests.gui.user import User

user = User(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
panel = user.panel("height")
assert panel.notice.text() == "Nothing moves."
user.open(design)
(plot,) = panel.view.plots
assert np.isclose(np.ptp(plot.chart.series[0].y), 2 * abs(crank), rtol=1e-2)
assert plot.marker.isVisible()
user.leave()
"""


def test_one_entry_gives_a_plotted_view_its_table_picture_report_and_panel(tmp_path):
    run = subprocess.run([sys.executable, "-c", ADD_A_VIEW, str(tmp_path)], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr

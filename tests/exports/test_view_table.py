"""A view is declared once, and everything that shows it reads that declaration."""

import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from linkstudio import Design, LinkStudioError, example
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of

ROOT = Path(__file__).parents[2]

# The table is read when the window's modules are loaded, so this needs a fresh interpreter.
ADD_A_VIEW = """
import csv
import sys
from pathlib import Path

import numpy as np
import pypdf

import linkstudio
from linkstudio.exports.plotted_table import PLOTTED_VIEWS
from linkstudio.exports.view import Plots, plotted_view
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


PLOTTED_VIEWS.append(plotted_view("height", "Pin height", Plots("How high A is", charts, markers), columns, 300))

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
assert plot.marker is not None
user.leave()
"""


def test_one_entry_gives_a_plotted_view_its_table_picture_report_and_panel(tmp_path):
    run = subprocess.run([sys.executable, "-c", ADD_A_VIEW, str(tmp_path)], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.fixture
def view_of_the_map():
    (code,) = re.findall(r"^```py\n(.*?)^```", (ROOT / "docs" / "contributing.md").read_text("utf-8"), re.M | re.S)
    names = {}
    exec(code, names)
    return names["VIEW"]


@pytest.mark.parametrize("name", ["crank-rocker", "spherical"])
def test_the_view_in_the_map_of_the_code_works_as_written(view_of_the_map, name):
    study = study_of(example(name))
    (chart,) = view_of_the_map.plots.charts(study)
    assert abs(chart.series[0].y[180]) == pytest.approx(180, abs=1)
    (marker,) = view_of_the_map.plots.markers(Moment(study, 1.0))
    assert abs(marker.imag) == pytest.approx(57.2958)
    with pytest.raises(LinkStudioError, match="Nothing moves"):
        view_of_the_map.plots.charts(study_of(Design()))


def test_a_plotted_view_cannot_displace_a_panel(view_of_the_map, monkeypatch):
    from linkstudio.gui import panel_table

    monkeypatch.setattr(panel_table, "PLOTTED_VIEWS", [replace(view_of_the_map, name="coupler")])
    with pytest.raises(ValueError, match="'coupler' needs another name"):
        panel_table._plotted_panels()

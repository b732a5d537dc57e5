"""A cam and a linkage in one sketch, compared with their tolerances."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import linkstudio
from linkstudio.analysis.measures.quantities import PlotChoice
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.quantities import LinkAngle, PointMotion
from linkstudio.analysis.study import study_of
from linkstudio.analysis.tolerance.stretch import stretch_of
from linkstudio.errors import DesignError
from linkstudio.exports import report
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.view_table import VIEWS
from linkstudio.fabrication.stacking.cures import _needs_full_turn
from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.charts.readouts import extremes
from linkstudio.render.options import Options
from tests.gui.test_tolerance import settled

CRANKS = linkstudio.Design(
    points={"O": (0, 0), "A": (10, 0), "P": (100, 0), "B": (100, 20)},
    links={"ground": ("O", "P"), "short": ("O", "A"), "long": ("P", "B")},
    drives=(linkstudio.Drive(link="short"), linkstudio.Drive(link="long")),
    tolerances=linkstudio.Tolerances(0.1),
)
XS = (PointMotion("A", "x"), PointMotion("B", "x"))


def test_a_constant_offset_is_no_motion():
    """B x = P x + r cos θ: between 300° and 30° it moves by r / 2, wherever P is. Play counts in both poses."""
    for clearance in (0, 0.04):
        design = replace(CRANKS, tolerances=linkstudio.Tolerances(0.1, clearance=clearance))
        whole = linkstudio.tolerance(design, measure="B x").variation
        moves = stretch_of(study_of(design), whole, 300, 30).moves
        assert moves.exact == pytest.approx(10)
        assert moves.steady == pytest.approx(10.05)
        assert moves.worst_case == pytest.approx(10.05 + clearance, abs=1e-3)
    with pytest.raises(DesignError, match="empty"):
        stretch_of(study_of(design), whole, 30, 30)


def test_the_panel_judges_a_range_and_shows_a_ghost(user):
    user.open(CRANKS)
    panel = user.panel("tolerance")
    user.pick(panel.builds, 0)
    settled(user, panel)
    user.pick(panel.subject, "A x")
    user.fill(panel.ends[0], "60")
    user.fill(panel.ends[1], "90")
    user.do("freeze")
    user.wait(lambda: panel.found.frozen and panel.found.analysis.stretch, 20)
    assert "off by 0.15 mm at worst" in panel.headline.text()
    assert "moves by 5 mm if exact, 5.05 mm at worst" in panel.headline.text()
    assert "dashed" in [series.style for series in panel.view.plots[0].chart.series]
    assert panel.subject.itemText(0) == "short machine: points"


def test_the_plot_has_bands_and_colours_for_each_machine_and_zooms_as_one(user):
    user.open(CRANKS)
    panel = user.panel("plot")
    button = panel.plots.ys
    button.menu().popup(button.pos())
    for each in (*XS, PointMotion("B", "x", 1), PointMotion("A", "x", 1)):
        button.tree.scrollToItem(button.lines[each])
        place = button.tree.visualItemRect(button.lines[each]).center()
        QTest.mouseClick(button.tree.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert button.menu().isVisible()
    button.menu().close()
    panel.bands.click()
    user.wait(lambda: panel.found, 20)
    crank = np.radians(panel.plots.curves.values(LinkAngle("short")))
    assert panel.found[XS[1]].worst_case == pytest.approx(0.1 + 0.1 * abs(np.sin(crank)), abs=1e-6)
    upper, lower = panel.plots.view.plots
    assert {area.colour for area in upper.chart.areas} == {series.colour for series in upper.chart.series}
    assert [each.colour for each in upper.chart.series] == [each.colour for each in lower.chart.series][::-1]
    upper.setRange(xRange=(10, 50), padding=0)
    upper.sigRangeChangedManually.emit([True, True])
    assert lower.viewRange()[0] == pytest.approx([10, 50])


def test_the_report_has_every_machines_tolerances_and_the_users_plot(qapp, monkeypatch):
    titles = []
    monkeypatch.setattr(report, "section", lambda title, blocks: titles.append(title if blocks else "") or blocks)
    options = Options(plot=PlotChoice(ys=XS), plot_bands=True)
    request = Request(moment=Moment(study_of(CRANKS)), options=options, settings=Settings(), title="")
    report.report(request, [])
    assert {"Tolerances of machine 1", "Tolerances of machine 2", "Your plot"} <= set(titles)
    judged = [report.tolerance.of_machine(request, [link]) for link in ("short", "long")]
    assert [report.tolerance._analysis(each).variation.machine.links for each in judged] == [{"short"}, {"long"}]
    assert dict(VIEWS["plot"].chosen_columns(request, 4))["worst case of A x (mm)"] == pytest.approx([0.2, 0.1] * 2)


def test_the_report_words_a_task():
    task = {"steps": [{"degrees": 140.0, "to": 36.0}, {"degrees": 220}], "limits": [{"at_most": 1 / 3}]}
    assert list(report._task_lines(task)) == [
        "Step 1: move to 36 in 140°, cycloidal",
        "Step 2: dwell for 220°",
        "Limits: (at most 0.33333)",
    ]


def test_noise_is_not_written_as_an_extreme(qapp):
    chart = Chart(Axis("x"), Axis("y"), [Series([0, 1, 2, 3], [0, 36, 0, -0.00025])])
    assert [each.y for each in extremes(chart)] == [36, 0]


def test_a_cams_steps_go_to_a_compact_six_bar(user):
    cam = user.panel("cam_wizard")
    steps = cam.task()["steps"]
    cam.linkage.click()
    wizard = user.panel("function_wizard")
    task = wizard.task()
    assert (task["functions"][0]["steps"], task["architecture"], task["links"]) == (steps, "RRRP", 6)
    assert task["max_size"] == 6 * 20
    assert wizard.limits.crank.isChecked()
    assert _needs_full_turn(task)
    user.pick(wizard.editors[0].source, "formula")
    assert not wizard.limits.crank.isChecked()
    assert "max_size" not in wizard.task()
    assert not _needs_full_turn(wizard.task())

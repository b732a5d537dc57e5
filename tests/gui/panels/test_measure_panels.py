"""Measuring, plotting and freezing, with mouse and keyboard."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

import linkstudio
from linkstudio.analysis.measures.own import measured
from linkstudio.model.edits import Part, rename
from tests.linkages import four_bar

SHIFT = Qt.KeyboardModifier.ShiftModifier


def cells(panel, name):
    return next(
        row.cells[1:] for table in panel.machines[0].tables.tables for row in table.rows if row.cells[0] == name
    )


def choose(button, *path):
    button.menu().aboutToShow.emit()
    (line,) = (line for line in button.lines.values() if line.text(0) == path[-1])
    assert len(path) == 1 or line.parent().text(0) == path[-2]
    button.tree.itemClicked.emit(line, 0)


def test_draw_a_whitworth_shaper_and_drag_it_to_a_time_ratio_of_2(user):
    """The ratio is 2 when the pivots are half a crank apart."""
    user.canvas.look(user.canvas.camera.fitting(np.array([-110 - 80j, 110 + 80j]), 600, 600))
    user.do("ground")
    user.click(0, -30j)
    user.do("link")
    user.click("B", 40 - 20j)
    user.keys("~")
    user.click("A", 60 - 30j, -80)
    user.keys("~")
    user.do("slider")
    user.click("C", user.design.at["D"] * 0.4)
    user.click("E", -100)
    user.do("drive")
    user.click("B")
    panel = user.panel("measures")
    user.do("select")
    way = list(user.design.slides)[-1]
    assert float(cells(panel, way)[1]) > 2.5

    user.drag("B", -25j, -20j)
    assert user.design.distance("B", "C") == pytest.approx(2 * user.design.distance("A", "B"))
    stroke, ratio = cells(panel, way)
    assert ratio == "2.000"
    assert stroke == f"{2 * user.design.distance('A', 'D'):.2f} mm"
    classes = {row.joint: row.mobility_class for row in user.panel("mobility").table.rows}
    assert [classes[joint] for joint in "ABDE"] == ["crank", "crank", "crank", "rocker"]


def test_measures_are_added_by_clicking_stay_live_and_come_back_with_undo(user):
    user.open(four_bar(20, 50, 50, 40, angle=0, tracer=2))
    panel = user.panel("measures")
    at = user.design.at
    user.press(panel, "Add a Measure")
    user.click("A", "G")
    user.click((at["A"] + at["B"]) / 2, (at["G"] + at["B"]) / 2)
    user.click("B", at["B"] + 25)
    user.click("O")
    user.drag("G", keys=SHIFT)
    user.click("B")
    user.click(10 + 80.2j, 70 + 80.2j)
    assert list(user.design.measures) == ["distance A–G", "angle A–B–G", "y B", "angle B–G–O", "straightness C"]
    assert [label.text() for label in panel.own[0].numbers] == ["20.00 mm", "20.00 mm", "60.00 mm"]
    assert panel.own[1].numbers[2].text() == f"{2 * math.degrees(math.asin(0.6)):.2f}°"
    assert measured(user.document.study)["straightness C"].strip.length == pytest.approx(60, abs=0.5)

    user.fill(panel.own[0].field, "reach")
    user.do("select")
    user.drag("G", 45, 50)
    assert panel.own[0].numbers[2].text() == "70.00 mm"

    before = user.design
    said = []
    user.document.refused.connect(said.append)
    user.document.select([Part("point", "C")])
    user.do("delete")
    assert "straightness C" in said[-1]
    user.do("undo")
    assert user.design == before
    panel.own[0].remove.click()
    assert "reach" not in user.design.measures
    assert len(said) == 1


def test_any_quantities_share_a_chart_by_unit_and_a_ghost_outlasts_a_redrawing(user):
    user.open(four_bar(20, 60, 50, 70))
    plots = user.panel("plot").plots
    choose(plots.ys, "Points", "A", "A y")
    choose(plots.ys, "Links", "rocker", "rocker angle")
    choose(plots.ys, "Points", "A", "A x")
    lengths, angles = (plot.chart for plot in plots.view.plots)
    assert (lengths.x.label, lengths.y.label, angles.y.label) == ("crank angle (°)", "length (mm)", "rocker angle (°)")
    height = lengths.series[0]
    assert height.y == pytest.approx(20 * np.sin(np.radians(height.x)), nan_ok=True)

    choose(plots.x_button, "time")
    user.do("freeze")
    user.document.move_to(math.radians(50))  # the crank stands upright
    user.drag("A", 25j, 30j)
    now, _, frozen, *_ = plots.view.plots[0].chart.series
    assert frozen.style == "dashed"
    assert np.array(now.y) == pytest.approx(1.5 * np.array(frozen.y), abs=1e-6)
    motion = user.panel("motion").view.plots[0].chart
    assert [series.style for series in motion.series] == ["line", "line", "dashed", "dashed"]
    user.press(user.panel("plot"), "Freeze")
    assert len(plots.view.plots[0].chart.series) == 2


def test_the_io_panel_plots_chosen_joints_of_a_six_bar(user):
    user.open(linkstudio.example("quick-return"))
    panel = user.panel("io")
    assert len(panel.joints.curves.charts) == 6
    offers = [offer.title for offer in panel._offers().values()]
    choose(panel.joints.x_button, offers[0])
    assert panel.joints.view.plots[0].chart.x.label.startswith(offers[0])


def test_a_plot_is_exported_as_a_table(tmp_path):
    file = tmp_path / "plot.csv"
    linkstudio.export(four_bar(), file, "plot", plot=["A x", "A speed"], against="crank angle", steps=12)
    headers, *rows = csv.reader(file.open())
    assert headers == ["x: crank angle (deg)", "y: A x (mm)", "y: A speed (mm/s)"]
    angle, x, speed = np.array(rows, float).T
    assert x == pytest.approx(2 * np.cos(np.radians(angle)))
    assert speed == pytest.approx(2 * math.pi / 3)
    with pytest.raises(linkstudio.DesignError, match="'rocker angle'"):
        linkstudio.export(four_bar(), file, "plot", plot=["roker angle"])


def test_the_angle_between_links_is_that_of_their_textbook_directions_until_it_is_flipped(user):
    design = four_bar(20, 60, 50, 70, angle=60)
    user.open(replace(design, links={**design.links, "rocker": ("B", "G")}))
    panel = user.panel("measures")
    at = user.design.at
    user.do("measure")
    user.click((at["O"] + at["A"]) / 2, (at["G"] + at["B"]) / 2)
    between = np.angle(at["B"] - at["G"], deg=True) - 60
    assert panel.own[0].numbers[0].text() == f"{between:.2f}°"
    panel.own[0].flip.click()
    assert panel.own[0].numbers[0].text() == f"{180 - between:.2f}°"


def test_a_plotted_part_stays_plotted_under_a_new_name_and_after_undo(user):
    user.open(four_bar(20, 60, 50, 70))
    plots = user.panel("plot").plots
    choose(plots.ys, "Links", "rocker", "rocker angle")
    user.document.edit("Rename", lambda design: rename(design, Part("link", "rocker"), "lever"))
    assert plots.view.plots[-1].chart.y.label == "lever angle (°)"
    user.do("undo")
    assert plots.view.plots[-1].chart.y.label == "rocker angle (°)"

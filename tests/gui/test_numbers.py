"""Reading and typing numbers in the window."""

import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from linkstudio.model.arrange import transform
from linkstudio.model.edits import Part
from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.charts.readouts import extremes, readout
from tests.analysis.test_values import homework
from tests.gui.user import mouse
from tests.linkages import polar


def on_show(sheet, name):
    """The texts of the first line with this name."""
    line = sheet.findItems(name, Qt.MatchFlag.MatchExactly)[0].row()
    return [item.text() for across in range(1, sheet.columnCount()) if (item := sheet.item(line, across))]


def test_the_homework_four_bar_from_an_empty_window(user):
    user.keys("l")
    user.click(0j)
    user.keys("4 cm<60 deg\n")
    user.click(120 + 70j, 100 + 0j)
    user.keys("~")
    first, pin, elbow, last = user.design.points
    crank, coupler, rocker = (link for link in user.design.links if link != "ground")
    user.keys("g")
    user.click(first, last)
    user.keys("d")
    user.click(first)
    user.keys("t")
    user.click((user.design.at[pin] + user.design.at[elbow]) / 2)
    (tracer,) = user.design.traces
    user.keys("v")
    inspector = user.panel("inspector")

    def type_in(**texts):
        for name, text in texts.items():
            user.fill(inspector.form.fields[name], text)

    user.keys("~")
    type_in(**{f"{first}–{last}": "100", f"{pin}–{elbow}": "120", f"{elbow}–{last}": "80"})
    type_in(Speed="25 rad/s", Acceleration="15 rad/s^2")
    user.click(tracer)
    type_in(Distance="50", Angle="30")
    user.fill(user.window.play_bar.field, "40")

    values = user.panel("values")
    user.pick(values.rates, "rad")
    assert on_show(values.sheet, crank) == ["40", "25", "15"]
    assert on_show(values.sheet, rocker) == ["57.325", "6.998", "470.13"]
    angle, omega, _ = (float(text.replace("−", "-")) for text in on_show(values.sheet, coupler))
    velocity = 25j * polar(40, 40) + 1j * omega * polar(50, angle + 30)
    assert float(on_show(values.sheet, tracer)[2]) == pytest.approx(abs(velocity), rel=1e-4)


def test_the_values_copy_to_a_spreadsheet(user):
    user.open(homework())
    values = user.panel("values")
    user.pick(values.rates, "rad")
    user.press(values, "Copy")
    headings, crank = (line.split("\t") for line in QApplication.clipboard().text().splitlines()[:2])
    assert headings == ["Link", "angle (deg)", "ω (rad/s)", "α (rad/s^2)"]
    assert crank == ["link crank", "40", "25", "0"]
    values.sheet.item(3, 3).setSelected(True)
    QTest.keyClick(values.sheet, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().startswith("6.9979")


def test_the_inspector_has_textbook_angles_and_names_a_wrong_unit(user):
    user.open(homework())
    inspector = user.panel("inspector")
    user.document.select([Part("link", "crank")])
    assert inspector.form.fields["Angle"].text() == "40"
    user.fill(inspector.form.fields["Angle"], "pi/2 rad")
    assert user.design.at["A"] == pytest.approx(40j)
    user.fill(inspector.form.fields["Angle"], "2 in")
    assert "Angle is an angle, but in is the unit of a length" in user.canvas.notice.text()


def test_a_plot_reads_out_and_marks_its_extremes(user):
    user.open(homework())
    panel = user.panel("motion")
    user.pick(panel.subject, "link:rocker")
    user.pick(panel.rates, "rad")
    angle, speed, _ = panel.view.plots
    limits = [180 - math.degrees(math.acos((100**2 + 80**2 - reach**2) / (2 * 100 * 80))) for reach in (80, 160)]
    assert [each.y for each in angle.extremes] == pytest.approx(limits, abs=0.01)
    mouse(panel.view.viewport(), "move", user.plot_pixel(panel.view, 1, 40, 6.998))
    assert readout(speed.chart, speed.pointed, speed.width()) == ["6.998 rad/s", "at 40°"]
    assert panel.curves.markers(0.0)[0] == pytest.approx(40 + 57.325j, abs=1e-3)


def test_a_pole_and_a_wrap_are_no_extremes():
    x = np.arange(7.0)
    wrapping = Series(x, np.array([0, 90, 180, np.nan, -180, -90, 0]))
    assert not extremes(Chart(Axis("x"), Axis("y"), [wrapping]))
    pole = Series(x, np.array([1, 0, 1, 2, 5, 50, 1e6]))
    assert [each.y for each in extremes(Chart(Axis("x"), Axis("y", (-1, 10)), [pole]))] == [0]


def test_the_io_curves_have_the_links_own_angles_or_dh_angles(user):
    user.open(transform(homework(), homework().points, 0j, polar(1, 20)))
    panel = user.panel("io")
    assert panel.curves.markers(user.document.moment)[0] == pytest.approx(60 + 77.325j, abs=1e-3)
    user.pick(panel.variables, "dh")
    assert panel.curves.markers(user.document.moment)[0] == pytest.approx(-140 - 57.325j, abs=1e-3)


def test_a_wizard_takes_units_and_points_out_radians(user):
    wizard = user.panel("function_wizard")
    (editor,) = wizard.editors
    for field, text in (
        (editor.expression, "sin(x)"),
        (editor.range[1], "90"),
        (editor.sweeps[0], "1 rad"),
        (wizard.limits.longest, "2 in"),
    ):
        field.setText(text)
    task = wizard.task()
    assert task["functions"][0]["input_sweep"] == pytest.approx(math.degrees(1))
    assert task["link_lengths"][1] == pytest.approx(50.8)
    assert "sin(x°)" in editor.slip.text()
    editor.range[1].setText("90°")
    assert wizard.task()["functions"][0]["range"][1] == pytest.approx(math.pi / 2)
    assert not editor.slip.text()

"""Nothing covers what is to be read, and windows stay on a small screen."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtWidgets import QApplication, QDialog

from linkstudio import Measure
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.gui.widgets import fit_on_screen
from linkstudio.render.charts import readouts
from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.thumbnails import thumbnail
from tests.linkages import four_bar


def test_a_thumbnail_shows_no_measures(qapp):
    designs = (four_bar(), replace(four_bar(), measures={"reach": Measure("distance", ("O", "B"))}))
    plain, measured = (thumbnail(Moment(study_of(each)), QSize(116, 76), 1, False).toImage() for each in designs)
    assert plain == measured


def test_no_line_strikes_through_the_value_of_a_peak(qapp):
    x = np.linspace(0, 200, 2000)
    lines = [Series(x, 50 + 46 * np.sin(x / 12 + shift)) for shift in (0, 0.6, 2)]
    chart = Chart(Axis("x"), Axis("y"), lines)

    def pixels(x, y):
        return np.array(x) + 1j * (100 - np.array(y))

    drawn = [pixels(x, line.y) for line in lines]
    placed = readouts.labels(readouts.extremes(chart), chart, pixels, QRectF(0, 0, 200, 100), drawn)
    boxes = [each.box for each in placed if each.box]
    assert boxes
    assert not any(box.contains(at.real, at.imag) for box in boxes for line in lines for at in pixels(x, line.y))


def test_a_large_dialog_stays_on_the_screen(user):
    user.window.move(-200, -200)
    dialog = QDialog(user.window)
    fit_on_screen(dialog, QSize(5000, 5000))
    assert dialog.screen().availableGeometry().contains(dialog.frameGeometry())


def test_the_traces_details_leave_the_window_as_tall_as_it_was(user):
    user.window.resize(1280, 600)
    user.open(four_bar())
    panel = user.panel("trace")
    user.wait(lambda: panel.trace and panel.trace.answer, 30)
    panel.details.set_open(True)
    QApplication.processEvents()
    assert user.window.height() == 600


def test_the_export_dialog_greys_out_what_does_not_apply(user):
    user.open(four_bar())
    user.do("export")
    dialog = user.window.dialogs.export
    items = map(dialog.views.item, range(dialog.views.count()))
    reasons = {item.text(): item.toolTip() for item in items if item.toolTip()}
    dialog.reject()
    assert list(reasons) == ["Forces", "Synthesis error", "Image space of the motion task"]
    assert "no synthesis task" in reasons["Synthesis error"]

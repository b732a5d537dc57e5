"""Plots can be read, and a plain click on one only looks."""

import itertools

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.view_table import VIEWS
from linkstudio.gui.chart_view import ChartView
from linkstudio.render import painting
from linkstudio.render.charts.chart import Axis, Chart
from linkstudio.render.charts.style import TEXT
from linkstudio.render.figures.writers import image
from linkstudio.render.options import Options
from linkstudio.render.theme import LIGHT
from tests.gui.user import mouse
from tests.linkages import four_bar, slider_crank

CTRL = Qt.KeyboardModifier.ControlModifier
TITLE_EDGE = 16  # an upright title is centred 8 pixels from its ruler's left edge


@pytest.fixture(scope="module")
def view(qapp):
    return ChartView()


@pytest.mark.parametrize("page", [False, True])
@pytest.mark.parametrize("span", [(-25000, 25000), (-3e6, 1e6), (-4e-4, 1e-4), (-1000.0034, -1000.0006), (-1, 1)])
def test_tick_labels_are_true_and_clear_of_the_title_and_each_other(view, span, page):
    view.resize(380, 300)
    view.show()
    view.show_charts([Chart(Axis("x", span), Axis("acceleration", span))], LIGHT)
    picture = QImage(380, 300, QImage.Format.Format_RGB32)
    with QPainter(picture) as painter:
        view.grid.paint_page(painter, 380, 300) if page else view.grab()
        painter.setFont(painting.font(TEXT - 1))
        level, upright = (ruler.generateDrawSpecs(painter)[2] for ruler in view.plots[0].rulers)
    view.hide()
    assert len(level) > 1
    assert [float(words.replace("−", "-")) for *_, words in upright] == pytest.approx(
        view.plots[0].rulers[1].ticks(), rel=1e-12
    )
    assert min(box.left() for box, *_ in upright) >= TITLE_EDGE
    assert not any(a[0].intersects(b[0]) for a, b in itertools.combinations(level, 2))


def test_centrodes_stay_inside_the_reports_drawing(qapp):
    def first_page(centres):
        order = Request(Moment(study_of(four_bar())), Options(centres=centres), Settings(), "Four-bar")
        page = image(VIEWS["report"].pages(order)[0], 1)
        return np.array(page.constBits()).view(np.uint32).reshape(page.height(), page.width())

    rows, columns = np.nonzero(first_page(True) != first_page(False))
    assert len(rows) > 500
    assert np.ptp(rows) <= 450
    assert 60 <= columns.min() < columns.max() < 794 - 60


def test_a_click_on_the_trace_reads_a_zone_even_if_it_is_slow_and_slips(user):
    user.open(design := slider_crank())
    panel = user.panel("trace")
    panel.choose("A,B")
    user.wait(lambda: "AB is above 4.00" in panel.answer.text())
    user.click_plot(panel.view, 0, 3, 0)
    assert "1 circuit, no full crank" in panel.zone.text()
    pixel, port = user.plot_pixel(panel.view, 0, 5, 0), panel.view.viewport()
    mouse(port, "move", pixel)
    mouse(port, "press", pixel)
    QTest.qWait(600)
    mouse(port, "move", pixel + 2, True)
    mouse(port, "release", pixel + 2)
    assert "2 circuits, 2 full cranks" in panel.zone.text()
    assert user.design is design


def test_the_traces_range_follows_a_change_of_units(user):
    user.open(slider_crank())
    panel = user.panel("trace")
    panel.choose("A,B")
    user.pick(user.panel("inspector").form.fields["Units"], "cm")
    user.wait(lambda: "AB is above 0.400" in panel.answer.text())
    assert panel.trace.range[0] < 0.6 < panel.trace.range[1] < 3


@pytest.mark.parametrize("name", ["io", "assemblies"])
def test_only_a_control_click_on_another_circuit_reassembles(user, name):
    user.open(design := four_bar())
    panel, other = user.panel(name), four_bar(side=-1).at["B"]
    if name == "io":
        view, place = panel.view, (40, np.angle(other - 7, deg=True) % 360)
    else:
        user.wait(lambda: panel.motion.current)
        view, place = panel.motion.view, (40, np.angle((other - 7) / (design.at["B"] - 7), deg=True))
    user.click_plot(view, 0, *place)
    assert user.design is design
    user.click_plot(view, 0, *place, keys=CTRL)
    assert user.design.at["B"] == pytest.approx(other, abs=0.3)

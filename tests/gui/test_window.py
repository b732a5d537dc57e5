import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

import linkstudio
from linkstudio.gui.application import Safeguard
from linkstudio.gui.options import SWITCHES
from linkstudio.gui.panel_table import PANELS
from linkstudio.model import edits
from tests.gui.user import PLAIN, User
from tests.linkages import four_bar, meet, moved, polar, walker


def answer(button):
    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().button(button).click())


def test_the_first_start_shows_a_moving_example(user):
    user.window.begin()
    user.wait(lambda: user.document.moment.travel > 0)
    assert len(user.panel("io").view.plots) == 6


def test_every_panel_and_layer_shows_every_example_within_the_screen(user):
    for name in SWITCHES:
        user.document.options.switch(name, True)
    for example in linkstudio.examples():
        user.open(linkstudio.example(example))
        user.document.move_to(0.4)
        for name in PANELS:
            panel = user.panel(name)
            assert panel.filled or panel.notice.text()
    assert user.window.minimumSizeHint().width() <= 1366
    assert user.window.minimumSizeHint().height() <= 700


@pytest.mark.parametrize(("side", "keys"), [(1, PLAIN), (-1, Qt.KeyboardModifier.ControlModifier)])
def test_a_click_on_an_io_curve_goes_there_on_either_circuit(user, side, keys):
    user.open(four_bar())
    b = meet(polar(2, 120), 7, 6, 5, side)
    user.click_plot(user.panel("io").view, 0, 120, (np.angle(b - 7, deg=True) + 90) % 360 - 90, keys=keys)
    assert user.document.moment.pose.points["B"] == pytest.approx(b, abs=0.1)


def test_the_motion_panel_plots_what_is_chosen(user):
    user.open(four_bar())
    panel = user.panel("motion")
    for box, value in ((panel.subject, "point:A"), (panel.order, 1), (panel.against, "time")):
        user.pick(box, value)
    (chart,) = panel.curves.charts
    assert chart.series[2].y == pytest.approx(2 * np.pi / 3)
    assert chart.series[2].x[-1] == pytest.approx(6)


def test_a_hidden_panel_computes_nothing(user):
    user.open(four_bar())
    curves = user.panel("io").curves
    user.panel("motion")
    user.open(four_bar(crank=1))
    assert user.window.docks["io"].panel.curves is curves


def test_a_bad_file_leaves_the_design_untouched(user, tmp_path):
    user.open(four_bar())
    (tmp_path / "bad.linkstudio").write_text(linkstudio.dumps(four_bar(1))[:90])
    assert not user.window.files.open(tmp_path / "bad.linkstudio")
    assert "cut short" in user.complaints()[0]
    assert user.design == four_bar()


def test_unsaved_work_is_asked_about(user):
    user.open(four_bar())
    user.document.edit("Trace", lambda design: edits.set_traced(design, "A", True))
    answer(QMessageBox.StandardButton.Cancel)
    user.do("new")
    assert user.design.points
    answer(QMessageBox.StandardButton.Discard)
    user.do("new")
    assert not user.design.points


def test_a_fault_is_reported_and_saving_still_works(user, tmp_path):
    user.open(four_bar())
    Safeguard(user.window)(KeyError, KeyError("oops"), None)
    QApplication.processEvents()
    assert "oops" in user.complaints()[0]
    assert user.window.files.save_to(tmp_path / "kept.linkstudio")
    assert linkstudio.load(tmp_path / "kept.linkstudio") == four_bar()


def test_panels_and_theme_are_remembered(user):
    user.window.docks["mobility"].close()
    user.do("dark")
    user.window.close()
    later = User(user.window.settings)
    assert later.window.docks["mobility"].isHidden()
    assert later.document.options.theme.dark
    later.leave()


def test_panels_wait_for_a_pause_in_the_drag_of_a_large_sketch(user):
    user.open(design := walker(7))
    panel = user.panel("measures")
    refreshed = []
    panel.refresh = lambda: refreshed.append(user.design)
    for factor in (1.01, 1.02):
        user.document.preview(lambda factor=factor: moved(design, factor))
    assert not refreshed
    user.wait(lambda: refreshed, 20)
    assert refreshed == [moved(design, 1.02)]

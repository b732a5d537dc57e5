from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from linkstudio import simulate
from linkstudio.gui.panels.tune_goal import key_of
from linkstudio.model.arrange import transform
from linkstudio.model.edits import Part
from linkstudio.model.ownership import owned_tasks
from tests.linkages import four_bar, path


def traced(design, steps=2000):
    return path(simulate(design, steps), "C")


def tuned(user, panel):
    panel.start.click()
    user.wait(lambda: not panel.job.running, 40)
    assert panel.proposal, panel.problem.text()


@pytest.fixture
def panel(user):
    user.open(four_bar())
    user.do("tune")
    return user.panel("tune")


def test_a_measure_is_raised_within_its_limits_in_one_step(user, panel):
    start = user.design
    user.pick(panel.goal.measure, key_of("width", "C"))
    panel.limits.add(key_of("height", "C"), "keep")
    user.document.select([Part("link", "coupler")])
    panel.freedom.selected.click()
    user.fill(panel.freedom.reach, "0.3")
    tuned(user, panel)
    assert user.design == start

    user.document.edit("Rename", lambda design: replace(design, extras={"title": "Mine"}))
    assert not panel.accept.isEnabled()
    user.do("undo")
    width = panel.figures.cells[1][2].text()
    panel.accept.click()
    before, after = traced(start), traced(user.design)
    assert np.ptp(after.real) > 1.02 * np.ptp(before.real)
    assert float(width.split()[0]) == pytest.approx(np.ptp(after.real), rel=1e-3)
    assert np.ptp(after.imag) == pytest.approx(np.ptp(before.imag), rel=5e-3)
    moves = {point: abs(user.design.at[point] - start.at[point]) for point in start.points}
    assert moves["O"] == moves["G"] == 0
    assert max(moves.values()) <= 0.3001
    user.do("undo")
    assert (user.design, user.document.history.canUndo()) == (start, False)


def test_a_wizards_path_tunes_the_sketch_wherever_it_is_taken(user, panel):
    wanted = traced(four_bar(2.1, 6, 5.1, 7), 25)[:-1]
    wizard = user.panel("path_wizard")
    wizard.take({"task": "path", "closed": True, "points": [[z.real, z.imag] for z in wanted]})
    wizard.tune.click()
    tuned(user, panel)
    panel.accept.click()
    assert abs(traced(user.design) - wanted[:, None]).min(1).max() < 0.02

    user.document.edit("Move", lambda design: transform(design, design.points, 0, 1j, 5))
    user.press(user.panel("task"), "Tune again")
    tuned(user, panel)
    panel.accept.click()
    assert abs(traced(user.design) - (1j * wanted[:, None] + 5)).min(1).max() < 0.02
    assert len(owned_tasks(user.design)) == 1


def test_bad_entries_are_named_in_the_panel(user, panel):
    user.fill(panel.freedom.reach, "-1")
    panel.start.click()
    assert panel.problem.text() == "The reach cannot be negative."
    user.fill(panel.freedom.reach, "1")
    user.pick(panel.goal.measure, key_of("swing", "rocker"))
    user.document.select([Part("point", "C")])
    panel.freedom.selected.click()
    panel.start.click()
    user.wait(lambda: not panel.job.running, 20)
    assert "Nothing that matters to the goal is free to move" in panel.problem.text()
    assert not panel.accept.isEnabled()


def test_a_number_of_the_measures_panel_becomes_the_goal(user):
    user.open(four_bar())
    tables = user.panel("measures").machines[0].tables
    top = next(top for top, line, _ in tables._lines if line.part == Part("point", "C"))
    QTest.mouseDClick(tables, Qt.MouseButton.LeftButton, pos=QPoint(tables.width() - 10, top + 5))
    QTest.mouseRelease(tables, Qt.MouseButton.LeftButton)
    assert user.window.docks["tune"].active
    assert user.panel("tune").goal.measure.currentText() == "height of C"


def test_measures_have_their_natural_direction_and_rival(user, panel):
    user.pick(panel.goal.measure, key_of("straightness", "C"))
    assert panel.goal.aim.currentData() == "lower"
    user.pick(panel.goal.measure, key_of("stride", "C"))
    assert panel.goal.aim.currentData() == "raise"
    panel.limits.add_button.click()
    (limit,) = panel.limits.rows
    assert (limit.measure.currentText(), limit.bound.currentText()) == ("lift of C", "at least")
    user.pick(limit.measure, key_of("straightness", "C"))
    assert limit.bound.currentText() == "at most"


def test_a_failure_cannot_be_accepted_and_the_keyboard_stays_in_the_panel(user, panel):
    user.open(four_bar(5, 4, 4, 7))
    user.do("tune")
    user.pick(panel.goal.measure, key_of("worst transmission angle", ""))
    user.fill(panel.freedom.reach, "0.01")
    panel.start.setFocus()
    panel.start.click()
    assert user.window.focusWidget() is panel.start.parentWidget()
    user.wait(lambda: not panel.job.running, 20)
    assert panel.remarks.text().startswith("Nothing better")
    assert not panel.accept.isEnabled()


def test_a_foot_has_its_stride_and_lift_in_the_measures_panel(user):
    user.open(transform(four_bar(), ["C"], 0, 1, -20j))
    (table,) = [each for each in user.panel("measures").machines[0].tables.tables if "stride" in each.columns]
    lift = table.rows[0].cells[table.columns.index("lift")]
    assert float(lift.split()[0]) == pytest.approx(np.ptp(traced(user.design).imag), rel=1e-3)

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton

import linkstudio as ls
from linkstudio import example
from linkstudio.model.design import Step
from tests import linkages
from tests.analysis.circuits.test_redundant_and_held import five_bar, three_cranks, two_machines
from tests.gui.user import drag_pixels, mouse


def test_an_assembly_is_seen_as_a_ghost_and_adopted(user):
    user.open(design := linkages.four_bar())
    panel = user.panel("assemblies")
    user.wait(lambda: len(panel.studies) == 2)
    centre = panel.list.visualItemRect(panel.list.item(max(panel.studies))).center()
    mouse(panel.list.viewport(), "move", complex(centre.x(), centre.y()))
    other = linkages.four_bar(side=-1).at["B"]
    assert user.canvas.ghost.pose.points["B"] == pytest.approx(other)
    drag_pixels(panel.list.viewport(), complex(centre.x(), centre.y()))
    assert user.design.at["B"] == pytest.approx(other)
    user.do("undo")
    assert user.design is design


def test_a_picked_dimension_is_traced_and_dragged(user):
    user.open(design := linkages.slider_crank())
    panel = user.panel("trace")
    user.press(panel, "Pick")
    user.click((design.at["A"] + design.at["B"]) / 2)
    user.wait(lambda: "AB is above 4.00" in panel.answer.text())
    plot = panel.view.plots[0]
    corner = complex(plot.scenePos().x(), plot.scenePos().y())
    drag_pixels(panel.view.viewport(), *(corner + plot.pixels(x, 0) for x in (6, 5, 4, 3)), pause=True)
    assert user.design.distance("A", "B") == pytest.approx(3, abs=0.06)
    assert user.design.distance("O", "A") == pytest.approx(3)
    user.wait(lambda: panel.motion.current)
    assert len(panel.motion.current.census.loops) == 1
    assert "misses by" in panel.answer.text()
    user.do("undo")
    assert user.design is design


def test_a_trace_that_was_hidden_just_after_an_edit_catches_up(user):
    user.open(linkages.slider_crank())
    panel = user.panel("trace")
    panel.choose("A,B")
    user.wait(lambda: "AB is above 4.00" in panel.answer.text())
    user.window.document.edit("Longer", lambda design: ls.set_length(design, "A", "B", 5.5))
    user.window.docks["trace"].hide()
    QTest.qWait(300)
    user.panel("trace")
    user.wait(lambda: "It is 5.50 now" in panel.answer.text(), 10)


def test_motion_curves_are_overlaid_at_the_values_typed(user):
    user.open(linkages.slider_crank())
    panel = user.panel("trace")
    panel.choose("O,A")
    user.wait(lambda: panel.trace.regions)
    assert {area.label for area in panel.view.plots[0].chart.areas} == {"0", "2 assemblies"}
    assert not panel.family.curves
    user.press(panel, panel.details.title.text())
    user.wait(lambda: len(panel.family.curves) == len(panel.trace.zones))
    user.fill(panel.family.field, "2, 6.5")
    user.wait(lambda: panel.family.curves)
    assert {each.label for each in panel.family.view.plots[0].chart.series} == {"OA = 2", "OA = 6.5", "dead point"}
    assert panel.options.current.traced.values == (2, 6.5)
    for text, words in [("2, x", "'x'"), ("99", "outside"), ("1 2 3 4 5 6 6.5 7", "8 values")]:
        user.fill(panel.family.field, text)
        assert words in panel.family.problem.text()
        assert not panel.family.curves
    user.press(panel, panel.details.title.text())
    user.wait(lambda: panel.motion.current)


def test_the_classes_working_follows_the_design_only_while_it_is_open(user):
    user.open(linkages.four_bar(2, 6, 5, 7))
    panel = user.panel("mobility")
    assert not panel.working.text()
    user.press(panel, "Details")
    assert "9216" in panel.working.text()  # -4 A1 A2 B1 B2
    user.document.preview(lambda: ls.set_length(user.design, "O", "A", 4))
    user.wait(lambda: "cusp" in panel.working.text(), 10)  # 4 + 7 = 6 + 5
    user.document.commit("Longer")
    user.press(panel, "Details")
    user.do("undo")
    assert "cusp" in panel.working.text()


def test_the_drive_that_moves_is_chosen_and_a_click_moves_only_that_one(user):
    user.open(five_bar())
    panel = user.panel("assemblies")
    user.wait(lambda: "right is held" in panel.summary.text(), 20)
    QTest.keyClick(panel.drive.list, Qt.Key.Key_Down)
    user.wait(lambda: "left is held" in panel.summary.text(), 20)
    assert "complex" not in panel.summary.text()
    plot = panel.motion.view.plots[0]
    corner = complex(plot.scenePos().x(), plot.scenePos().y())
    drag_pixels(panel.motion.view.viewport(), corner + plot.pixels(60, 60))
    assert user.design.at["A"] == pytest.approx(1j)
    assert abs(user.design.at["C"] - (6 + 3j)) > 1
    trace = user.panel("trace")
    user.wait(lambda: trace.answer.text().startswith("With left held"), 20)


def test_the_panels_follow_the_selected_machine(user):
    user.open(two_machines())
    panel = user.panel("trace")
    user.wait(lambda: "turns fully while OA" in panel.answer.text(), 20)
    user.window.document.focus("lever")
    user.wait(lambda: "PQ" in panel.answer.text(), 20)
    assert "the one with c, d and lever" in panel.zone.text()
    panel.choose("A,B")
    user.wait(lambda: "turns fully while AB" in panel.answer.text(), 20)


def test_a_trace_that_would_lock_says_so_and_cannot_be_dragged(user):
    user.open(design := three_cranks())
    panel = user.panel("trace")
    user.wait(lambda: panel.answer.text().startswith("With third left out"), 20)
    plot = panel.view.plots[0]
    corner = complex(plot.scenePos().x(), plot.scenePos().y())
    drag_pixels(panel.view.viewport(), *(corner + plot.pixels(x, 0) for x in (1, 2, 3)), pause=True)
    assert user.design is design
    assert "Delete third first" in panel.zone.text()


def test_a_program_changes_neither_the_circuits_nor_where_a_click_goes(user):
    design = linkages.four_bar()
    user.open(replace(design, drives=(replace(design.drives[0], program=(Step(2, 90), Step(1, 0))),)))
    panel = user.panel("assemblies")
    user.wait(lambda: len(panel.studies) == 2, 20)
    plot = panel.motion.view.plots[0]
    corner = complex(plot.scenePos().x(), plot.scenePos().y())
    line = panel.motion.current.chart.series[0]
    near = np.nanargmin(abs(line.x - 100))  # the crank is drawn at 40°
    drag_pixels(panel.motion.view.viewport(), corner + plot.pixels(line.x[near], line.y[near]))
    assert np.angle(user.window.document.moment.pose.turn("crank"), deg=True) == pytest.approx(60, abs=5)
    panel.list.setCurrentRow(1)
    assert user.canvas.ghost.pose.points["A"] == pytest.approx(user.window.document.moment.pose.points["A"])
    trace = user.panel("trace")
    user.wait(lambda: "turns fully" in trace.answer.text(), 20)


def test_a_trace_that_is_cancelled_or_incomplete_says_so(user):
    user.open(example("jansen"))
    panel = user.panel("trace")
    panel.job.findChild(QAbstractButton).click()
    panel.invalidate()
    assert panel.answer.text().startswith("Cancelled")
    user.open(linkages.inverted_slider_crank())
    user.wait(lambda: panel.trace and panel.trace.answer, 30)
    panel.job.partial.emit(replace(panel.trace, complete=False))
    assert panel.answer.text().endswith("The trace may be incomplete.")

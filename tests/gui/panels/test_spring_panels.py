"""Letting go, balancing and counterweights, from the window."""

import numpy as np
import pytest

from linkstudio import forces
from tests.analysis.forces.test_forces import loaded
from tests.analysis.forces.test_release import lid
from tests.linkages import four_bar


def test_a_lid_is_let_go_from_the_pose_on_show_and_the_design_stays(user):
    design = lid((0, 110))
    user.open(design)
    user.document.move_to(np.radians(30))
    user.do("let_go")
    panel = user.panel("let_go")
    user.wait(lambda: panel.run and panel.rests and panel.go.text() == "Let go", 20)
    assert "strikes the lower stop" in panel.notes.text()
    assert panel.run.release.kinetic_energy[panel.shown] == pytest.approx(9.81 * 0.5, rel=0.02)
    assert user.canvas.overlay
    user.canvas.grab()
    panel.rest_list.setCurrentRow(1)
    assert panel.shown.summary == "Unstable rest at crank angle 90°"
    user.canvas.grab()
    user.click(100j)
    assert not user.canvas.overlay
    assert user.design is design
    assert not user.document.history.count()


def test_a_strut_is_found_in_drawn_boxes_and_inserted_as_one_step(user):
    design = lid((0, 80))
    user.open(design)
    panel = user.panel("balance")
    assert user.canvas.overlay  # the boxes are on show at once
    panel.most_force.setFocus()
    user.keys("900", panel.most_force)
    assert user.window.focusWidget() is panel.most_force
    user.canvas.fit([-300j])
    for end, corners in zip(panel.ends, ((-250j, 300 - 20j), (50 - 30j, 450)), strict=True):
        end.by_mouse.click()
        user.drag(*corners)
    assert panel.ends[0].box() == pytest.approx([0, -250, 300, -20], abs=3)
    user.press(panel, "Find")
    user.wait(lambda: panel.chosen, 20)
    user.canvas.grab()
    user.press(panel, "Insert")
    assert abs(forces(user.design, at=[0, 40, 79], static=True).effort()).max() < 2.5
    assert not user.canvas.overlay
    user.do("undo")
    assert user.design == design


def test_counterweights_are_inserted_as_one_step(user):
    design = loaded(four_bar())
    user.open(design)
    panel = user.panel("counterweights")
    user.fill(panel.radius, "-1")
    user.press(panel, "Find")
    user.wait(lambda: "more than 0" in panel.notes.text(), 20)
    user.fill(panel.radius, "150 cm")
    user.press(panel, "Find")
    user.wait(lambda: panel.found, 20)
    user.canvas.grab()
    assert "1.5 m from O" in panel.summary.text()
    user.press(panel, "Insert")
    assert abs(forces(user.design).shaking[0]).max() < 1e-9
    user.do("undo")
    assert user.design == design

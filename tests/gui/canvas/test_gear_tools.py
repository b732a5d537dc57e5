"""Gears, belts, racks and curved slots are drawn and changed with the mouse, the keys and the inspector."""

import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QToolBar

import linkstudio
from linkstudio import simulate
from linkstudio.gui.canvas.tool import Cursor
from linkstudio.gui.tool_families import FamilyButton
from linkstudio.model.edits import Part
from linkstudio.model.gears import wheels
from linkstudio.render.sketch.camera import Camera
from tests.kinematics.test_gears import pair, sketch, turned, turns_to_close
from tests.linkages import path, polar
from tests.model.test_geared_edits import DESIGNS

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def refusals(user):
    said = []
    user.document.refused.connect(said.append)
    return said


def look(user, design=None):
    if design:
        user.open(design)
    user.canvas.look(Camera.fitting(np.array([-90 - 70j, 140 + 90j]), user.canvas.width(), user.canvas.height()))


def fields(user):
    return user.panel("inspector").form.fields


def words(user):
    return " ".join(each.text() for each in user.panel("inspector").form.findChildren(QLabel))


def test_a_train_is_drawn_from_nothing_and_its_wheels_share_a_module(user):
    look(user)
    user.do("gear")
    user.click(0j)
    user.keys("17:23")
    user.click(40 + 0j)
    assert turns_to_close(user.design) == 23
    assert fields(user)["Module"].text() == "2"
    assert "closes after 23 turns" in words(user)
    user.click("B", 40 + 52j)
    second = user.design.gears["gear2"]
    assert (second.links[0], second.teeth) == ("wheel2", (23, 29))
    assert [wheel.radius for wheel in wheels(user.design, second)] == pytest.approx([23, 29])


def test_a_planetary_train_obeys_willis(user):
    look(user, sketch({"O": 0j, "P": 40 + 0j}, {"ground": "O", "arm": "OP"}))
    user.do("gear")
    user.click("O")
    user.keys("16:24\n")
    user.click("P", "P")
    user.drag("O", keys=SHIFT)
    assert user.design.gears["gear2"].teeth == (24, 64)
    design = replace(user.design, drives=[linkstudio.Drive("wheel1")])
    assert path(simulate(design, at=[100]), "P") == pytest.approx(polar(40, 100 * 16 / (16 + 64)))


def test_a_link_that_would_lock_a_train_is_refused(user, refusals):
    look(user, start := pair(-1))
    user.do("link")
    user.click("A", "G")
    assert user.design == start
    assert "lock the train of pair" in refusals[-1]


@pytest.mark.parametrize("typed", ["0", "17:0", "3.5:30", "1i", "1e9", "3:", "4:5000"])
def test_a_bad_ratio_is_explained_and_draws_nothing(user, refusals, typed):
    look(user)
    user.do("gear")
    user.click(0j)
    user.keys(typed)
    user.canvas.grab()
    user.click(40 + 0j)
    assert refusals
    assert not user.design.points


def test_a_belt_joins_two_cranks_and_is_crossed_in_the_inspector(user):
    look(user, replace(pair(-1), gears={}))
    user.do("belt")
    user.click("O")
    user.keys("1:2")
    user.click("G")
    assert turned(simulate(user.design, at=[60]), "b") == pytest.approx(30)
    user.pick(fields(user)["Belt"], "opposite")
    user.fill(fields(user)["First radius"], "8")
    assert turned(simulate(user.design, at=[60]), "b") == pytest.approx(-30)
    assert [wheel.radius for wheel in wheels(user.design, user.design.gears["belt1"])] == [8, 16]


def test_a_rack_is_drawn_from_nothing_and_rolls_on_its_pinion(user):
    look(user)
    user.do("rack")
    user.click(0j, -20j)
    design = replace(user.design, drives=[linkstudio.Drive("pinion1")])
    assert path(simulate(design, at=[90]), "B") == pytest.approx(10 * math.pi - 20j)
    user.pick(fields(user)["Rack"], "left")
    assert user.design.gears["rack1"].radius == -20


def test_the_inspector_sets_teeth_phase_and_how_long_it_runs(user):
    look(user, DESIGNS["gears"])
    user.document.select([Part("gear", "pair")])
    user.fill(fields(user)["Second teeth"], "34")
    assert "closes after 2 turns of a" in words(user)
    user.fill(fields(user)["Turn by"], "90")
    assert user.design.at["B"] == pytest.approx(40 + 15j)
    user.fill(fields(user)["Ratio"], "1/sqrt(2)")
    assert "never closes" in words(user)
    user.fill(fields(user)["Runs for"], "7")
    assert simulate(user.design).input.max() == pytest.approx(7 * 360)


def crank_and_rod():
    points = {"O": -60 + 0j, "A": -60 + 20j, "B": 40 + 20j}
    return sketch(points, {"ground": "O", "crank": "OA", "rod": "AB"}, drives=[linkstudio.Drive("crank")])


def test_a_spline_slot_is_drawn_reshaped_and_undone(user):
    look(user, start := crank_and_rod())
    user.do("spline")
    user.click("B", 0j, "B", 80 + 0j)
    user.keys("\n")
    assert user.design.slides["slot1"].through == ((0, 0), (40, 20), (80, 0))
    user.do("select")
    user.drag(40 + 20j, 40 + 30j, 40 + 40j)
    slot = user.design.slides["slot1"]
    assert slot.through[1] == (40, 40)
    assert user.design.distance("A", "B") == pytest.approx(100)
    on_curve = complex(slot.spline.at(0.8 * slot.spline.end))
    for count in (4, 3):
        user.canvas.tool.double_click(Cursor(user.canvas.camera.screen(on_curve)))
        assert len(user.design.slides["slot1"].through) == count
    fields(user)["Closed"].click()
    assert user.design.slides["slot1"].closed
    for _ in range(5):
        user.do("undo")
    assert user.design == start


def test_a_slot_that_crosses_itself_is_refused(user, refusals):
    look(user, start := crank_and_rod())
    user.do("spline")
    user.click("B", 0j, 80 + 60j, 80 + 0j, 60j)
    user.keys("\n")
    assert "crosses itself" in refusals[-1]
    assert user.design == start


@pytest.mark.parametrize("ends", [(20 + 0j, 60 + 0j), (60 + 0j, 20 + 0j)])
def test_an_arc_passes_through_its_pin_and_its_ends_are_dragged(user, ends):
    look(user, crank_and_rod())
    user.do("arc")
    user.click("B", *ends)
    slot = user.design.slides["slot1"]
    assert (slot.centre, slot.arc) == (pytest.approx((40, 0)), pytest.approx((-90, 90)))
    user.do("select")
    user.drag(60 + 0j, 60 + 10j, 80 + 40j)
    assert user.design.slides["slot1"].arc == pytest.approx((-45, 90))


def test_a_cam_is_drawn_round_a_pivot(user):
    links = {"ground": "OG", "lever": "GR"}
    look(user, sketch({"O": 0j, "G": 100 + 40j, "R": 40j}, links))
    user.do("spline")
    user.click("R", "O", 40 + 0j, "R", -20 + 0j, -20j, 40 + 0j)
    fields(user)["A roller on a disc cam"].click()
    user.fill(fields(user)["Roller radius"], "6")
    cam = user.design.slides["slot1"]
    assert (user.design.links[cam.guide], cam.closed, cam.roller) == (("O",), True, 6)
    assert turns_to_close(user.design) == 1


def test_a_family_of_tools_shares_a_button(user):
    user.window.resize(1280, 690)
    user.do("belt")
    bar = user.window.findChild(QToolBar, "Tools")
    assert [each.defaultAction().text() for each in bar.findChildren(FamilyButton)[:2]] == ["Slot", "Belt"]
    assert all(bar.widgetForAction(action).isVisible() for action in bar.actions())


def draw_pair(user):
    look(user)
    user.do("gear")
    user.click(0j)
    user.keys("17:23")
    user.click(54 + 0j)


def test_a_new_pair_has_a_standard_module_and_a_typed_one_moves_its_axles(user):
    draw_pair(user)
    assert user.design.distance("A", "B") == pytest.approx(2.5 * (17 + 23) / 2)
    user.fill(fields(user)["Module"], "4")
    assert user.design.distance("A", "B") == pytest.approx(4 * (17 + 23) / 2)


def test_the_phase_of_bare_wheels_is_shown_by_marks_and_in_words(user):
    draw_pair(user)
    said = []
    user.document.announced.connect(said.append)
    user.fill(fields(user)["Turn by"], "90")
    at = user.design.at
    assert np.angle([at["C"] - at["A"], at["D"] - at["B"]], deg=True) == pytest.approx([0, -90], abs=1e-6)
    assert said[-1].startswith("Turned wheel2 by 90°")


def test_an_undriven_belt_beside_a_machine_has_its_length_and_is_not_mistaken_for_it(user):
    look(user, pair(-1))
    user.do("belt")
    user.click(-60j, 60 - 60j)
    assert "not what is selected" in user.panel("mobility").verdict.text()
    first, second = sorted(wheel.axle for wheel in wheels(user.design, user.design.gears["belt1"]))
    user.document.select([])
    assert fields(user)[f"{first}–{second}"].text() == "60"

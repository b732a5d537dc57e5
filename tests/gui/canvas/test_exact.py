"""Snaps, locks and typed values, from the window."""

import cmath
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio import Constraint
from linkstudio.model.edits import Part
from tests.gui.user import mouse
from tests.linkages import build, four_bar, meet, polar, slider_crank
from tests.model.test_locks import angle, assert_locks_hold, block_on_its_slide, exactly, locked

CTRL = Qt.KeyboardModifier.ControlModifier


def near(user, place, seed=0):
    """Where a hand lands when it aims at a place: two pixels off."""
    return place + polar(2 / user.canvas.camera.scale, np.random.default_rng(seed).uniform(0, 360))


def clear_of_the_grid(user, place):
    step = user.canvas.camera.grid_step
    return (
        abs(place - step * complex(round(place.real / step), round(place.imag / step))) * user.canvas.camera.scale > 4
    )


def hints(user, place):
    mouse(user.canvas, "move", user.canvas.camera.screen(place))
    user.canvas.grab()
    return {each.words for each in user.canvas.tool._next(user.canvas.last_cursor).relations}


def select(user, kind, *names):
    user.document.select(Part(kind, name) for name in names)


def type_on(*texts, key=Qt.Key.Key_Tab):
    """Type into whatever has the focus."""
    for text in texts:
        QTest.keyClicks(QApplication.focusWidget(), text)
        QTest.keyClick(QApplication.focusWidget(), key)
        QApplication.processEvents()


@pytest.mark.parametrize("shape", ["parallelogram", "kite"])
def test_a_tilted_figure_drawn_by_mouse_is_exact(user, shape):
    drawn = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        user.do("new")
        user.keys("l")
        start, tilt = complex(*rng.uniform(-45, -35, 2)), rng.uniform(-10, 20)
        corner = start + polar(rng.uniform(30, 45), tilt + 70)
        user.click(start, corner, corner + polar(rng.uniform(55, 70), tilt))
        a, b, c = (user.design.at[name] for name in "ABC")
        aim = a + c - b if shape == "parallelogram" else a + (c - a) * ((b - a) / (c - a)).conjugate()
        if clear_of_the_grid(user, aim):
            assert "as long as A–B" in hints(user, near(user, aim, seed))
            user.click(near(user, aim, seed))
            assert abs(user.design.at["D"] - aim) < 1e-12
            drawn += 1
        user.document.history.setClean()
    assert drawn > 8


@pytest.mark.parametrize("point", "AG")
@pytest.mark.parametrize("shape", ["parallelogram", "kite"])
def test_a_drag_makes_it_exact(user, point, shape):
    user.open(four_bar(4.1, 6.3, 4.7, 7.2, angle=67))
    z = user.design.at
    left, opposite, right = z["O"], z["G" if point == "A" else "A"], z["B"]
    mirrored = left + (right - left) * ((opposite - left) / (right - left)).conjugate()
    aim = left + right - opposite if shape == "parallelogram" else mirrored
    user.drag(point, aim + 1, near(user, aim))
    assert abs(user.design.at[point] - aim) < 1e-12


def test_single_snaps_and_their_switches(user):
    user.open(build({"A": -43.3 - 11.7j, "B": 1.2 + 5.9j}, {"bar": "AB"}, drives=()))
    user.canvas.zoom(0.3)
    a, b = user.design.at.values()
    user.keys("l")
    user.click("B")
    aim = near(user, b + 0.63 * (b - a))
    assert hints(user, aim) == {"in line with A–B"}
    assert hints(user, b + polar(abs(b - a) + 0.1, 98)) == {"as long as A–B"}
    for switch in ("relations", "snap"):
        user.do(switch)
        assert not hints(user, aim)
        user.do(switch)
    user.click(aim)
    assert abs(((user.design.at["C"] - b) / (b - a)).imag) < 1e-14


def test_a_link_that_ends_on_a_bar_can_be_parallel_too(user):
    points = {"A": -41.3 - 22.7j, "B": -20.9 + 31.1j, "C": 47.7 + 22.3j, "D": 9.1 - 33.3j}
    user.open(build(points, {"left": "AB", "top": "BC"}, drives=()))
    a, b, c, d = points.values()
    aim = b + (c - b) * ((d - b) / (b - a)).imag / ((c - b) / (b - a)).imag
    user.keys("l")
    user.click("D", near(user, aim))
    assert abs(user.design.at["E"] - aim) < 1e-12
    assert "top" in user.design.holders["E"]


def test_locks_are_added_kept_listed_and_removed(user):
    user.open(start := four_bar(crank=4))
    inspector = user.panel("inspector")
    select(user, "link", "crank", "rocker")
    user.keys("e")
    assert (user.design.distance("G", "B"), user.document.history.count()) == (exactly(4), 1)
    select(user, "link", "coupler")
    inspector.form.fields["Lock ∠B–A–C"].click()
    user.fill(inspector.form.fields["∠B–A–C"], "60")
    assert angle(user.design, "B", "A", "C") == exactly(60)
    select(user, "point")
    user.drag("A", 2 + 3j, 1.5 + 3.1j, keys=CTRL)
    assert user.design.at["A"] == pytest.approx(1.5 + 3.1j)
    assert_locks_hold(user.design, 2)
    inspector.form.fields["remove O–A = G–B"].click()
    assert user.design.constraints == (Constraint("angle", "BAC", 60),)
    user.do("unlock")
    assert not user.design.constraints
    for _ in range(6):
        user.do("undo")
    assert user.design == start


def test_locks_hold_in_any_pose_and_through_the_clipboard(user):
    user.open(locked())
    user.document.move_to(0.4)
    for command in ("select_all", "copy", "paste", "mirror"):
        user.do(command)
    assert_locks_hold(user.design, 6)


def test_a_selection_that_cannot_be_locked_says_why(user):
    user.open(four_bar())
    for names, command, reason in (("OAB", "lock_line", "not on one link"), ("O", "lock_equal", "Select two")):
        select(user, "point", *names)
        user.do(command)
        assert reason in user.canvas.notice.text()
    assert user.document.history.isClean()


def test_a_lock_that_does_not_hold_can_be_made_to(user):
    user.open(replace(four_bar(crank=4), constraints=[Constraint("equal", "OAGB")]))
    user.canvas.grab()
    user.panel("inspector").form.fields["Make the locks hold"].click()
    assert_locks_hold(user.design, 1)


def test_a_tracer_on_a_bar_takes_both_its_distances(user):
    user.open(four_bar(tracer=0.5))
    fields = user.panel("inspector").form.fields
    user.fill(fields["A–C"], "4")
    assert "B–C 2 mm" in user.window.statusBar().currentMessage()
    user.fill(fields["B–C"], "1")
    assert "A–C, which you typed as 4 mm" in user.canvas.notice.text()
    user.fill(fields["B–C"], "3")
    user.fill(fields["A–B"], "6.5")
    z = user.design.at
    assert (abs(z["B"] - z["A"]), z["C"]) == exactly((6.5, meet(z["A"], z["B"], 4, 3)))


def test_typed_values_hold_or_their_change_is_announced(user):
    user.open(four_bar())
    inspector = user.panel("inspector")
    select(user, "link", "rocker")
    user.fill(inspector.form.fields["Angle"], "110")
    user.fill(inspector.form.fields["G–B"], "4.8")
    assert user.design.at["B"] == exactly(7 + polar(4.8, 110))
    select(user, "point", "B")
    user.fill(inspector.form.fields["Name"], "tip")
    user.fill(inspector.form.fields["x"], "7")
    assert user.design.at["tip"] == exactly(7 + 4.8j)
    assert "angle of rocker from the 110° that you typed to 90°" in user.canvas.notice.text()
    user.fill(inspector.form.fields["y"], "6")
    assert "G–tip, which you typed as 4.8 mm" in user.canvas.notice.text()
    user.drag("tip", 6 + 5j, keys=CTRL)
    user.fill(inspector.form.fields["y"], "6")
    assert user.design.at["tip"] == pytest.approx(6 + 6j)


def test_a_length_typed_while_drawing_holds_too(user):
    user.keys("l")
    user.click(0j)
    user.keys("50<0\n~g")
    user.click("A")
    select(user, "point", "B")
    user.fill(user.panel("inspector").form.fields["y"], "30")
    assert user.design.at["B"] == exactly(40 + 30j)


def test_a_point_by_distance_and_angle_and_a_slider_by_its_offset(user):
    user.open(four_bar(tracer=0.5))
    inspector = user.panel("inspector")
    select(user, "point", "C")
    for name, text in (("B–C", "2"), ("Angle", "-30"), ("Distance", "9"), ("Angle", "135")):
        user.fill(inspector.form.fields[name], text)
    z = user.design.at
    assert (z["B"], z["C"]) == exactly((four_bar().at["B"], z["A"] + (z["B"] - z["A"]) / 6 * polar(9, 135)))
    user.open(slider_crank())
    select(user, "slide", "bore")
    user.fill(inspector.form.fields["Offset"], "1.5")
    user.fill(inspector.form.fields["Angle"], "10")
    assert (user.design.at["B"] / cmath.rect(1, np.radians(10))).imag == exactly(1.5)
    assert user.design.distance("A", "B") == exactly(6)


@pytest.mark.parametrize("key", [Qt.Key.Key_Tab, Qt.Key.Key_Return])
def test_values_typed_down_the_list_land_in_their_rows(user, key):
    user.open(four_bar())
    inspector = user.panel("inspector")
    inspector.focus_first()
    type_on("7.5", "2.5", "99", "4.5", "3.5", "5.5", "12.5", key=key)
    lengths = [user.design.distance(*pair) for pair in ("OG", "OA", "AB", "AC", "BC", "GB")]
    assert lengths == exactly([7.5, 2.5, 6, 4.5, 3.5, 5.5])
    assert (user.design.drives[0].speed, user.document.moment.travel, user.design.locks) == (12.5, 0, ())
    type_on("", "", key=Qt.Key.Key_Backtab)  # back over the acceleration and the speed
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_L, CTRL)
    assert user.design.locks == (("G", "B"),)


def test_the_focus_survives_a_new_form(user):
    user.open(four_bar())
    inspector = user.panel("inspector")
    select(user, "point", "C")
    inspector.form.focus("Name")
    type_on("pen", "1.5", "6.5")
    assert user.design.points["pen"] == (1.5, 6.5)
    user.document.edit("Lock", lambda design: linkstudio.add_constraints(design, [Constraint("equal", "OAGB")]))
    select(user, "link", "coupler")
    assert inspector.form.focused == "A–pen"


def test_a_block_of_zero_length_can_be_inspected_dragged_and_exported(user, tmp_path):
    user.open(block_on_its_slide())
    user.do("lengths")
    inspector = user.panel("inspector")
    for part in (Part("link", "block"), Part("point", "S"), Part("slide", "way")):
        user.document.select([part])
        user.canvas.grab()
        assert "nan" not in [inspector.form.fields[name].text() for name in inspector.form.values]
    user.document.move_to(0.3)
    user.document.select([])
    user.drag("B", 70 + 5j, keys=CTRL)
    assert user.design.at["B"] == pytest.approx(70 + 5j) == user.design.at["S"]
    for view, suffix in (("drawing", "svg"), ("drawing", "dxf"), ("parts", "svg"), ("parts", "dxf"), ("motion", "csv")):
        linkstudio.export(user.design, path := tmp_path / f"{view}.{suffix}", view)
        assert "nan" not in path.read_text().lower().replace("dominant", "")


def test_points_at_one_place_get_one_hole_in_any_pose(tmp_path):
    counts = []
    for error in (0, 1e-14):
        design = block_on_its_slide()
        design = replace(design, points={**design.points, "S": (60, error)})
        linkstudio.export(design, tmp_path / "parts.dxf", "parts")
        counts.append(len(ezdxf.readfile(tmp_path / "parts.dxf").modelspace().query("CIRCLE[layer=='HOLES']")))
    assert counts == [7, 7]  # two each in crank, rod and block, and the pivot

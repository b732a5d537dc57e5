import numpy as np
import pytest
from PySide6.QtCore import Qt

import linkstudio
from linkstudio import analyze
from linkstudio.model.edits import Part
from tests.kinematics.test_pushing import digger
from tests.linkages import four_bar, meet, polar

CTRL = Qt.KeyboardModifier.ControlModifier


def draw_four_bar(user):
    """Eight clicks."""
    user.keys("l")
    user.click(-40 - 20j, -30 + 0j, 30 + 30j, 50 - 20j)
    user.keys("~g")
    user.click("A", "D")
    user.keys("d")
    user.click("A")
    user.keys("t")
    user.click(-10 + 40j)
    user.keys("v")


def test_draw_animate_undo_save_and_reopen(user, tmp_path):
    draw_four_bar(user)
    drawn = user.design
    assert drawn.points == {"A": (-40, -20), "B": (-30, 0), "C": (30, 30), "D": (50, -20), "E": (-10, 40)}
    assert (drawn.traces, drawn.holders["E"]) == (("E",), ("link2",))
    assert user.panel("mobility").title.text() == "Crank-rocker"
    user.keys(" ")
    user.wait(lambda: user.document.moment.travel > 0.05)
    user.keys(" ")
    pose = user.document.moment.pose.points
    assert pose["C"] == pytest.approx(meet(pose["B"], 50 - 20j, abs(60 + 30j), abs(20 - 50j)))
    assert user.window.files.save_to(tmp_path / "mine.linkstudio")
    for _ in range(7):
        user.do("undo")
    assert not user.design.points
    for _ in range(7):
        user.do("redo")
    user.do("new")
    assert user.window.files.open(user.window.files.recent[0])
    assert user.design == drawn


def test_a_drag_is_one_step_and_changes_the_class(user):
    draw_four_bar(user)
    before, steps = user.design, user.document.history.count()
    user.drag("B", -40 + 10j, -50 + 30j, -50 + 40j)
    assert user.design.points["B"] == (-50, 40)
    assert user.panel("mobility").title.text() == "Triple rocker"
    assert user.document.history.count() == steps + 1
    user.do("undo")
    assert user.design == before


def test_dropping_a_joint_on_a_joint_pins_them_until_they_are_separated(user):
    user.keys("l")
    user.drag(0j, 40 + 0j)
    user.keys("~")
    user.drag(60 + 20j, 60 + 60j)
    user.keys("~v")
    user.drag("C", 50 + 10j, "B")
    assert user.design.holders["B"] == ("link1", "link2")
    user.keys("x")
    assert len(user.design.points) == 4


def test_typed_lengths_and_plates(user):
    user.keys("l")
    user.click(0j)
    user.keys("25.5<30\n~p")
    assert user.design.at["B"] == pytest.approx(polar(25.5, 30))
    user.click("B", 60 + 0j, 60 + 50j, "B")
    assert user.design.links["plate1"] == ("B", "C", "D")


@pytest.mark.parametrize("key", "so")
def test_a_slider_or_a_slot_makes_a_slider_crank(user, key):
    user.keys("l")
    user.click(-40 + 0j, -30 + 20j, 40 + 0j)
    user.keys("~g")
    user.click("A")
    user.keys(key)
    user.click("C", 70 + 0j)
    assert analyze(user.design)["architecture"] == "RRRP"
    assert "Undriven" in user.canvas.notice.text()
    user.keys("d")
    user.click("C")
    assert user.design.drives[0].slide
    assert not user.canvas.notice.isVisible()


def test_a_cylinder_lifts_a_boom(user):
    user.keys("l")
    user.click(-40 + 0j, 60 + 0j)
    user.keys("~g")
    user.click("A")
    user.keys("c")
    user.click(-30 - 40j, 20 + 0j)
    assert (analyze(user.design)["architecture"], analyze(user.design)["findings"]) == ("RRPR", [])


def test_box_select_copy_paste_mirror_rotate_scale_and_delete(user):
    draw_four_bar(user)
    start = user.design
    user.drag(-70 - 60j, 80 + 70j)
    user.do("copy")
    user.do("paste")
    assert analyze(user.design)["dof"] == 2
    user.do("delete")
    assert user.design == start
    user.keys("m")
    assert user.design.at["A"] == pytest.approx(40 - 20j)
    user.click("D")
    user.keys("r90\nk2\n")
    assert user.design.at["A"] == pytest.approx(-50 - 20j + 180j)


def test_the_inspector_takes_exact_values_or_says_why_not(user):
    user.open(four_bar())
    inspector = user.panel("inspector")
    user.fill(inspector.form.fields["G–B"], "5,5")
    assert user.design.at["B"] == pytest.approx(meet(polar(2, 40), 7, 6, 5.5))
    for text, reason in (("99", "would not reach"), ("long", "must be a number")):
        user.fill(inspector.form.fields["G–B"], text)
        assert reason in user.canvas.notice.text()
        assert inspector.form.fields["G–B"].text() == "5.5"
    user.fill(inspector.form.fields["Speed"], "-30 rpm")
    user.document.select([Part("point", "C")])
    user.fill(inspector.form.fields["x"], "1.25")
    user.fill(inspector.form.fields["Name"], "<b>pen")
    assert (user.design.points["<b>pen"][0], user.design.traces, user.design.drives[0].speed) == (
        1.25,
        ("<b>pen",),
        -30,
    )


def test_a_locked_length_holds_through_a_drag(user):
    user.open(four_bar())
    user.panel("inspector").form.fields["lock O–A"].click()
    user.drag("A", 1 + 2j, -0.6 + 3j, keys=CTRL)
    assert user.design.at["A"] == pytest.approx(2 * np.sign(-0.6 + 3j), abs=1e-3)
    assert user.design.distance("O", "A") == pytest.approx(2, abs=1e-9)


def test_pushing_moves_the_mechanism_and_edits_nothing(user):
    user.open(four_bar())
    user.keys("h")
    user.drag("A", polar(3, 200))
    assert user.document.moment.pose.points["B"] == pytest.approx(meet(polar(2, 200), 7, 6, 5), abs=1e-3)
    assert user.document.history.isClean()


def test_a_pushed_cylinder_keeps_its_stops_and_its_barrel(user):
    def barrel():
        shape = user.canvas.scene.shapes["lift barrel"]
        return shape.outline.length() / user.canvas.camera.scale

    user.open(start := digger())
    before = barrel()
    user.keys("h")
    user.drag("T", 160 + 40j, 197 + 134j)
    assert user.design.distance("G", "A") == pytest.approx(start.distance("G", "A") + 8)
    assert user.design.drives[0].limits == pytest.approx((-14, 0))
    assert barrel() == pytest.approx(before, abs=0.1)


def test_play_shows_each_dead_point(user):
    user.open(linkstudio.example("triple-rocker"))
    seen = set()
    for _ in range(40):
        user.window.playback.advance(0.2)
        seen.add(f"{user.window.play_bar.caption.text()} {user.window.play_bar.field.text()}")
    assert {text for text in seen if "dead" in text} == {"dead point 97.18°", "dead point -97.18°"}  # acos(-1/8)


def test_zoom_keeps_the_point_under_the_cursor(user):
    before = user.canvas.camera.world(100 + 50j)
    user.canvas.zoom(3, 100 + 50j)
    assert user.canvas.camera.world(100 + 50j) == pytest.approx(before)


@pytest.mark.parametrize(("first", "second"), [("mm", "m"), ("mm", "in"), ("m", "mm")])
def test_a_change_of_units_leaves_the_view_as_it_is(user, first, second):
    user.open(four_bar(units=first))
    user.canvas.zoom(1.7, 100 + 50j)
    pixels = user.canvas.scene.points
    user.pick(user.panel("inspector").form.fields["Units"], second)
    for command, units in (("undo", second), ("redo", first), ("undo", second)):
        assert user.design.units == units
        assert user.canvas.scene.points == pytest.approx(pixels)
        user.do(command)

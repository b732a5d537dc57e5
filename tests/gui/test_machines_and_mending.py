import numpy as np
import pytest

from linkstudio.model.edits import Part, with_points
from tests import special
from tests.linkages import two_machines


def turned(user, link):
    return np.angle(user.document.moment.pose.turn(link), deg=True)


def test_a_near_parallelogram_is_noticed_and_made_exact_in_one_step(user):
    design = special.rounded_twin(special.parallelogram, 1)[1]
    user.open(design)
    user.wait(user.canvas.banner.exact.isVisible)
    assert user.canvas.notice.text().startswith("Nearly a parallelogram")
    user.document.move_to(4.0)
    user.press(user.canvas, "Make exact")
    at = user.design.at
    assert at["B"] - at["A"] == pytest.approx(at["G"] - at["O"], abs=1e-10)
    assert at["A"] == pytest.approx(design.at["A"], abs=1e-2)
    assert not user.canvas.notice.isVisible()
    user.do("undo")
    assert user.design == design
    user.wait(user.canvas.banner.exact.isVisible)


def test_nothing_is_searched_during_a_drag(user, qtbot):
    user.open(special.rounded_twin(special.parallelogram, 1)[1])
    user.document.preview(lambda: with_points(user.design, {"B": user.design.at["B"] + 0.01}))
    qtbot.wait(600)
    assert not user.canvas.banner.exact.isVisible()
    user.document.commit("Drag")
    user.wait(user.canvas.banner.exact.isVisible)


def test_make_exact_says_when_there_is_nothing_to_do(user):
    user.open(two_machines())
    user.do("make_exact")
    assert "Nothing to make exact" in user.canvas.notice.text()
    assert not user.document.history.canUndo()


def test_one_machines_dead_point_does_not_turn_another_back(user):
    user.open(two_machines())
    cranks, levers = [], []
    for _ in range(100):
        user.window.playback.advance(0.1)
        cranks.append(turned(user, "crank"))
        levers.append(turned(user, "lever"))
    assert np.diff(cranks) % 360 == pytest.approx(6)
    assert np.diff(levers).min() < 0 < np.diff(levers).max()
    assert abs(np.diff(levers)).max() < 12


def test_the_panels_follow_the_selected_machine_and_the_pose_stays(user):
    user.open(two_machines())
    title = user.panel("mobility").title
    user.window.playback.advance(0.5)
    before = dict(user.document.moment.pose.points)
    assert title.text() == "Crank-rocker"
    user.click("b")
    assert title.text() != "Crank-rocker"
    assert user.document.study.joint_names == ["o", "a", "b", "g"]
    assert dict(user.document.moment.pose.points) == pytest.approx(before)
    user.document.select([Part("link", "crank")])
    assert title.text() == "Crank-rocker"


def test_a_push_moves_only_its_own_machine(user):
    user.open(two_machines())
    user.do("push")
    user.drag("a", 20 + 6 * np.exp(0.5j), 20 + 6 * np.exp(0.2j))
    assert turned(user, "lever") == pytest.approx(np.degrees(0.2) - 40, abs=0.5)
    assert turned(user, "crank") == 0
    assert not user.document.history.canUndo()

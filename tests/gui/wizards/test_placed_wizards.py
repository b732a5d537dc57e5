import numpy as np
import pytest

import linkstudio
from linkstudio import analyze, simulate
from linkstudio.files.tasks import presets
from tests.linkages import four_bar, path, polar


def finish(user, wizard):
    wizard.next.click()
    wizard.next.click()
    user.wait(lambda: not wizard.job.running)
    wizard.inserts.replace.click()


def test_from_clicked_poses_to_a_hinge_with_its_pivots_in_a_box(user):
    wizard, poses = user.panel("motion_wizard"), [(0j, 0), (20 + 45j, 25), (15 + 85j, 70)]
    for origin, angle in poses:
        user.drag(origin, origin + polar(20, angle))
    user.wait(lambda: wizard.cards.chosen)
    wizard.next.click()
    user.drag(-70 + 0j, -20 + 60j)
    wizard.back.click()
    finish(user, wizard)
    motion = simulate(user.design, 20000)
    for origin, angle in poses:
        nearest = abs(path(motion, "C") - origin).argmin()
        assert path(motion, "C")[nearest] == pytest.approx(origin, abs=0.1)
        assert (motion.angle("coupler")[nearest] - motion.angle("coupler")[0] + 1) % 360 - 1 == pytest.approx(
            angle, abs=0.1
        )
    assert all(-70 <= user.design.points[name][0] <= -20 for name in "OG")
    assert user.panel("task").summary.text() == "Meets the poses exactly."


def test_pivots_are_picked_from_the_curve_and_the_verdict_is_shown(user):
    wizard = user.panel("motion_wizard")
    wizard.take(presets("motion")[1])
    user.wait(lambda: wizard.cards.chosen)
    wanted = wizard.result.solutions[-1].design.at["O"]
    user.pick(wizard.mouse, "fixed_pivots")
    user.click(wanted)
    user.wait(lambda: all(min(abs(s.design.at[p] - wanted) for p in "OG") < 0.5 for s in wizard.result.solutions))
    assert not wizard.cards.chosen.unmet
    assert "moved" not in wizard.result.message
    wizard.take(presets("motion")[3])
    wizard.go(2)
    user.wait(lambda: not wizard.job.running)
    assert "Poses 4 and 5 need the linkage taken apart" in wizard.verdict.text()
    assert not wizard.space.isVisible()
    wizard.details.title.click()
    assert ("red", "other circuit") in wizard.space.solid.keys
    assert "planes z = −0.7318, −0.408, 1.587, 2.035" in wizard.working.toPlainText()


def test_the_motion_wizard_keeps_every_key(user):
    task = presets("motion")[0] | {
        "fixed_pivots": [[-40, 10]],
        "moving_pivots": [[5, -7]],
        "regions": [[-90, -90, 90, 90]],
        "moving_regions": [[-80, -80, 80, 80]],
        "timing": [0, 30, 70],
        "architecture": "RRRP",
        "link_lengths": [5, 200],
        "max_size": 500,
        "tolerances": [[1, 2]] * 3,
    }
    del task["name"]
    wizard = user.panel("motion_wizard")
    wizard.take(task)
    assert {key: wizard.task()[key] for key in task} == task


def test_a_moving_pivot_is_clicked_in_the_first_pose(user):
    wizard = user.panel("motion_wizard")
    wizard.take({"task": "motion", "poses": [[10, 0, 90], [20, 45, 115], [15, 85, 160]]})
    user.pick(wizard.mouse, "moving_pivots")
    user.click(10 + 20j)
    assert wizard.task()["moving_pivots"] == [pytest.approx([20, 0], abs=0.5)]


def test_from_a_freehand_loop_to_a_crank_that_draws_it(user):
    wizard = user.panel("path_wizard")
    loop = 12 * (path(simulate(four_bar(), 80), "C") - 4j)
    user.drag(*loop.tolist())
    assert wizard.closed.isChecked()
    finish(user, wizard)
    assert analyze(user.design)["input_range"] is None
    assert abs(path(simulate(user.design, 5000), "C") - loop[:, None]).min(1).max() < 0.5
    assert np.array(user.design.task["points"]).shape[1] == 2


def test_cognates_and_a_driving_dyad_from_the_sketch(user):
    user.open(four_bar())
    user.do("cognates")
    assert (len(user.design.links), analyze(user.design)["dof"]) == (10, 1)
    assert path(simulate(user.design, at=[90]), "C") == pytest.approx(path(simulate(four_bar(), at=[90]), "C"))
    user.open(linkstudio.example("triple-rocker"))
    user.do("driver")
    assert analyze(user.design)["input_range"] is None

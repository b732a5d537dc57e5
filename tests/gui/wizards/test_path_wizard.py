from dataclasses import replace

import pytest

from linkstudio.files.tasks import presets
from linkstudio.gui.wizards.on_canvas import LIMITS, RESULTS
from linkstudio.gui.wizards.places import FIXED_PIVOTS
from tests.gui.user import mouse
from tests.synthesis.tasks import squared_distances

LOOP = {"task": "path", "closed": True, "points": [[0, 0], [20, -1], [40, 0], [36, 10], [20, 15], [5, 10]]}


def test_a_clicked_pivot_is_kept_and_a_cognate_without_it_says_so(user):
    wizard = user.panel("path_wizard")
    wizard.take(presets("path")[0])
    wizard.go(LIMITS)
    wizard.limits.places[FIXED_PIVOTS].by_mouse.click()
    user.click(-30 + 60j)
    (pivot,) = wizard.task()["fixed_pivots"]
    assert pivot == pytest.approx([-30, 60], abs=1)
    wizard.go(RESULTS)
    user.wait(lambda: not wizard.job.running and wizard.cards.chosen)
    for each in wizard.result.solutions:
        assert tuple(pivot) in (each.design.points["O"], each.design.points["G"])
    best = wizard.cards.chosen
    assert f"strays {best.error['stray']:.3g} mm off the outline" in wizard.describe(best)

    wizard.cognates.click()
    assert sorted("fixed_pivots" in each.unmet for each in wizard.result.solutions[1:3]) == [False, True]


@pytest.mark.parametrize("links", [4, 6])
def test_the_linkage_follows_a_dragged_point_before_any_search(user, links):
    wizard = user.panel("path_wizard")
    wizard.take(LOOP | {"links": links, "max_size": 400})
    wizard.go(RESULTS)
    user.wait(lambda: wizard.cards.chosen)
    before = wizard.cards.chosen
    grip = wizard.camera.screen(complex(*LOOP["points"][2]))
    mouse(user.canvas, "press", grip)
    mouse(user.canvas, "move", grip - 12j, held=True)
    user.wait(lambda: "Following" in wizard.note.text())

    assert not wizard.job.running
    shown = replace(before, design=wizard.shown_moment().study.subject)
    points = wizard.task()["points"]
    assert squared_distances(shown, points) < 0.95 * squared_distances(before, points)

    mouse(user.canvas, "release", grip - 12j)
    user.wait(lambda: wizard.cards.chosen and wizard.cards.chosen.design.task["points"] == points)
    assert ("followed your change" in wizard.search.note.text()) == (links > 4)
    wizard.job.cancel()

import pytest

from linkstudio.files.tasks import presets
from linkstudio.gui.wizards.on_canvas import LIMITS, RESULTS
from linkstudio.gui.wizards.places import FIXED_PIVOTS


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

import numpy as np
import pytest

from linkstudio import simulate
from linkstudio.files.tasks import presets
from tests.linkages import path


def insert(user, wizard):
    wizard.next.click()
    wizard.next.click()
    user.wait(lambda: wizard.cards.chosen and not wizard.job.running)
    wizard.inserts.replace.click()
    return path(simulate(user.design, 3600), "B")


def test_a_typed_stroke_and_time_ratio_give_a_quick_return(user):
    wizard = user.panel("stroke_wizard")
    user.pick(wizard.output, "RRRP")
    user.fill(wizard.stroke, "80")
    user.fill(wizard.ratio, "1.4")
    pin = insert(user, wizard)
    assert np.ptp(pin.real) == pytest.approx(80)
    assert abs(pin - pin[0]).argmax() == 2100
    assert user.panel("task").summary.text() == "A stroke of 80 mm, with a time ratio of 1.4."


def test_two_clicked_positions_become_the_ends_of_a_rocker(user):
    wizard = user.panel("stroke_wizard")
    user.pick(wizard.stated_by, "positions")
    user.click(10 + 20j, 50 + 30j)
    wanted = [complex(*each) for each in wizard.positions.rows()]
    assert wanted == pytest.approx([10 + 20j, 50 + 30j], abs=1)
    pin = insert(user, wizard)
    assert [pin[0], pin[abs(pin - pin[0]).argmax()]] == pytest.approx(wanted, abs=1e-3)


@pytest.mark.parametrize("task", presets("stroke"), ids=lambda task: task["name"])
def test_a_preset_comes_back_from_the_entries(user, task):
    wizard = user.panel("stroke_wizard")
    wizard.take(task)
    assert wizard.task().items() >= {key: value for key, value in task.items() if key != "name"}.items()
    user.wait(lambda: wizard.cards.chosen and not wizard.job.running)
    assert not wizard.cards.chosen.unmet

import numpy as np
import pytest

from linkstudio import Step, simulate
from linkstudio.files.tasks import presets
from linkstudio.gui.timeline.steps import Program
from linkstudio.gui.timeline.table import Column
from linkstudio.gui.wizards.turn_steps import closed
from tests.gui.user import drag_pixels
from tests.linkages import four_bar, path


@pytest.fixture
def wizard(user):
    return user.panel("cam_wizard")


def type_in(wizard, step, column, text):
    model = wizard.law.editor.model
    model.setData(model.index(step, column), text)


def finish(user, wizard):
    while wizard.next.isVisible():
        wizard.next.click()
    user.wait(lambda: wizard.cards.chosen and not wizard.job.running, 20)


def test_a_typed_law_becomes_a_cam_that_reopens_the_wizard(user, wizard):
    type_in(wizard, 1, Column.TO, "12")
    type_in(wizard, 1, Column.TIME, "90")
    user.wait(lambda: "30° less than a turn" in wizard.problem.text(), 20)
    wizard.law.close_turn.click()
    finish(user, wizard)
    wizard.inserts.replace.click()
    lift = path(simulate(user.design, at=[0, 45, 90, 150, 270]), "R").imag
    assert lift - lift[0] == pytest.approx([0, 6, 12, 12, 0], abs=2e-3)
    panel = user.panel("task")
    assert "The follower is within" in panel.summary.text()
    wizard.take(presets("cam")[3])
    panel.reopen.click()
    assert {"units": "mm"} | wizard.task() == user.design.task


def test_an_undercut_is_warned_of_until_the_smallest_base_circle_is_taken(user, wizard):
    wizard.next.click()
    user.fill(wizard.roller, "25")
    user.fill(wizard.base, "0.5")
    type_in(wizard, 1, Column.TIME, "60")
    wizard.law.close_turn.click()
    user.wait(lambda: "undercut" in wizard.warnings.text(), 20)
    wizard.smallest.click()
    user.wait(lambda: wizard.cards.chosen and not wizard.warnings.text(), 20)
    assert wizard.cards.chosen.details["max_pressure_angle"] == pytest.approx(30, abs=0.1)


def test_a_step_is_undone(user, wizard):
    before = wizard.task()
    wizard.law.editor.remove.trigger()
    wizard.history.record()
    assert wizard.history.stack.undoText() == "Remove a step"
    user.do("undo")
    assert wizard.task() == before


@pytest.mark.parametrize("pixels", [-30, 20, 150])
def test_a_dragged_step_leaves_the_turn_whole(wizard, pixels):
    plot = wizard.law.editor.plot
    drag_pixels(plot, plot.handle(1), plot.handle(1) + pixels)
    _, first, *others = wizard.law.program.times
    assert np.sign(first - 120) == np.sign(pixels)
    assert others == pytest.approx([180, 300, 360])


def test_a_cam_added_beside_keeps_its_task(user):
    user.open(four_bar())
    wizard = user.panel("cam_wizard")
    wizard.take(presets("cam")[3])
    finish(user, wizard)
    user.press(wizard, "Add beside")
    panel = user.panel("task")
    assert len(user.design.drives) == 2
    assert "The face must be" in panel.summary.text()
    assert not panel.unmet.text()


def test_the_presets_come_back_from_the_entries(user, wizard):
    for task in presets("cam"):
        wizard.take(task)
        assert wizard.task().items() >= {key: value for key, value in task.items() if key != "name"}.items()


@pytest.mark.parametrize(
    "steps",
    [[Step(90, 5)], [Step(300, 5), Step(300, 2)], [Step(100, 5), Step(400), Step(50, 0)], [Step(359.5, 5), Step(9)]],
)
def test_closing_the_turn_returns_in_360_degrees(steps):
    program = closed(Program(0, tuple(steps)))
    assert (program.times[-1], program.travels[-1], np.ptp(program.travels)) == pytest.approx((360, 0, 5))

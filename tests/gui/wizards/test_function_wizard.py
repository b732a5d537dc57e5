import numpy as np
import pytest

import linkstudio
from linkstudio import simulate
from linkstudio.files.tasks import presets


def results(user, wizard):
    wizard.next.click()
    wizard.next.click()
    user.wait(lambda: not wizard.job.running)
    return wizard.result.solutions


def test_from_a_typed_formula_to_a_moving_linkage_that_keeps_its_task(user, tmp_path):
    wizard = user.panel("function_wizard")
    user.fill(wizard.editors[0].expression, "y = sqrt x")
    assert results(user, wizard)
    wizard.insert_here.click()
    user.wait(lambda: user.document.moment.travel > 0)
    x = np.linspace(1, 2, 30)
    output = simulate(user.design, at=60 * (x - 1)).angle("rocker")
    assert np.ptp(output - 60 * (np.sqrt(x) - 1) / (2**0.5 - 1)) < 0.05
    assert user.panel("io").view.plots[0].chart.series[-1].label == "target"
    user.window.files.save_to(tmp_path / "root.linkstudio")
    user.do("undo")
    assert not user.design.points
    user.document.history.setClean()
    wizard.take(presets("function")[1])
    user.window.files.open(tmp_path / "root.linkstudio")
    before = user.panel("task").summary.text()
    user.drag("B", user.design.at["B"] + 5)
    assert before != user.panel("task").summary.text()
    user.panel("task").reopen.click()
    assert wizard.editors[0].expression.text() == "y = sqrt x"


def test_entries_survive_an_error_and_back(user):
    wizard = user.panel("function_wizard")
    user.fill(wizard.editors[0].expression, "1/(x - 1.3)")
    wizard.next.click()
    assert (wizard.page, "x = 1.3" in wizard.problem.text()) == (0, True)
    user.fill(wizard.editors[0].range[0], "1.5")
    wizard.next.click()
    wizard.next.click()
    wizard.back.click()
    wizard.back.click()
    assert wizard.task()["functions"][0]["expression"] == "1/(x - 1.3)"


def test_a_pasted_table_and_dragged_points(user):
    wizard = user.panel("function_wizard")
    editor = wizard.editors[0]
    user.pick(editor.source, "drawn")
    user.wait(lambda: wizard.cards.chosen)
    user.click_plot(wizard.plot, 0, 0.5, 0.55)
    assert editor.handles[3] == pytest.approx(0.5 + 0.55j, abs=0.02)
    user.pick(editor.source, "table")
    user.pick(editor.stated, "angles")
    user.pick(wizard.method, "discrete")
    editor.table.text.setPlainText("Input;Output\n0;0\n20;10,5\n40;23\n60;37")
    assert results(user, wizard)[0].error["max"] < 0.2


def test_the_task_is_found_beside_another_mechanism_in_other_units(user):
    user.open(linkstudio.example("acnode"))
    wizard = user.panel("function_wizard")
    wizard.take(presets("function")[8] | {"method": "continuous"})
    error = results(user, wizard)[0].error["max"]
    wizard.insert_here.click()
    assert f"{error:.4g} mm" in user.panel("task").summary.text()


def test_methods_are_compared_and_a_trade_off_is_clicked(user):
    wizard = user.panel("function_wizard")
    wizard.take(presets("function")[4])
    results(user, wizard)
    wizard.compare.click()
    user.wait(lambda: not wizard.job.running)
    assert [len(wizard.result.solutions), wizard.cards.chosen.details["method"]] == [5, "minimax"]
    wizard.take(presets("function")[7])
    wizard.go(2)
    wizard.trade.click()
    user.wait(lambda: not wizard.job.running)
    user.click_plot(wizard.charts, 0, 5.69, 0.21)
    assert [error["rms"] for error in wizard.cards.chosen.details["errors"]] == pytest.approx([5.69, 0.21], abs=0.02)

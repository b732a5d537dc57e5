import numpy as np
import pytest

import linkstudio
from linkstudio import simulate
from linkstudio.files.tasks import presets
from linkstudio.gui.wizards.places import FIXED_PIVOTS


def results(user, wizard):
    wizard.next.click()
    wizard.next.click()
    user.wait(lambda: not wizard.job.running)
    return wizard.result.solutions


def test_from_a_typed_formula_to_a_moving_linkage_that_keeps_its_task(user, tmp_path):
    wizard = user.panel("function_wizard")
    user.fill(wizard.editors[0].expression, "y = sqrt x")
    assert results(user, wizard)
    wizard.inserts.replace.click()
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
    wizard.inserts.replace.click()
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


def test_own_angles_on_chosen_pivots_are_inserted_in_place_and_their_working_is_shown(user):
    wizard = user.panel("function_wizard")
    assert wizard.task()["min_transmission_angle"] == 30
    editor = wizard.editors[0]
    user.pick(editor.source, "table")
    user.pick(editor.stated, "own")
    user.pick(wizard.method, "precision")
    editor.table.text.setPlainText("Input;Output\n60;70\n90;88\n120;108")
    wizard.limits.places[FIXED_PIVOTS].set_rows([[10, 20], [10, 120]])
    k2 = results(user, wizard)[0].details["freudenstein"]["k"][1]
    assert f"k₂ = OG / OA = {k2:.6g}" in wizard.working.text()
    wizard.inserts.replace.click()
    at = user.design.at
    assert (at["O"], at["G"]) == (10 + 20j, 10 + 120j)
    assert np.angle([at["A"] - at["O"], at["B"] - at["G"]], deg=True) == pytest.approx([150, 160])


def test_every_key_of_a_task_comes_back_and_limits_without_a_use_are_greyed(user):
    wizard = user.panel("function_wizard")
    function = {"table": [[60, 70], [90, 88], [120, 108]], "max_error": 0.5}
    task = {"task": "function", "architecture": "RRPR", "offsets": False, "units": "in", "functions": [function]}
    task |= {"fixed_pivots": [[1, 2], [3, 4]], "link_lengths": [1, 9], "max_size": 30, "full_crank": True}
    wizard.take(task)
    assert task.items() <= ({"units": wizard.units} | wizard.task()).items()
    user.pick(wizard.architecture, "PRRR")
    assert not wizard.limits.crank.isEnabled()
    assert (wizard.task()["full_crank"], wizard.task()["fixed_pivots"]) == (False, [[1, 2]])


def test_rises_and_dwells_are_edited_undone_and_loaded(user):
    steps = [{"degrees": 200, "to": 25, "law": "harmonic"}, {"degrees": 160, "to": 0, "law": "harmonic"}]
    wizard = user.panel("function_wizard")
    wizard.take({"task": "function", "links": 6, "functions": [{"steps": steps}]})
    assert (wizard.task()["links"], wizard.task()["functions"]) == (6, [{"steps": steps, "start": 0}])
    editor = wizard.editors[0].steps
    assert not editor.editor.plot.grab().isNull()
    editor.editor.add_dwell.trigger()
    editor.close_turn.click()
    assert len(wizard.task()["functions"][0]["steps"]) == 3
    user.do("undo")
    assert wizard.task()["functions"][0]["steps"] == steps

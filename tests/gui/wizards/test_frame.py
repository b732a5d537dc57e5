"""What all wizards share: inserting, undo, autosave, places for pivots, warnings, and the range that plays."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from linkstudio import synthesise
from linkstudio.analysis.mending.mend import find_mending
from linkstudio.files.tasks import presets
from linkstudio.gui.wizards.inserting import added_in_place
from linkstudio.gui.wizards.places import FIXED_PIVOTS, MOVING_REGIONS, PlacesInput
from linkstudio.kinematics.reshape import set_length
from linkstudio.model.edits import Part
from linkstudio.render import painting
from linkstudio.synthesis.result import Solution, Synthesis
from tests import special
from tests.gui.user import User
from tests.linkages import four_bar, slider_crank
from tests.model.test_tasks import BOTH, FIRST, SECOND

FIGURES = {"architecture": "4R", "full_crank": True, "min_transmission_angle": 45.0}
ERROR = {"max": 0.1, "rms": 0.1, "unit": "mm"}


def offered(user, design, **more):
    """The path wizard on its last page, with a known result."""
    wizard = user.panel("path_wizard")
    wizard.describe = lambda _: "A linkage"
    wizard.take(dict(design.task))
    wizard.go(2)
    wizard.job.cancel()
    wizard.show_result(Synthesis([replace(Solution(design, ERROR, (), FIGURES), **more)]))
    return wizard


def undo_keys(user, widget):
    widget.setFocus()
    QTest.keyClick(widget, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)


def test_replace_is_one_step_and_loses_nothing(user):
    user.open(sketch := replace(slider_crank(), units="cm", extras={"mine": 1}))
    wizard = offered(user, SECOND)
    user.press(wizard, "Replace")
    assert (user.design.task, user.design.extras, len(user.design.links)) == (SECOND.task, {"mine": 1}, 4)
    assert user.design.distance("O", "A") == pytest.approx(0.3)
    user.do("undo")
    assert user.design == sketch


def test_beside_another_each_machine_keeps_its_task_and_the_window_follows_the_selection(user):
    user.open(FIRST)
    wizard = offered(user, SECOND)
    user.press(wizard, "Add beside")
    user.window.playback.pause()
    assert min(user.design.at[point].real for point in user.design.links["crank1"]) > FIRST.at["G"].real
    panel = user.panel("task")
    assert "crank1" in panel.whose.text()
    for link, design in (("crank", FIRST), ("crank1", SECOND)):
        user.document.select([Part("link", link)])
        assert user.panel("task").summary.text().startswith("Meets the path")
        panel.reopen.click()
        assert wizard.rows == design.task["points"]
    place = user.design.at[user.design.links["crank1"][0]]
    user.press(offered(user, FIRST), "Replace machine")
    assert len(user.design.links) == 7
    assert user.design.at[user.design.links["ground"][2]] == pytest.approx(place)
    assert user.design.machine_tasks[0].task == FIRST.task


def test_undo_takes_back_points_boxes_and_typing_and_never_the_sketch(user):
    user.document.edit("Draw", lambda _: four_bar())
    wizard = user.panel("path_wizard")
    undo = user.window.commands["undo"]
    user.click(1 + 1j, 9 + 6j, 18 + 2j, 25 - 5j, 30 - 20j)
    user.drag(9 + 6j, 9 + 15j, 9 + 20j)
    assert undo.text() == "&Undo Move point in the path wizard"
    wizard.next.click()
    boxes = wizard.limits.places[MOVING_REGIONS]
    boxes.by_mouse.click()
    user.drag(-20 - 20j, 0j, 20 + 10j)
    wizard.limits.overall.setFocus()
    for digit in "250":
        user.keys(digit, wizard.limits.overall)
    done = wizard.task()
    assert done["max_size"] == 250
    assert done["moving_regions"] == [pytest.approx([-20, -20, 20, 10], abs=0.2)]

    undo_keys(user, wizard.limits.overall)
    assert "max_size" not in wizard.task()
    undo_keys(user, user.canvas)
    assert "moving_regions" not in wizard.task()
    undo_keys(user, user.canvas)
    assert (wizard.page, wizard.rows[1]) == (0, pytest.approx([9, 6], abs=0.2))
    for left in (4, 3, 2, 1, 0, 0):
        undo_keys(user, wizard.table.text)
        assert len(wizard.rows) == left
    assert user.design == four_bar()
    for _ in range(8):
        user.do("redo")
    assert wizard.task() == done
    user.panel("io")
    assert undo.text() == "&Undo Draw"


@pytest.mark.parametrize("kind", ["function", "motion", "path"])
def test_undo_goes_back_through_every_preset(user, kind):
    wizard = user.panel(f"{kind}_wizard")
    tasks = []
    for preset in presets(kind):
        wizard.take(preset)
        wizard.job.cancel()
        tasks.append(wizard.task())
    for task in reversed(tasks):
        assert wizard.task() == task
        wizard.history.undo()
    assert not wizard.history.stack.canUndo()


def test_unfinished_entries_come_back_after_a_crash(user):
    motion = user.panel("motion_wizard")
    user.drag(0j, 20 + 20j)
    function = user.panel("function_wizard")
    function.add()
    user.fill(function.editors[1].expression, "sin(")
    user.wait(function.history.stack.canUndo, 5)
    recovery = user.window.files.recovery
    recovery.write()
    (copy,) = recovery.folder.glob("*.linkstudio")
    copy.with_stem("crashed").write_bytes(copy.read_bytes())

    later = User(user.window.settings)
    with later.answering("Recover"):
        later.window.offer_recovery()
    assert later.window.docks.active_wizard() == "function_wizard"
    assert [each.expression.text() for each in later.panel("function_wizard").editors] == ["log10(x)", "sin("]
    assert later.panel("motion_wizard").rows == motion.rows != []
    assert not later.window.isWindowModified()
    later.leave()


@pytest.mark.parametrize("text", ["1.5, -2", "(1.5, -2)", "1.5 -2", "3/2; -2"])
def test_a_pivot_is_typed_in_any_usual_way(qtbot, text):
    places = PlacesInput(FIXED_PIVOTS, print, print)
    places.fields[1].setText(text)
    assert places.rows() == [[1.5, -2]]


def test_a_box_that_cannot_be_read_is_named(user):
    wizard = offered(user, FIRST)
    wizard.back.click()
    wizard.limits.places[MOVING_REGIONS].fields[0].setText("1, 2, 3")
    wizard.next.click()
    assert wizard.page == 1
    assert wizard.problem.text().startswith("The first box for the moving pivots must be the numbers")


def test_cards_and_the_task_panel_warn(user):
    poor = FIGURES | {"min_transmission_angle": 12.0}
    wizard = offered(user, FIRST, unmet={"max_size": "It is too big."}, details=poor)
    assert wizard.cards.item(0).text().splitlines()[1:] == [
        "Not met: It is too big.",
        "The transmission angle falls to 12°; under 30° it may jam.",
    ]
    user.open(replace(FIRST, task=FIRST.task | {"link_lengths": [1.5, 10]}))
    panel = user.panel("task")
    assert not panel.unmet.isVisible()
    user.document.edit("Edit", lambda design: set_length(design, "O", "A", 1))
    assert panel.unmet.isVisible()
    assert "O–A is 1 mm" in panel.unmet.text()


def test_every_machine_plays_over_its_task_unless_the_whole_motion_is_asked_for(user):
    def turns():
        """Of each crank from its drawn pose, through ten seconds."""
        seen = []
        for _ in range(200):
            user.window.playback.advance(0.05)
            seen.append([user.document.moment.pose.turn(link) for link in ("crank", "crank1")])
        return np.angle(seen, deg=True)

    user.open(BOTH)
    seen = turns()
    assert seen.min(0) == pytest.approx([0, 0], abs=0.1)
    assert seen.max(0) == pytest.approx([80, 80], abs=0.1)
    user.press(user.window.play_bar, "Whole motion")
    assert np.ptp(turns(), axis=0).min() > 350


def test_velocity_arrows_turn_round_on_the_return_swing(user, monkeypatch):
    arrows = []
    monkeypatch.setattr(painting, "arrow", lambda _, start, tip, *more: arrows.append((start, tip - start)))
    user.open(FIRST)
    user.do("velocities")
    for seconds, is_returning in ((1, False), (1, False), (0.25, True)):  # the task takes 1.33 s
        user.window.playback.advance(seconds)
        arrows.clear()
        user.canvas.grab()
        pivot, pin = (user.canvas.camera.screen(user.document.moment.pose.point(name)) for name in "OA")
        arrow = next(arrow for start, arrow in arrows if abs(start - pin) < 1e-6)
        assert ((arrow / (pin - pivot)).imag > 0) == is_returning  # the screen's y runs down


def test_a_function_is_shown_and_replaced_where_its_machine_stands(user):
    found = synthesise(presets("function")[0] | {"method": "continuous"})
    user.open(added_in_place(FIRST, found.solutions[0].design, 400 + 30j))
    user.document.select([Part("link", "crank1")])
    wizard = user.panel("function_wizard")
    wizard.go(2)
    wizard.job.cancel()
    wizard.show_result(found)
    shown = user.canvas.camera.world(wizard.camera.screen(found.solutions[0].design.at["O"]))
    assert shown == pytest.approx(400 + 30j)
    user.press(wizard, "Replace machine")
    pivot, _ = user.design.links["crank1"]
    assert user.design.at[pivot] == pytest.approx(400 + 30j)

    lengths = [name for name in user.panel("inspector").form.fields if "–" in name]
    own = {point for link in ("crank1", "coupler1", "rocker1") for point in user.design.links[link]}
    assert {point for name in lengths for point in name.split()[-1].split("–")} == own
    user.document.select([Part("point", pivot)])
    assert not [name for name in user.panel("inspector").form.fields if "O–" in name or "G–" in name]


def test_a_machine_that_does_its_task_clear_of_a_fold_is_not_called_nearly_special(user):
    design = synthesise(presets("function")[0] | {"min_transmission_angle": 30}).solutions[0].design
    assert find_mending(design).findings
    user.open(added_in_place(design, special.rounded_twin(special.parallelogram, 1)[1], 300))
    user.wait(user.canvas.banner.exact.isVisible, 20)
    (line,) = user.canvas.notice.text().splitlines()
    assert line.startswith("Nearly a parallelogram")
    assert list(user.design.links)[-1] in line
    user.press(user.canvas, "Make exact")
    assert user.design.at["B"] == design.at["B"]


def test_cards_show_no_rounding_noise_and_never_round_an_angle_up(user):
    error = {"max": 1.9e-6, "rms": 8e-7, "unit": "mm", "stray": 2.0, "max_angle": 2.8e-15}
    solution = Solution(FIRST, error, (), FIGURES | {"min_transmission_angle": 29.91})
    for kind in ("path", "motion"):
        words = user.panel(f"{kind}_wizard").describe(solution)
        assert "exactly" in words
        assert "≥ 29°" in words


def test_the_results_page_does_not_ask_for_a_click(user):
    offered(user, FIRST)
    assert user.canvas.tool.hint.startswith("Drag a point")

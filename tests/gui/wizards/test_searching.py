"""The wizards' side of a long search, against a scripted one that reports only when the test says so."""

import queue
import threading
from dataclasses import replace

import pytest

from linkstudio.files.tasks import presets
from linkstudio.gui.wizards import searching
from linkstudio.gui.wizards.on_canvas import LIMITS, RESULTS, TASK
from linkstudio.synthesis.result import Solution, Synthesis
from tests.linkages import four_bar

LAYOUTS = {4: "Four-bar", 6: "Watt I", 8: "Eight-bar"}


def result(links, miss):
    details = {"architecture": "4R", "full_crank": True, "min_transmission_angle": 45.0}
    error = {"max": miss, "rms": miss / 2, "stray": miss / 2, "unit": "mm"}
    design = four_bar(2 + miss / 100, 6 + links / 100, 5, 7)
    return Solution(design, error, (), details | {"links": links, "layout": LAYOUTS[links]})


class Script:
    def __init__(self, user):
        self.user, self.tasks, self.news = user, [], None
        self.wizard = user.panel("path_wizard")

    def synthesise(self, task, progress):
        self.news = news = queue.SimpleQueue()
        self.tasks.append(task)
        while True:
            progress(0.5, None)
            try:
                is_final, found = news.get(timeout=0.01)
            except queue.Empty:
                continue
            if is_final:
                return found
            progress(0.5, found)

    def report(self, search, *solutions, final=False):
        self.user.wait(lambda: len(self.tasks) == search, 5)
        before = self.wizard.result
        self.news.put((final, Synthesis(list(solutions))))
        self.user.wait(lambda: self.wizard.result is not before, 5)

    @property
    def misses(self):
        return [each.error["max"] for each in self.wizard.result.solutions]


@pytest.fixture
def script(user, monkeypatch):
    made = Script(user)
    monkeypatch.setattr(searching, "synthesise", made.synthesise)
    made.wizard.take(presets("path")[0] | {"links": 8})
    return made


def test_the_best_of_each_size_says_what_its_links_buy(script):
    script.wizard.go(RESULTS)
    script.report(1, result(6, 1.0), result(4, 9.0))
    tiles = script.wizard.best_of_each.tiles
    assert [words for words, _ in tiles[6].lines] == ["Watt I", "within 1 mm", "9× closer than 4 links"]
    assert tiles[8].lines[0][0] == "searching…"
    script.report(1, result(8, 0.95), result(6, 1.0), result(4, 9.0), final=True)
    assert tiles[8].lines[-1][0] == "no closer than 6 links"


def test_the_users_choice_outlasts_better_results(script):
    wizard = script.wizard
    wizard.go(RESULTS)
    script.report(1, result(6, 2.0), result(6, 3.0), result(4, 9.0))
    wizard.cards.setCurrentRow(1)
    script.report(1, result(8, 0.5), result(6, 1.5), result(4, 9.0))
    assert wizard.cards.chosen.error["max"] == 3.0
    wizard.best_of_each.tiles[6].click()
    script.report(1, result(8, 0.4), result(6, 1.0), result(4, 9.0))
    assert wizard.cards.chosen.error["max"] == 1.0


def test_stop_keeps_the_results_and_they_can_be_inserted(user, script):
    wizard = script.wizard
    wizard.go(RESULTS)
    script.report(1, best := result(6, 2.0))
    user.wait(wizard.job.isVisible, 5)
    user.press(wizard.job, "Stop")
    assert wizard.search.search_on.isVisible()
    wizard.inserts.replace.click()
    assert user.design.points == best.design.points


def test_searching_on_keeps_each_result_until_it_is_beaten(script):
    wizard = script.wizard
    wizard.go(RESULTS)
    script.report(1, result(8, 1.0), result(6, 2.0), result(4, 9.0), final=True)
    wizard.search.search_on.click()
    script.report(2, result(6, 0.5), result(8, 4.0))
    assert script.misses == [0.5, 1.0, 9.0]
    assert script.tasks[1] == script.tasks[0] | {"effort": 2}


def test_neither_an_edit_nor_another_page_starts_a_long_search(user, script):
    wizard = script.wizard
    wizard.go(RESULTS)
    script.report(1, result(6, 2.0), final=True)
    wizard.go(LIMITS)
    wizard.go(RESULTS)
    assert (script.misses, wizard.job.running) == ([2.0], False)
    first = complex(*wizard.rows[0][:2])
    user.drag(first, first + 20 / user.canvas.camera.scale)
    user.wait(wizard.search.again.isVisible, 5)
    assert (script.misses, wizard.job.running) == ([2.0], False)
    wizard.search.again.click()
    script.report(2, result(6, 3.0))
    assert script.misses == [3.0]
    assert script.tasks[1]["points"] != script.tasks[0]["points"]


def test_six_links_are_offered_when_four_fall_short(user, script):
    wizard = script.wizard
    wizard.links.buttons[4].click()
    wizard.go(RESULTS)
    script.report(1, replace(result(4, 9.0), unmet={"max_size": "It is too large."}), final=True)
    assert wizard.search.note.text() == "Nothing with 4 links meets the whole task."
    user.press(wizard, "Try up to 6 links")
    script.report(2, result(6, 1.0))
    assert script.tasks[1]["links"] == 6
    wizard.go(TASK)
    user.do("undo")
    assert wizard.links.count == 4


def test_stop_does_not_wait_for_a_search_that_is_silent(user, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(searching, "synthesise", lambda task, progress: released.wait(20))
    wizard = user.panel("path_wizard")
    wizard.take(presets("path")[0] | {"links": 8})
    wizard.go(RESULTS)
    wizard.job.show()
    user.press(wizard.job, "Stop")
    stopped = (wizard.job.running, wizard.problem.text())
    released.set()
    assert stopped == (False, "The search was stopped before it had found anything.")


def test_a_loaded_seed_lasts_until_another_task_is_loaded(script):
    wizard = script.wizard
    for search, seed in enumerate([{"seed": 7}, {}], 1):
        wizard.take(presets("path")[0] | {"links": 8} | seed)
        wizard.go(RESULTS)
        script.report(search, result(4, 9.0), final=True)
    assert [task.get("seed") for task in script.tasks] == [7, None]


def test_only_limits_that_were_set_go_along_to_tuning(user):
    wizard = user.panel("path_wizard")
    wizard.set_rows([[0, 0], [40, 0], [40, 30]])
    wizard.closed.setChecked(True)
    wizard.links.choose(6)
    assert wizard.task()["max_size"] == 150
    limits = {"max_link_ratio", "min_transmission_angle", "max_size"}
    assert not limits & wizard.tuning_task(wizard.task()).keys()
    wizard.limits.overall.setText("400")
    wizard.limits.angle.setText("30")
    assert limits - wizard.tuning_task(wizard.task()).keys() == {"max_link_ratio"}
    assert wizard.task()["max_size"] == 400

    wizard.take({"task": "path", "points": wizard.rows, "closed": True, "links": 6, "max_link_ratio": 10})
    assert wizard.tuning_task(wizard.task())["max_link_ratio"] == 10
    assert "max_size" not in wizard.task()


def test_the_bar_does_not_fall_back_when_a_search_goes_on(user, script, monkeypatch):
    wizard = script.wizard
    wizard.go(RESULTS)
    script.report(1, result(6, 2.0))
    user.wait(wizard.job.isVisible, 5)
    user.press(wizard.job, "Stop")
    monkeypatch.setattr(searching, "synthesise", lambda task, progress: progress(0.02, None) or Synthesis([]))
    wizard.search.search_on.click()
    user.wait(lambda: not wizard.job.running, 5)
    assert wizard.job._bar.value() == wizard.job._bar.maximum() / 2


def test_a_card_has_the_size_and_the_task_keeps_its_name(script):
    wizard = script.wizard
    wizard.take(presets("path")[0] | {"links": 6, "name": "Heart"})
    assert wizard.job.is_unseen
    wizard.go(RESULTS)
    found = result(6, 2.0)
    script.report(1, replace(found, details=found.details | {"size": 993.2}))
    assert "sweeps 993 mm across" in wizard.cards.item(0).text()
    assert script.tasks[0]["name"] == "Heart"

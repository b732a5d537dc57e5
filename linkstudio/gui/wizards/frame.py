"""The frame of every wizard: the task, its limits, then ranked results to insert."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QLayout, QStackedWidget, QStyle, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.playback import WHOLE_MOTION_TIP
from linkstudio.gui.widgets import button, column, complain, holder, label, option_box, row, scrolling
from linkstudio.gui.wizards.best_of_each import BestOfEach
from linkstudio.gui.wizards.cards import Cards
from linkstudio.gui.wizards.entries import Entries, EntryHistory
from linkstudio.gui.wizards.inputs import Files, TableInput, TaskData
from linkstudio.gui.wizards.insert_buttons import InsertButtons
from linkstudio.gui.wizards.on_canvas import RESULTS, TASK, OnCanvas
from linkstudio.gui.wizards.preset_choice import PresetChoice
from linkstudio.gui.wizards.searching import LinksChoice, Search
from linkstudio.model.design import MachineTask
from linkstudio.progress import Progress
from linkstudio.synthesis.carried import shown_task
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.tasks import synthesise, validate

_PREVIEW_MILLISECONDS = 15  # the changes of one frame start one search
_MARGIN = 6  # pixels
_UNSHOWN_KEYS = ("seed", "name", "trade_off")
_QUICK_SECONDS = 0.3  # a search as young as this is left to finish, so that results keep coming during a drag


class Wizard(OnCanvas):
    """A wizard is a panel, so the canvas stays usable beside it. Its pages live as long as the window, and so does
    whatever the user has entered.
    """

    steps: ClassVar[tuple[str, str, str]]

    links: LinksChoice | None = None  # which `task_page` makes, if there are larger linkages for the task

    inserted = Signal(str)  # a result went into the sketch; with the kind of task
    tuning_wanted = Signal(object)  # of the sketch, to this task and its place
    used = Signal(object)  # it has come into view or gone, or its entries have changed; with the wizard itself
    autosave_wanted = Signal(object)  # its entries, or None once they are safe in the design

    def __init__(self, document: Document, canvas: Canvas, files: Files) -> None:
        self.canvas = canvas
        self.files = files
        super().__init__(document)
        self._show_page(TASK)  # only now, or each button that it shows would flash up as a window of its own
        self.history.accept()
        self.history.edited.connect(self._entries_edited)
        self.canvas.released.connect(self._mouse_released)

    def build(self) -> QLayout:
        self.result = Synthesis([])
        self.units = "mm"
        self._unshown: TaskData = {}  # what a loaded task states that no field shows
        self._carried: Mapping[str, Any] | None = None  # the selected machine's task, when it was last taken
        self._preview_timer = QTimer(self, singleShot=True, interval=_PREVIEW_MILLISECONDS)
        self._preview_timer.timeout.connect(self._preview)
        self.history = EntryHistory(self, self)
        self.job = Job("Stop")
        self.search = Search(self.job)
        self.cards = Cards(self.options)
        self.best_of_each = BestOfEach(self.cards, self.options)
        self._looked_at: Solution | None = None
        self.heading = label(role="heading")
        self.problem = label(role="problem")
        self.problem.hide()

        self.presets = PresetChoice(self.kind, self.files)
        self.presets.chosen.connect(self.take)
        self.presets.failed.connect(self.say)

        self.back = button("Back", lambda: self.go(self.page - 1))
        self.next = button("Next", lambda: self.go(self.page + 1))
        self.tune = button("Tune my sketch to this", self._tune, "Keep the sketch's links, and move its points to fit")
        self.inserts = InsertButtons(self.document, self.files)
        self.inserts.inserted.connect(self._put_away)
        self.whole_motion = option_box(self.options, "whole_motion", "Play the whole motion", WHOLE_MOTION_TIP)

        self.pages = QStackedWidget()
        self._entry_pages = [holder(self.task_page()), holder(self.limits_page())]
        for page in self._entry_pages:
            self.pages.addWidget(scrolling(page))
        self.pages.addWidget(holder(column(self.best_of_each, self.results_page())))

        self.search.found.connect(self.show_result)
        self.search.failed.connect(self._search_failed)
        self.search.more_links_wanted.connect(self._try_more_links)
        self.cards.currentRowChanged.connect(self.card_chosen)
        self.cards.timer.timeout.connect(self.canvas.update)
        self.limits.tool_wanted.connect(self._take_tool)
        self.begin()

        top = row(self.heading, None, self.presets, self.whole_motion)
        buttons = row(self.back, None, self.tune, self.inserts, self.next)
        return column(top, self.pages, self.problem, self.search, self.job, buttons, margin=_MARGIN)

    def task_page(self) -> QLayout:
        raise NotImplementedError

    def limits_page(self) -> QLayout:
        """It makes `limits`."""
        raise NotImplementedError

    def results_page(self) -> QLayout:
        raise NotImplementedError

    def begin(self) -> None:
        """Set the defaults, once the pages exist."""

    def task(self) -> TaskData:
        """The entries as a task's data. Raises an error that names what is wrong with them."""
        raise NotImplementedError

    def load(self, task: TaskData) -> None:
        raise NotImplementedError

    def table_input(self) -> TableInput | None:
        """Where a table goes, made ready for one; None if the wizard takes no table."""
        return None

    def open_table(self, path: str) -> None:
        if table := self._ready_for_table():
            table.open(path)

    def paste_table(self, text: str) -> None:
        if table := self._ready_for_table():
            table.paste(text)

    def _ready_for_table(self) -> TableInput | None:
        table = self.table_input()
        if table:
            self.go(TASK)
        else:
            self.say(f"The {self.kind} wizard takes no table. Open the function, motion or path wizard for it.")
        return table

    def quick_task(self, task: TaskData) -> TaskData | None:
        """What to solve while the user is still typing or dragging, if anything."""
        return None

    def describe(self, solution: Solution) -> str:
        raise NotImplementedError

    def fits_poorly(self, solution: Solution) -> bool:
        """Whether its error is so large that more links are worth a try."""
        return False

    def show_chosen(self) -> None:
        """Show the chosen card, or that there is none."""

    def own_entries(self) -> Entries:
        """What the user has entered that no field shows, as plain data. It is undone and autosaved with the fields."""
        return {"units": self.units, "unshown": self._unshown}

    def restore_own_entries(self, entries: Entries) -> None:
        """The fields follow, so this makes any that come and go."""
        self.units = entries["units"]
        self._unshown = entries.get("unshown", {})
        self.limits.show_units(self.units)

    def step_name(self, before: Entries, after: Entries) -> str:
        """What Undo calls a change of `own_entries`. If nothing, the step is named after the field that changed."""
        return ""

    def refresh(self) -> str | None:
        """A selected machine that carries a task of this kind reopens the wizard with it."""
        carried = shown_task(self.document.study)
        self._offer_inserts()
        self._offer_tuning()
        if carried and carried.task.get("task") == self.kind and carried.task != self._carried:
            self._carried = carried.task
            self.take(dict(carried.task))
            self.autosave_wanted.emit(None)  # the design has them
        elif not self.result.solutions and self.page < RESULTS:
            self.changed()
        self.show_chosen()
        return None

    def set_active(self, active: bool) -> None:
        was_active = self.active
        super().set_active(active)
        if active != was_active:
            self.used.emit(self)

    def _mouse_released(self) -> None:
        if self.active:
            self.history.record()

    def take(self, task: TaskData) -> None:
        try:
            validate(task, self.kind)
        except LinkStudioError as error:
            self.say(str(error))
            return
        self.history.record()
        self.units = task.get("units", "mm")
        self._unshown = {key: task[key] for key in _UNSHOWN_KEYS if key in task}
        self.load(task)
        if self.links:
            self.links.choose(task.get("links", FOUR_BAR))
            self.search.first_effort = task.get("effort", 1)
        self._show_page(TASK)
        self.history.record("Load task")
        self.go(TASK)

    def say(self, words: str) -> None:
        self.problem.setText(words)
        self.problem.setVisible(bool(words))

    def changed(self) -> None:
        """An entry has changed."""
        self.canvas.update()
        self.history.notice()
        if not self._preview_timer.isActive():
            self._preview_timer.start()

    def _checked_task(self) -> TaskData | None:
        """The task, if it is valid. If not, the wizard says why."""
        try:
            task = {"units": self.units} | self._unshown | self.task()
            validate(task, self.kind)
        except LinkStudioError as error:
            self.job.cancel()
            self.show_result(Synthesis([], str(error)))
            return None
        return task

    def _preview(self) -> None:
        """Solve the task on the last page, and its quick form on the others."""
        if self.job.running and self.page < RESULTS and self.job.age < _QUICK_SECONDS:
            self.changed()  # try again soon
            return
        task = self._checked_task()
        if not task:
            return
        if self.page == RESULTS:
            self.follow_edit(task)
        elif quick := self.quick_task(task):
            self.run(lambda progress: synthesise(quick, progress))
        else:
            self.show_result(Synthesis([]))

    def follow_edit(self, task: TaskData) -> None:
        """The entries were edited while the results are on show."""
        self.search.follow_edit(task)

    def run(self, work: Callable[[Progress], Synthesis]) -> None:
        self._preview_timer.stop()
        self.search.run(work)

    def go(self, page: int) -> None:
        self.history.record()
        if page > self.page and not self._checked_task():
            return
        self.job.cancel()
        self._show_page(page)
        self._take_tool()
        if page == RESULTS:
            self._solve()
        else:
            self._preview()

    def _solve(self) -> None:
        self.pause_wanted.emit()  # the animation would take half the search's time
        self._preview_timer.stop()
        self.show_result(Synthesis([]))
        if task := self._checked_task():
            self.search.solve(task)
            self._offer_searches()

    def _try_more_links(self, count: int) -> None:
        assert self.links
        self.links.choose(count)
        self._solve()

    def tuning_task(self, task: TaskData) -> TaskData:
        """The user's own sketch is held only to the limits that they have set."""
        left_out = {*self.limits.only_suggested, "trade_off"}
        return {key: value for key, value in task.items() if key not in left_out}

    def _tune(self) -> None:
        if task := self._checked_task():
            origin = self.inserts.origin if self.in_place else 0j
            self.tuning_wanted.emit(MachineTask(self.tuning_task(task), (), (origin.real, origin.imag)))

    def _offer_tuning(self) -> None:
        self.tune.setVisible(self.links is not None and self.page < RESULTS and bool(self.document.design.drives))

    def _search_failed(self, words: str) -> None:
        self.say(words)
        self._offer_searches()

    def _offer_searches(self) -> None:
        if self.page != RESULTS:
            self.search.hide()
            return
        best = next(iter(self.result.solutions), None)
        self.search.offer(self.links, best, self.fits_poorly)
        searched_links = self.links.count if self.links and not self.search.shows_followed else FOUR_BAR
        self.best_of_each.show_best(searched_links, self.job.running)

    def _show_page(self, page: int) -> None:
        self.pages.setCurrentIndex(page)
        self.job.is_unseen = page < RESULTS  # a bar for each preview would shift the entries under the mouse
        self.limits.show_units(self.units)
        self.heading.setText(f"{page + 1} of 3: {self.steps[page]}")
        self.back.setEnabled(page > TASK)
        self.next.setVisible(page < RESULTS)
        self.presets.setVisible(page == TASK)
        self.inserts.setVisible(page == RESULTS)
        self.whole_motion.setVisible(page == RESULTS)
        self.search.hide()
        self._offer_tuning()

    def show_result(self, result: Synthesis, improves: bool = False) -> None:
        """The user's choice of a card outlasts a result that only `improves` on the one before."""
        if not improves:
            self.cards.forget_choice()
        result = self.result = replace(result, solutions=self.cards.with_choice(result.solutions))
        self.say(result.message)
        texts = [f"{rank}. {self.describe(solution)}" for rank, solution in enumerate(result.solutions, 1)]
        self.cards.show_solutions(result.solutions, texts)
        self._offer_searches()

    def card_chosen(self) -> None:
        self._offer_inserts()
        self.show_chosen()
        chosen = self.cards.chosen
        if not (chosen and self._looked_at and chosen.design == self._looked_at.design):
            self._look_at_result()
        self._looked_at = chosen
        self.canvas.update()

    def _offer_inserts(self) -> None:
        chosen = self.cards.chosen
        in_place = self.in_place or any(self.limits.shown_places().values())
        self.inserts.offer(chosen.design if chosen else None, self.kind, in_place)

    def _put_away(self) -> None:
        """The result is in the sketch, and carries the entries."""
        self._note_carried_task()
        self.job.cancel()
        self.autosave_wanted.emit(None)
        self.inserted.emit(self.kind)

    def _note_carried_task(self) -> None:
        """So that it does not replace the entries when the wizard is next seen."""
        carried = shown_task(self.document.study)
        self._carried = carried.task if carried else None

    @property
    def entry_pages(self) -> list[QWidget]:
        return self._entry_pages

    @property
    def width_needed(self) -> int:
        """For no page to scroll sideways, even beside a scroll bar."""
        widest = max(page.minimumSizeHint().width() for page in self._entry_pages)
        return widest + self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent) + 2 * _MARGIN

    @property
    def mouse_is_down(self) -> bool:
        return self.canvas.pressed or QApplication.mouseButtons() != Qt.MouseButton.NoButton

    def _entries_edited(self) -> None:
        self.autosave_wanted.emit(self.history.entries)
        self.used.emit(self)

    def recover(self, entries: Entries) -> None:
        """Take what a window that crashed had autosaved. It is newer than any task in the design."""
        self._note_carried_task()
        try:
            self.history.show(entries, TASK)
        except (LookupError, TypeError, ValueError):
            complain(self, f"Some entries of the {self.kind} wizard could not be recovered.")
        self.history.stack.clear()

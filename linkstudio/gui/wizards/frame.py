"""The frame of every wizard: the task, its limits, then ranked results to insert."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLayout, QStackedWidget, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.files.tasks import load_task, presets
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, choice, column, holder, label, row, scrolling
from linkstudio.gui.wizards.cards import Cards
from linkstudio.gui.wizards.inputs import TableInput
from linkstudio.model import arrange
from linkstudio.model.design import Design
from linkstudio.model.spherical import AnyDesign
from linkstudio.progress import Progress
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.tasks import synthesise, validate

RESULTS = 2


def defects_text(solution: Solution) -> str:
    return f"{' and '.join(solution.defects)} defect" if solution.defects else "no defect"


class Wizard(Panel):
    """A wizard is a panel, so the canvas stays usable beside it. Its pages live as long as the window, and so does
    whatever the user has entered."""

    kind: ClassVar[str]
    steps: ClassVar[tuple[str, str, str]]
    in_place: ClassVar[bool] = True  # whether a result belongs at the task's own coordinates

    inserted = Signal(str)  # a result went into the sketch; with the kind of task

    def __init__(self, document: Document, canvas: Canvas, files: FileCommands) -> None:
        self.canvas = canvas
        self.files = files
        super().__init__(document)

    def build(self) -> QLayout:
        self.job, self.cards, self.result = Job(), Cards(self.options), Synthesis([])
        self._carried: Any = None
        self._soon = QTimer(self, singleShot=True, interval=15)
        self._soon.timeout.connect(self._preview)
        self.heading, self.problem = label(role="heading"), label(role="problem")
        self._presets = presets(self.kind)
        names = {-1: "Presets…", **dict(enumerate(task["name"] for task in self._presets)), -2: "Open a task file…"}
        self.presets = choice(names, self._preset, "Start from a preset")
        self.back, self.next = (
            button("Back", lambda: self.go(self.page - 1)),
            button("Next", lambda: self.go(self.page + 1)),
        )
        self.insert_here = button("Insert", lambda: self.insert(False), "Add the chosen linkage to this sketch")
        self.insert_new = button("New sketch", lambda: self.insert(True), "Start a new sketch with the chosen linkage")
        self.pages = QStackedWidget()
        for page in (
            scrolling(holder(self.task_page())),
            scrolling(holder(self.limits_page())),
            holder(self.results_page()),
        ):
            self.pages.addWidget(page)
        self.job.partial.connect(self._found)
        self.job.done.connect(self._found)
        self.job.failed.connect(self.say)
        self.job.stopped.connect(lambda: self.say("The search was cancelled. Go back, and Next starts it again."))
        self.cards.currentRowChanged.connect(self._chosen)
        self.begin()
        self._show_page(0)
        buttons = row(self.back, None, self.insert_new, self.insert_here, self.next)
        return column(row(self.heading, None, self.presets), self.pages, self.problem, self.job, buttons, margin=6)

    def task_page(self) -> QLayout:
        raise NotImplementedError

    def limits_page(self) -> QLayout:
        raise NotImplementedError

    def results_page(self) -> QLayout:
        raise NotImplementedError

    def begin(self) -> None:
        """Set the defaults, once the pages exist."""

    def task(self) -> dict[str, Any]:
        """The entries as a task's data. Raises an error that names what is wrong with them."""
        raise NotImplementedError

    def load(self, task: dict[str, Any]) -> None:
        raise NotImplementedError

    def table_input(self) -> TableInput:
        """Where a table goes, made ready for one."""
        raise NotImplementedError

    def open_table(self, path: str) -> None:
        self.go(0)
        self.table_input().open(path)

    def quick_task(self, task: dict[str, Any]) -> dict[str, Any] | None:
        """What to solve while the user is still typing or dragging, if anything."""
        return None

    def describe(self, solution: Solution) -> str:
        raise NotImplementedError

    def show_chosen(self) -> None:
        """Show the chosen card, or that there is none."""

    @property
    def page(self) -> int:
        return self.pages.currentIndex()

    def refresh(self) -> str | None:
        """A design that carries a task of this kind reopens the wizard with it."""
        carried = self.document.study.subject.task
        if carried and carried.get("task") == self.kind and carried != self._carried:
            self._carried = carried
            self.take(dict(carried))
        elif not self.result.solutions and self.page < RESULTS:
            self.changed()
        self.show_chosen()
        return None

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self.cards.set_active(active)

    def take(self, task: dict[str, Any]) -> None:
        try:
            validate(task, self.kind)
        except LinkStudioError as error:
            self.say(str(error))
            return
        self.load(task)
        self.go(0)

    def _preset(self, index: int) -> None:
        self.presets.setCurrentIndex(0)
        if index >= 0:
            self.take(self._presets[index])
        elif index == -2 and (path := self.files.ask_open("Open a Task", "Tasks (*.json *.linkstudio)")):
            try:
                self.take(load_task(path))
            except LinkStudioError as error:
                self.say(str(error))

    def say(self, words: str) -> None:
        self.problem.setText(words)
        self.problem.setVisible(bool(words))

    def changed(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _checked(self) -> dict[str, Any] | None:
        try:
            validate(task := self.task(), self.kind)
        except LinkStudioError as error:
            self.job.cancel()
            self._found(Synthesis([], str(error)))
            return None
        return task

    def _preview(self) -> None:
        if self.job.running and self.page < RESULTS and self.job.age < 0.3:
            self.changed()  # let quick work finish, so that results keep coming during a drag
        elif (task := self._checked()) and (quick := task if self.page == RESULTS else self.quick_task(task)):
            self.run(lambda progress: synthesise(quick, progress))
        elif task:
            self._found(Synthesis([]))

    def run(self, work: Callable[[Progress], Synthesis]) -> None:
        self._soon.stop()
        self.job.start(work)

    def go(self, page: int) -> None:
        if page > self.page and not self._checked():
            return
        self.job.cancel()
        self._show_page(page)
        if page == RESULTS:
            self.pause_wanted.emit()  # the animation would take half the search's time
            self._found(Synthesis([]))
        self._preview()

    def _show_page(self, page: int) -> None:
        self.pages.setCurrentIndex(page)
        self.heading.setText(f"{page + 1} of 3: {self.steps[page]}")
        self.back.setEnabled(page > 0)
        shown: tuple[tuple[QWidget, bool], ...] = (
            (self.next, page < RESULTS),
            (self.presets, not page),
            (self.insert_here, page == RESULTS),
            (self.insert_new, page == RESULTS),
        )
        for widget, visible in shown:
            widget.setVisible(visible)

    def _found(self, result: Synthesis) -> None:
        self.result = result
        self.say(result.message)
        self.cards.show_solutions(
            result.solutions, [f"{i}. {self.describe(each)}" for i, each in enumerate(result.solutions, 1)]
        )

    def _chosen(self) -> None:
        for widget in (self.insert_here, self.insert_new):
            widget.setEnabled(bool(self.cards.chosen))
        self.show_chosen()

    def insert(self, new: bool) -> None:
        if not (solution := self.cards.chosen):
            return
        found, document = solution.design, self.document
        mixed = document.study.sphere or (not isinstance(found, Design) and document.design.points)
        if (new or mixed) and not self.files.new():
            return

        def change(design: Design) -> AnyDesign:
            if not isinstance(found, Design) or not (design.points or design.underlay):
                return found
            own = arrange.convert_units(found, design.units)
            beside = 0 if self.in_place else design.centre - own.centre + 0.6 * (design.size + own.size)
            return replace(arrange.merge(design, own, beside)[0], task=found.task)

        self._carried = found.task
        self.job.cancel()
        if document.edit("Insert linkage", change):
            self.inserted.emit(self.kind)

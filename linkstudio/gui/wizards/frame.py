"""The frame of every wizard: the task, its limits, then ranked results to insert."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout, QStackedWidget

from linkstudio.errors import LinkStudioError
from linkstudio.files.tasks import presets, read_task
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, choice, column, complain, holder, label, row, scrolling
from linkstudio.gui.wizards.cards import Cards
from linkstudio.gui.wizards.inputs import Files, Limits, TableInput, TaskData
from linkstudio.gui.wizards.preview import paint_result
from linkstudio.model import arrange
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.spherical import AnyDesign
from linkstudio.progress import Progress
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.targets import paint_task, task_points
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.tasks import synthesise, validate

TASK, LIMITS, RESULTS = range(3)  # the pages

# Entries in the list of presets, beside the presets themselves, which count from 0.
_PRESETS_TITLE = -1
_OPEN_TASK_FILE = -2

_PREVIEW_MILLISECONDS = 15  # the changes of one frame start one search
_QUICK_SECONDS = 0.3  # a search as young as this is left to finish, so that results keep coming during a drag
_CLEARANCE = 0.6  # between the centres of the sketch and a result beside it, over their sizes' sum; 0.5 would touch


def _with_result(sketch: Design, found: AnyDesign, in_place: bool) -> AnyDesign:
    """The sketch with a result added, and carrying the result's task."""
    if not isinstance(found, Design) or not (sketch.points or sketch.underlay):
        return found
    linkage = arrange.convert_units(found, sketch.units)
    shift = 0j if in_place else sketch.centre - linkage.centre + _CLEARANCE * (sketch.size + linkage.size)
    merged, _ = arrange.merge(sketch, linkage, shift)
    return replace(merged, task=found.task)


class _Watching(Tool):
    """The mouse on a page that has no use for it. The faded sketch is not to be edited by mistake."""

    purpose = "The wizard's linkage is shown over the sketch. Close the wizard to go on drawing."
    pointer = Qt.CursorShape.ArrowCursor


class Wizard(Panel):
    """A wizard is a panel, so the canvas stays usable beside it. Its pages live as long as the window, and so does
    whatever the user has entered.

    While it is seen, the canvas shows its `shown_task` and its chosen result, which moves on the last page.
    """

    kind: ClassVar[str]
    steps: ClassVar[tuple[str, str, str]]
    in_place: ClassVar[bool] = True  # whether a result belongs at the task's own coordinates

    limits: Limits  # which `limits_page` makes

    inserted = Signal(str)  # a result went into the sketch; with the kind of task

    def __init__(self, document: Document, canvas: Canvas, files: Files) -> None:
        self.canvas = canvas
        self.files = files
        super().__init__(document)

    def build(self) -> QLayout:
        self.result = Synthesis([])
        self.units = "mm"  # the task's own, which may not be the sketch's
        self._carried: Mapping[str, Any] | None = None  # the design's own task, when it was last taken
        self._preview_timer = QTimer(self, singleShot=True, interval=_PREVIEW_MILLISECONDS)
        self._preview_timer.timeout.connect(self._preview)
        self.job = Job()
        self.cards = Cards(self.options)
        self.heading = label(role="heading")
        self.problem = label(role="problem")

        self._presets = presets(self.kind)
        names = {index: task["name"] for index, task in enumerate(self._presets)}
        entries = {_PRESETS_TITLE: "Presets…", **names, _OPEN_TASK_FILE: "Open a task file…"}
        self.presets = choice(entries, self._preset_chosen, "Start from a preset")

        self.back = button("Back", lambda: self.go(self.page - 1))
        self.next = button("Next", lambda: self.go(self.page + 1))
        self.insert_here = button("Insert", lambda: self.insert(new=False), "Add the chosen linkage to this sketch")
        self.insert_new = button(
            "New sketch", lambda: self.insert(new=True), "Start a new sketch with the chosen linkage"
        )

        self.pages = QStackedWidget()
        self.pages.addWidget(scrolling(holder(self.task_page())))
        self.pages.addWidget(scrolling(holder(self.limits_page())))
        self.pages.addWidget(holder(self.results_page()))

        self.job.partial.connect(self.show_result)
        self.job.done.connect(self.show_result)
        self.job.failed.connect(self.say)
        self.job.stopped.connect(lambda: self.say("The search was cancelled. Go back, and Next starts it again."))
        self.cards.currentRowChanged.connect(self.card_chosen)
        self.cards.timer.timeout.connect(self.canvas.update)
        self.limits.tool_wanted.connect(self._take_tool)
        self.begin()
        self._show_page(TASK)

        top = row(self.heading, None, self.presets)
        buttons = row(self.back, None, self.insert_new, self.insert_here, self.next)
        return column(top, self.pages, self.problem, self.job, buttons, margin=6)

    def task_page(self) -> QLayout:
        raise NotImplementedError

    def limits_page(self) -> QLayout:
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

    def table_input(self) -> TableInput:
        """Where a table goes, made ready for one."""
        raise NotImplementedError

    def open_table(self, path: str) -> None:
        self.go(TASK)
        self.table_input().open(path)

    def paste_table(self, text: str) -> None:
        self.go(TASK)
        self.table_input().paste(text)

    def quick_task(self, task: TaskData) -> TaskData | None:
        """What to solve while the user is still typing or dragging, if anything."""
        return None

    def describe(self, solution: Solution) -> str:
        raise NotImplementedError

    def show_chosen(self) -> None:
        """Show the chosen card, or that there is none."""

    def make_tool(self) -> Tool:
        """What the mouse does on the canvas, on the first and the last page."""
        return _Watching(self.canvas)

    def shown_task(self) -> TaskData:
        """The entries that are drawn on the canvas, whether or not they make a task yet."""
        return {"task": self.kind, "units": self.units, **self.limits.shown_places()}

    def paint(self, painter: QPainter) -> None:
        """Over the sketch: the chosen linkage, and the task."""
        theme = self.options.theme
        chosen = self.cards.chosen
        if chosen:
            moment = self.cards.moment(self.cards.currentRow(), moving=self.page == RESULTS)
            paint_result(painter, moment, self.canvas.camera, self.document.design.units, theme)
        pose_circuits = chosen.details.get("pose_circuits", ()) if chosen else ()
        paint_task(painter, self.camera, theme, self.shown_task(), pose_circuits)

    @property
    def camera(self) -> Camera:
        """The canvas's camera, in the task's units."""
        return self.canvas.camera.converted(self.document.design.units, self.units)

    @property
    def to_sketch_units(self) -> float:
        return MILLIMETRES[self.units] / MILLIMETRES[self.document.design.units]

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
        was_active = self.active
        super().set_active(active)
        self.cards.set_active(active)
        if active and not was_active:
            self.canvas.overlay = self.paint
            self.limits.show_units(self.units)
            self._take_tool()
            self._look_at_result()
        elif not active and self.canvas.overlay == self.paint:
            self.canvas.overlay = None
            self.canvas.use("select")
            if not self.in_place:
                self.canvas.fit()

    def _take_tool(self) -> None:
        if not self.active:
            return
        if self.page != LIMITS:
            tool = self.make_tool()
        elif self.limits.armed:
            tool = self.limits.armed.tool(self.canvas, lambda: self.camera)
        else:
            tool = _Watching(self.canvas)
        self.canvas.use(self.kind, tool)

    def take(self, task: TaskData) -> None:
        try:
            validate(task, self.kind)
        except LinkStudioError as error:
            self.say(str(error))
            return
        self.units = task.get("units", "mm")
        self.load(task)
        self.go(TASK)

    def _preset_chosen(self, index: int) -> None:
        self.presets.setCurrentIndex(0)
        if index == _OPEN_TASK_FILE:
            self._open_task_file()
        elif index != _PRESETS_TITLE:
            self.take(self._presets[index])

    def _open_task_file(self) -> None:
        path = self.files.ask_open("Open a Task", "Tasks (*.json *.linkstudio)")
        if not path:
            return
        try:
            reading = read_task(path)
            self.take(reading.task)
        except LinkStudioError as error:
            self.say(str(error))
            return
        if reading.notes:
            complain(self, "\n".join(reading.notes))

    def say(self, words: str) -> None:
        self.problem.setText(words)
        self.problem.setVisible(bool(words))

    def changed(self) -> None:
        """An entry has changed."""
        self.canvas.update()
        if not self._preview_timer.isActive():
            self._preview_timer.start()

    def _checked_task(self) -> TaskData | None:
        """The task, if it is valid. If not, the wizard says why."""
        try:
            task = {"units": self.units} | self.task()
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
        wanted = task if self.page == RESULTS else self.quick_task(task)
        if wanted:
            self.run(lambda progress: synthesise(wanted, progress))
        else:
            self.show_result(Synthesis([]))

    def run(self, work: Callable[[Progress], Synthesis]) -> None:
        self._preview_timer.stop()
        self.job.start(work)

    def go(self, page: int) -> None:
        if page > self.page and not self._checked_task():
            return
        self.job.cancel()
        self._show_page(page)
        self._take_tool()
        if page == RESULTS:
            self.pause_wanted.emit()  # the animation would take half the search's time
            self.show_result(Synthesis([]))
        self._preview()

    def _show_page(self, page: int) -> None:
        self.pages.setCurrentIndex(page)
        self.limits.show_units(self.units)
        self.heading.setText(f"{page + 1} of 3: {self.steps[page]}")
        self.back.setEnabled(page > TASK)
        self.next.setVisible(page < RESULTS)
        self.presets.setVisible(page == TASK)
        self.insert_here.setVisible(page == RESULTS)
        self.insert_new.setVisible(page == RESULTS)

    def show_result(self, result: Synthesis) -> None:
        self.result = result
        self.say(result.message)
        texts = [f"{rank}. {self.describe(solution)}" for rank, solution in enumerate(result.solutions, 1)]
        self.cards.show_solutions(result.solutions, texts)

    def card_chosen(self) -> None:
        for widget in (self.insert_here, self.insert_new):
            widget.setEnabled(bool(self.cards.chosen))
        self.show_chosen()
        self._look_at_result()
        self.canvas.update()

    def _look_at_result(self) -> None:
        """Fit the view to the task and the whole of the chosen linkage, unless the task is being placed in it."""
        placing = self.canvas.pressed or (self.in_place and self.page < RESULTS)
        chosen = self.cards.chosen
        if not self.active or placing or not chosen or not isinstance(chosen.design, Design):
            return
        linkage = layers.extent(self.cards.moment(self.cards.currentRow()).study)
        scale = MILLIMETRES[chosen.design.units] / MILLIMETRES[self.document.design.units]
        points = np.append(scale * linkage, self.to_sketch_units * task_points(self.shown_task()))
        self.canvas.look(Camera.fitting(points, self.canvas.width(), self.canvas.height()))

    def insert(self, new: bool) -> None:
        """Put the chosen linkage in the sketch, or in a `new` one."""
        solution = self.cards.chosen
        if not solution:
            return
        found = solution.design
        if (new or not self._can_join_sketch(found)) and not self.files.new():
            return
        self._carried = found.task
        self.job.cancel()
        if self.document.edit("Insert linkage", lambda sketch: _with_result(sketch, found, self.in_place)):
            self.inserted.emit(self.kind)

    def _can_join_sketch(self, found: AnyDesign) -> bool:
        """A spherical four-bar is always alone in its document."""
        sketch = self.document.study.subject
        if not isinstance(sketch, Design):
            return False
        return isinstance(found, Design) or not sketch.points

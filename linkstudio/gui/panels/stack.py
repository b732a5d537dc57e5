"""Whether the parts go together and turn: the layers, the clashes, and the assembly in space and from the side."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLayout, QSlider, QSplitter, QTabWidget

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy
from linkstudio.fabrication.assembly import assembly_of
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.fabrication.stacking.stack import Clash, Cure, Stack
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.panels.stack_lists import ClashList, LayerList
from linkstudio.gui.panels.stack_views import AssemblyView, SideView
from linkstudio.gui.widgets import button, column, holder, label, row, scrolling, with_properties
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import Part, has
from linkstudio.model.shape_edits import set_layer
from linkstudio.progress import Progress
from linkstudio.render.options import StackMarks
from linkstudio.render.sketch.clashes import happening
from linkstudio.render.three_d.assembly import AssemblyModel
from linkstudio.render.three_d.side import SideDiagram
from linkstudio.synthesis.stacking import stack_for_tasks

_PAUSE = 250  # milliseconds after an edit, in case another follows
_SIDE_TAB, _CLASHES_TAB, _NOTES_TAB = 0, 2, 3  # the last two are seen only if there are any
_NOTCHES = 100  # of the explosion
_SEARCHING = "Finding the layers…"
_EXPORTS = (
    ("Build sheet…", "export_build_sheet", "What to make and buy, and the order of assembly"),
    ("Print parts…", "export_printed_parts", "Laid flat, as STL or 3MF"),
    ("Assembly…", "export_assembly", "As STEP, STL, 3MF or a picture"),
)


class _Answer(NamedTuple):
    stack: Stack
    model: AssemblyModel
    diagram: SideDiagram


def _stack_and_assemble(machines: Machines, progress: Progress) -> _Answer:
    stack = stack_for_tasks(machines, PartSizes(), progress)
    assembly = assembly_of(machines, stack)
    return _Answer(stack, AssemblyModel(assembly, machines.lap), SideDiagram(assembly))


def _with_layers(layers: Mapping[str, int | None], design: Design) -> Design:
    for link, layer in layers.items():
        design = set_layer(design, link, layer)
    return design


def _parts_in(clash: Clash, stack: Stack) -> list[Part]:
    """A pin stands for itself, and a part for its link."""
    is_part = clash.first in stack.part_layers or clash.first not in stack.pins
    first = Part("link", clash.links[0]) if is_part else Part("point", clash.first)
    seconds = {
        "part": Part("link", clash.links[1]),
        "pin": Part("point", clash.second),
        "obstacle": Part("obstacle", clash.second),
    }
    return [part for part in (first, seconds[clash.kind]) if part != Part("link", GROUND)]


def _names_in(clashes: Iterable[Clash], stack: Stack) -> set[str]:
    return {part.name for clash in clashes for part in _parts_in(clash, stack)}


class StackPanel(Panel):
    command_wanted = Signal(str)

    def build(self) -> QLayout:
        self._asked: Design | None = None
        self.answer: _Answer | None = None  # None while it is out of date
        self.job = Job()
        self.job.done.connect(self._show_answer)
        self.job.failed.connect(self._show_failure)
        self.job.stopped.connect(self._show_stopped)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._start)

        self.verdict = label(role="heading", wrap=True)
        self.problem = label(role="problem")
        self.problem.hide()
        self.notes = label(wrap=True)
        self.again = button("Try again", self._start)
        self.again.hide()
        self.space = AssemblyView(self.document)
        self.side = SideView(self.document)
        self.side.dropped.connect(lambda link, layer: self._fix_layers({link: layer}))
        self.layers = LayerList(self.document)
        self.layers.layers_wanted.connect(self._fix_layers)
        self.clashes = ClashList()
        self.clashes.clash_chosen.connect(self._show_clash)
        self.clashes.cure_chosen.connect(self._cure)
        self.explosion = with_properties(QSlider(Qt.Orientation.Horizontal), maximum=_NOTCHES, accessibleName="Explode")
        self.explosion.setToolTip("Draw the layers apart")
        self.explosion.valueChanged.connect(self._explode)

        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(scrolling(self.side), "Side view")
        self.tabs.addTab(self.layers, "Layers")
        self.tabs.addTab(self.clashes, "Clashes")
        self.tabs.addTab(scrolling(holder(column(self.notes, None, margin=6))), "Notes")
        self.tabs.setTabVisible(_CLASHES_TAB, False)
        self.tabs.setTabVisible(_NOTES_TAB, False)
        reset = button("Reset view", self.space.reset, "See the whole assembly, from above its front")
        above = column(self.space, row(label("Explode"), self.explosion, reset))
        above.setContentsMargins(0, 0, 0, 4)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(holder(above))
        splitter.addWidget(self.tabs)
        splitter.setSizes([560, 440])

        self.exports = [
            button(text, partial(self.command_wanted.emit, command), tip) for text, command, tip in _EXPORTS
        ]
        self.document.opened.connect(self._forget)
        layout = column(self.verdict, self.problem, self.again, self.job, splitter, row(*self.exports), margin=6)
        layout.setStretchFactor(splitter, 1)
        return layout

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        if active:
            self.invalidate()
        elif self.job.running or self._pause.isActive():
            self.job.cancel()
            self._pause.stop()
            self._asked = None
        self._mark()

    def refresh(self) -> str | None:
        study = self.document.study
        missing = None
        if not isinstance(study, PlanarStudy):
            missing = "A spherical four-bar has no flat parts to stack."
        elif len(study.design.links) < 2:
            missing = "Each link that you draw is given a layer here, so that nothing collides as it moves."
        if self._asked is self.document.design:
            self.space.update()
            self.side.update()
            return missing
        self._asked = self.document.design
        self.answer = None
        self.job.cancel()
        self._set_stale(True)
        if missing:
            self._pause.stop()
        else:
            self._pause.start(_PAUSE if self.space.model else 0)
        return missing

    def follow(self) -> None:
        if self.answer:
            moment = self.document.moment
            stack = self.answer.stack
            self.space.show_pose(moment.pose, _names_in(happening(stack, moment), stack))

    def _forget(self) -> None:
        """Another design's stack is not even worth showing in grey."""
        self.space.model = None
        self.side.diagram = None
        self.problem.hide()
        self.verdict.setText(_SEARCHING)
        self._set_marks(None)
        self.tabs.setCurrentIndex(_SIDE_TAB)
        self.tabs.setTabVisible(_CLASHES_TAB, False)
        self.tabs.setTabVisible(_NOTES_TAB, False)

    def _start(self) -> None:
        study = self.document.study
        if self.document.dragging:
            self._pause.start(_PAUSE)
        elif isinstance(study, PlanarStudy):
            self.again.hide()
            if not self.space.model:
                self.verdict.setText(_SEARCHING)
            self.job.start(partial(_stack_and_assemble, study.machines))

    def _set_stale(self, is_stale: bool) -> None:
        self.space.set_stale(is_stale)
        self.side.set_stale(is_stale)
        if is_stale and (self.layers.isAncestorOf(self.focusWidget()) or self.clashes.isAncestorOf(self.focusWidget())):
            self.setFocus()  # or else the keyboard would pass on to some field
        for widget in (self.verdict, self.problem, self.notes, self.layers, self.clashes):
            widget.setEnabled(not is_stale)

    def _say(self, problem: str) -> None:
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.problem.setEnabled(True)

    def _show_failure(self, words: str) -> None:
        self.verdict.setText("No stack yet.")
        self._say(words)

    def _show_stopped(self) -> None:
        self._show_failure("The search for layers was stopped.")
        self.again.show()

    def _show_answer(self, answer: _Answer) -> None:
        self.answer = answer
        stack = answer.stack
        self._set_stale(False)
        self.verdict.setText(stack.summary)
        self._show_notes(answer)
        self.space.model = answer.model
        self.side.diagram = answer.diagram
        self.side.setMinimumSize(*answer.diagram.least_size)
        self.side.clashing = _names_in(stack.clashes, stack)
        self.layers.show_stack(stack)
        self._show_clashes(stack)
        self.follow()
        self._mark()

    def _show_notes(self, answer: _Answer) -> None:
        """The first warning is at the top, and their tab has them all, but for the clashes."""
        told = {clash.words for clash in answer.stack.clashes}
        notes = [note for note in answer.model.assembly.notes if note.text not in told]
        self._say(next((note.text for note in notes if note.is_warning), ""))
        texts = dict.fromkeys([*answer.stack.notes, *(note.text for note in notes)])
        texts.pop(self.problem.text(), None)
        self.notes.setText("\n\n".join(texts))
        self.tabs.setTabText(_NOTES_TAB, f"Notes ({len(texts)})")
        self.tabs.setTabVisible(_NOTES_TAB, bool(texts))

    def _show_clashes(self, stack: Stack) -> None:
        """Their tab comes to the front when it appears."""
        were_shown = self.tabs.isTabVisible(_CLASHES_TAB)
        if not stack.clashes and self.tabs.currentIndex() == _CLASHES_TAB:
            self.tabs.setCurrentIndex(_SIDE_TAB)
        self.clashes.show_clashes(stack.clashes)
        self.tabs.setTabText(_CLASHES_TAB, f"Clashes ({len(stack.clashes)})")
        self.tabs.setTabVisible(_CLASHES_TAB, bool(stack.clashes))
        if stack.clashes and not were_shown:
            self.tabs.setCurrentIndex(_CLASHES_TAB)

    def _mark(self) -> None:
        """The canvas and the play bar show the stack while this panel does."""
        shown = self.options.current.stack_marks
        if self.active and self.answer and not (shown and shown.stack is self.answer.stack):
            self._set_marks(StackMarks(self.document.design, self.answer.stack))
        elif shown and not self.active:
            self._set_marks(None)

    def _set_marks(self, marks: StackMarks | None) -> None:
        self.options.set(replace(self.options.current, stack_marks=marks))

    def _explode(self, notch: int) -> None:
        self.options.set_quietly(replace(self.options.current, explosion=notch / _NOTCHES))
        self.space.update()
        self.side.update()

    def _fix_layers(self, layers: Mapping[str, int | None]) -> None:
        text = "Fix Layer" if any(layers.values()) else "Free Layer"
        self.document.edit(text, partial(_with_layers, layers), redraw=False)

    def _cure(self, cure: Cure) -> None:
        """New stops make a new motion, in which the pose on show may have no place."""
        if self.answer:
            self.document.edit("Cure Clash", lambda _: cure.design, redraw=cure.kind == "swing")

    def _show_clash(self, clash: Clash) -> None:
        study = self.document.study
        if not self.answer or not isinstance(study, PlanarStudy):
            return
        self.pause_wanted.emit()
        parts = _parts_in(clash, self.answer.stack)
        self.document.select(part for part in parts if has(study.design, part))
        machines = study.machines
        travels = dict(zip(machines.running, clash.travels, strict=False))
        others = {min(machine.links): travel for machine, travel in travels.items() if travel}
        study = self.document.study  # the selection may have brought another machine under study
        studied = next((link for link in others if machines.of(link) is study.movement), None)
        own = 0.0 if studied is None else others.pop(studied)
        self.document.show_moment(Moment(study, own, others))

"""Tune the sketch: move its points a little, for a measure or a task. The design is unchanged until Accept."""

import time
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.canvas_loan import CanvasLoan
from linkstudio.gui.panels.panel import Pace, Panel
from linkstudio.gui.panels.tune_figures import FigureTable
from linkstudio.gui.panels.tune_freedom import Freedom
from linkstudio.gui.panels.tune_goal import GoalChoice, LimitRows, Measures, key_of
from linkstudio.gui.panels.tune_run import Proposal, TuneRun
from linkstudio.gui.widgets import button, column, holder, label, row, scrolling
from linkstudio.model.design import MILLIMETRES, MachineTask
from linkstudio.model.ownership import owned_tasks
from linkstudio.render import painting
from linkstudio.render.sketch.layers import extent
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.targets import paint_placed_task, placed_task_points
from linkstudio.render.sketch.tuning import paint_reaches, paint_tuned
from linkstudio.synthesis.carried import shown_task
from linkstudio.synthesis.result import Synthesis
from linkstudio.synthesis.tasks import synthesise
from linkstudio.synthesis.tune_task.measures import tunable_measures

_NOTHING = "Draw or open a mechanism with a drive. Its points can then be moved for you, to reach a goal within limits."
_EDITED = "The sketch has been edited since this was found. Undo the edit to accept it, or tune again."
_LAP_SECONDS = 5.0
_FRAME_MILLISECONDS = 50  # slower than the canvas, since the tuning may be running
_NARROWEST = 400  # pixels: a limit's row


def _caption(proposal: Proposal) -> str:
    if not proposal.is_changed:
        return "Nothing better was found. The sketch is unchanged."
    state = "Tuned, but not all is met" if proposal.unmet else "Tuned, not yet accepted"
    return f"{state}. The old traces are dashed."


class TunePanel(Panel):
    def __init__(self, document: Document, canvas: Canvas) -> None:
        self._canvas = canvas
        self._measured: Study | None = None
        self._measures: Measures = {}
        self._run: TuneRun | None = None
        self.proposal: Proposal | None = None
        self._loan = CanvasLoan(canvas, self._paint_proposal)
        super().__init__(document)
        self._loan.ended.connect(self._show_state)
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._sketch_edited)

    def build(self) -> QLayout:
        self.goal = GoalChoice()
        self.limits = LimitRows(self.goal)
        self.freedom = Freedom(self.document)
        self.goal.changed.connect(lambda: self.freedom.offer(self._kind))
        for entries in (self.goal, self.limits, self.freedom):
            entries.changed.connect(self._entries_edited)
        self.figures = FigureTable()
        self.remarks = label(role="muted", wrap=True)
        self.problem = label(role="problem")
        self.unmet = label(role="unmet", wrap=True)
        self._words = ""  # of the latest error, or of the tuner
        self.job = Job("Stop")
        self.job.partial.connect(self._show_found)
        self.job.done.connect(self._show_found)
        self.job.failed.connect(self._say)
        self.job.stopped.connect(self._show_state)
        self._timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._timer.timeout.connect(self._canvas.update)

        self.start = button("Tune", self._tune, "Search from the sketch as it is drawn")
        self.look = button("Show", self._show_proposal, "Show the tuned sketch on the canvas again")
        self.discard = button("Discard", self._discard, "Keep the sketch as it is")
        self.accept = button("Accept", self._accept, "Take the tuned sketch. Undo brings this one back.")
        entries_layout = column(label("Goal", "heading"), self.goal, self.limits, self.freedom, margin=8)
        entries_layout.setStretchFactor(self.freedom, 1)
        area = scrolling(holder(entries_layout))
        area.setMinimumWidth(_NARROWEST)
        buttons = row(self.start, None, self.look, self.discard, self.accept)
        outcome = column(self.figures, self.remarks, self.unmet, self.problem, self.job, buttons, margin=8)
        outcome.setSpacing(5)
        layout = column(area, outcome)
        layout.setStretchFactor(area, 1)
        layout.setSpacing(0)
        return layout

    def refresh(self) -> str | None:
        study = self.document.study
        if not isinstance(study, PlanarStudy) or not study.design.drives:
            return _NOTHING
        if study is not self._measured:
            self._measured = study
            foremost = {*study.design.measures, *study.design.traces, *study.design.slides}
            measures = sorted(tunable_measures(study.design), key=lambda each: each.of not in foremost)
            self._measures = {key_of(each.measure, each.of): each for each in measures}
        carried = shown_task(study)
        self.goal.offer(study.design, self._measures, carried.owned if carried else None)
        self.limits.offer(self._measures)
        self.freedom.offer(self._kind)
        self._show_state()
        return None

    def pace(self) -> Pace:
        """To take every measure would slow each frame of a drag."""
        return Pace.AT_PAUSES

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self._canvas.marks = self._paint_entries if active else None
        if not active:
            self._loan.end()
        self._canvas.update()

    # What other panels ask for

    def aim_at(self, part: str, words: str) -> None:
        """Make the goal a measure of a part: if it can be, one with these words in its name."""
        keys = [key for key, each in self._measures.items() if part and each.of == part]
        if keys:
            self.goal.choose_measure(next((key for key in keys if words in self._measures[key].label), keys[0]))

    def aim_at_task(self, placed: MachineTask) -> None:
        self.goal.choose_task(placed)
        self.invalidate()
        self.document.go_home()
        self.fit_wanted.emit(placed_task_points(placed, self.document.design.units).tolist())

    def take(self, task: Mapping[str, Any]) -> None:
        """The entries with which the sketch was tuned before."""
        self.freedom.load(task)
        self.limits.clear()
        scale = MILLIMETRES[task.get("units", "mm")] / MILLIMETRES[self.document.design.units]

        def in_sketch_units(key: str, value: float | str | None) -> float | None:
            is_length = key in self._measures and self._measures[key].unit in MILLIMETRES
            return None if value is None or isinstance(value, str) else value * (scale if is_length else 1.0)

        for limit in task.get("limits", ()):
            key = key_of(limit["measure"], limit.get("of", ""))
            for bound in ("at_least", "at_most"):
                if limit.get(bound) is not None:
                    self.limits.add(key, bound, in_sketch_units(key, limit[bound]))
        self.goal.full_turn.setChecked(bool(task.get("full_crank")))
        if goal := task.get("goal"):
            key = key_of(goal["measure"], goal.get("of", ""))
            self.goal.choose_measure(key, goal.get("aim", "reach"), in_sketch_units(key, goal.get("value")))
        else:
            self.goal.choose_own_task()
        self.invalidate()

    # Tuning

    @property
    def _kind(self) -> str:
        return str(self.goal.task.task["task"]) if self.goal.task else "tune"

    def _new_run(self) -> TuneRun:
        """Raises an error that names the entry at fault."""
        study = self.document.study
        assert isinstance(study, PlanarStudy)
        entries = self.goal.data()
        scale = MILLIMETRES[study.design.units] / MILLIMETRES[entries.get("units", "mm")]
        limits = self.limits.limits()
        entries |= self.freedom.data(scale)
        if limits:
            entries["limits"] = [limit.data(scale) for limit in limits]
        has_task = any(owned.task.get("task") != "tune" for owned in owned_tasks(study.design))
        return TuneRun(study, entries, self.goal.task, keeps_tasks=has_task and not self.goal.task)

    def _tune(self) -> None:
        self._discard()
        try:
            run = self._new_run()
            task = run.task
        except LinkStudioError as error:
            self._say(str(error))
            return
        self._run = run
        self.pause_wanted.emit()
        self.document.go_home()
        self.job.start(lambda progress: synthesise(task, progress))
        self._show_state()

    def _show_found(self, found: Synthesis) -> None:
        self._words = "" if found.solutions else found.message
        is_first = self.proposal is None
        if found.solutions and self._run:
            try:
                self.proposal = self._run.proposal(found)
            except LinkStudioError as error:
                self._words = str(error)
        if self.proposal and self.active and (is_first or (self._loan.lasts and not self.job.running)):
            self._show_proposal()
        self._show_state()

    def _show_proposal(self) -> None:
        if not self.proposal or not self._run:
            return
        self._loan.begin()
        placed = self._run.placed
        task = placed_task_points(placed, self.document.design.units).tolist() if placed else []
        self.fit_wanted.emit([*extent(self.proposal.study).tolist(), *task])
        self._show_state()

    def _accept(self) -> None:
        if not self.proposal:
            return
        tuned = self.proposal.study.design
        self.document.go_home()
        if self.document.edit("Tune", lambda _: tuned):
            self._discard()
            self.document.announced.emit("Tuned. Undo brings the sketch back as it was.")

    def _discard(self) -> None:
        self.job.cancel()
        self._run = None
        self.proposal = None
        self._loan.end()
        self._say("")

    def _start_afresh(self) -> None:
        self._discard()
        for entries in (self.goal, self.limits, self.freedom):
            entries.clear()
        self.invalidate()

    @property
    def _is_outdated(self) -> bool:
        return self._run is not None and self._run.before.subject != self.document.study.subject

    def _sketch_edited(self) -> None:
        """Accepting would now take back the user's edit. What has been found waits, in case the edit is undone."""
        if self._is_outdated:
            self.job.cancel()
            self._loan.end()
        self._show_state()

    def _entries_edited(self) -> None:
        if not self.proposal:
            self._say("")
        self._canvas.update()

    def _say(self, words: str) -> None:
        self._words = words
        self._show_state()

    def _show_state(self) -> None:
        proposal = self.proposal
        is_outdated = self._is_outdated
        self.figures.show_figures(proposal.figures if proposal and proposal.is_changed else [])
        self.remarks.setText(proposal.remarks if proposal else "")
        self.remarks.setVisible(bool(self.remarks.text()))
        faults = [*(f"Not met: {words}" for words in proposal.unmet), *proposal.cautions] if proposal else []
        self.unmet.setText("\n".join(faults))
        self.unmet.setVisible(bool(self.unmet.text()))
        self.problem.setText(_EDITED if proposal and is_outdated else self._words)
        self.problem.setVisible(bool(self.problem.text()))
        self.start.setEnabled(not self.job.running)
        self.look.setVisible(proposal is not None and not is_outdated and not self._loan.lasts)
        self.discard.setEnabled(proposal is not None)
        self.accept.setEnabled(proposal is not None and proposal.is_changed and not is_outdated)
        if self._loan.lasts:
            self._timer.start()
        else:
            self._timer.stop()

    # The canvas

    def _paint_entries(self, painter: QPainter) -> None:
        """The reaches go along with the points; under a proposal, they stay where those were drawn."""
        if not self.filled:
            return
        design = self.document.design
        camera = self._canvas.camera
        places = design.at if self._loan.lasts else self.document.moment.pose.points
        reaches = {point: reach for point, reach in self.freedom.reaches().items() if point in places}
        paint_reaches(painter, camera, self.options.theme, places, reaches)
        if self.goal.task:
            paint_placed_task(painter, camera, self.options.theme, self.goal.task, design.units)

    def _paint_proposal(self, painter: QPainter) -> None:
        if not self.proposal or not self._run:
            return
        self._paint_entries(painter)
        study = self.proposal.study
        moment = Moment(study)
        if not self.job.running and study.movement.circuit.moves:  # until then it holds still, to be seen changing
            moment = Moment(study, float(study.movement.circuit.travel_at(time.monotonic() / _LAP_SECONDS % 1)))
        paint_tuned(painter, Scene(moment, self._canvas.camera), self.options.current, self._run.before)
        caption = "Tuning…" if self.job.running else _caption(self.proposal)
        painter.setFont(painting.font(13, bold=True))
        painting.text(painter, self.options.theme, complex(self._canvas.width() / 2, 20), caption, "accent", boxed=True)

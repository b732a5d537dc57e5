"""The path wizard."""

import numpy as np
from PySide6.QtWidgets import QCheckBox, QLayout

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.widgets import button, choice, column, fill, form, label
from linkstudio.gui.wizards.cards import input_text, transmission_text
from linkstudio.gui.wizards.inputs import TaskData
from linkstudio.gui.wizards.on_canvas import RESULTS
from linkstudio.gui.wizards.path_tool import PathTool
from linkstudio.gui.wizards.placed import PlacedWizard
from linkstudio.gui.wizards.places import FIXED_PIVOTS
from linkstudio.gui.wizards.searching import LinksChoice
from linkstudio.render.sketch.targets import task_points
from linkstudio.synthesis.checked_results import beyond_rounding, checked
from linkstudio.synthesis.comparing import is_larger, layout_text, miss_text, worst_miss
from linkstudio.synthesis.following import finished, followed
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.related_linkages import cognate_solutions
from linkstudio.synthesis.result import Solution, Synthesis

_KINDS = {"4R": "Pins only", "RRRP": "With a slider", "any": "Either"}
_ABOUT = (
    "Click points on the canvas in order, or drag to draw freehand. "
    "A third column, timing, gives the input angle at each point."
)
_FIRST_TRANSMISSION_ANGLE = 15  # degrees; with no limit, the closest fits tend to be linkages that would jam
_COMPACT = 3  # times the path's size; left free, larger linkages grow for the sake of a slightly closer fit
_MOST_FOLLOWED = 2000  # points; with more, a linkage would lag behind the mouse
_POOR_FIT = 0.01  # of the path's size: a miss that the eye sees


class PathWizard(PlacedWizard):
    kind = "path"
    steps = ("The path", "Limits", "Results")
    rows_key = "points"
    columns = ("x", "y")

    _followed: Solution | None = None  # the chosen result, refined for a dragged point; it has no card yet
    _followed_moment: Moment | None = None

    def begin(self) -> None:
        self.canvas.released.connect(self._point_dropped)

    def task_page(self) -> QLayout:
        self.architecture = choice(_KINDS, None, "The kind of linkage")
        self.closed = QCheckBox("Closed: a full crank draws it as a loop")
        self.even = QCheckBox("Timed: equal turns of the crank between points")
        self.even.setEnabled(False)
        self.closed.toggled.connect(lambda _: self.changed())
        self.closed.toggled.connect(self.even.setEnabled)
        self.links = LinksChoice(8, self.changed)
        self.compact = QCheckBox(f"Compact: at most {_COMPACT} times the path's size")
        self.compact.setToolTip("For a closed path and more than four links, unless the limits state a size or a place")
        self.compact.setChecked(True)
        self.compact.setEnabled(False)
        self.compact.clicked.connect(lambda: self.changed())
        choices = form(("Links", self.links), ("Linkage", self.architecture), self.closed, self.even, self.compact)
        return column(label(_ABOUT, wrap=True), choices, self.make_table())

    def limits_page(self) -> QLayout:
        layout = column(self.make_limits(FIXED_PIVOTS), None)
        self.limits.suggest_angle(_FIRST_TRANSMISSION_ANGLE)
        return layout

    def results_page(self) -> QLayout:
        self.note = label(wrap=True)
        self.cognates = button(
            "Add its cognates", self._add_cognates, "The two other four-bars that draw the very same curve"
        )
        return column(self.cards, self.note, self.cognates)

    @property
    def _may_be_compact(self) -> bool:
        is_long = self.links is not None and self.links.count > FOUR_BAR
        return is_long and self.closed.isChecked() and not self.limits.states_lengths

    @property
    def _path_size(self) -> float:
        points = task_points(self.shown_task())
        return float(np.hypot(np.ptp(points.real), np.ptp(points.imag))) if len(points) else 0.0

    @property
    def _compact_size(self) -> float:
        """The overall size that the tick box sets, or 0."""
        is_compact = self._may_be_compact and self.compact.isChecked()
        return float(f"{_COMPACT * self._path_size:.3g}") if is_compact else 0.0

    def show_result(self, result: Synthesis, improves: bool = False) -> None:
        self.compact.setEnabled(self._may_be_compact)
        self.limits.overall.setPlaceholderText(f"{self._compact_size:g} (compact)" if self._compact_size else "any")
        self._followed = self._followed_moment = None
        super().show_result(result, improves)

    def follow_edit(self, task: TaskData) -> None:
        """While a point is dragged, the chosen linkage follows it. The search waits until it is dropped."""
        last = self._followed or self.cards.chosen
        if last and self.canvas.pressed and len(self.rows) <= _MOST_FOLLOWED:
            self.job.cancel()
            self._follow(task, last)
            return
        if self._followed and (dropped := finished(task, self._followed)):
            self.search.keep_followed(dropped)
            self.show_result(Synthesis([dropped]))
        super().follow_edit(task)

    def _follow(self, task: TaskData, last: Solution) -> None:
        """A linkage that cannot follow within the limits stays as it was."""
        refined = followed(task, last)
        self._followed = refined or last
        self._followed_moment = Moment(study_of(self._followed.design))
        if refined:
            self.note.setText(f"Following the point: misses by up to {refined.error['max']:.3g} {self.units}.")
        else:
            self.note.setText("This linkage cannot follow the point within the limits.")
        self.note.show()
        self.canvas.update()

    def _point_dropped(self) -> None:
        if self._followed:
            self.changed()

    def shown_moment(self) -> Moment | None:
        return self._followed_moment or super().shown_moment()

    def table_edited(self) -> None:
        super().table_edited()
        if self.table.readable and self.table.table.closed:
            self.closed.setChecked(True)

    def make_tool(self) -> Tool:
        return PathTool(self.canvas, self, self.closed.setChecked)

    def shown_task(self) -> TaskData:
        return super().shown_task() | {"closed": self.closed.isChecked()}

    def task(self) -> TaskData:
        task = super().task()
        if not self.rows:
            raise TaskError("Click on the canvas to start the path, or choose a preset.")
        task["architecture"] = self.architecture.currentData()
        if self._compact_size:
            task["max_size"] = self._compact_size
        if self.even.isChecked() and self.closed.isChecked():
            task["timing"] = np.linspace(0, 360, len(self.rows), endpoint=False).tolist()
        elif len(self.rows[0]) > len(self.columns):
            task["timing"] = [timing for _, _, timing in self.rows]
        return task

    def load(self, task: TaskData) -> None:
        super().load(task)
        fill(self.architecture, _KINDS, task.get("architecture"))
        self.closed.setChecked(bool(task.get("closed")))
        self.even.setChecked(False)
        self.compact.setChecked(task.get("links", FOUR_BAR) == FOUR_BAR)  # or the task has had its say

    def tuning_task(self, task: TaskData) -> TaskData:
        task = super().tuning_task(task)
        if self._may_be_compact:
            task.pop("max_size", None)
        return task

    def describe(self, solution: Solution) -> str:
        error = solution.error
        if solution.details.get("cognate"):
            title = "Cognate"
        else:
            title = layout_text(solution) if is_larger(solution) else TITLES[solution.details["architecture"]]
        fit = f"misses by up to {error['max']:.3g} {error['unit']}, RMS {error['rms']:.2g}"
        if not beyond_rounding(solution, error["max"], error["unit"]):
            fit = "meets the points exactly"
        if "overall" in error:
            title += f": {miss_text(solution)}"
        stray = f"strays {beyond_rounding(solution, error['stray'], error['unit']):.3g} {error['unit']} off the outline"
        order = ["passes the points in another order"] if "order" in solution.defects else []
        return "\n".join([title, fit, stray, *order, transmission_text(solution), input_text(solution)])

    def fits_poorly(self, solution: Solution) -> bool:
        return 0 < _POOR_FIT * self._path_size < worst_miss(solution)

    def show_chosen(self) -> None:
        chosen = self.cards.chosen
        self.note.setText(self.driver_text())
        self.note.setVisible(bool(self.note.text()))
        self.cognates.setEnabled(chosen is not None and not is_larger(chosen) and self.page == RESULTS)
        self.canvas.update()

    def _add_cognates(self) -> None:
        chosen = self.cards.chosen
        if not chosen:
            return
        self.job.cancel()
        others = [each for each in self.result.solutions if each is not chosen]
        try:
            self.show_result(Synthesis([chosen, *map(checked, cognate_solutions(chosen)), *others]))
        except LinkStudioError as error:
            self.say(str(error))

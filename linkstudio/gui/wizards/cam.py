"""The cam wizard: a law of rises, dwells and returns, a follower, and the cam that moves the one by the other."""

import math
import time
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QLabel, QLayout, QWidget

from linkstudio.analysis.study import study_of
from linkstudio.errors import LinkStudioError
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.widgets import Field, button, choice, column, fill, form, holder, label, row
from linkstudio.gui.wizards.entries import Entries, not_an_entry
from linkstudio.gui.wizards.frame import Wizard
from linkstudio.gui.wizards.inputs import Limits, TaskData, field, number_text, optional_number
from linkstudio.gui.wizards.on_canvas import LIMITS, TASK
from linkstudio.gui.wizards.preview import paint_result
from linkstudio.gui.wizards.turn_steps import TurnSteps
from linkstudio.model.units import Unit, at_least
from linkstudio.render import painting
from linkstudio.render.charts.cam import law_charts, profile_charts
from linkstudio.render.charts.chart import Chart
from linkstudio.synthesis.cam.law import CamLaw
from linkstudio.synthesis.cam.layout import Layout
from linkstudio.synthesis.cam.sizing import Sizing
from linkstudio.synthesis.cam.task import read
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.steps import TURN
from linkstudio.synthesis.verdict import verdict

_FOLLOWERS = {"roller": "Roller", "flat": "Flat face"}
_GUIDES = {"slides": "sliding", "swings": "swinging"}
_SENSES = {"anticlockwise": "Anticlockwise", "clockwise": "Clockwise"}
_TURN_SECONDS = 5.0
_FRAME_MILLISECONDS = 40
_CARD_HEIGHT, _WARNED_CARD_HEIGHT = 92, 130  # pixels: the one result, without and with a warning
_FIRST_TASK: TaskData = {
    "steps": [{"degrees": 120, "to": 20}, {"degrees": 60}, {"degrees": 120, "to": 0}, {"degrees": 60}],
    "roller_radius": 8,
    "max_pressure_angle": 30,
}
_FIRST_ARM = {"pivot_distance": 100, "arm_length": 80}


class _Charts(NamedTuple):
    of_law: list[Chart]
    of_profile: list[Chart]


class CamWizard(Wizard):
    kind = "cam"
    steps = ("The law", "Follower and size", "The cam")

    linkage_wanted = Signal(object)  # in place of the cam with this task

    def task_page(self) -> QLayout:
        self.law = TurnSteps(self.options, self.changed)
        self.law.editor.refused.connect(self.say)
        self.law.editor.scrubbed.connect(self._hold)
        self.turning = QCheckBox("Turn")
        self.turning.setToolTip("Keep the cam turning. A click on a plot holds it at that angle")
        self.turning.setChecked(True)
        not_an_entry(self.turning)
        self.law.editor.tools.addWidget(self.turning)
        self.law_warnings = label(role="unmet", wrap=True)
        self.linkage = button("Try a linkage for these steps", self._try_linkage, "Take them to the function wizard")
        layout = column(self.law, self.law_warnings, row(self.linkage, None))
        layout.setStretchFactor(self.law, 1)
        return layout

    def limits_page(self) -> QLayout:
        self.limits = Limits(self.changed)  # the frame's, which are all on linkages, and so are not shown
        self.follower = choice(_FOLLOWERS, lambda _: self._offer(), "The follower")
        self.guide = choice(_GUIDES, lambda _: self._offer(), "The follower's guide")
        self.sense = choice(_SENSES, lambda _: self.changed(), "The cam's sense of turning")
        self._fields: dict[str, Field] = {}
        self.form = form(("Follower", holder(row(self.follower, self.guide))), ("The cam turns", self.sense))
        self._titles: list[tuple[QLabel, str]] = []
        self.roller = self._length("roller_radius", "Roller radius", "The roller's radius", "")
        self.offset = self._length(
            "offset",
            "Offset",
            "The offset",
            "Of the stem to the right of the cam's axis; or of a swinging face from its pivot, towards the cam",
        )
        self.distance = self._length("pivot_distance", "Pivot distance", "The pivot's distance", "From the cam's axis")
        self.arm = self._length("arm_length", "Arm", "The arm's length", "From the pivot to the roller's centre")
        self.pressure = field(
            "The pressure angle", "", self.changed, "Between the cam's push and the follower's motion"
        )
        self.form.addRow("Pressure angle ≤ (°)", self.pressure)
        self.nose = self._length(
            "min_curvature_radius", "Curvature radius ≥", "The radius of curvature", "Of the cam's sharpest nose"
        )
        self.smallest = button("Smallest", self._take_smallest, "The smallest base circle that keeps both limits")
        self.base = self._length(
            "base_radius", "Base radius", "The base circle's radius", "Left empty, it is the smallest", self.smallest
        )
        self.offset.setPlaceholderText("0")
        self.pressure.setPlaceholderText("any")
        self.nose.setPlaceholderText("any")

        self.figures = label(role="muted", wrap=True)
        self.warnings = label(role="unmet", wrap=True)
        self.profile_view = self._chart_view(2)
        self.profile_view.setMinimumHeight(170)
        layout = column(self.form, self.figures, self.warnings, self.profile_view)
        layout.setStretchFactor(self.profile_view, 1)
        return layout

    def _length(self, key: str, title: str, name: str, tip: str, beside: QWidget | None = None) -> Field:
        """A row of the form, for a key of the task."""
        entry = self._fields[key] = field(name, "", self.changed, tip)
        caption = label()
        self._titles.append((caption, title))
        self.form.addRow(caption, holder(row(entry, beside)) if beside else entry)
        return entry

    def _chart_view(self, columns: int) -> ChartView:
        view = ChartView(columns)
        view.picked.connect(lambda _, degrees, *others: self._hold(degrees))
        return view

    def results_page(self) -> QLayout:
        self.result_view = self._chart_view(2)
        layout = column(self.cards, self.result_view)
        layout.setStretchFactor(self.result_view, 1)
        return layout

    def begin(self) -> None:
        self.angle = 0.0  # of the cam on show, in degrees
        self._charts = _Charts([], [])
        self._last_tick = time.monotonic()
        self._timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._timer.timeout.connect(self._tick)
        self._show_numbers(_FIRST_ARM)
        self.load(_FIRST_TASK)

    # The entries

    @property
    def in_place(self) -> bool:
        return False

    @property
    def _unused(self) -> list[Field]:
        """The fields that this kind of follower has no use for."""
        is_flat = self.follower.currentData() == "flat"
        unused = [self.roller] if is_flat else []
        if self.guide.currentData() == "slides":
            return [*unused, self.distance, self.arm]
        return [*unused, self.arm if is_flat else self.offset]

    def _offer(self) -> None:
        for entry in (self.roller, self.offset, self.distance, self.arm):
            self.form.setRowVisible(entry, entry not in self._unused)
        for caption, title in self._titles:
            caption.setText(Unit(self.units).heading(title))
        self.law.show_lift_unit("°" if self.guide.currentData() == "swings" else self.units)
        self.changed()

    def task(self) -> TaskData:
        unused = self._unused
        numbers = {
            key: optional_number(entry, self.units) for key, entry in self._fields.items() if entry not in unused
        }
        for key in ("roller_radius", "pivot_distance", "arm_length"):
            if key in numbers and numbers[key] is None:
                raise LinkStudioError(f"{self._fields[key].accessibleName()} is missing, on the second page.")
        numbers["max_pressure_angle"] = optional_number(self.pressure, "°")
        return {
            "task": self.kind,
            **self.law.data(),
            "follower": self.follower.currentData(),
            "clockwise": self.sense.currentData() == "clockwise",
            **{key: value for key, value in numbers.items() if value is not None},
        }

    def load(self, task: TaskData) -> None:
        fill(self.follower, _FOLLOWERS, task.get("follower"))
        fill(self.guide, _GUIDES, "swings" if task.get("pivot_distance") else "slides")
        fill(self.sense, _SENSES, "clockwise" if task.get("clockwise") else "anticlockwise")
        self._show_numbers({key: task.get(key) for key, entry in self._fields.items() if entry not in self._unused})
        self.pressure.setText(number_text(task.get("max_pressure_angle")))
        self.law.load(task)
        self._offer()

    def _show_numbers(self, numbers: TaskData) -> None:
        for key, value in numbers.items():
            self._fields[key].setText(number_text(value))

    def _try_linkage(self) -> None:
        if task := self._checked_task():
            self.linkage_wanted.emit(task)

    def _take_smallest(self) -> None:
        if not (data := self._checked_task()):
            return
        task = read(data)
        try:
            radius = Sizing(task, CamLaw(task)).for_all
        except LinkStudioError:
            radius = None
        self.base.setText(number_text(radius))  # if there is none, the search says why
        self.changed()

    def own_entries(self) -> Entries:
        return super().own_entries() | self.law.data()

    def restore_own_entries(self, entries: Entries) -> None:
        super().restore_own_entries(entries)
        self.law.load(entries)
        self._offer()

    def step_name(self, before: Entries, after: Entries) -> str:
        return self.law.last_change if before != after else ""

    def quick_task(self, task: TaskData) -> TaskData:
        return task

    # The result

    def describe(self, solution: Solution) -> str:
        details, units = solution.details, self.units
        found = verdict(study_of(solution.design))  # of the cam as it is drawn, which is what the Task panel measures
        sharpest = found.cam.profile.sharpest if found and found.cam else details["min_curvature_radius"]
        lines = [
            f"Base radius {details['base_radius']:.4g} {units}",
            f"pressure angle ≤ {details['max_pressure_angle']:.1f}°",
            f"curvature radius ≥ {at_least(sharpest, 3)} {units}",
        ]
        if "face_width" in details:
            lines.append(f"face {details['face_width']:.4g} {units} wide")
        return "\n".join([*lines, f"{details['points']} points"])

    def show_chosen(self) -> None:
        chosen = self.cards.chosen
        warnings = [*chosen.unmet.values(), *chosen.details["cautions"]] if chosen else []
        for each in (self.law_warnings, self.warnings):
            each.setText("\n".join(warnings))
            each.setVisible(bool(warnings))
        self.cards.setMaximumHeight(_WARNED_CARD_HEIGHT if warnings else _CARD_HEIGHT)
        smallest = self.result.details.get("smallest_base_radius", {})
        self.base.setPlaceholderText(f"smallest: {smallest['all']:.4g}" if smallest.get("all") else "smallest")
        self.figures.setText(" ".join([*self._smallest_lines(smallest), *self._face_lines(chosen)]))
        self._charts = self._charts_now()
        if self.page != TASK:
            view, charts = self._page_charts
            view.show_charts(charts, self.options.theme)

    @property
    def _page_charts(self) -> tuple[ChartView, list[Chart]]:
        """Of the second or the last page."""
        if self.page == LIMITS:
            return self.profile_view, self._charts.of_profile
        return self.result_view, self._charts.of_law + self._charts.of_profile

    def _smallest_lines(self, smallest: dict[str, float | None]) -> list[str]:
        aims = {"pressure_angle": "keeps the pressure angle", "undercut": "avoids undercutting"}
        if self.follower.currentData() == "flat":
            aims = {"undercut": "avoids a hollow"}
        radii = [f"{smallest[key]:.4g} {self.units} {aim}" for key, aim in aims.items() if smallest.get(key)]
        return [f"A base radius of {', and '.join(radii)}."] if radii else []

    def _face_lines(self, chosen: Solution | None) -> list[str]:
        if not chosen or "face" not in chosen.details:
            return []
        low, high = chosen.details["face"]
        origin = "pivot" if self.guide.currentData() == "swings" else "stem"
        return [f"The face must be {high - low:.4g} {self.units} wide: from {low:.4g} to {high:.4g} off the {origin}."]

    def _charts_now(self) -> _Charts:
        """From the exact geometry, so that a cam which cannot be made is plotted too."""
        try:
            task = read({"units": self.units} | self.task())
            base_radius = task.base_radius or self.result.details.get("base_radius")
            if not base_radius:
                return _Charts([], [])
            law = CamLaw(task)
            profile = Layout(task, law, base_radius).profile(law.sampled)
        except LinkStudioError:
            return _Charts([], [])  # the wizard says why
        return _Charts(law_charts(task, law.sampled), profile_charts(task, profile))

    # The cam on the canvas

    def _show_page(self, page: int) -> None:
        super()._show_page(page)
        self.whole_motion.hide()  # a cam's task takes its whole turn
        self.turning.setChecked(True)

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        if active:
            self._timer.start()
        else:
            self._timer.stop()

    def _hold(self, degrees: float) -> None:
        self.turning.setChecked(False)
        self._show_angle(min(max(degrees, 0.0), TURN))

    def _tick(self) -> None:
        before, self._last_tick = self._last_tick, time.monotonic()
        if self.turning.isChecked() and self.cards.chosen:
            self._show_angle((self.angle + TURN * (self._last_tick - before) / _TURN_SECONDS) % TURN)

    def _show_angle(self, degrees: float) -> None:
        self.angle = degrees
        self.canvas.update()
        if self.page == TASK:
            self.law.editor.plot.set_time(degrees)
            return
        view, charts = self._page_charts
        curves = (chart.series[0] for chart in charts)
        heights = (float(np.interp(degrees, curve.x, curve.y)) for curve in curves)
        view.set_markers([complex(degrees, height) if math.isfinite(height) else None for height in heights])

    def paint(self, painter: QPainter) -> None:
        if self.cards.chosen:
            moment = self.cards.moment(self.cards.currentRow(), moving=False).with_travel(math.radians(self.angle))
            paint_result(painter, moment, self.camera, self.units, self.options.theme)
        elif not self.problem.text():
            middle = complex(self.canvas.width(), self.canvas.height()) / 2
            painting.text(painter, self.options.theme, middle, "Shaping the cam…", "muted")

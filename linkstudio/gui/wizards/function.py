"""The function wizard."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLayout, QTabWidget

from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.widgets import Details, button, choice, column, fill, form, label, row
from linkstudio.gui.wizards.entries import Entries
from linkstudio.gui.wizards.frame import Wizard
from linkstudio.gui.wizards.function_charts import fits_of, result_charts
from linkstudio.gui.wizards.function_editor import FunctionEditor
from linkstudio.gui.wizards.function_limits import FunctionLimits
from linkstudio.gui.wizards.function_plot import FunctionPlot
from linkstudio.gui.wizards.function_wording import COMPACT, KINDS, card_text, size_caution, working
from linkstudio.gui.wizards.inputs import TableInput, TaskData
from linkstudio.gui.wizards.on_canvas import RESULTS, TASK
from linkstudio.gui.wizards.required_angles import RequiredAngles
from linkstudio.gui.wizards.searching import LinksChoice
from linkstudio.model.design import MILLIMETRES
from linkstudio.synthesis.function.architectures import ARCHITECTURES, Architecture
from linkstudio.synthesis.function.measuring import error_text
from linkstudio.synthesis.function.solve import compare
from linkstudio.synthesis.function.task import METHODS, read
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.tasks import synthesise

_CHOICES = KINDS | {"4R": "Pins only: a link as the output", "RRRP": "A slider as the output"}
_UNITS = {units: units for units in MILLIMETRES}
_COUNTS = {0: "As many as there are unknowns", **{n: f"{n} points" for n in range(2, 7)}}
_ABOUT_METHODS = (
    "The first two minimise the true output error by a global search.\n"
    "Design error is the residual of the IO equation: quick, but not the error you would measure.\n"
    "Precision points are met exactly, whatever happens between them."
)
_ABOUT_REQUIRED = (
    "Angles that must be met, in degrees. Name a pair such as v1-v3, or leave it empty for the first function's own."
)
_QUICK_KEYS = ("task", "architecture", "offsets", "points", "max_link_ratio", "units", "fixed_pivots")
_GLOBAL_METHODS = ("minimax", "least-squares")  # which search, and so take a while
_MOST_FUNCTIONS = 6  # a four-bar has six pairs of joints
_TRADE_OFF_STEPS = 9
_POOR_FIT = 0.005  # of the output's range


class FunctionWizard(Wizard):
    kind = "function"
    steps = ("The function", "Limits", "Results")
    in_place = False

    limits: FunctionLimits

    def task_page(self) -> QLayout:
        self.architecture = choice(_CHOICES, lambda _: self._offer(), "The kind of linkage")
        self.method = choice(METHODS, lambda _: self._offer(), _ABOUT_METHODS)
        more = button("Add a function", self.add, "Ask for a second function, on another pair of joints")
        self.unit_choice = choice(_UNITS, self._use_units, "The units of a slider's travel, and of the limits")
        self.links = LinksChoice(8, self.changed)
        self.compact = QCheckBox(f"Compact: {COMPACT} × the stroke")
        self.compact.setChecked(True)
        self.compact.setToolTip("The most that it may sweep, unless the limits state a size or a place")
        self.compact.hide()
        self.compact.clicked.connect(lambda: self.changed())
        choices = form(
            ("Links", row(self.links, self.compact)),
            ("Linkage", row(self.architecture, self.unit_choice)),
            ("Method", row(self.method, more)),
        )

        self.tabs = QTabWidget(tabBarAutoHide=True)
        self.tabs.setTabsClosable(True)
        self.tabs.tabCloseRequested.connect(self._remove)
        self.tabs.currentChanged.connect(lambda _: self.changed())

        self.plot = FunctionPlot(lambda: self._editor_in_front)
        self.plot.handle_moved.connect(self.show_chosen)
        self.plot.handle_moved.connect(self.changed)
        self.estimate = label(role="muted", wrap=True)

        layout = column(choices, self.tabs, self.plot, self.estimate)
        layout.setStretchFactor(self.plot, 1)
        return layout

    def limits_page(self) -> QLayout:
        self.limits = FunctionLimits(self.changed)
        self.offsets = QCheckBox("Free the offsets of functions stated as a pair")
        self.offsets.setToolTip("Lets the scales start at any angle")
        self.points = choice(_COUNTS, None, "More points than lengths need free offsets")
        self._points_row = form(("Precision points", self.points))
        self.required = RequiredAngles()
        return column(self.limits, self.offsets, self._points_row, label(_ABOUT_REQUIRED, wrap=True), self.required)

    def results_page(self) -> QLayout:
        self.charts = ChartView(2)
        self.charts.picked.connect(self._pick_trade)
        self.compare = button("Compare methods", self._compare, "The best of each method, side by side")
        self.trade = button("Trade-off", self._trade, "How good each of two functions can be at the other's cost")
        self.working = label(wrap=True)
        self.working.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details = Details(self.working)
        self.details.toggled.connect(self.charts.setHidden)  # there is no room for both
        self.caution = label(role="problem", wrap=True)
        layout = column(self.cards, self.caution, self.charts, self.details, row(self.compare, self.trade))
        layout.setStretchFactor(self.cards, 1)
        layout.setStretchFactor(self.charts, 1)
        return layout

    def begin(self) -> None:
        self.add()

    @property
    def editors(self) -> list[FunctionEditor]:
        tabs = [self.tabs.widget(index) for index in range(self.tabs.count())]
        return [tab for tab in tabs if isinstance(tab, FunctionEditor)]

    @property
    def _editor_in_front(self) -> FunctionEditor:
        return self.editors[self.tabs.currentIndex()]

    def table_input(self) -> TableInput:
        editor = self._editor_in_front
        editor.source.setCurrentIndex(editor.source.findData("table"))
        editor.rearrange()
        return editor.table

    def add(self) -> None:
        if self.tabs.count() < _MOST_FUNCTIONS:
            editor = FunctionEditor(self.files, self.options, self.changed)
            editor.steps.editor.refused.connect(self.say)
            index = self.tabs.addTab(editor, "")
            self.tabs.setCurrentIndex(index)
            self._offer()

    def _remove(self, index: int) -> None:
        self.editors[index].deleteLater()
        self.tabs.removeTab(index)
        self._offer()

    def _offer(self) -> None:
        precision = self.method.currentData() == "precision"
        self._points_row.setRowVisible(0, precision)
        self.trade.setVisible(self.tabs.count() == 2)
        for i, editor in enumerate(self.editors):
            self.tabs.setTabText(i, f"Function {i + 1}")
            editor.offer(self.architecture.currentData(), precision, self.tabs.count() > 1)
            editor.steps.show_lift_unit(self._output_unit)
        self.limits.offer(self._chosen_architecture, self._has_steps)

    @property
    def _chosen_architecture(self) -> Architecture:
        """For "any", the one that has a use for every limit."""
        return ARCHITECTURES.get(self.architecture.currentData(), ARCHITECTURES["4R"])

    @property
    def _has_steps(self) -> bool:
        return any(editor.has_steps for editor in self.editors)

    @property
    def _allows_more_links(self) -> bool:
        return self.links is not None and self.links.count > FOUR_BAR

    @property
    def _stroke(self) -> float:
        """Of a slider that more than four links move by steps, if nothing else bounds their size; or else 0."""
        if not self._allows_more_links or self._output_unit == "°" or self.limits.states_lengths:
            return 0.0
        return max((float(np.ptp(each.steps.program.travels)) for each in self.editors if each.has_steps), default=0.0)

    def tuning_task(self, task: TaskData) -> TaskData:
        task = super().tuning_task(task)
        if self._stroke:
            task.pop("max_size", None)
        return task

    def _offered_limits(self) -> TaskData:
        data = self.limits.offered(self._chosen_architecture)
        if self._stroke and self.compact.isChecked():
            data["max_size"] = float(f"{COMPACT * self._stroke:.3g}")
        return data

    def shown_task(self) -> TaskData:
        return {"task": self.kind, "units": self.units, **self.limits.pivots(self._chosen_architecture)}

    def _use_units(self, units: str) -> None:
        self.units = units
        self.limits.show_units(units)
        self._offer()

    def changed(self) -> None:
        self.offsets.setEnabled(not any(editor.has_own_angles for editor in self.editors))
        has_steps = self.tabs.count() > 0 and self._editor_in_front.has_steps
        self.plot.setVisible(not has_steps)  # steps have a plot of their own
        self.estimate.setVisible(not has_steps)
        self.limits.offer_crank(self._chosen_architecture, self._has_steps)
        super().changed()

    def _offsets(self) -> TaskData:
        """Unless the task says either way, a table's angles start anywhere and a pair's are as stated."""
        if any(editor.has_own_angles for editor in self.editors):
            return {"offsets": False}
        return {"offsets": True} if self.offsets.isChecked() else {}

    def _units_of(self, pair: str) -> tuple[str, str]:
        """Of the two joints in a pair such as ``v1-d4``, or else of the linkage's input and output."""
        first, _, second = (pair or self._chosen_architecture.pairs[0]).partition("-")
        return (self.units if first.startswith("d") else "°", self.units if second.startswith("d") else "°")

    @property
    def _output_unit(self) -> str:
        _, unit = self._units_of("")
        return unit

    def task(self) -> TaskData:
        requirements = self.required.requirements(lambda pair: self._units_of(pair or self.editors[0].pair))
        task = {
            "task": "function",
            "architecture": self.architecture.currentData(),
            "method": self.method.currentData(),
            **self._offsets(),
            "functions": [editor.data(*self._units_of(editor.pair)) for editor in self.editors],
            "requirements": requirements,
            **self._offered_limits(),
            **(self.links.data() if self.links else {}),
        }
        if task["method"] == "precision" and self.points.currentData():
            task["points"] = self.points.currentData()
        can_trade = len(self.editors) == 2 and task["method"] in _GLOBAL_METHODS
        if "trade_off" in self._unshown and not can_trade:
            task["trade_off"] = 0
        return task

    def load(self, task: TaskData) -> None:
        stated = read(task)
        fill(self.architecture, _CHOICES, "any" if stated.architecture == "any" else stated.architectures[0].name)
        fill(self.unit_choice, _UNITS, stated.units)
        fill(self.method, METHODS, task.get("method"))
        fill(self.points, _COUNTS, task.get("points"))
        self.offsets.setChecked(bool(task.get("offsets")))
        self.limits.load(task)
        self.compact.setChecked("placement" not in task)  # a task that has been solved has had its say
        functions = task["functions"]
        self._set_function_count(len(functions))
        for editor, data in zip(self.editors, functions, strict=True):
            editor.load(data, self.architecture.currentData(), stated.keeps_own_angles)
        self.tabs.setCurrentIndex(0)
        self.required.load(task.get("requirements", []))
        self._offer()

    def own_entries(self) -> Entries:
        return super().own_entries() | {
            "handles": [editor.handles.imag.tolist() for editor in self.editors],
            "steps": [editor.steps.data() for editor in self.editors],
        }

    def restore_own_entries(self, entries: Entries) -> None:
        super().restore_own_entries(entries)
        self._set_function_count(len(entries["handles"]))
        for editor, heights in zip(self.editors, entries["handles"], strict=True):
            editor.handles.imag[:] = heights
        for editor, steps in zip(self.editors, entries.get("steps", ()), strict=False):
            editor.steps.load(steps)

    def step_name(self, before: Entries, after: Entries) -> str:
        added = len(after["handles"]) - len(before["handles"])
        if added:
            return "Add function" if added > 0 else "Remove function"
        if after["steps"] != before["steps"]:
            return self._editor_in_front.steps.last_change
        return "Move point" if after["handles"] != before["handles"] else ""

    def _set_function_count(self, count: int) -> None:
        for _ in range(self.tabs.count(), count):
            self.add()
        while self.tabs.count() > count:
            self._remove(self.tabs.count() - 1)

    def quick_task(self, task: TaskData) -> TaskData | None:
        """Without the limits, and by design error in place of a global search."""
        if self.page != TASK:
            return None
        method = "continuous" if task["method"] in _GLOBAL_METHODS else task["method"]
        uncapped = [function | {"max_error": None} for function in task["functions"]]
        return {key: task[key] for key in _QUICK_KEYS if key in task} | {"method": method, "functions": uncapped}

    def describe(self, solution: Solution) -> str:
        return card_text(solution)

    def fits_poorly(self, solution: Solution) -> bool:
        return any(np.abs(fit.error).max() > _POOR_FIT * np.ptp(fit.generated) for fit in fits_of(solution))

    def show_result(self, result: Synthesis, improves: bool = False) -> None:
        self.compact.setVisible(bool(self._stroke))
        super().show_result(result, improves)

    def show_chosen(self) -> None:
        if self.page == RESULTS:
            self._show_details(self.cards.chosen)
        else:
            self._show_quick_fit(self.cards.chosen)

    def _show_details(self, chosen: Solution | None) -> None:
        self.caution.setText(size_caution(chosen, self.units) if chosen else "")
        self.caution.setVisible(bool(self.caution.text()))
        self.charts.show_charts(result_charts(self.result, chosen) if chosen else [], self.options.theme)
        is_four_bars = not self._allows_more_links  # larger linkages have no IO equation
        self.working.setText(working(chosen) if chosen and is_four_bars else "")
        self.details.setVisible(is_four_bars)
        self.compare.setVisible(is_four_bars)
        self.trade.setVisible(is_four_bars and self.tabs.count() == 2)
        self.charts.setVisible(not (is_four_bars and self.details.is_open))

    def _show_quick_fit(self, chosen: Solution | None) -> None:
        fits = fits_of(chosen) if chosen else []
        is_current = len(fits) == self.tabs.count()  # a function may have been added or removed since
        self.plot.show_fit(fits[self.tabs.currentIndex()] if is_current else None, self.options.theme)
        if chosen:
            worst = error_text(chosen.error["max"], chosen.error["unit"])
            with_four = ", with four links" if self._allows_more_links else ""
            self.estimate.setText(f"A quick fit is {worst} off at worst{with_four}.")
        else:
            self.estimate.setText(" ")  # keeps the line's height, so that the plot does not jump

    def _pick_trade(self, index: int, x: float, y: float) -> None:
        if index != 0 or not self.result.details.get("trade_off"):
            return
        plot = self.charts.plots[0]
        linkages = plot.chart.series[0]
        gaps = abs(plot.pixels(linkages.x, linkages.y) - plot.pixels(x, y))
        self.cards.setCurrentRow(int(gaps.argmin()))

    def _compare(self) -> None:
        task = self.task()
        self.run(lambda progress: compare(task, progress))

    def _trade(self) -> None:
        task = self.task()
        task |= {"trade_off": _TRADE_OFF_STEPS, "method": "minimax" if task["method"] == "minimax" else "least-squares"}
        self.run(lambda progress: synthesise(task, progress))

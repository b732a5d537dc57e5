"""The function wizard."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox, QLayout, QTableWidget, QTableWidgetItem, QTabWidget

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.analysis.study import study_of
from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.mobility import class_text
from linkstudio.gui.widgets import button, choice, column, fill, form, label, row, with_properties
from linkstudio.gui.wizards.frame import RESULTS, Wizard, defects_text
from linkstudio.gui.wizards.function_editor import FunctionEditor
from linkstudio.gui.wizards.inputs import Limits, TableInput, number_text
from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.charts.tasks import error_chart, function_chart
from linkstudio.render.hues import HUES
from linkstudio.synthesis.formula import number
from linkstudio.synthesis.function.measuring import Fit, fits
from linkstudio.synthesis.function.solve import compare
from linkstudio.synthesis.function.task import METHODS
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.tasks import synthesise

_KINDS = {kind: TITLES[kind] for kind in ("4R", "RRRP", "PRRP", "spherical")} | {"any": "Any of them"}
_COUNTS = {0: "As many as there are unknowns", **{n: f"{n} points" for n in range(2, 7)}}
_METHODS = (
    "The first two minimise the true output error by a global search.\n"
    "Design error is the residual of the IO equation: quick, but not the error you would measure.\n"
    "Precision points are met exactly, whatever happens between them."
)
_NEEDS = ("pair", "input", "output", "tolerance")


def _fits(solution: Solution) -> list[Fit]:
    return fits(solution.design.task or {}, study_of(solution.design), 301)


class FunctionWizard(Wizard):
    kind, steps, in_place = "function", ("The function", "Limits", "Results"), False

    def task_page(self) -> QLayout:
        self.tabs, self.plot, self._held = QTabWidget(tabBarAutoHide=True), ChartView(), -1
        self.tabs.tabCloseRequested.connect(self._remove)
        self.tabs.setTabsClosable(True)
        self.tabs.currentChanged.connect(lambda _: self.changed())
        self.architecture = choice(_KINDS, lambda _: self._offer(), "The kind of linkage")
        self.method = choice(METHODS, lambda _: self._offer(), _METHODS)
        self.plot.picked.connect(self._drag)
        self.estimate = label(role="muted", wrap=True)
        more = button("Add a function", self.add, "Ask for a second function, on another pair of joints")
        layout = column(
            form(("Linkage", row(self.architecture, more)), ("Method", self.method)),
            self.tabs,
            self.plot,
            self.estimate,
        )
        layout.setStretch(2, 1)
        return layout

    def limits_page(self) -> QLayout:
        self.limits = Limits(self.changed)
        self.offsets = with_properties(
            QCheckBox("Free the offsets of functions stated as a pair"), toolTip="Lets the scales start at any angle"
        )
        self.points = choice(_COUNTS, None, "More points than lengths need free offsets")
        self.needs = with_properties(QTableWidget(4, 4), accessibleName="Required angles", tabKeyNavigation=False)
        self.needs.setHorizontalHeaderLabels(["Pair", "Input", "Output", "Tolerance"])
        self.needs.horizontalHeader().setSectionResizeMode(self.needs.horizontalHeader().ResizeMode.Stretch)
        self.needs.verticalHeader().hide()
        about = label(
            "Angles that must be met, in degrees. Name a pair such as v1-v3, "
            "or leave it empty for the first function's own.",
            wrap=True,
        )
        self._counting = form(("Precision points", self.points))
        return column(self.limits, self.offsets, self._counting, about, self.needs)

    def results_page(self) -> QLayout:
        self.charts = ChartView(2)
        self.charts.picked.connect(self._pick_trade)
        self.compare = button("Compare methods", self._compare, "The best of each method, side by side")
        self.trade = button("Trade-off", self._trade, "How good each of two functions can be at the other's cost")
        layout = column(self.cards, self.charts, row(self.compare, self.trade))
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        return layout

    def begin(self) -> None:
        self.add()

    @property
    def editors(self) -> list[FunctionEditor]:
        return [editor for i in range(self.tabs.count()) if isinstance(editor := self.tabs.widget(i), FunctionEditor)]

    def table_input(self) -> TableInput:
        editor = self.editors[self.tabs.currentIndex()]
        editor.source.setCurrentIndex(editor.source.findData("table"))
        editor.rearrange()
        return editor.table

    def add(self) -> None:
        if self.tabs.count() < 6:
            self.tabs.setCurrentIndex(self.tabs.addTab(FunctionEditor(self.files, self.changed), ""))
            self._offer()

    def _remove(self, index: int) -> None:
        self.editors[index].deleteLater()
        self.tabs.removeTab(index)
        self._offer()

    def _offer(self) -> None:
        precision = self.method.currentData() == "precision"
        self._counting.setRowVisible(0, precision)
        self.trade.setVisible(self.tabs.count() == 2)
        for i, editor in enumerate(self.editors):
            self.tabs.setTabText(i, f"Function {i + 1}")
            editor.offer(self.architecture.currentData(), precision, self.tabs.count() > 1)

    def task(self) -> dict[str, Any]:
        needs = []
        for line in range(self.needs.rowCount()):
            pair, *cells = (item.text().strip() if (item := self.needs.item(line, i)) else "" for i in range(4))
            if any(cells):
                try:
                    values = [number(cell) for cell in (*cells[:2], cells[2] or "0")]
                except LinkStudioError:
                    raise TaskError(f"Required angle {line + 1} needs numbers for its input and output.") from None
                needs.append(dict(zip(_NEEDS, [pair or None, *values], strict=True)))
        count = self.points.currentData() if self.method.currentData() == "precision" else 0
        return {
            "task": "function",
            "architecture": self.architecture.currentData(),
            "method": self.method.currentData(),
            "offsets": self.offsets.isChecked(),
            "functions": [editor.data() for editor in self.editors],
            "requirements": needs,
            **self.limits.data(),
        } | ({"points": count} if count else {})

    def load(self, task: dict[str, Any]) -> None:
        fill(self.architecture, _KINDS, task.get("architecture"))
        fill(self.method, METHODS, task.get("method"))
        fill(self.points, _COUNTS, task.get("points"))
        self.offsets.setChecked(bool(task.get("offsets")))
        self.limits.load(task)
        while self.tabs.count() != len(task["functions"]):
            self.add() if self.tabs.count() < len(task["functions"]) else self._remove(1)
        for editor, data in zip(self.editors, task["functions"], strict=True):
            editor.load(data, self.architecture.currentData())
        self.tabs.setCurrentIndex(0)
        self.needs.clearContents()
        self.needs.setRowCount(len(needs := task.get("requirements", [])) + 4)
        for line, need in enumerate(needs):
            for i, key in enumerate(_NEEDS):
                self.needs.setItem(line, i, QTableWidgetItem(number_text(need.get(key)) if i else need.get(key) or ""))
        self._offer()

    def quick_task(self, task: dict[str, Any]) -> dict[str, Any] | None:
        if self.page:
            return None
        method = "continuous" if task["method"] in ("minimax", "least-squares") else task["method"]
        return task | {"method": method, "requirements": [], "min_transmission_angle": 0, "full_crank": False}

    def describe(self, solution: Solution) -> str:
        details = solution.details
        errors = [f"max {e['max']:.3g}{e['unit']}, RMS {e['rms']:.3g}{e['unit']}" for e in details["errors"]]
        kinds = [class_text(named) for named in details["mobility"].values()]
        return (
            f"{TITLES[details['architecture']]}: {details['method'].replace('-', ' ')}\n"
            + "\n".join(errors).replace("mm", " mm")
            + f"\ntransmission ≥ {details['min_transmission_angle']:.0f}°, {defects_text(solution)}\n{', '.join(kinds)}"
            + f"\nsigned area {solution.error['signed_area']:.2g} (errors cancel)"
        )

    def show_chosen(self) -> None:
        chosen, theme = self.cards.chosen, self.options.theme
        measured = _fits(chosen) if chosen else []
        if self.page == RESULTS:
            self.charts.show_charts(self._result_charts(measured), theme)
            return
        editor = self.editors[self.tabs.currentIndex()]
        fit = measured[self.tabs.currentIndex()] if len(measured) == self.tabs.count() else None
        chart = function_chart(fit) if fit else Chart(Axis("x"), Axis("y"))
        if editor.source.currentData() == "drawn":
            handles = Series(editor.handles.real, editor.handles.imag, "text", "drag these", "ring")
            chart = Chart(Axis("x", (-0.04, 1.04)), Axis("y", (-0.3, 1.3)), [*chart.series, handles])
        self.plot.show_charts([chart], theme)
        words = (
            f"{METHODS[chosen.details['method']]} gives {chosen.error['max']:.3g} {chosen.error['unit']} at worst."
            if chosen
            else " "
        )
        self.estimate.setText(words.replace(" °", "°"))

    def _result_charts(self, measured: list[Fit]) -> list[Chart]:
        solutions, chosen = self.result.solutions, self.cards.chosen
        if not measured or not chosen:
            return []
        if key := self.result.details.get("trade_off"):
            x, y = np.array([[error[key] for error in each.details["errors"]] for each in solutions]).T
            own = solutions.index(chosen)
            series = [
                Series(x, y, "blue", "click a linkage", "ring"),
                Series([x[own]], [y[own]], "red", "chosen", "dot"),
            ]
            axes = (
                Axis(f"{key} error {i} ({fit.target.unit})", (0, 1.08 * v.max()))
                for i, fit, v in zip((1, 2), measured, (x, y), strict=True)
            )
            return [Chart(next(axes), next(axes), series), error_chart(measured)]
        if self.result.details.get("compared"):
            errors = [(each, _fits(each)[0]) for each in solutions]
            lines = [
                Series(fit.x, fit.error, hue, each.details["method"])
                for (each, fit), hue in zip(errors, HUES, strict=False)
            ]
            return [function_chart(measured[0]), Chart(Axis("x"), Axis(f"error ({measured[0].target.unit})"), lines)]
        return [function_chart(measured[0]), error_chart(measured, chosen.details.get("precision_points"))]

    def _drag(self, _: int, x: float, y: float, done: bool) -> None:
        editor = self.editors[self.tabs.currentIndex()]
        if editor.source.currentData() == "drawn":
            self._held = self._held if self._held >= 0 else int(abs(editor.handles.real - x).argmin())
            editor.handles[self._held] = complex(editor.handles[self._held].real, min(1.3, max(-0.3, y)))
            self._held = -1 if done else self._held
            self.show_chosen()
            self.changed()

    def _pick_trade(self, index: int, x: float, y: float) -> None:
        if self.result.details.get("trade_off") and not index:
            plot = self.charts.plots[0]
            self.cards.setCurrentRow(int(abs(plot.pixels(*plot.chart.series[0][:2]) - plot.pixels(x, y)).argmin()))

    def _compare(self) -> None:
        task = self.task()
        self.run(lambda progress: compare(task, progress))

    def _trade(self) -> None:
        task = self.task()
        task |= {"trade_off": 9, "method": "minimax" if task["method"] == "minimax" else "least-squares"}
        self.run(lambda progress: synthesise(task, progress))

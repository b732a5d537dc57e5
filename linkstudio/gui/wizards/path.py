"""The path wizard."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox, QLayout

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.widgets import button, choice, column, fill, form, label
from linkstudio.gui.wizards.frame import RESULTS
from linkstudio.gui.wizards.placed import PlacedWizard, WizardTool
from linkstudio.render.sketch.scene import REACH
from linkstudio.synthesis.related_linkages import cognate_solutions
from linkstudio.synthesis.result import Solution, Synthesis

_KINDS = {"4R": TITLES["4R"], "RRRP": TITLES["RRRP"], "any": "Either"}
_ABOUT = (
    "Click points on the canvas in order, or drag to draw freehand. "
    "A third column, timing, gives the input angle at each point."
)
_SPACING = 9.0  # pixels between the points of a freehand line


class PathTool(WizardTool):
    purpose = "Click for a point, or drag to draw freehand. Drag a point to move it; a double click removes it."
    wizard: "PathWizard"
    _held: int | None = None

    def _gap(self, index: int, cursor: Cursor) -> float:
        return float(abs(self.wizard.camera.screen(complex(*self.wizard.rows[index][:2])) - cursor.pixel))

    def _grip(self, cursor: Cursor) -> int | None:
        nearest = min(range(len(self.wizard.rows)), key=lambda i: self._gap(i, cursor), default=None)
        return nearest if nearest is not None and self._gap(nearest, cursor) < 0.7 * REACH else None

    def _add(self, cursor: Cursor) -> None:
        at = self.place(cursor)
        self.wizard.set_rows([*(each[:2] for each in self.wizard.rows), [at.real, at.imag]])

    def press(self, cursor: Cursor) -> None:
        self._held = self._grip(cursor)
        if self._held is None and not self.wizard.page:
            self._add(cursor)

    def drag(self, cursor: Cursor) -> None:
        rows, at = self.wizard.rows, self.place(cursor)
        if self._held is not None:
            self.wizard.set_rows(
                [[at.real, at.imag, *each[2:]] if i == self._held else each for i, each in enumerate(rows)]
            )
        elif rows and not self.wizard.page and self._gap(-1, cursor) > _SPACING:
            self._add(cursor)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        """A freehand line that ends near its start is a loop."""
        if dragged and self._held is None and not self.wizard.page and len(self.wizard.rows) > 8:
            self.wizard.closed.setChecked(self._gap(0, cursor) < 4 * _SPACING)

    def double_click(self, cursor: Cursor) -> None:
        grip = self._grip(cursor)
        self.wizard.set_rows([each for i, each in enumerate(self.wizard.rows) if i != grip])


class PathWizard(PlacedWizard):
    kind, steps, rows_key = "path", ("The path", "Limits", "Results"), "points"
    columns = ["x", "y"]  # noqa: RUF012

    def task_page(self) -> QLayout:
        self.architecture = choice(_KINDS, None, "The kind of linkage")
        self.closed, self.even = (
            QCheckBox("Closed: a full crank draws it as a loop"),
            QCheckBox("Timed: equal turns of the crank between points"),
        )
        self.closed.toggled.connect(lambda _: self.changed())
        self.even.setEnabled(False)
        self.closed.toggled.connect(self.even.setEnabled)
        return column(
            label(_ABOUT, wrap=True), form(("Linkage", self.architecture), self.closed, self.even), self.make_table()
        )

    def limits_page(self) -> QLayout:
        layout = column(self.make_limits(), None)
        self.limits.angle.setText("15")  # the closest fits of all tend to be linkages that would jam
        return layout

    def results_page(self) -> QLayout:
        self.note = label(wrap=True)
        self.cognates = button(
            "Add its cognates", self._add_cognates, "The two other four-bars that draw the very same curve"
        )
        return column(self.cards, self.note, self.cognates)

    def _typed(self) -> None:
        super()._typed()
        if self.table.sound and self.table.table.closed:
            self.closed.setChecked(True)

    def make_tool(self) -> Tool:
        return PathTool(self)

    def shown_task(self) -> dict[str, Any]:
        return super().shown_task() | {"closed": self.closed.isChecked()}

    def task(self) -> dict[str, Any]:
        task = super().task() | {"architecture": self.architecture.currentData()}
        if not self.rows:
            raise TaskError("Click on the canvas to start the path, or choose a preset.")
        if self.even.isChecked() and self.closed.isChecked():
            return task | {"timing": np.linspace(0, 360, len(self.rows), endpoint=False).tolist()}
        return task | ({"timing": [each[2] for each in self.rows]} if len(self.rows[0]) > 2 else {})

    def load(self, task: dict[str, Any]) -> None:
        super().load(task)
        fill(self.architecture, _KINDS, task.get("architecture"))
        self.closed.setChecked(bool(task.get("closed")))
        self.even.setChecked(False)

    def describe(self, solution: Solution) -> str:
        details, error = solution.details, solution.error
        return (
            f"{'Cognate' if details.get('cognate') else TITLES[details['architecture']]}\n"
            f"misses by at most {error['max']:.3g} {error['unit']}, RMS {error['rms']:.2g}\n"
            f"transmission ≥ {details['min_transmission_angle']:.0f}°\n"
            f"{'the input turns fully' if details['full_crank'] else 'the input rocks'}"
        )

    def show_chosen(self) -> None:
        self.note.setText(self.offer_driver())
        self.cognates.setEnabled(bool(self.cards.chosen) and self.page == RESULTS)
        self.canvas.update()

    def _add_cognates(self) -> None:
        if chosen := self.cards.chosen:
            try:
                self.job.cancel()
                self._found(
                    Synthesis(
                        [
                            chosen,
                            *cognate_solutions(chosen),
                            *(each for each in self.result.solutions if each is not chosen),
                        ]
                    )
                )
            except LinkStudioError as error:
                self.say(str(error))

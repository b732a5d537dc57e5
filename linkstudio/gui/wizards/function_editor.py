"""The entries for one function: a formula, a table, points dragged on the plot, or rises and dwells."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.fourbar.chains import SUBSCRIPTS
from linkstudio.files.tables import Table
from linkstudio.gui.amounts import amount
from linkstudio.gui.options import OptionStore
from linkstudio.gui.widgets import choice, column, fill, form, holder, label, row
from linkstudio.gui.wizards.inputs import Files, TableInput, TaskData, field, number_text
from linkstudio.gui.wizards.turn_steps import TurnSteps
from linkstudio.synthesis.formula import Formula, angle_unit_of_x
from linkstudio.synthesis.function.architectures import ARCHITECTURES

_SOURCES = {
    "formula": "A formula",
    "table": "A table",
    "drawn": "Points dragged on the plot",
    "steps": "Rises and dwells over a full turn",
}
_STATED = (
    "As sweeps: the input and output links turn in proportion to x and y, from the best starting angles.\n"
    "As turns: a table of the links' angles, from the best starting angles.\n"
    "As own angles: a table of the links' angles from the ground line OG, or of a slider's place from O.\n"
    "As a pair: x and y are the joints' own variables, v = tan(θ/2) or a slide's distance d."
)


_HANDLES = 7  # of a drawn function, evenly spaced in x from 0 to 1
_FIRST_BULGE = 0.6  # at first they lie on y = x + bulge x (1 - x), since a straight line is no task
_DRAWN_ROWS = 61  # in the table that a drawn function becomes: ten to each gap between handles
_TABLE_HEIGHT = 100  # pixels, so that the plot and its error fit under it on a small screen
_STEP_PLOT_HEIGHT = 80  # pixels, at least
_STEP_TABLE_HEIGHT = 114  # pixels, at least: the start and three steps
_USUAL_SWEEP = 60  # degrees
_FIRST_STEPS: TaskData = {"steps": [{"degrees": 135, "to": 30}, {"degrees": 90}, {"degrees": 135, "to": 0}]}


class FunctionEditor(QWidget):
    def __init__(self, files: Files, options: OptionStore, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed = changed
        self.source = choice(_SOURCES, lambda _: self.rearrange(), "How the function is given")
        self.stated = choice({}, lambda _: self.rearrange(), _STATED)
        self.expression = field(
            "The formula", "log10(x)", changed, "For example 2x^2, ln x, sin(πx), or in degrees sin(x°)"
        )
        self.range = [field("The range's start", "1", changed), field("The range's end", "2", changed)]
        self.sweeps = [
            field(
                f"The {side} sweep", str(_USUAL_SWEEP), changed, "Degrees, or a slider's travel; negative is clockwise"
            )
            for side in ("input", "output")
        ]
        self.table = TableInput("pairs", files, "x\ty")
        self.table.text.setMaximumHeight(_TABLE_HEIGHT)
        self.table.edited.connect(changed)
        self.table.imported.connect(self._state_as_imported)
        self.steps = TurnSteps(options, changed, "output")
        self.steps.editor.plot.shows_rates = False  # a linkage follows them only roughly
        self.steps.editor.plot.setMinimumHeight(_STEP_PLOT_HEIGHT)
        self.steps.editor.table.setMinimumHeight(_STEP_TABLE_HEIGHT)
        self.steps.load(_FIRST_STEPS)
        self._rescaled = label("The table is rescaled to these sweeps.", role="muted", wrap=True)
        self.slip = label(role="problem")
        self.weight = field("The weight", "1", changed, "How much this function counts beside the others")
        self.cap = field(
            "The cap", "", changed, "Keep this function's error below a limit, and minimise only any others"
        )
        self.at = field(
            "The precision points", "", changed, "Values of x with spaces between; empty gives Chebyshev spacing"
        )
        self.at.setPlaceholderText("Chebyshev spacing")
        x = np.linspace(0, 1, _HANDLES)
        self.handles = x + 1j * (x + _FIRST_BULGE * x * (1 - x))
        self._range_row = holder(row(self.range[0], label("to"), self.range[1]))
        self._sweeps_row = holder(row(self.sweeps[0], label("output"), self.sweeps[1]))
        self.cap.setPlaceholderText("as small as can be")
        self._form = form(
            ("Given by", self.source),
            ("y =", self.expression),
            ("x from", self._range_row),
            self.slip,
            self.table,
            ("Stated as", self.stated),
            ("Input sweep", self._sweeps_row),
            self._rescaled,
            ("Exact at x =", self.at),
            ("Error at most", self.cap),
            ("Weight", self.weight),
        )
        layout = column(self._form, self.steps, margin=4)
        layout.setStretchFactor(self.steps, 1)
        self.setLayout(layout)
        self._point_out("")
        self.offer("4R", precision=False, several=False)

    def offer(self, architecture: str, precision: bool, several: bool, stated: str | None = None) -> None:
        """Show what the wizard's other choices call for: precision points, or a weight among `several` functions."""
        self._precision = precision
        self._several = several
        ways = {"sweeps": "Sweeps of the links", "angles": "Turns of the links (°)", "own": "The links' own angles (°)"}
        for pair in ARCHITECTURES.get(architecture, ARCHITECTURES["4R"]).pairs:
            ways[pair] = "The pair " + pair.translate(SUBSCRIPTS).replace("-", "–")
        fill(self.stated, ways, stated or self.stated.currentData())
        self.rearrange()

    def rearrange(self) -> None:
        source = self.source.currentData()
        self._form.setRowVisible(self.expression, source == "formula")
        self._form.setRowVisible(self._range_row, source == "formula")
        self._form.setRowVisible(self.table, source == "table")
        self.steps.setVisible(self.has_steps)
        self._form.setRowVisible(self.stated, not self.has_steps)
        self._form.setRowVisible(self._sweeps_row, self._way == "sweeps")
        self._form.setRowVisible(self._rescaled, source == "table" and self.stated.currentData() == "sweeps")
        self._form.setRowVisible(self.at, self._precision)
        self._form.setRowVisible(self.weight, self._several)
        self._changed()

    def _state_as_imported(self, table: Table) -> None:
        """A table of angles gives the links' own, as it does in a task file."""
        if table.has_angles and not table.units and self.stated.currentData() == "sweeps":
            self.stated.setCurrentIndex(self.stated.findData("angles"))
            self.rearrange()

    @property
    def is_drawn(self) -> bool:
        return self.source.currentData() == "drawn"

    @property
    def has_steps(self) -> bool:
        return self.source.currentData() == "steps"

    @property
    def _way(self) -> str:
        """How the function is stated. Steps are always turns of the links."""
        return "angles" if self.has_steps else str(self.stated.currentData())

    @property
    def has_own_angles(self) -> bool:
        return self._way == "own"

    @property
    def pair(self) -> str:
        """Empty, unless the function is stated as a pair of joints."""
        return "" if self._way in ("sweeps", "angles", "own") else self._way

    @property
    def _x_unit(self) -> str:
        """An angle that is typed for x is in the unit that the formula takes."""
        return angle_unit_of_x(self.expression.text()) if self.source.currentData() == "formula" else ""

    def data(self, input_unit: str, output_unit: str) -> TaskData:
        """The entries as one of a task's functions."""
        data: TaskData = {}
        self._point_out("")
        if self.source.currentData() == "formula":
            data["expression"] = self.expression.text()
            data["range"] = [end.quantity(self._x_unit) for end in self.range]
            self._point_out(Formula(data["expression"]).slip(*data["range"]))
        elif self.is_drawn:
            data["table"] = self._drawn_table()
        elif self.has_steps:
            data |= self.steps.data()
        else:
            data["table"] = self.table.table.rows
        if self._way == "sweeps":
            data["input_sweep"] = self.sweeps[0].quantity(input_unit)
            data["output_sweep"] = self.sweeps[1].quantity(output_unit)
        elif self.pair:
            data["pair"] = self.pair
        if self._precision and self.at.text().strip():
            data["at"] = self._precision_points()
        if self._several:
            data["weight"] = self.weight.number()
        if self.cap.text().strip():
            data["max_error"] = self.cap.quantity(output_unit)
        return data

    def _point_out(self, slip: str) -> None:
        self.slip.setText(slip)
        self._form.setRowVisible(self.slip, bool(slip))

    def _drawn_table(self) -> list[list[float]]:
        from scipy.interpolate import CubicSpline

        spline = CubicSpline(self.handles.real, self.handles.imag)
        x = np.linspace(0, 1, _DRAWN_ROWS)
        return np.column_stack([x, spline(x)]).tolist()

    def _precision_points(self) -> list[float]:
        words = self.at.text().replace(", ", " ").split()
        return [amount(word.strip(",;"), self._x_unit, "A precision point") for word in words]

    def load(self, data: TaskData, architecture: str, own_angles: bool) -> None:
        fill(self.source, _SOURCES, next((key for key in ("steps", "table") if data.get(key)), "formula"))
        self.steps.load(data if data.get("steps") else _FIRST_STEPS)
        self.table.show_rows(data.get("table") or [], ["x", "y"])
        self.expression.setText(data.get("expression") or "x")
        for end, value in zip(self.range, data.get("range") or (0, 1), strict=True):
            end.setText(number_text(value))
        for sweep, key in zip(self.sweeps, ("input_sweep", "output_sweep"), strict=True):
            sweep.setText(number_text(data.get(key) or _USUAL_SWEEP))
        self.weight.setText(number_text(data.get("weight", 1)))
        self.cap.setText(number_text(data.get("max_error")))
        self.at.setText("  ".join(number_text(x) for x in data.get("at") or ()))
        if data.get("input_sweep"):
            stated = "sweeps"
        else:
            stated = data.get("pair") or ("own" if own_angles else "angles")
        self.offer(architecture, self._precision, self._several, stated)

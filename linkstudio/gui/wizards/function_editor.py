"""The entries for one function: a formula, a table, or points dragged on the plot."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.fourbar.chains import CHAINS, SUBSCRIPTS
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.widgets import choice, column, fill, form, holder, label, row
from linkstudio.gui.wizards.inputs import TableInput, field, number_text

_SOURCES = {"formula": "A formula", "table": "A table", "drawn": "Points dragged on the plot"}
_STATED = (
    "As sweeps: the input and output links turn in proportion to x and y, from the best starting angles.\n"
    "As a pair: x and y are the joints' own variables, v = tan(θ/2) or a slide's distance d."
)


class FunctionEditor(QWidget):
    def __init__(self, files: FileCommands, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed = changed
        self.source = choice(_SOURCES, lambda _: self.rearrange(), "How the function is given")
        self.stated = choice({}, lambda _: self.rearrange(), _STATED)
        self.expression = field("The formula", "log10(x)", changed, "For example 2x^2, ln x or sin(πx)")
        self.range = [field(f"The range's {end}", text, changed) for end, text in (("start", "1"), ("end", "2"))]
        self.sweeps = [
            field(f"The {side} sweep", "60", changed, "Degrees, or mm for a slider; negative turns clockwise")
            for side in ("input", "output")
        ]
        self.table = TableInput("pairs", files, "x\ty")
        self.table.edited.connect(changed)
        self.weight = field("The weight", "1", changed, "How much this function counts beside the others")
        self.cap = field(
            "The cap", "", changed, "Keep this function's error below a limit, and minimise only the others"
        )
        self.at = field(
            "The precision points", "", changed, "Values of x with spaces between; empty gives Chebyshev spacing"
        )
        self.at.setPlaceholderText("Chebyshev spacing")
        self.handles = np.linspace(0, 1, 7) * (1 + 1j) + 0.6j * np.linspace(0, 1, 7) * np.linspace(1, 0, 7)
        self._rows = {
            "range": holder(row(self.range[0], label("to"), self.range[1])),
            "sweeps": holder(row(self.sweeps[0], label("output"), self.sweeps[1])),
            "weight": holder(row(self.weight, label("or cap"), self.cap)),
        }
        self._form = form(
            ("Given by", self.source),
            ("y =", self.expression),
            ("x from", self._rows["range"]),
            self.table,
            ("Stated as", self.stated),
            ("Input sweep", self._rows["sweeps"]),
            ("Exact at x =", self.at),
            ("Weight", self._rows["weight"]),
        )
        self.setLayout(column(self._form, margin=4))
        self.offer("4R", False, False)

    def offer(self, architecture: str, precision: bool, several: bool, stated: str | None = None) -> None:
        """Show what the wizard's other choices call for."""
        self._precision, self._several = precision, several
        pairs = {
            pair: f"The pair {pair.translate(SUBSCRIPTS).replace('-', '–')}"
            for pair in CHAINS.get(architecture, CHAINS["4R"]).pairs()
        }
        items = {"sweeps": "Sweeps of the links", "angles": "The links' own angles (°)", **pairs}
        fill(self.stated, items, stated or self.stated.currentData())
        self.rearrange()

    def rearrange(self) -> None:
        source, stated = self.source.currentData(), self.stated.currentData()
        shown = (
            (self.expression, source == "formula"),
            (self._rows["range"], source == "formula"),
            (self.table, source == "table"),
            (self._rows["sweeps"], stated == "sweeps"),
            (self.at, self._precision),
            (self._rows["weight"], self._several),
        )
        for widget, visible in shown:
            self._form.setRowVisible(widget, visible)
        self._changed()

    def data(self) -> dict[str, Any]:
        from linkstudio.synthesis.formula import number

        source, stated, data = self.source.currentData(), self.stated.currentData(), dict[str, Any]()
        if source == "formula":
            data |= {"expression": self.expression.text(), "range": [end.number() for end in self.range]}
        elif source == "table":
            data["table"] = self.table.table.rows
        else:
            from scipy.interpolate import CubicSpline

            x = np.linspace(0, 1, 61)
            data["table"] = np.column_stack([x, CubicSpline(self.handles.real, self.handles.imag)(x)]).tolist()
        if stated == "sweeps":
            data |= {"input_sweep": self.sweeps[0].number(), "output_sweep": self.sweeps[1].number()}
        elif stated != "angles":
            data["pair"] = stated
        if self._precision and self.at.text().strip():
            data["at"] = [number(word.strip(",;")) for word in self.at.text().replace(", ", " ").split()]
        if self._several:
            data |= {"weight": self.weight.number()} | (
                {"max_error": self.cap.number()} if self.cap.text().strip() else {}
            )
        return data

    def load(self, data: dict[str, Any], architecture: str) -> None:
        fill(self.source, _SOURCES, "table" if data.get("table") else "formula")
        self.table.show_rows(data.get("table") or [], ["x", "y"])
        self.expression.setText(data.get("expression") or "x")
        values = [*(data.get("range") or (0, 1)), *(data.get(key) or 60 for key in ("input_sweep", "output_sweep"))]
        for each, value in zip(
            [*self.range, *self.sweeps, self.weight, self.cap],
            [*values, data.get("weight", 1), data.get("max_error")],
            strict=True,
        ):
            each.setText(number_text(value))
        self.at.setText("  ".join(map(number_text, data.get("at") or ())))
        self.offer(
            architecture,
            self._precision,
            self._several,
            "sweeps" if data.get("input_sweep") else data.get("pair") or "angles",
        )

"""The function wizard's table of angles that must be met."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.amounts import amount
from linkstudio.gui.wizards.inputs import TaskData, cell_text, number_text

_TITLES = ("Pair", "Input", "Output", "Tolerance")
_SPARE_LINES = 4


class RequiredAngles(QTableWidget):
    def __init__(self) -> None:
        super().__init__(_SPARE_LINES, len(_TITLES))
        self.setAccessibleName("Required angles")
        self.setTabKeyNavigation(False)
        self.setHorizontalHeaderLabels(_TITLES)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()

    def requirements(self, units_of: Callable[[str], tuple[str, str]]) -> list[TaskData]:
        """`units_of` gives those of a pair's input and output."""
        found = []
        for line in range(self.rowCount()):
            pair, given, wanted, tolerance = (cell_text(self, line, place) for place in range(len(_TITLES)))
            if not (given or wanted or tolerance):
                continue
            input_unit, output_unit = units_of(pair)
            try:
                angles = {
                    "input": amount(given, input_unit, "The input"),
                    "output": amount(wanted, output_unit, "The output"),
                    "tolerance": amount(tolerance or "0", output_unit, "The tolerance"),
                }
            except LinkStudioError as error:
                raise TaskError(f"Required angle {line + 1} needs numbers. {error}") from None
            found.append({"pair": pair or None, **angles})
        return found

    def load(self, requirements: Sequence[TaskData]) -> None:
        self.clearContents()
        self.setRowCount(len(requirements) + _SPARE_LINES)
        for line, requirement in enumerate(requirements):
            pair = requirement.get("pair") or ""
            angles = [number_text(requirement.get(key)) for key in ("input", "output", "tolerance")]
            for place, text in enumerate([pair, *angles]):
                self.setItem(line, place, QTableWidgetItem(text))

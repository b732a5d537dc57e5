"""A tuning's figures, before and after."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from linkstudio.analysis.measures.wording import NONE
from linkstudio.gui.widgets import label
from linkstudio.synthesis.tune_task.measures import with_unit
from linkstudio.synthesis.tuner.results import Figure

_HEADINGS = ("", "before", "after", "change")
_NO_CHANGE = 5e-4  # relative; it would read as 0.0%


def _texts(figure: Figure) -> tuple[str, ...]:
    values = [NONE if value is None else with_unit(value, figure.unit) for value in (figure.before, figure.after)]
    change = ""
    if figure.before and figure.after is not None:
        share = (figure.after - figure.before) / abs(figure.before)
        change = f"{share:+.1%}".replace("-", "−") if abs(share) > _NO_CHANGE else "same"
    return figure.label, *values, change


class FigureTable(QWidget):
    """Its labels are kept and get new texts, so that it does not flicker while the figures improve."""

    def __init__(self) -> None:
        super().__init__()
        self.cells: list[list[QLabel]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(14)
        self._grid.setColumnStretch(0, 1)

    def show_figures(self, figures: Sequence[Figure]) -> None:
        lines = [_HEADINGS, *map(_texts, figures)]
        while len(self.cells) < len(lines):
            self._add_line()
        for number, cells in enumerate(self.cells):
            for place, cell in enumerate(cells):
                cell.setVisible(number < len(lines))
                cell.setText(lines[number][place] if number < len(lines) else "")
        self.setVisible(bool(figures))

    def _add_line(self) -> None:
        line = len(self.cells)
        self.cells.append([label(role="" if line else "muted") for _ in _HEADINGS])
        for place, cell in enumerate(self.cells[-1]):
            side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
            self._grid.addWidget(cell, line, place, side)

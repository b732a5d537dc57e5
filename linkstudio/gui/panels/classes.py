"""The table of 27 classes."""

from dataclasses import replace

from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QHeaderView, QLayout, QTreeWidget, QTreeWidgetItem

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Planar4R
from linkstudio.analysis.fourbar.resizing import nearest_closure, resized, sketch
from linkstudio.analysis.study import SphericalStudy, study_of
from linkstudio.analysis.wording import class_text
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import Details, column, label
from linkstudio.model.design import Design
from linkstudio.model.spherical import planar

_ABOUT = "All the ways a four-bar can move. Double-click a row for an example; Undo brings your design back."
_ROCKERS = "Measured from the ground line, a 0-rocker swings through 0° and a π-rocker through 180°."
_SUMS = (
    "The signs of three sums decide the row. With input a, output b, coupler c and ground d:\n"
    "A₁ = a − b − c + d\nC₁ = a + b − c − d\nD₁ = a − b + c − d"
)
_WORKING_COLUMNS = (0, 1)  # the row's number and the signs, which are shown with the Details
_SIGNS = {1: "+", 0: "0", -1: "−"}
_HIGHLIGHT = 0.3  # opacity

# An example that has no four-bar to take the place of is drawn like this, with its coupler above the ground.
_GROUND_LENGTH = 60
_INPUT_ANGLE = -2.1  # θ₁ in radians: the input stands at about 60°
_MODE = -1


def _scaled(lengths: tuple[float, ...], ground: float) -> Planar4R:
    return Planar4R(tuple(length * ground / lengths[-1] for length in lengths))


def _example(design: Design, lengths: tuple[float, ...]) -> Design:
    """A 4R with these proportions, ground last. If the design is a 4R, it is resized and keeps its ground."""
    four_bar = study_of(design).four_bar
    if four_bar and four_bar.chain and four_bar.architecture == "4R":
        ground = four_bar.chain.lengths[-1]
        if ground:
            return resized(four_bar, _scaled(lengths, ground))
    chain = _scaled(lengths, _GROUND_LENGTH)
    drawn = sketch(chain, nearest_closure(chain, _INPUT_ANGLE, _MODE))
    return replace(planar(drawn, "An example"), units=design.units)


class ClassesPanel(Panel):
    def build(self) -> QLayout:
        self.lit: int | None = None  # the number of the design's own row
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setAccessibleName("The 27 classes")
        self.table.setHeaderLabels(["", "A₁ C₁ D₁", "Input", "Output", "Kind"])
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.header().setMinimumSectionSize(20)
        self._items: dict[int, QTreeWidgetItem] = {}
        for row in mobility.TABLE:
            signs = "  ".join(_SIGNS[sign] for sign in row.signs)
            cells = [str(row.number), signs, class_text(row.input), class_text(row.output), row.name]
            self._items[row.number] = QTreeWidgetItem(self.table, cells)
        self.table.itemActivated.connect(self._show_example)
        self.details = Details(column(label(_SUMS, "muted", wrap=True), margin=6))
        self.details.toggled.connect(self._show_working)
        self._show_working(False)
        about = label(f"{_ABOUT} {_ROCKERS}", "muted", wrap=True)
        layout = column(column(about, margin=6), self.table, self.details)
        layout.setStretchFactor(self.table, 1)
        return layout

    def _show_working(self, shown: bool) -> None:
        for place in _WORKING_COLUMNS:
            self.table.setColumnHidden(place, not shown)

    def refresh(self) -> str | None:
        study = self.document.study
        if isinstance(study, SphericalStudy):
            return "The 27 classes are those of the planar four-bar."
        row = mobility.table_row(study.chain) if study.chain else None
        number = row.number if row else None
        if number != self.lit:
            self._light(number)
        return None

    def _light(self, lit: int | None) -> None:
        self.lit = lit
        self.table.clearSelection()
        for number, item in self._items.items():
            opacity = _HIGHLIGHT if number == lit else 0.0
            brush = QBrush(self.options.theme.colour("accent", opacity))
            for place in range(self.table.columnCount()):
                item.setBackground(place, brush)
        self.table.scrollToItem(self._items[lit or 1])

    def _show_example(self, item: QTreeWidgetItem) -> None:
        row = mobility.TABLE[self.table.indexOfTopLevelItem(item)]
        if row.number == self.lit:
            return
        if self.document.edit(f"Example of class {row.number}", lambda design: _example(design, row.example)):
            self.fit_wanted.emit([])

"""The table of 27 classes."""

from dataclasses import replace

from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QHeaderView, QLayout, QTreeWidget, QTreeWidgetItem

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Planar4R
from linkstudio.analysis.fourbar.resizing import nearest_closure, resized, sketch
from linkstudio.analysis.study import study_of
from linkstudio.gui.panels.mobility import class_text
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import column, label, with_properties
from linkstudio.model.design import Design
from linkstudio.model.spherical import planar

_ABOUT = "Textbook angles ψ and φ. Double-click a row for an example; Undo brings your design back."
_SUMS = "Input a, output b, coupler c, ground d:\nA₁ = a − b − c + d\nC₁ = a + b − c − d\nD₁ = a − b + c − d"


class ClassesPanel(Panel):
    def build(self) -> QLayout:
        self.table = with_properties(
            with_properties(QTreeWidget(), rootIsDecorated=False), accessibleName="The 27 classes", toolTip=_SUMS
        )
        self.table.setHeaderLabels(["", "A₁ C₁ D₁", "Input", "Output", "Kind"])
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.header().setMinimumSectionSize(20)
        for row in mobility.TABLE:
            signs = "  ".join("0+−"[sign] for sign in row.signs)
            QTreeWidgetItem(
                self.table, [str(row.number), signs, class_text(row.input), class_text(row.output), row.name]
            )
        self.table.itemActivated.connect(self._example)
        self.lit: int | None = None
        return column(column(label(_ABOUT, "muted", wrap=True), margin=6), self.table)

    def refresh(self) -> str | None:
        study = self.document.study
        if study.sphere:
            return "The 27 classes are those of the planar four-bar."
        row = mobility.table_row(study.chain) if study.chain else None
        if (number := row and row.number) != self.lit:
            self.lit = number
            self.table.clearSelection()
            for i in range(27):
                item = self.table.topLevelItem(i)
                for place in range(5) if item else ():
                    item.setBackground(place, QBrush(self.options.theme.colour("accent", 0.3 * (i + 1 == number))))  # type: ignore[union-attr]
            self.table.scrollTo(self.table.model().index((number or 1) - 1, 0))
        return None

    def _example(self, item: QTreeWidgetItem) -> None:
        row = mobility.TABLE[self.table.indexOfTopLevelItem(item)]

        def change(design: Design) -> Design:
            four_bar = study_of(design).four_bar
            ground = four_bar.chain.lengths[3] if four_bar and four_bar.chain and four_bar.architecture == "4R" else 0
            chain = Planar4R(tuple(length * (ground or 60) / row.example[3] for length in row.example))
            if four_bar and ground:
                return resized(four_bar, chain)
            return replace(planar(sketch(chain, nearest_closure(chain, -2.1, -1)), "An example"), units=design.units)

        if row.number != self.lit and self.document.edit(f"Example of class {row.number}", change):
            self.fit_wanted.emit([])

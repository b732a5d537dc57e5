"""The list in which the user chooses the drive that moves, for the assemblies panel and the trace panel."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from linkstudio.analysis.circuits.driving import drive_names
from linkstudio.analysis.study import PlanarStudy
from linkstudio.gui.document import Document
from linkstudio.gui.widgets import choice, fill, label, row


def _names(document: Document) -> list[str]:
    study = document.study
    return drive_names(study.steady.machines.of(study.focus)) if isinstance(study, PlanarStudy) else []


def moving_drive(document: Document) -> str | None:
    """Of the selected machine: the drive that the user chose, or else its first."""
    names = _names(document)
    chosen = document.options.current.circuit_drive
    return chosen if chosen in names else next(iter(names), None)


class DriveChoice(QWidget):
    """It is only seen if there is a choice."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.list = choice({}, self._chosen, "The drive that moves; the others are held as drawn")
        layout = row(label("Move"), self.list)
        layout.setStretchFactor(self.list, 1)
        self.setLayout(layout)

    def _chosen(self, name: str) -> None:
        options = self._document.options
        options.set(replace(options.current, circuit_drive=name))

    def refresh(self) -> None:
        names = _names(self._document)
        fill(self.list, {name: name for name in names}, moving_drive(self._document))
        self.setVisible(len(names) > 1)

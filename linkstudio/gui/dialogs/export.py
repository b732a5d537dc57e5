"""Export the drawing or a plot."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout

from linkstudio.errors import LinkStudioError
from linkstudio.files.writing import write_bytes
from linkstudio.gui import figures, pictures
from linkstudio.gui.widgets import choice, complain, having
from linkstudio.gui.window import Window


class ExportDialog(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        having(self, windowTitle="Export", modal=True)
        self._window = window
        self.view = choice({name: title for name, (title, _) in figures.VIEWS.items()})
        self.kind = choice({suffix: suffix[1:].upper() for suffix in pictures.WRITERS})
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&What", self.view)
        form.addRow("&Type", self.kind)
        form.addRow(buttons)

    def accept(self) -> None:
        document, suffix = self._window.document, self.kind.currentData()
        try:
            figure = figures.figure(self.view.currentData(), document.moment, document.options)
            if path := self._window.files.ask_save("Export", document.title + suffix, f"*{suffix}"):
                write_bytes(path, pictures.WRITERS[suffix](figure))
                super().accept()
        except LinkStudioError as error:
            complain(self, str(error))

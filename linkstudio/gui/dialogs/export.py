"""Export any view, with a preview."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QMimeData, Qt
from PySide6.QtGui import QHideEvent, QPixmap, QShowEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QListWidget, QWidget

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.errors import LinkStudioError
from linkstudio.exports.export import prepare
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.view_table import VIEWS
from linkstudio.fabrication.parts import PartSizes, usual_sizes
from linkstudio.files.writing import write_bytes
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.jobs import Job
from linkstudio.gui.widgets import Field, button, choice, column, fill, form, label, row, with_properties
from linkstudio.progress import Progress
from linkstudio.render.figures import writers
from linkstudio.render.figures.figure import Figure

_TYPES = {
    ".pdf": "PDF",
    ".svg": "SVG",
    ".png": "PNG",
    ".gif": "GIF animation",
    ".dxf": "DXF",
    ".csv": "CSV table",
    ".xlsx": "Excel workbook",
}
_FIELDS = {
    "width": ("Width (pixels)", "Empty keeps the usual size"),
    "height": ("Height (pixels)", "Empty keeps the shape"),
    "steps": ("Steps", "A table's rows, or an animation's frames"),
    "ghosts": ("Ghost poses", "Further poses round the circuit, drawn faintly"),
    "bar_width": ("Bar width", "In the design's units"),
    "hole": ("Hole diameter", "In the design's units"),
    "kerf": ("Kerf", "The width of the cut: outlines grow, and holes shrink, by half of it"),
}
_PREVIEW = (440, 400)


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, files: FileCommands) -> None:
        super().__init__(parent)
        with_properties(self, windowTitle="Export", modal=True)
        self._document = document
        self._files = files
        self._figure: Figure | None = None
        self._path = Path()
        self.views = with_properties(QListWidget(), accessibleName="What to export")
        self.views.addItems([view.title for view in VIEWS.values()])
        self.views.setFixedWidth(self.views.sizeHintForColumn(0) + 12)
        self.views.setCurrentRow(0)
        self.kind = choice({}, lambda _: self._arrange(), "The type of file")
        self.fields = {name: with_properties(Field(title), toolTip=tip) for name, (title, tip) in _FIELDS.items()}
        self.boxes = {"dimensions": QCheckBox("&Dimensions"), "true_scale": QCheckBox("Scale &1:1")}
        self._form = form(
            ("&Type", self.kind), *((_FIELDS[n][0], f) for n, f in self.fields.items()), *self.boxes.values()
        )
        self.preview = label(wrap=True)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(*_PREVIEW)
        self.problem, self.looking, self.writing = label(role="problem"), Job(), Job()
        self.copy = button("&Copy", self._copy, "Put the picture on the clipboard")
        self.save = with_properties(button("&Export…", self.accept), default=True)
        self.views.currentRowChanged.connect(lambda _: self._choose())
        for field in self.fields.values():
            field.textEdited.connect(lambda _: self._look())
        for box in self.boxes.values():
            box.toggled.connect(lambda _: self._look())
        self.looking.done.connect(self._show)
        self.looking.failed.connect(self._refuse)
        self.writing.done.connect(self._write)
        self.writing.failed.connect(self._say)
        buttons = row(self.looking, self.writing, None, self.copy, button("Close", self.reject), self.save)
        self.setLayout(column(row(self.views, self.preview, self._form), self.problem, buttons, margin=10))
        self.setFixedWidth(self.views.width() + _PREVIEW[0] + 280)

    @property
    def view(self) -> str:
        return list(VIEWS)[self.views.currentRow()]

    def choose(self, view: str) -> None:
        self.views.setCurrentRow(list(VIEWS).index(view))

    def showEvent(self, event: QShowEvent) -> None:
        sizes = (*usual_sizes(self._document.design, PartSizes()), 0, 0)
        for name, size in zip(("bar_width", "hole", "kerf", "ghosts"), sizes, strict=True):
            self.fields[name].setPlaceholderText(f"{size:g} {self._document.design.units * (name != 'ghosts')}")
        self.views.setFocus()
        self._choose()

    def hideEvent(self, event: QHideEvent) -> None:
        self.looking.cancel()
        self.writing.cancel()

    def _choose(self) -> None:
        fill(self.kind, {suffix: _TYPES[suffix] for suffix in VIEWS[self.view].suffixes})
        self._arrange()

    def _arrange(self) -> None:
        view, suffix = self.view, self.kind.currentData()
        drawn, cut = view == "drawing" and suffix != ".dxf", view == "parts" or suffix == ".dxf"
        sized = suffix in (".png", ".gif")
        wanted = {"width": sized, "height": sized, "steps": suffix in (".gif", ".csv", ".xlsx") and view != "error"}
        wanted |= dict.fromkeys(("ghosts", "dimensions", "true_scale"), drawn) | dict.fromkeys(
            ("bar_width", "hole", "kerf"), cut
        )
        self._wanted = [name for name, shown in wanted.items() if shown]
        for name, widget in (*self.fields.items(), *self.boxes.items()):
            self._form.setRowVisible(widget, wanted[name])
        self._look()

    def _order(self) -> Request:
        """With a study of its own, so that the work shares nothing with the window."""
        document, values = self._document, dict[str, Any]()
        for name in self._wanted:
            if name in self.boxes:
                values[name] = self.boxes[name].isChecked()
            elif self.fields[name].text().strip():
                number = self.fields[name].number()
                values[name] = number if name in ("bar_width", "hole", "kerf") else round(number)
        settings = Settings(**values)
        traced = document.options.current.traced
        if traced and traced.design is document.design:
            settings = replace(settings, vary=traced.key, range=traced.range)
        moment = Moment(
            study_of(document.study.subject, document.study.focus), document.moment.travel, document.moment.others
        )
        return Request(moment, replace(document.options.current, dark=False), settings, document.title)

    def _look(self) -> None:
        self._say("")
        self._figure, view = None, self.view
        self.copy.setEnabled(False)
        try:
            order = self._order()
        except LinkStudioError as error:
            self.looking.cancel()
            self._refuse(str(error))
            return
        self.preview.setEnabled(False)
        self.looking.start(lambda progress: VIEWS[view].pages(order._replace(progress=progress))[0])

    def _show(self, figure: Figure) -> None:
        self._figure, ratio = figure, self.devicePixelRatioF()
        picture = writers.image(figure, ratio * min(_PREVIEW[0] / figure.width, _PREVIEW[1] / figure.height))
        picture.setDevicePixelRatio(ratio)
        self.preview.setPixmap(QPixmap.fromImage(picture))
        self.preview.setEnabled(True)
        self.copy.setEnabled(True)

    def _refuse(self, reason: str) -> None:
        self.preview.setEnabled(True)
        self.preview.setText(reason)

    def _say(self, words: str) -> None:
        self.problem.setText(words)
        self.problem.setVisible(bool(words))

    def _copy(self) -> None:
        if self._figure:
            data = QMimeData()
            data.setImageData(writers.image(self._figure, min(2.0, 4000 / max(self._figure[:2]))))
            data.setData("image/svg+xml", QByteArray(writers.svg(self._figure, self._document.title)))
            QApplication.clipboard().setMimeData(data)
            self._document.announced.emit("Copied the picture.")
            super().accept()

    def accept(self) -> None:
        view, suffix = self.view, self.kind.currentData()
        name = self._document.title + f"-{view}" * (view != "drawing") + suffix
        if self._figure is None and not self.looking.running and VIEWS[view].is_painted(suffix):
            self._say(self.preview.text())
        elif path := self._files.ask_save("Export", name, f"{_TYPES[suffix]} (*{suffix})", self):
            self.export_to(path)

    def export_to(self, path: Path) -> None:
        view, suffix, self._path = self.view, self.kind.currentData(), path

        def work(progress: Progress) -> Callable[[], bytes]:
            return prepare(VIEWS[view], suffix, order._replace(progress=progress))

        try:
            order = self._order()
        except LinkStudioError as error:
            self._say(str(error))
            return
        self.looking.cancel()
        self.writing.start(work)

    def _write(self, finish: Callable[[], bytes]) -> None:
        try:
            write_bytes(self._path, finish())
        except LinkStudioError as error:
            self._say(str(error))
            return
        self._document.announced.emit(f"Exported {self._path}")
        super().accept()

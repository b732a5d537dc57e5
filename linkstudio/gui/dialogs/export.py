"""Export any view, with a preview."""

import html
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt
from PySide6.QtGui import QHideEvent, QPixmap, QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QListWidget, QWidget

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.errors import LinkStudioError
from linkstudio.exports.export import prepare
from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.exports.view_table import VIEWS
from linkstudio.fabrication.notes import Note
from linkstudio.files.writing import file_name, write_bytes
from linkstudio.gui.dialogs.export_form import FILE_TYPES, ExportForm
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands, name_filter
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.drive_choice import moving_drive
from linkstudio.gui.widgets import button, column, label, row, with_properties
from linkstudio.render.figures import writers
from linkstudio.render.figures.figure import Figure

_PREVIEW = QSize(440, 400)
_FORM_WIDTH = 280  # pixels
_COPY_SCALE = 2.0  # so that a pasted picture is sharp on a dense screen
_LARGEST_COPY = 4000  # pixels a side
_MOST_WARNINGS = 3  # that the dialog has room for


def _warnings(notes: list[Note]) -> list[str]:
    """The last has a place too: the clashes come first, and would crowd out what does not fit the bed."""
    texts = list(dict.fromkeys(note.text for note in notes if note.is_warning))
    if len(texts) <= _MOST_WARNINGS:
        return texts
    return [*texts[: _MOST_WARNINGS - 1], texts[-1], f"And {len(texts) - _MOST_WARNINGS} more."]


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, files: FileCommands, is_making: Callable[[], bool]) -> None:
        super().__init__(parent)
        with_properties(self, windowTitle="Export", modal=True)
        self._document = document
        self._files = files
        self._is_making = is_making
        self._figure: Figure | None = None  # the one in the preview
        self._path = Path()
        self._notes: list[Note] = []  # on the file that is being written
        self._previewed_notes: list[Note] = []

        self.views = with_properties(QListWidget(), accessibleName="What to export")
        self.views.addItems([view.title for view in VIEWS.values()])
        self.views.setFixedWidth(self.views.sizeHintForColumn(0) + 12)
        self.views.setCurrentRow(0)
        self.form = ExportForm(self.view, self._start_preview)
        self.views.currentRowChanged.connect(lambda _: self.form.show_view(self.view))
        self.preview = label(wrap=True)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(_PREVIEW)
        self.problem = label(role="problem")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)  # a command to copy

        self.previewing = Job()
        self.previewing.done.connect(self._show_preview)
        self.previewing.failed.connect(self._show_no_preview)
        self.writing = Job()
        self.writing.done.connect(self._write)
        self.writing.failed.connect(self._show_problem)

        self.copy = button("&Copy", self._copy, "Put the picture on the clipboard")
        self.save = with_properties(button("&Export…", self.accept), default=True)
        buttons = row(self.previewing, self.writing, None, self.copy, button("Close", self.reject), self.save)
        self.setLayout(column(row(self.views, self.preview, self.form.layout), self.problem, buttons, margin=10))
        self.setFixedWidth(self.views.width() + _PREVIEW.width() + _FORM_WIDTH)

    @property
    def view(self) -> View:
        return list(VIEWS.values())[self.views.currentRow()]

    def choose(self, name: str, suffix: str = "") -> None:
        self.views.setCurrentRow(list(VIEWS).index(name))
        if suffix:
            self.form.show_view(self.view, suffix)

    def showEvent(self, event: QShowEvent) -> None:
        self.form.show_defaults(self._document.design, self._document.options.current.rates, self._is_making())
        self._grey_out()
        self.views.setFocus()
        self.form.show_view(self.view)

    def _grey_out(self) -> None:
        """A view that does not apply can still be chosen, and then says why in place of its preview."""
        grey = self._document.options.theme.colour("muted", 0.6)
        for place, view in enumerate(VIEWS.values()):
            reason = view.why_not(self._document.study)
            item = self.views.item(place)
            item.setData(Qt.ItemDataRole.ForegroundRole, grey if reason else None)
            item.setToolTip(f"<qt>{html.escape(reason)}</qt>" if reason else "")

    def hideEvent(self, event: QHideEvent) -> None:
        self.previewing.cancel()
        self.writing.cancel()

    def accept(self) -> None:
        """Ask where to export. The dialog closes only once the file is written."""
        suffix = self.form.suffix
        has_no_picture = self._figure is None and not self.previewing.running
        if has_no_picture and self.view.is_painted(suffix):
            self._show_problem(self.preview.text())
            return
        stem = self._document.title
        if self.view.name != "drawing":
            stem += f"-{self.view.name}"
        path = self._files.ask_save("Export", file_name(stem, suffix), name_filter(FILE_TYPES[suffix], [suffix]), self)
        if path:
            self.export_to(path)

    def export_to(self, path: Path) -> None:
        view = self.view
        suffix = self.form.suffix
        self._path = path
        try:
            request = self._request()
        except LinkStudioError as error:
            self._show_problem(str(error))
            return
        self.previewing.cancel()
        self._notes = []
        request = request._replace(tell=self._notes.append)
        self.writing.start(lambda progress: prepare(view, suffix, request._replace(progress=progress)))

    def _request(self) -> Request:
        """With a study of its own, so that the work shares nothing with the window."""
        document = self._document
        options = document.options.current
        settings = replace(self.form.settings(), drive=moving_drive(document))
        if options.traced and options.traced.design is document.design:
            settings = replace(
                settings, vary=options.traced.key, range=options.traced.range, values=options.traced.values
            )
        study = study_of(document.study.subject, document.study.focus)
        moment = Moment(study, document.moment.travel, document.moment.others, lap=document.moment.lap)
        return Request(moment, replace(options, dark=False, rates=settings.rates), settings, document.title)

    def _start_preview(self) -> None:
        from linkstudio.exports.solids import missing_extra

        suffix = self.form.suffix
        missing = missing_extra(suffix)
        self._show_problem(missing)
        self.save.setEnabled(not missing)
        self._figure = None
        self.copy.setEnabled(False)
        view = self.view
        try:
            request = self._request()
        except LinkStudioError as error:
            self.previewing.cancel()
            self._show_no_preview(str(error))
            return
        self.preview.setEnabled(False)
        self._previewed_notes = []
        request = request._replace(tell=self._previewed_notes.append)
        self.previewing.start(lambda progress: view.preview(suffix, request._replace(progress=progress)))

    def _show_preview(self, figure: Figure) -> None:
        self._figure = figure
        scale = min(_PREVIEW.width() / figure.width, _PREVIEW.height() / figure.height)
        picture = writers.image(figure, self.devicePixelRatioF() * scale)
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(QPixmap.fromImage(picture))
        self.preview.setEnabled(True)
        self.copy.setEnabled(True)
        if not self.problem.text():
            self._show_problem(" ".join(_warnings(self._previewed_notes)))

    def _show_no_preview(self, reason: str) -> None:
        self.preview.setEnabled(True)
        self.preview.setText(reason)

    def _show_problem(self, words: str) -> None:
        self.problem.setText(words)
        self.problem.setVisible(bool(words))

    def _copy(self) -> None:
        figure = self._figure
        if figure is None:
            return
        scale = min(_COPY_SCALE, _LARGEST_COPY / max(figure.width, figure.height))
        data = QMimeData()
        data.setImageData(writers.image(figure, scale))
        data.setData("image/svg+xml", QByteArray(writers.svg(figure, self._document.title)))
        QApplication.clipboard().setMimeData(data)
        self._document.announced.emit("Copied the picture.")
        super().accept()

    def _write(self, finish: Callable[[], bytes]) -> None:
        try:
            write_bytes(self._path, finish())
        except LinkStudioError as error:
            self._show_problem(str(error))
            return
        self._document.announced.emit(f"Exported {self._path}")
        if faults := _warnings(self._notes):
            self._show_problem(" ".join([f"Exported {self._path.name}, with a warning.", *faults]))
            return
        super().accept()

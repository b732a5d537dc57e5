"""The parts to cut, as they will lie on the sheet, with their sizes."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QLayout, QSizePolicy, QTreeWidget, QTreeWidgetItem, QWidget

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import LinkStudioError
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.layout import Sheet, laid_out
from linkstudio.fabrication.parts import Part
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.gui.document import Document
from linkstudio.gui.panels.build_form import BuildForm
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, column, label, row, with_properties
from linkstudio.model import edits
from linkstudio.model.contours import Arcs
from linkstudio.model.design import GROUND
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import link_hue

_MARGIN = 8  # pixels round the sheet
_SMALLEST_LETTERS, _LARGEST_LETTERS = 9, 13  # pixels
_MOST_ROWS = 5  # that the list shows without scrolling
_MOST_WARNINGS, _MOST_NOTES = 2, 4  # that the panel shows; the exported sheet has them all
_COLUMNS = ("Part", "Length", "Width", "Holes", "Slots")


def _row(part: Part, units: str) -> list[str]:
    cuts = part.cuts[:-1] if part.is_ring else part.cuts
    holes = sum(cut.is_circle or isinstance(cut, Arcs) for cut in cuts)  # a D is a hole too
    slots = len(cuts) - holes
    size = part.size
    return [part.name, f"{size.real:.5g} {units}", f"{size.imag:.5g} {units}", str(holes), str(slots or "")]


def _first(lines: list[str], most: int) -> str:
    if len(lines) > most + 1:
        lines = [*lines[:most], f"… and {len(lines) - most} more, on the exported sheet."]
    return "\n".join(lines)


class _SheetView(QWidget):
    """A click on a part selects its link."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        with_properties(self, accessibleName="The parts on their sheet", minimumHeight=120)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._document = document
        self.sheet = Sheet([], 1 + 1j)

    @property
    def _corner(self) -> complex:
        """The sheet's upper right one, but for its notes, which the panel shows in type that can be read."""
        return complex(self.sheet.size.real, max((part.box.upper_right.imag for part in self.sheet.parts), default=1))

    @property
    def camera(self) -> Camera:
        return Camera.fitting([0j, self._corner], self.width(), self.height(), _MARGIN)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._document.options.theme
        camera = self.camera
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("paper"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for part in self.sheet.parts:
                hue = "muted" if part.link == GROUND else link_hue(self._document.design, theme, part.link)
                is_selected = edits.Part("link", part.link) in self._document.selection
                shape = painting.path(camera.screen(part.outline.points))
                for cut in part.cuts:
                    shape.addPath(painting.path(camera.screen(cut.points)))
                painter.setBrush(theme.colour(hue, 0.35))
                painter.setPen(theme.pen("accent", 2.5) if is_selected else theme.pen(hue, 1.0))
                painter.drawPath(shape)
                letters = round(1.8 * part.label_height * camera.scale)
                if letters >= _SMALLEST_LETTERS / 2:  # or the names would run into each other
                    painter.setFont(painting.font(min(max(letters, _SMALLEST_LETTERS), _LARGEST_LETTERS)))
                    painting.text(painter, theme, camera.screen(part.label_at), part.name)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = self.camera.world(painting.place(event.position()))
        self._document.select(edits.Part("link", part.link) for part in self.sheet.parts if part.box.holds(at))


class PartsPanel(Panel):
    export_wanted = Signal()
    solids_wanted = Signal()

    def build(self) -> QLayout:
        self._listed: list[Part] = []  # by row
        self.view = _SheetView(self.document)
        self.table = with_properties(QTreeWidget(), rootIsDecorated=False, accessibleName="Parts")
        self.table.setHeaderLabels(_COLUMNS)
        self.table.header().setStretchLastSection(False)
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.setStyleSheet("QTreeView::item { padding: 1px 10px 1px 0 }")
        self.table.itemSelectionChanged.connect(self._row_chosen)
        self.sizes = BuildForm(self.document)
        self.sizes.refused.connect(self._say)
        self.notes = label(role="muted", wrap=True)
        self.problem = label(role="problem")
        self.summary = label(role="muted", wrap=True)
        self.export = button(
            "Export to Cut…", self.export_wanted.emit, "As DXF or SVG for a cutter, or as a PDF at 1:1"
        )
        self.solids = button("Export to Print…", self.solids_wanted.emit, "As STL or 3MF for a printer")
        self.document.selected.connect(self._show_selection)
        footer = row(None, self.export, self.solids)
        return column(self.sizes, self.problem, self.view, self.summary, self.table, self.notes, footer, margin=6)

    def _say(self, problem: str) -> None:
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))

    def refresh(self) -> str | None:
        study = self.document.study
        if not isinstance(study, PlanarStudy):
            return "A spherical four-bar has no flat parts. File → Export has its drawing, its plots and a report."
        if len(study.design.links) < 2:
            return "Each link that you draw appears here as a flat part with its holes, ready to cut."
        units = study.design.units
        self.sizes.show_values(has_teeth=bool(elements_of(study.machines).trains.wheels))
        try:
            sheet = laid_out(study.machines, PartSizes())
        except LinkStudioError as error:
            sheet = Sheet([], 1 + 1j)
            self._say(str(error))
            self.summary.clear()
        else:
            self._say(_first([note.text for note in sheet.notes if note.is_warning], _MOST_WARNINGS))
            count = "1 part" if len(sheet.parts) == 1 else f"{len(sheet.parts)} parts"
            self.summary.setText(f"{count} on a sheet of {sheet.size.real:.4g} × {sheet.size.imag:.4g} {units}")
        self.notes.setText(_first([note.text for note in sheet.notes if not note.is_warning], _MOST_NOTES))
        self.notes.setVisible(bool(self.notes.text()))
        self.solids.setEnabled(bool(sheet.parts))
        self.export.setEnabled(bool(sheet.parts))
        self.view.sheet = sheet
        places = {link: place for place, link in enumerate(study.design.links)}
        self._listed = sorted(sheet.parts, key=lambda part: (places[part.link], part.name))
        self._show_rows([_row(part, units) for part in self._listed])
        self._show_selection()
        return None

    def _show_rows(self, rows: list[list[str]]) -> None:
        """The items are kept under a drag, and with them the place to which the list is scrolled."""
        table = self.table
        if table.topLevelItemCount() != len(rows):
            table.blockSignals(True)
            table.clear()
            table.addTopLevelItems([QTreeWidgetItem() for _ in rows])
            table.blockSignals(False)
        for item, texts in zip(self._items(), rows, strict=True):
            for place, text in enumerate(texts):
                item.setText(place, text)
        table.setColumnHidden(_COLUMNS.index("Slots"), not any(texts[-1] for texts in rows))
        rows_height = table.sizeHintForRow(0) * min(len(rows), _MOST_ROWS)
        table.setFixedHeight(table.header().sizeHint().height() + rows_height + 2 * table.frameWidth())

    def _items(self) -> list[QTreeWidgetItem]:
        root = self.table.invisibleRootItem()
        return [item for index in range(root.childCount()) if (item := root.child(index))]

    def _row_chosen(self) -> None:
        rows = zip(self._items(), self._listed, strict=True)
        self.document.select([edits.Part("link", part.link) for item, part in rows if item.isSelected()])

    def _show_selection(self) -> None:
        self.table.blockSignals(True)
        for item, part in zip(self._items(), self._listed, strict=True):
            item.setSelected(edits.Part("link", part.link) in self.document.selection)
        self.table.blockSignals(False)
        self.view.update()

"""Files that go into the open sketch: a picture to trace over, outlines, obstacles, and a table for a wizard."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from linkstudio.errors import FileError
from linkstudio.files.importers.formats import FORMATS
from linkstudio.files.reading import decode, read_bytes
from linkstudio.gui import editing
from linkstudio.gui.canvas.underlay import PICTURE_SUFFIXES, UnderlayTool, read_underlay
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.docks import Docks
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands, name_filter
from linkstudio.model import shape_edits
from linkstudio.model.design import Design
from linkstudio.model.edits import Part
from linkstudio.model.spherical import AnyDesign, planar

if TYPE_CHECKING:
    from linkstudio.files.curves import Drawing

_CURVE_SUFFIXES = (".svg", ".dxf")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_TABLE_SUFFIXES = (".csv", ".tsv", ".sldcrv")
_GLANCE = 40_000  # bytes of a dropped file, by which a table is told from a design


def _looks_like_table(text: str) -> bool:
    from linkstudio.files.tables.reader import looks_like_table  # it would slow the start

    return looks_like_table(text)


def _is_design(text: str) -> bool:
    """Some programs' designs are rows of numbers too."""
    keys = ("format", *(key for foreign in FORMATS for key in foreign.json_keys))
    is_json = text.lstrip().startswith("{") and any(f'"{key}"' in text for key in keys)
    return is_json or any(foreign.matches(text) for foreign in FORMATS)


def _holds_table(path: str) -> bool:
    suffix = Path(path).suffix.lower()
    if suffix in (".linkstudio", ".json") or not Path(path).is_file():
        return False
    try:
        with Path(path).open("rb") as file:
            text = decode(file.read(_GLANCE), "cp1252")
    except (OSError, FileError):
        return suffix in _TABLE_SUFFIXES
    return not _is_design(text) and (suffix in _TABLE_SUFFIXES or _looks_like_table(text))


def _drawing_at(path: str) -> "Drawing":
    from linkstudio.files.curves import is_drawing, read_drawing  # it would slow the start

    data = read_bytes(path)
    if not is_drawing(data):
        raise FileError(f"{Path(path).name} is no SVG or DXF drawing.")
    return read_drawing(data)


class SketchImports:
    """Each method that takes a path asks for one if it is given none."""

    def __init__(self, document: Document, canvas: Canvas, files: FileCommands, docks: Docks) -> None:
        self._document = document
        self._canvas = canvas
        self._files = files
        self._docks = docks
        files.take_other = self._take_other

    def _take_other(self, path: str) -> bool:
        """A picture goes under the sketch, and a curve or table to a wizard. Anything else may be a design."""
        suffix = Path(path).suffix.lower()
        if suffix in PICTURE_SUFFIXES:
            self.place_picture(path)
        elif suffix in (*_CURVE_SUFFIXES, *_WORKBOOK_SUFFIXES) or _holds_table(path):
            self.open_table(path)
        else:
            return False
        return True

    def open_table(self, path: str = "") -> None:
        """A table is for the wizard that is open. A curve, or a table with no wizard open, is a path."""
        wizard = self._docks.active_wizard()
        if wizard is None or not path or Path(path).suffix.lower() in _CURVE_SUFFIXES:
            wizard = "path_wizard"
        self._docks.show_wizard(wizard).open_table(path)

    def paste(self) -> None:
        """A table goes where a dropped one would; a design goes into the sketch."""
        text = QApplication.clipboard().text()
        if _looks_like_table(text) and not _is_design(text):
            self._docks.show_wizard(self._docks.active_wizard() or "path_wizard").paste_table(text)
        else:
            editing.paste(self._document, self._canvas.pointed_at)

    def place_picture(self, path: str = "") -> None:
        path = path or self._files.ask_open("Place a Picture", name_filter("Pictures", PICTURE_SUFFIXES))
        if not path:
            return

        def change(design: AnyDesign) -> Design:
            return replace(planar(design, "A picture"), underlay=read_underlay(path, self._canvas.camera))

        if self._document.edit("Place picture", change, redraw=False):
            self._document.options.switch("underlay", True)
            self.adjust_picture()

    def adjust_picture(self) -> None:
        self._canvas.use("underlay", UnderlayTool(self._canvas))

    def remove_picture(self) -> None:
        self._document.edit("Remove picture", lambda design: replace(design, underlay=None), redraw=False)

    def _ask_drawing(self, title: str) -> str:
        return self._files.ask_open(title, name_filter("Drawings", _CURVE_SUFFIXES))

    def import_outline(self, path: str = "") -> None:
        """For the selected link. Unless its circles place it, the user goes on to do so."""
        from linkstudio.files.curves.placing import outline_in  # it would slow the start

        links = [part.name for part in self._document.selection if part.kind == "link"]
        if len(links) != 1 or not self._document.design.links[links[0]]:
            self._document.refused.emit("Select the one link that is to have the outline first.")
            return
        (link,) = links
        path = path or self._ask_drawing(f"Import the Outline of {link}")
        notes: list[str] = []
        is_placed = True

        def change(design: Design) -> Design:
            nonlocal is_placed
            holes = [design.at[point] for point in design.links[link]]
            outline, is_placed = outline_in(_drawing_at(path), design.units, holes)
            notes.extend(outline.notes)
            return shape_edits.set_outline(design, link, outline.corners)

        if path and self._document.edit("Import outline", change, redraw=False):
            self._canvas.use("select" if is_placed else "place")
            self._canvas.fit()
            self._document.refused.emit(" ".join(notes))

    def import_obstacles(self, path: str = "") -> None:
        """Where the drawing has them; they are selected, to be dragged from there."""
        from linkstudio.files.curves.placing import obstacles_in

        path = path or self._ask_drawing("Import Obstacles")
        notes: list[str] = []
        names: list[str] = []

        def change(design: Design) -> Design:
            for line in obstacles_in(_drawing_at(path), design.units):
                design, name = shape_edits.add_obstacle(design, line.corners, line.closed)
                names.append(name)
                notes[:] = line.notes
            return design

        if path and self._document.edit("Import obstacles", change, redraw=False):
            self._canvas.use("select")
            self._document.select(Part("obstacle", name) for name in names)
            self._canvas.fit()
            if notes:
                self._document.refused.emit(" ".join(notes))

"""Files that go into the open sketch: a picture to trace over, and a table or curve for a wizard."""

from dataclasses import replace
from pathlib import Path

from linkstudio.gui.canvas.underlay import PICTURE_SUFFIXES, UnderlayTool, read_underlay
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.docks import Docks
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands, name_filter
from linkstudio.model.design import Design
from linkstudio.model.spherical import AnyDesign, planar

_CURVE_SUFFIXES = (".svg", ".dxf")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


class SketchImports:
    """Each method that takes a path asks for one if it is given none."""

    def __init__(self, document: Document, canvas: Canvas, files: FileCommands, docks: Docks) -> None:
        self._document = document
        self._canvas = canvas
        self._files = files
        self._docks = docks

    def take_dropped(self, path: str) -> None:
        """A picture goes under the sketch, a curve or table to a wizard; anything else is opened."""
        suffix = Path(path).suffix.lower()
        if suffix in PICTURE_SUFFIXES:
            self.place_picture(path)
        elif suffix in (*_CURVE_SUFFIXES, *_TABLE_SUFFIXES):
            self.open_table(path)
        else:
            self._files.open(path)

    def open_table(self, path: str = "") -> None:
        """A table is for the wizard that is open. A curve, or a table with no wizard open, is a path."""
        wizard = self._docks.active_wizard()
        if wizard is None or Path(path).suffix.lower() not in _TABLE_SUFFIXES:
            wizard = "path_wizard"
        self._docks.show_wizard(wizard).open_table(path)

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

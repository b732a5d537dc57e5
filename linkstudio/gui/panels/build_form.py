"""The sizes of all parts, and their hardware. They are the design's `build`, so each change is one step to undo."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.fabrication.sizes import PartSizes, Sizes, sizes_of
from linkstudio.gui.document import Document
from linkstudio.gui.widgets import Field, choice, fill, label, with_properties
from linkstudio.model.design import Build, HardwareName
from linkstudio.model.fits import HARDWARE
from linkstudio.model.shape_edits import set_build

_HARDWARE: dict[HardwareName | None, str] = {None: "Plain pins"}
_HARDWARE.update((name, hardware.title) for name, hardware in HARDWARE.items())
_COLUMNS = 2  # of fields


class _Size(NamedTuple):
    title: str
    tip: str
    read: Callable[[Build | Sizes], float | None]
    write: Callable[[Build, float | None], Build]


_SIZES = (
    _Size(
        "Bar width",
        "Of each link that has none of its own",
        lambda of: of.bar_width,
        lambda of, size: replace(of, bar_width=size),
    ),
    _Size("Hole", "The diameter of a running hole", lambda of: of.hole, lambda of, size: replace(of, hole=size)),
    _Size(
        "Thickness",
        "Of the sheet, or of a printed part",
        lambda of: of.thickness,
        lambda of, size: replace(of, thickness=size),
    ),
    _Size("Layer gap", "The room between two layers", lambda of: of.gap, lambda of, size: replace(of, gap=size)),
    _Size(
        "Clearance",
        "The least room between parts that pass in one layer",
        lambda of: of.clearance,
        lambda of, size: replace(of, clearance=size),
    ),
    _Size(
        "Kerf",
        "The width of the cut: outlines grow, and holes shrink, by half of it",
        lambda of: of.kerf,
        lambda of, size: replace(of, kerf=size),
    ),
    _Size(
        "Backlash",
        "The play of two wheels along their pitch circles",
        lambda of: of.backlash,
        lambda of, size: replace(of, backlash=size),
    ),
)


class BuildForm(QWidget):
    """An empty field shows, faintly, the size that suits the design."""

    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.hardware = choice(_HARDWARE, self._set_hardware, "Hardware")
        self.fields: dict[str, Field] = {}
        self._labels = {size.title: label(size.title) for size in _SIZES}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.addWidget(label("Hardware"), 0, 0)
        grid.addWidget(self.hardware, 0, 1, 1, 2 * _COLUMNS - 1)
        for place, size in enumerate(_SIZES):
            field = with_properties(Field(size.title), toolTip=f"{size.tip}. Empty suits the design")
            field.entered.connect(partial(self._entered, size))
            self.fields[size.title] = field
            row, column = divmod(place, _COLUMNS)
            grid.addWidget(self._labels[size.title], row + 1, 2 * column)
            grid.addWidget(field, row + 1, 2 * column + 1)

    def show_values(self, has_teeth: bool) -> None:
        design = self._document.design
        usual = sizes_of(design, PartSizes())
        fill(self.hardware, _HARDWARE, design.build.hardware)
        for size in _SIZES:
            field = self.fields[size.title]
            own, chosen = size.read(design.build), size.read(usual)
            field.setPlaceholderText("module / 20" if chosen is None else f"{chosen:.6g} {design.units}")
            field.show_text("" if own is None else f"{own:.6g} {design.units}")
        for widget in (self._labels["Backlash"], self.fields["Backlash"]):
            widget.setVisible(has_teeth)

    def _set_hardware(self, name: HardwareName | None) -> None:
        self._edit("Set hardware", replace(self._document.design.build, hardware=name))

    def _entered(self, size: _Size, text: str) -> None:
        design = self._document.design
        try:
            length = self.fields[size.title].quantity(design.units) if text.strip() else None
            build = set_build(design, size.write(design.build, length)).build
        except LinkStudioError as error:
            self.refused.emit(str(error))
        else:
            self._edit(f"Set {size.title.lower()}", build)

    def _edit(self, text: str, build: Build) -> None:
        self._document.edit(text, partial(set_build, build=build), redraw=False)

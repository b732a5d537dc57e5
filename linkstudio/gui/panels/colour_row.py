"""The inspector's row for the colour of links."""

from collections.abc import Sequence

from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QColorDialog

from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.gui.widgets import choice
from linkstudio.model.design import GROUND
from linkstudio.model.edits import set_colour

# Each shows on white paper and on dark.
COLOURS = {
    "#d64545": "Red",
    "#e8862a": "Orange",
    "#e0c020": "Yellow",
    "#3f9e57": "Green",
    "#22a5a5": "Teal",
    "#3577d4": "Blue",
    "#8a5cc9": "Purple",
    "#de6fa8": "Pink",
    "#96694a": "Brown",
    "#858c96": "Grey",
}
AUTOMATIC = "automatic"
OTHER = "other"
_SWATCH = 14  # pixels


def _swatch(colour: str) -> QIcon:
    pixmap = QPixmap(_SWATCH, _SWATCH)
    pixmap.fill(QColor(colour))
    return QIcon(pixmap)


def add_colour_row(form: Form, document: Document, selected: Sequence[str]) -> None:
    """One colour for all the selected links that move."""
    links = [link for link in selected if link != GROUND]
    if not links:
        return
    shown: set[str] = set()

    def chosen(colour: str) -> None:
        if colour == OTHER:
            first = QColor(document.design.colours.get(links[0], "white"))
            picked = QColorDialog.getColor(first, form.window(), "Colour")
            colour = picked.name() if picked.isValid() else ""
        shown.clear()
        if colour:
            wanted = None if colour == AUTOMATIC else colour
            document.edit("Set colour", lambda design: set_colour(design, links, wanted), redraw=False)
        update()

    def update() -> None:
        colours = {document.design.colours.get(link, AUTOMATIC).lower() for link in links}
        if colours == shown:
            return
        shown.clear()
        shown.update(colours)
        box.clear()
        box.addItem("Automatic", AUTOMATIC)
        for colour in [*COLOURS, *sorted(colours - {AUTOMATIC, *COLOURS})]:
            box.addItem(_swatch(colour), COLOURS.get(colour, colour), colour)
        box.addItem("Other…", OTHER)
        box.setCurrentIndex(box.findData(min(colours)) if len(colours) == 1 else -1)

    box = choice({}, chosen, "Colour")
    box.setPlaceholderText("Several")
    box.setMaxVisibleItems(2 * len(COLOURS))
    form.control("Colour", box, update)

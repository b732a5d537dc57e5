"""Files that go into the open sketch: a picture to trace over, and a table or curve for a wizard."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from linkstudio.gui.canvas import underlay
from linkstudio.gui.panel_table import WIZARDS
from linkstudio.model.design import Design
from linkstudio.model.spherical import AnyDesign, planar

if TYPE_CHECKING:
    from linkstudio.gui.window import Window


def place_picture(window: Window, path: str = "") -> None:
    canvas, kinds = window.canvas, f"Pictures (*{' *'.join(underlay.SUFFIXES)})"

    def change(design: AnyDesign) -> Design:
        return replace(planar(design, "A picture"), underlay=underlay.read_underlay(path, canvas.camera))

    if (path := path or window.files.ask_open("Place a Picture", kinds)) and window.document.edit(
        "Place picture", change, False
    ):
        window.document.options.switch("underlay", True)
        canvas.use("underlay", underlay.UnderlayTool(canvas))


def take_file(window: Window, path: str) -> None:
    """A dropped file: a picture goes under the sketch, a curve or table to a wizard; anything else is opened."""
    suffix = Path(path).suffix.lower()
    if suffix in underlay.SUFFIXES:
        place_picture(window, path)
    elif suffix in (".svg", ".dxf", ".csv", ".tsv", ".xlsx"):
        open_table(window, path)
    else:
        window.files.open(path)


def open_table(window: Window, path: str = "") -> None:
    """For the wizard that is open, or else as a path."""
    drawn = Path(path).suffix.lower() in ("", ".svg", ".dxf")
    name = next((name for name in WIZARDS if window.docks[name].active and not drawn), "path_wizard")
    window.docks.show_wizard(name).open_table(path)

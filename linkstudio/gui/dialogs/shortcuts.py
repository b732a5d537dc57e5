"""The shortcut sheet, made from the table of commands."""

import html
from collections import defaultdict
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from linkstudio.gui.actions import Listing
from linkstudio.gui.key_names import with_native_keys
from linkstudio.gui.widgets import button, column, fit_on_screen, row, with_properties

_ON_THE_CANVAS = {
    "Zoom at the cursor": "Wheel",
    "Pan": "Right drag",
    "Round angles": "Shift",
    "No snapping": with_native_keys("Ctrl"),
    "Type a length": "40",
    "Length and angle": "40<30",
    "Finish": "Enter",
    "Cancel": "Esc",
    "Step": "← →",
    "Exact values": "Double click",
}
_COLUMNS = (("Draw", "On the canvas"), ("File", "Edit", "Motion", "Help"), ("View", "Panels", "Synthesise"))


class Shortcuts(QDialog):
    def __init__(self, parent: QWidget, commands: Sequence[Listing]) -> None:
        super().__init__(parent)
        with_properties(self, windowTitle="Shortcuts")
        self.sheet = with_properties(QTextBrowser(), accessibleName="Shortcuts")
        self.sheet.setHtml(_sheet(commands))
        self.setLayout(column(self.sheet, row(None, button("Close", self.reject)), margin=8))
        fit_on_screen(self, QSize(880, 650))


def _sheet(commands: Sequence[Listing]) -> str:
    sections: dict[str, dict[str, str]] = defaultdict(dict)
    sections["On the canvas"] = _ON_THE_CANVAS
    for command in commands:
        if command.keys:
            sections[command.menu][command.title] = command.keys
    cells = ""
    for headings in _COLUMNS:
        rows = "".join(_section(heading, sections[heading]) for heading in headings)
        cells += f"<td width=33%><table width=100%>{rows}</table>"
    return f"<table width=100% cellpadding=12><tr>{cells}</table>"


def _section(heading: str, shortcuts: Mapping[str, str]) -> str:
    rows = f"<tr><td colspan=2 style='padding-top: 9px; font-size: 15px'><b>{heading}</b>"
    for title, keys in shortcuts.items():
        rows += f"<tr><td>{html.escape(title)}<td align=right><b>{html.escape(keys)}</b>"
    return rows

"""The shortcut sheet, made from the table of commands."""

from __future__ import annotations

import html
import itertools

from PySide6.QtWidgets import QDialog, QTextBrowser

from linkstudio.gui.dialogs.palette import entries
from linkstudio.gui.widgets import button, column, row, with_properties
from linkstudio.gui.window import Window

_CANVAS = {
    "Zoom at the cursor": "Wheel",
    "Pan": "Right drag",
    "Round angles": "Shift",
    "No snapping": "Ctrl",
    "Type a length": "40",
    "Length and angle": "40<30",
    "Finish": "Enter",
    "Cancel": "Esc",
    "Step": "← →",
    "Exact values": "Double click",
}
_COLUMNS = (("Draw", "On the canvas"), ("File", "Edit", "Motion", "Help"), ("View", "Analyse", "Synthesise"))


class Shortcuts(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        with_properties(self, windowTitle="Shortcuts")
        groups = {"On the canvas": _CANVAS} | {
            menu: {each.title: each.keys for each in listed if each.keys}
            for menu, listed in itertools.groupby(entries(window), lambda each: each.menu)
        }

        def table(menu: str) -> str:
            rows = (
                f"<tr><td>{html.escape(what)}<td align=right><b>{html.escape(keys)}</b>"
                for what, keys in groups[menu].items()
            )
            return f"<tr><td colspan=2 style='padding-top: 9px; font-size: 15px'><b>{menu}</b>{''.join(rows)}"

        cells = (f"<td width=33%><table width=100%>{''.join(map(table, menus))}</table>" for menus in _COLUMNS)
        self.sheet = with_properties(QTextBrowser(), accessibleName="Shortcuts")
        self.sheet.setHtml(f"<table width=100% cellpadding=12><tr>{''.join(cells)}</table>")
        self.setLayout(column(self.sheet, row(None, button("Close", self.reject)), margin=8))
        self.resize(880, 650)

"""The panels as a table, and the docks that hold them."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QDockWidget

from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import having

if TYPE_CHECKING:
    from linkstudio.gui.window import Window


class PanelEntry(NamedTuple):
    """`maker` is the class in the module of the entry's name, and `view` what the panel exports."""

    title: str
    maker: str
    tip: str
    view: str = ""


PANELS = {
    "inspector": PanelEntry("Inspector", "Inspector", "Exact lengths, coordinates, names and speeds"),
    "mobility": PanelEntry("Mobility", "MobilityPanel", "Freedoms, the Grashof verdict and each joint's class"),
    "io": PanelEntry("IO curves", "IOPanel", "Each joint of a four-bar against each other", "io"),
    "motion": PanelEntry("Motion", "MotionPanel", "Position, velocity and acceleration of a point or link", "motion"),
}
LEFT = ("inspector", "mobility")
OPEN_AT_FIRST = (*LEFT, "io", "motion")


class Dock(QDockWidget):
    def __init__(self, window: Window, name: str) -> None:
        super().__init__(PANELS[name].title, window)
        having(self, objectName=name)
        self._host = window
        self.visibilityChanged.connect(self._seen)

    @property
    def panel(self) -> Panel:
        if not self.widget():
            module = import_module(f"linkstudio.gui.panels.{self.objectName()}")
            self.setWidget(getattr(module, PANELS[self.objectName()].maker)(self._host))
        panel = self.widget()
        assert isinstance(panel, Panel)
        return panel

    @property
    def active(self) -> bool:
        return bool(self.widget()) and self.panel.active

    def _seen(self, visible: bool) -> None:
        if visible or self.widget():
            self.panel.set_active(visible)

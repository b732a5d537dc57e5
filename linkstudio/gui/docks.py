"""The panels as a table, and the docks that hold them."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QDockWidget

from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import with_properties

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
    "quality": PanelEntry(
        "Quality", "QualityPanel", "Transmission angle, velocity ratio, toggles and time ratio", "quality"
    ),
    "assemblies": PanelEntry(
        "Assemblies", "AssembliesPanel", "Every assembly and circuit, and the motion curve", "circuits"
    ),
    "trace": PanelEntry("Trace", "TracePanel", "How far a dimension can change before the motion does", "trace"),
    "equations": PanelEntry("Equations", "EquationsPanel", "The six IO equations and their derivation"),
    "space": PanelEntry("Design space", "SpacePanel", "Where the design lies among the mobility classes", "slice"),
    "classes": PanelEntry("27 classes", "ClassesPanel", "The table of planar four-bar classes, with examples"),
    "coupler": PanelEntry("Coupler curve", "CouplerPanel", "The sextic, its double points and its Plücker numbers"),
    "atlas": PanelEntry("Atlas", "AtlasPanel", "The curves of points all over the coupler", "atlas"),
    "arm": PanelEntry("Arm", "ArmPanel", "Forward and inverse kinematics of an open chain"),
    "task": PanelEntry("Task", "TaskPanel", "The task that the design carries, and its error now", "error"),
}
WIZARDS = {
    "function_wizard": PanelEntry(
        "Function wizard", "FunctionWizard", "Find a linkage whose output is a function of its input"
    ),
    "motion_wizard": PanelEntry("Motion wizard", "MotionWizard", "Find a linkage that guides a body through poses"),
    "path_wizard": PanelEntry("Path wizard", "PathWizard", "Find a linkage with a point that follows a curve"),
}
DOCKS = PANELS | WIZARDS
LEFT = ("inspector", "mobility")
OPEN_AT_FIRST = (*LEFT, "io", "motion", "quality")


class Dock(QDockWidget):
    def __init__(self, window: Window, name: str) -> None:
        super().__init__(DOCKS[name].title, window)
        with_properties(self, objectName=name)
        self._host = window
        self.visibilityChanged.connect(self._seen)

    @property
    def panel(self) -> Panel:
        if not self.widget():
            name, _, wizard = self.objectName().partition("_")
            module = import_module(f"linkstudio.gui.{'wizards' if wizard else 'panels'}.{name}")
            self.setWidget(getattr(module, DOCKS[self.objectName()].maker)(self._host))
        panel = self.widget()
        assert isinstance(panel, Panel)
        return panel

    @property
    def active(self) -> bool:
        return bool(self.widget()) and self.panel.active

    def _seen(self, visible: bool) -> None:
        if visible or self.widget():
            self.panel.set_active(visible)

"""The workspaces: one layout of the panels for each kind of job, and how it is kept between starts."""

from enum import Enum
from typing import NamedTuple

import msgspec
from PySide6.QtCore import QByteArray, QSettings


class Workspace(Enum):
    SKETCH = "Sketch"
    ANALYSE = "Analyse"
    DESIGN = "Design"
    MAKE = "Make"

    @property
    def command(self) -> str:
        return f"workspace_{self.name.lower()}"


class Plan(NamedTuple):
    """A workspace as it is at first. The panels on the `left` are one above the other. Those on the `right` are tabs,
    which take a `share` of the window's width; the first that applies to the design and leads is in front."""

    purpose: str
    left: tuple[str, ...]
    right: tuple[str, ...]
    share: float


PLANS = {
    Workspace.SKETCH: Plan(
        "Draw a mechanism, and see what it is",
        left=("inspector", "mobility"),
        right=("io", "arm", "drives", "measures", "first_steps"),
        share=0.32,
    ),
    Workspace.ANALYSE: Plan(
        "Read values, plot the motion and judge it",
        left=("inspector", "mobility"),
        right=("forces", "values", "measures", "motion", "plot", "quality", "assemblies"),
        share=0.36,
    ),
    Workspace.DESIGN: Plan(
        "Find a linkage for a task, and explore its dimensions",
        left=("inspector", "mobility"),
        right=("task", "wizards", "tune", "trace", "atlas", "space"),
        share=0.37,  # at 1280 pixels, the tab of Balance fits beside these
    ),
    Workspace.MAKE: Plan(
        "Stack and size the parts, set their tolerances, and export them to cut or print",
        left=("inspector",),
        right=("stack", "parts", "tolerance"),
        share=0.36,
    ),
}

# The docks of LinkStudio 0.1, which had one layout.
FIRST_RELEASE_DOCKS = (
    *("inspector", "mobility", "io", "motion", "quality", "assemblies", "trace", "equations", "space", "classes"),
    *("coupler", "atlas", "arm", "task", "function_wizard", "motion_wizard", "path_wizard"),
)


class Layout(NamedTuple):
    """A workspace as the user left it."""

    state: bytes  # Qt's: the place and size of each dock, and whether it is hidden
    known: tuple[str, ...]  # the docks that there were; one that is newer goes where the plan has it
    away: tuple[str, ...] = ()  # open, but hidden because they did not apply
    chosen: tuple[str, ...] = ()  # those that the user brought to the front, the latest first
    share: float | None = None  # of the window's width, if the user has dragged the panels on the right to one
    window_width: int | None = None  # that the state's pixels were for


def read_layouts(settings: QSettings) -> dict[Workspace, Layout]:
    """The first release's layout becomes that of Sketch. One that cannot be read is left to its plan."""
    layouts = {}
    single = settings.value("layout")
    if isinstance(single, QByteArray):
        layouts[Workspace.SKETCH] = Layout(bytes(single.data()), FIRST_RELEASE_DOCKS)
    for workspace in Workspace:
        try:
            layouts[workspace] = msgspec.json.decode(str(settings.value(f"layouts/{workspace.value}")), type=Layout)
        except msgspec.DecodeError:
            continue
    return layouts


def read_current(settings: QSettings) -> Workspace:
    name = settings.value("workspace")
    return next((workspace for workspace in Workspace if workspace.value == name), Workspace.SKETCH)


def write_layouts(settings: QSettings, layouts: dict[Workspace, Layout], current: Workspace) -> None:
    settings.setValue("workspace", current.value)
    for workspace, layout in layouts.items():
        settings.setValue(f"layouts/{workspace.value}", msgspec.json.encode(layout).decode())

"""Every panel and wizard, declared once. Each is imported and made only when it is first shown."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from linkstudio.analysis.study import Study
from linkstudio.exports.view import Plots
from linkstudio.exports.view_table import VIEWS
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.workspaces import Workspace
from linkstudio.model.design import Design
from linkstudio.synthesis.carried import carried_tasks


class Surroundings(NamedTuple):
    """What there is to give a panel. Its maker hands on only what that panel needs."""

    document: Document
    canvas: Canvas
    files: FileCommands
    reopen_wizard: Callable[[], None]
    show_inserted: Callable[[str], None]


def _always(study: Study) -> bool:
    return True


def _is_sketch(study: Study) -> bool:
    return isinstance(study.subject, Design)


def _moves(study: Study) -> bool:
    return study.movement.circuit.moves


def _is_four_bar(study: Study) -> bool:
    return study.any_chain is not None


def _is_planar_four_bar(study: Study) -> bool:
    return study.four_bar is not None


def _is_4r(study: Study) -> bool:
    return study.architecture == "4R"


def _is_arm(study: Study) -> bool:
    return study.arm is not None


def _has_task(study: Study) -> bool:
    return bool(carried_tasks(study))


class PanelEntry(NamedTuple):
    """`applies` is asked after every edit, so it must be quick. A panel that does not apply gives way to another."""

    title: str
    make: Callable[[Surroundings], Panel]
    tip: str
    view: str = ""  # what the export dialog offers first while the panel has the focus
    workspace: Workspace = Workspace.ANALYSE  # where it lives
    applies: Callable[[Study], bool] = _always
    words: str = ""  # what else a user may type in the palette to find it


def _inspector(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.inspector import Inspector

    return Inspector(around.document)


def _mobility(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.mobility import MobilityPanel

    return MobilityPanel(around.document)


def _io(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.io import IOPanel

    return IOPanel(around.document)


def _motion(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.motion import MotionPanel

    return MotionPanel(around.document)


def _quality(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.quality import QualityPanel

    return QualityPanel(around.document)


def _assemblies(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.assemblies import AssembliesPanel

    panel = AssembliesPanel(around.document)
    panel.ghost_changed.connect(around.canvas.show_ghost)
    return panel


def _trace(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.trace import TracePanel

    return TracePanel(around.document, around.canvas)


def _equations(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.equations import EquationsPanel

    return EquationsPanel(around.document)


def _space(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.space import SpacePanel

    return SpacePanel(around.document)


def _classes(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.classes import ClassesPanel

    return ClassesPanel(around.document)


def _coupler(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.coupler import CouplerPanel

    return CouplerPanel(around.document)


def _atlas(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.atlas import AtlasPanel

    return AtlasPanel(around.document)


def _arm(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.arm import ArmPanel

    return ArmPanel(around.document, around.canvas)


def _task(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.task import TaskPanel

    panel = TaskPanel(around.document)
    panel.wizard_wanted.connect(around.reopen_wizard)
    return panel


def _chart(plots: Plots, around: Surroundings) -> Panel:
    from linkstudio.gui.panels.chart import ChartPanel

    return ChartPanel(around.document, plots)


def _plotted_panels() -> dict[str, PanelEntry]:
    """One for each view that declares its plots."""
    taken = [name for name, view in VIEWS.items() if view.plots and name in PANELS]
    if taken:
        raise ValueError(f"The plotted view {taken[0]!r} needs another name: a panel has that one.")
    return {
        name: PanelEntry(view.title, partial(_chart, view.plots), view.plots.tip, view=name)
        for name, view in VIEWS.items()
        if view.plots
    }


def _function_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.function import FunctionWizard

    wizard = FunctionWizard(around.document, around.canvas, around.files)
    wizard.inserted.connect(around.show_inserted)
    return wizard


def _motion_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.motion import MotionWizard

    wizard = MotionWizard(around.document, around.canvas, around.files)
    wizard.inserted.connect(around.show_inserted)
    return wizard


def _path_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.path import PathWizard

    wizard = PathWizard(around.document, around.canvas, around.files)
    wizard.inserted.connect(around.show_inserted)
    return wizard


def _stroke_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.stroke import StrokeWizard

    wizard = StrokeWizard(around.document, around.canvas, around.files)
    wizard.inserted.connect(around.show_inserted)
    return wizard


PANELS = {
    "inspector": PanelEntry(
        "Inspector", _inspector, "Exact lengths, coordinates, names and speeds", workspace=Workspace.SKETCH
    ),
    "mobility": PanelEntry(
        "Mobility", _mobility, "Freedoms, the Grashof verdict and each joint's class", workspace=Workspace.SKETCH
    ),
    "io": PanelEntry(
        "IO curves",
        _io,
        "Each joint of a four-bar against each other",
        "io",
        workspace=Workspace.SKETCH,
        applies=_is_four_bar,
    ),
    "motion": PanelEntry(
        "Motion", _motion, "Position, velocity and acceleration of a point or link", "motion", applies=_moves
    ),
    "quality": PanelEntry(
        "Quality",
        _quality,
        "Transmission angle, velocity ratio, toggles and time ratio",
        "quality",
        applies=_is_four_bar,
    ),
    "assemblies": PanelEntry(
        "Assemblies", _assemblies, "Every assembly and circuit, and the motion curve", "circuits", applies=_is_sketch
    ),
    "trace": PanelEntry(
        "Trace",
        _trace,
        "How far a dimension can change before the motion does",
        "trace",
        workspace=Workspace.DESIGN,
        applies=_is_sketch,
    ),
    "equations": PanelEntry("Equations", _equations, "The six IO equations and their derivation", applies=_is_four_bar),
    "space": PanelEntry(
        "Design space",
        _space,
        "Where the design lies among the mobility classes",
        "slice",
        workspace=Workspace.DESIGN,
        applies=_is_four_bar,
    ),
    "classes": PanelEntry(
        "27 classes", _classes, "The table of planar four-bar classes, with examples", applies=_is_4r
    ),
    "coupler": PanelEntry(
        "Coupler curve", _coupler, "Where the curve crosses itself, and its equation", applies=_is_4r
    ),
    "atlas": PanelEntry(
        "Atlas",
        _atlas,
        "The curves of points all over the coupler",
        "atlas",
        workspace=Workspace.DESIGN,
        applies=_is_planar_four_bar,
    ),
    "arm": PanelEntry(
        "Arm", _arm, "Forward and inverse kinematics of an open chain", workspace=Workspace.SKETCH, applies=_is_arm
    ),
    "task": PanelEntry(
        "Task",
        _task,
        "The task that the design carries, and its error now",
        "error",
        workspace=Workspace.DESIGN,
        applies=_has_task,
    ),
}
PANELS |= _plotted_panels()
WIZARDS = {
    "function_wizard": PanelEntry(
        "Function wizard", _function_wizard, "Find a linkage whose output is a function of its input"
    ),
    "motion_wizard": PanelEntry("Motion wizard", _motion_wizard, "Find a linkage that guides a body through poses"),
    "path_wizard": PanelEntry("Path wizard", _path_wizard, "Find a linkage with a point that follows a curve"),
    "stroke_wizard": PanelEntry(
        "Stroke wizard",
        _stroke_wizard,
        "Find a quick return, or a crank that moves a rocker or slider between two ends",
    ),
}
DOCKS = PANELS | WIZARDS

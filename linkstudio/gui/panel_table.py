"""Every panel, declared once. Each is imported and made only when it is first shown."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from linkstudio.analysis.study import PlanarStudy, Study, is_loaded
from linkstudio.exports.plotted_table import PLOTTED_VIEWS
from linkstudio.gui.panel_entry import PanelEntry, Surroundings
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.wizard_table import WIZARDS
from linkstudio.gui.workspaces import Workspace
from linkstudio.model.design import Design
from linkstudio.render.sketch.analysis_layers import coupler_of
from linkstudio.synthesis.carried import carried_tasks

if TYPE_CHECKING:
    from linkstudio.exports.view import Plots


def _is_sketch(study: Study) -> bool:
    return isinstance(study.subject, Design) and len(study.subject.links) > 1


def _has_assemblies(study: Study) -> bool:
    """They are found only for pins and straight slides."""
    return _is_sketch(study) and isinstance(study, PlanarStudy) and study.machines.of(study.focus).skeleton.is_plain


def _is_unfinished(study: Study) -> bool:
    return not (_moves(study) or _is_four_bar(study) or _is_arm(study))


def _moves(study: Study) -> bool:
    return study.movement.circuit.moves


def _is_moving_sketch(study: Study) -> bool:
    return _is_sketch(study) and _moves(study)


def _has_io_curves(study: Study) -> bool:
    return _is_four_bar(study) or (_moves(study) and not _is_arm(study))


def _has_measures(study: Study) -> bool:
    return isinstance(study.subject, Design) and (_moves(study) or bool(study.subject.measures))


def _is_four_bar(study: Study) -> bool:
    return study.any_chain is not None


def _is_free_four_bar(study: Study) -> bool:
    """Between stops, as a boom's cylinder has, a four-bar runs on only a scrap of its curves."""
    has_stops = isinstance(study.subject, Design) and any(drive.limits for drive in study.subject.drives)
    return _is_four_bar(study) and not has_stops


def _has_coupler(study: Study) -> bool:
    if not isinstance(study, PlanarStudy) or not _moves(study) or study.arm:
        return False
    coupler = coupler_of(study)
    return coupler is not None and len(study.design.links[coupler]) > 1


def _is_4r(study: Study) -> bool:
    return study.architecture == "4R"


def _is_arm(study: Study) -> bool:
    return study.arm is not None


def _has_drives(study: Study) -> bool:
    return isinstance(study.subject, Design) and bool(study.subject.drives)


def _has_drives_to_time(study: Study) -> bool:
    """Several, or one with a program."""
    drives = study.subject.drives if isinstance(study.subject, Design) else ()
    return len(drives) > 1 or any(drive.program for drive in drives)


def _has_masses(study: Study) -> bool:
    return isinstance(study.subject, Design) and bool(study.subject.masses)


def _has_driven_masses(study: Study) -> bool:
    return _has_masses(study) and _has_drives(study)


def _has_task(study: Study) -> bool:
    return bool(carried_tasks(study))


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


def _values(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.values import ValuesPanel

    return ValuesPanel(around.document)


def _measures(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.measures import MeasuresPanel

    panel = MeasuresPanel(around.document)
    panel.tool_wanted.connect(partial(around.canvas.use, "measure"))
    panel.tool_wanted.connect(around.canvas.setFocus)
    panel.tuning_wanted.connect(around.tune_measure)
    return panel


def _plot(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.plot import PlotPanel

    return PlotPanel(around.document)


def _forces(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.forces import ForcesPanel

    return ForcesPanel(around.document)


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


def _drives(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.drives import DrivesPanel

    return DrivesPanel(around.document, around.canvas)


def _let_go(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.let_go import LetGoPanel

    return LetGoPanel(around.document, around.canvas)


def _balance(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.balance import BalancePanel

    return BalancePanel(around.document, around.canvas)


def _counterweights(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.counterweights import CounterweightsPanel

    return CounterweightsPanel(around.document, around.canvas)


def _tune(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.tune import TunePanel

    return TunePanel(around.document, around.canvas)


def _task(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.task import TaskPanel

    panel = TaskPanel(around.document)
    panel.wizard_wanted.connect(around.reopen_wizard)
    panel.linkage_wanted.connect(around.try_linkage)
    return panel


def _first_steps(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.starting import FIRST_STEPS, OffersPanel

    panel = OffersPanel(around.document, FIRST_STEPS)
    panel.command_wanted.connect(around.run_command)
    return panel


def _wizards(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.starting import WIZARD_CHOICE, OffersPanel

    panel = OffersPanel(around.document, WIZARD_CHOICE)
    panel.command_wanted.connect(around.run_command)
    return panel


def _stack(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.stack import StackPanel

    panel = StackPanel(around.document)
    panel.command_wanted.connect(around.run_command)
    return panel


def _parts(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.parts import PartsPanel

    panel = PartsPanel(around.document)
    panel.export_wanted.connect(partial(around.run_command, "export_parts"))
    panel.solids_wanted.connect(partial(around.run_command, "export_printed_parts"))
    return panel


def _tolerance(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.tolerance import TolerancePanel

    panel = TolerancePanel(around.document)
    panel.marks_changed.connect(around.canvas.update)
    return panel


def _chart(plots: Plots, around: Surroundings) -> Panel:
    from linkstudio.gui.panels.chart import ChartPanel

    return ChartPanel(around.document, plots)


def _plotted_panels() -> dict[str, PanelEntry]:
    """One for each view that declares its plots."""
    taken = [view.name for view in PLOTTED_VIEWS if view.name in PANELS]
    if taken:
        raise ValueError(f"The plotted view {taken[0]!r} needs another name: a panel has that one.")
    return {
        view.name: PanelEntry(view.title, partial(_chart, view.plots), view.plots.tip, view=view.name)
        for view in PLOTTED_VIEWS
        if view.plots
    }


PANELS = {
    "inspector": PanelEntry(
        "Inspector",
        _inspector,
        "Exact lengths, coordinates, names and speeds",
        words="properties dimensions colour rename",
        workspace=Workspace.SKETCH,
    ),
    "mobility": PanelEntry(
        "Mobility",
        _mobility,
        "Freedoms, the Grashof verdict and each joint's class",
        words="dof degrees freedom gruebler kutzbach grashof crank rocker",
        workspace=Workspace.SKETCH,
    ),
    "io": PanelEntry(
        "IO curves",
        _io,
        "Each joint against each other",
        "io",
        workspace=Workspace.SKETCH,
        applies=_has_io_curves,
        leads=_is_free_four_bar,
        words="input output",
    ),
    "values": PanelEntry(
        "Values",
        _values,
        "Angles, velocities, accelerations and instant centres in the pose on show",
        "values",
        words="table numbers speed omega alpha spreadsheet",
    ),
    "measures": PanelEntry(
        "Measures",
        _measures,
        "Swing, stroke, time ratio, transmission angles and your own measures",
        workspace=Workspace.SKETCH,
        applies=_has_measures,
        words="stride lift width height distance straightness quick return",
    ),
    "motion": PanelEntry(
        "Motion",
        _motion,
        "Position, velocity and acceleration of a point or link",
        "motion",
        applies=_moves,
        words="plot graph chart position displacement velocity speed acceleration",
    ),
    "plot": PanelEntry(
        "Plot", _plot, "Any quantities against any other", "plot", applies=_is_moving_sketch, words="graph chart"
    ),
    "forces": PanelEntry(
        "Forces",
        _forces,
        "Torque, power, the forces in the joints, and each link's free body",
        "forces",
        applies=is_loaded,
        words="motor cylinder pin load flywheel shaking friction efficiency statics dynamics",
    ),
    "quality": PanelEntry(
        "Quality",
        _quality,
        "Transmission angle, velocity ratio, toggles and time ratio",
        "quality",
        words="transmission angle mechanical advantage",
        applies=_is_four_bar,
    ),
    "assemblies": PanelEntry(
        "Assemblies",
        _assemblies,
        "Every assembly and circuit, and the motion curve",
        "circuits",
        applies=_has_assemblies,
        words="branches configurations",
    ),
    "trace": PanelEntry(
        "Trace",
        _trace,
        "How far a dimension can change before the motion does",
        "trace",
        words="singularity dead points",
        workspace=Workspace.DESIGN,
        applies=_has_assemblies,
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
        applies=_has_coupler,
    ),
    "arm": PanelEntry(
        "Arm",
        _arm,
        "Forward and inverse kinematics of an open chain",
        workspace=Workspace.SKETCH,
        applies=_is_arm,
        words="robot ik",
    ),
    "drives": PanelEntry(
        "Drives",
        _drives,
        "A slider for each drive, and the timeline of their programs",
        workspace=Workspace.SKETCH,
        applies=_has_drives,
        leads=_has_drives_to_time,
        words="timeline program dwell motion law keyframe actuator",
    ),
    "let_go": PanelEntry(
        "Let go",
        _let_go,
        "How it moves without its drives, and where it rests",
        applies=_has_masses,
        words="release drop fall dynamics energy equilibrium stable",
    ),
    "balance": PanelEntry(
        "Balance",
        _balance,
        "Find the spring or gas strut that lightens a drive",
        workspace=Workspace.DESIGN,
        applies=_has_driven_masses,
        words="lid hatch lamp counterbalance gravity",
    ),
    "counterweights": PanelEntry(
        "Counterweights",
        _counterweights,
        "Find the weights that make the shaking force least",
        workspace=Workspace.DESIGN,
        applies=_has_driven_masses,
        words="vibration balancing",
    ),
    "tune": PanelEntry(
        "Tune",
        _tune,
        "Move the sketch's points a little, to better a measure or to fit a task",
        workspace=Workspace.DESIGN,
        applies=_has_drives,
        words="optimise optimize improve refine adjust goal stride lift",
    ),
    "task": PanelEntry(
        "Task",
        _task,
        "The task that the design carries, and its error now",
        "error",
        workspace=Workspace.DESIGN,
        applies=_has_task,
    ),
    "first_steps": PanelEntry(
        "First steps", _first_steps, "How to begin a sketch", workspace=Workspace.SKETCH, applies=_is_unfinished
    ),
    "wizards": PanelEntry(
        "Wizards",
        _wizards,
        "Which wizard finds a linkage for which task",
        workspace=Workspace.DESIGN,
        words="synthesis",
    ),
    "stack": PanelEntry(
        "Stack",
        _stack,
        "The layers in which nothing collides, and the assembly in 3D",
        "assembly",
        workspace=Workspace.MAKE,
        applies=_is_sketch,
        words="layers clash collision interference 3d side exploded print spacers",
    ),
    "parts": PanelEntry(
        "Parts",
        _parts,
        "The flat parts to cut, with their sizes",
        "parts",
        workspace=Workspace.MAKE,
        applies=_is_sketch,
        words="laser cutting kerf backlash teeth module holes bill of materials bom",
    ),
    "tolerance": PanelEntry(
        "Tolerance",
        _tolerance,
        "Will it work when made? What each dimension's error does, and how many builds fail",
        "tolerance",
        workspace=Workspace.MAKE,
        applies=_is_sketch,
        words="sensitivity clearance play accuracy error stack-up monte carlo",
    ),
}
PANELS |= _plotted_panels()
DOCKS = PANELS | WIZARDS

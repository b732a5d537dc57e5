"""Every panel, declared once."""

from functools import partial

from linkstudio.analysis.study import is_loaded
from linkstudio.exports.plotted_table import PLOTTED_VIEWS
from linkstudio.gui import panel_conditions as conditions
from linkstudio.gui import panel_makers as makers
from linkstudio.gui.panel_entry import PanelEntry
from linkstudio.gui.wizard_table import WIZARDS
from linkstudio.gui.workspaces import Workspace


def _plotted_panels() -> dict[str, PanelEntry]:
    """One for each view that declares its plots."""
    taken = [view.name for view in PLOTTED_VIEWS if view.name in PANELS]
    if taken:
        raise ValueError(f"The plotted view {taken[0]!r} needs another name: a panel has that one.")
    return {
        view.name: PanelEntry(view.title, partial(makers.chart, view.plots), view.plots.tip, view=view.name)
        for view in PLOTTED_VIEWS
        if view.plots
    }


PANELS = {
    "inspector": PanelEntry(
        "Inspector",
        makers.inspector,
        "Exact lengths, coordinates, names and speeds",
        words="properties dimensions colour rename",
        workspace=Workspace.SKETCH,
    ),
    "mobility": PanelEntry(
        "Mobility",
        makers.mobility,
        "Freedoms, the Grashof verdict and each joint's class",
        words="dof degrees freedom gruebler kutzbach grashof crank rocker",
        workspace=Workspace.SKETCH,
    ),
    "io": PanelEntry(
        "IO curves",
        makers.io,
        "Each joint against each other",
        "io",
        workspace=Workspace.SKETCH,
        applies=conditions.has_io_curves,
        leads=conditions.is_free_four_bar,
        words="input output",
    ),
    "values": PanelEntry(
        "Values",
        makers.values,
        "Angles, velocities, accelerations and instant centres in the pose on show",
        "values",
        words="table numbers speed omega alpha spreadsheet",
    ),
    "measures": PanelEntry(
        "Measures",
        makers.measures,
        "Swing, stroke, time ratio, transmission angles and your own measures",
        workspace=Workspace.SKETCH,
        applies=conditions.has_measures,
        words="stride lift width height distance straightness quick return",
    ),
    "motion": PanelEntry(
        "Motion",
        makers.motion,
        "Position, velocity and acceleration of a point or link",
        "motion",
        applies=conditions.moves,
        words="plot graph chart position displacement velocity speed acceleration",
    ),
    "plot": PanelEntry(
        "Plot",
        makers.plot,
        "Any quantities against any other",
        "plot",
        applies=conditions.is_moving_sketch,
        words="graph chart",
    ),
    "forces": PanelEntry(
        "Forces",
        makers.forces,
        "Torque, power, the forces in the joints, and each link's free body",
        "forces",
        applies=is_loaded,
        words="motor cylinder pin load flywheel shaking friction efficiency statics dynamics",
    ),
    "quality": PanelEntry(
        "Quality",
        makers.quality,
        "Transmission angle, velocity ratio, toggles and time ratio",
        "quality",
        words="transmission angle mechanical advantage",
        applies=conditions.is_four_bar,
    ),
    "assemblies": PanelEntry(
        "Assemblies",
        makers.assemblies,
        "Every assembly and circuit, and the motion curve",
        "circuits",
        applies=conditions.has_assemblies,
        words="branches configurations",
    ),
    "trace": PanelEntry(
        "Trace",
        makers.trace,
        "How far a dimension can change before the motion does",
        "trace",
        words="singularity dead points",
        workspace=Workspace.DESIGN,
        applies=conditions.has_assemblies,
    ),
    "equations": PanelEntry(
        "Equations", makers.equations, "The six IO equations and their derivation", applies=conditions.is_four_bar
    ),
    "space": PanelEntry(
        "Design space",
        makers.space,
        "Where the design lies among the mobility classes",
        "slice",
        workspace=Workspace.DESIGN,
        applies=conditions.is_four_bar,
    ),
    "classes": PanelEntry(
        "27 classes", makers.classes, "The table of planar four-bar classes, with examples", applies=conditions.is_4r
    ),
    "coupler": PanelEntry(
        "Coupler curve", makers.coupler, "Where the curve crosses itself, and its equation", applies=conditions.is_4r
    ),
    "atlas": PanelEntry(
        "Atlas",
        makers.atlas,
        "The curves of points all over the coupler",
        "atlas",
        workspace=Workspace.DESIGN,
        applies=conditions.has_coupler,
    ),
    "arm": PanelEntry(
        "Arm",
        makers.arm,
        "Forward and inverse kinematics of an open chain",
        workspace=Workspace.SKETCH,
        applies=conditions.is_arm,
        words="robot ik",
    ),
    "drives": PanelEntry(
        "Drives",
        makers.drives,
        "A slider for each drive, and the timeline of their programs",
        workspace=Workspace.SKETCH,
        applies=conditions.has_drives,
        leads=conditions.has_drives_to_time,
        words="timeline program dwell motion law keyframe actuator",
    ),
    "let_go": PanelEntry(
        "Let go",
        makers.let_go,
        "How it moves without its drives, and where it rests",
        applies=conditions.has_masses,
        words="release drop fall dynamics energy equilibrium stable",
    ),
    "balance": PanelEntry(
        "Balance",
        makers.balance,
        "Find the spring or gas strut that lightens a drive",
        workspace=Workspace.DESIGN,
        applies=conditions.has_driven_masses,
        words="lid hatch lamp counterbalance gravity",
    ),
    "counterweights": PanelEntry(
        "Counterweights",
        makers.counterweights,
        "Find the weights that make the shaking force least",
        workspace=Workspace.DESIGN,
        applies=conditions.has_driven_masses,
        words="vibration balancing",
    ),
    "tune": PanelEntry(
        "Tune",
        makers.tune,
        "Move the sketch's points a little, to better a measure or to fit a task",
        workspace=Workspace.DESIGN,
        applies=conditions.has_drives,
        words="optimise optimize improve refine adjust goal stride lift",
    ),
    "task": PanelEntry(
        "Task",
        makers.task,
        "The task that the design carries, and its error now",
        "error",
        workspace=Workspace.DESIGN,
        applies=conditions.has_task,
    ),
    "first_steps": PanelEntry(
        "First steps",
        makers.first_steps,
        "How to begin a sketch",
        workspace=Workspace.SKETCH,
        applies=conditions.is_unfinished,
    ),
    "wizards": PanelEntry(
        "Wizards",
        makers.wizards,
        "Which wizard finds a linkage for which task",
        workspace=Workspace.DESIGN,
        words="synthesis",
    ),
    "stack": PanelEntry(
        "Stack",
        makers.stack,
        "The layers in which nothing collides, and the assembly in 3D",
        "assembly",
        workspace=Workspace.MAKE,
        applies=conditions.is_sketch,
        words="layers clash collision interference 3d side exploded print spacers",
    ),
    "parts": PanelEntry(
        "Parts",
        makers.parts,
        "The flat parts to cut, with their sizes",
        "parts",
        workspace=Workspace.MAKE,
        applies=conditions.is_sketch,
        words="laser cutting kerf backlash teeth module holes bill of materials bom",
    ),
    "tolerance": PanelEntry(
        "Tolerance",
        makers.tolerance,
        "Will it work when made? What each dimension's error does, and how many builds fail",
        "tolerance",
        workspace=Workspace.MAKE,
        applies=conditions.is_sketch,
        words="sensitivity clearance play accuracy error stack-up monte carlo",
    ),
}
PANELS |= _plotted_panels()
DOCKS = PANELS | WIZARDS

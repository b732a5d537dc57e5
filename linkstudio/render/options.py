"""What the user has switched on or chosen. The window remembers the switches; an export starts from the defaults."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from linkstudio.analysis.forces import USUAL_FLUCTUATION
from linkstudio.analysis.measures.quantities import PlotChoice
from linkstudio.analysis.study import Study
from linkstudio.model.design import Design
from linkstudio.model.units import RateUnit
from linkstudio.render.three_d.eye import ASSEMBLY_EYE, IMAGE_EYE, SPACE_EYE, SPHERE_EYE, Eye

if TYPE_CHECKING:
    from linkstudio.analysis.tolerance.regions import Regions
    from linkstudio.fabrication.stacking.stack import Stack
    from linkstudio.model.design.tolerances import Feature
    from linkstudio.render.theme import Theme

ALL_ORDERS = 3


class MotionChoice(NamedTuple):
    """`subject` is like ``point:C`` or ``link:rocker``; `order` is the derivative, 0, 1 or 2, or `ALL_ORDERS`."""

    subject: str = ""
    order: int = ALL_ORDERS
    against: str = "input"


ForcePlots = Literal["drives", "joints", "shaking", "polar", "free body"]


class ForceChoice(NamedTuple):
    """`fluctuation` is the share of the speed for which the flywheel is sized. `link` is that of the free body, or of
    the polar plots' axes."""

    shown: ForcePlots = "drives"
    by_time: bool = False
    fluctuation: float = USUAL_FLUCTUATION
    link: str | None = None


class ToleranceChoice(NamedTuple):
    """`subject` is the title of a point or a measure; empty for the usual one. The bands are drawn magnified.
    `stretch` is the part of the input's range that is judged."""

    subject: str = ""
    magnification: int = 3
    builds: int = 500
    stretch: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class ToleranceMarks:
    """What is shown on the sketch for as long as it is this `design`."""

    design: Design
    regions: Regions | None
    magnification: int
    feature: Feature | None


@dataclass(frozen=True, eq=False)
class StackMarks:
    """The clashes of a stack are shown on the sketch for as long as it is this `design`."""

    design: Design
    stack: Stack


_USUAL_TOLERANCE = ToleranceChoice()
_USUAL_FORCES = ForceChoice()
_WHOLE_MOTION = MotionChoice()
_USUAL_PLOT = PlotChoice()


class TracedDimension(NamedTuple):
    """The dimension that a singularity trace of `design` varied, over what range, and the `values` that
    the user chose for its motion curves."""

    design: Design
    key: str
    range: tuple[float, float]
    values: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Options:
    dark: bool = False

    # Help with drawing
    grid: bool = True
    snap: bool = True
    relations: bool = True
    locks: bool = True
    underlay: bool = True

    # Layers of the sketch
    names: bool = True  # of points
    link_names: bool = True
    lengths: bool = False
    true_shapes: bool = False  # even of a design without sizes
    traces: bool = True
    ranges: bool = True
    velocities: bool = False
    accelerations: bool = False
    forces: bool = False
    transmission: bool = False
    centres: bool = False
    algebra: bool = False  # of the coupler curve
    envelopes: bool = True
    measures: bool = True
    workspace: bool = True
    task: bool = True

    whole_motion: bool = False  # play it all, and not only the range of a machine's task

    # Conventions
    algebraic: bool = False  # IO curves in v = tan(θ/2)
    textbook: bool = True  # angles as textbooks count them, in place of the DH angles
    static: bool = False  # forces without inertia and damping
    rates: RateUnit = "deg"  # of turning

    # What the panels show now, so that an export shows the same. These are not remembered.
    arm_panel_open: bool = False
    making: bool = False  # whether the Make workspace is on show
    motion: MotionChoice = _WHOLE_MOTION
    force_plots: ForceChoice = _USUAL_FORCES
    circuit_drive: str | None = None
    plot: PlotChoice = _USUAL_PLOT
    plot_bands: bool = False  # of the tolerances, round its curves
    io_joints: PlotChoice = _USUAL_PLOT  # of a machine that is no four-bar
    frozen: Study | None = None  # whose curves are shown as a ghost
    circuit_variable: str | None = None
    traced: TracedDimension | None = None
    space_surfaces: str | None = None
    slice_axes: str | None = None
    tolerance: ToleranceChoice = _USUAL_TOLERANCE
    tolerance_marks: ToleranceMarks | None = None
    stack_marks: StackMarks | None = None
    explosion: float = 0.0  # of the assembly, from 0 to 1
    assembly_eye: Eye = ASSEMBLY_EYE
    space_eye: Eye = SPACE_EYE
    image_eye: Eye = IMAGE_EYE
    sphere_eye: Eye = SPHERE_EYE

    @property
    def shows_true_shapes(self) -> bool:
        return self.true_shapes or self.making

    @cached_property
    def theme(self) -> Theme:
        from linkstudio.render.theme import DARK, LIGHT  # imports Qt, which a table's export does without

        return DARK if self.dark else LIGHT

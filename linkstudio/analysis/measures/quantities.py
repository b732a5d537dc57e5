"""The user's measures and the transmission angles as quantities, and what the plots choose from."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from linkstudio.analysis.measures.cams import cams_of
from linkstudio.analysis.measures.extremes import Sweep, spread
from linkstudio.analysis.measures.joints import hinges_of
from linkstudio.analysis.measures.own import measured
from linkstudio.analysis.measures.transmission import dyads_of
from linkstudio.analysis.quantities import (
    JointAngle,
    LinkAngle,
    PointMotion,
    Quantity,
    Samples,
    SlidePosition,
    SlideTravel,
    Time,
    driven_quantity,
    quantities,
)
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import DesignError, listing
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats
from linkstudio.model.units import Kind

_USUAL_JOINTS = 6  # as many as a four-bar has curves


@dataclass(frozen=True)
class MeasureValue(Quantity):
    """One of the user's measures."""

    name: str
    is_angle: bool = False

    def title(self, design: Design) -> str:
        return self.name

    @property
    def kind(self) -> Kind:
        return Kind.ANGLE if self.is_angle else Kind.LENGTH

    def values(self, samples: Samples) -> Floats:
        study = samples.study
        each = measured(study)[self.name]
        sweep = Sweep(study.mechanism, *study.machines.running)
        return each.values(sweep.poses(samples.travel), sweep.travel_of(each.machine, samples.travel))


@dataclass(frozen=True)
class TransmissionAngle(Quantity):
    """Of the dyad with this middle joint, in the machine under study."""

    joint: str

    def title(self, design: Design) -> str:
        return f"transmission angle at {self.joint}"

    @property
    def kind(self) -> Kind:
        return Kind.ANGLE

    def values(self, samples: Samples) -> Floats:
        machine = samples.study.mechanism
        dyad = next(dyad for dyad in dyads_of(machine) if dyad.name == self.joint)
        return spread(dyad.angle(machine.poses(samples.travel)), samples.travel)


@dataclass(frozen=True)
class PressureAngle(Quantity):
    """Of a cam in the machine under study."""

    cam: str

    def title(self, design: Design) -> str:
        return f"pressure angle of {self.cam}"

    @property
    def kind(self) -> Kind:
        return Kind.ANGLE

    def values(self, samples: Samples) -> Floats:
        machine = samples.study.mechanism
        cam = next(cam for cam in cams_of(machine) if cam.name == self.cam)
        return spread(cam.pressure_angle(machine.poses(samples.travel)), samples.travel)


class PlotChoice(NamedTuple):
    """Some quantities against one. What is not chosen, or is no longer in the design, gives way to the usual."""

    x: Quantity | None = None
    ys: tuple[Quantity, ...] = ()


class Plotted(NamedTuple):
    x: Quantity
    ys: tuple[Quantity, ...]


def measure_quantities(design: Design) -> list[Quantity]:
    return [MeasureValue(name, measure.kind == "angle") for name, measure in design.measures.items()]


def plottable(study: PlanarStudy) -> list[Quantity]:
    from linkstudio.analysis.forces.quantities import force_quantities

    angles: list[Quantity] = [TransmissionAngle(dyad.name) for dyad in dyads_of(study.mechanism)]
    angles += [PressureAngle(cam.name) for cam in cams_of(study.mechanism)]
    forces = [*force_quantities(study, static=False), *force_quantities(study, static=True)]
    return [*quantities(study.design), *angles, *measure_quantities(study.design), *forces]


def machine_name(design: Design, quantity: Quantity, names: Mapping[str, str]) -> str:
    """Among the `names` of `machine_names`, that of a link's, point's or slide's quantity. Empty for any other."""
    links: Sequence[str] = ()
    match quantity:
        case LinkAngle(link) | JointAngle(link):
            links = [link]
        case PointMotion(point):
            links = design.holders[point]
        case SlidePosition(slide) | SlideTravel(slide) | PressureAngle(slide) if slide in design.slides:
            links = [design.slides[slide].link, design.slides[slide].guide]
    return next((names[link] for link in links if link in names), "")


def joint_quantities(study: PlanarStudy) -> dict[Quantity, str]:
    """The value of each joint of the machine under study, and the joint's name. Those on the ground come first."""
    design = study.design
    own = study.mechanism.links
    fixed: dict[Quantity, str] = {}
    moving: dict[Quantity, str] = {}
    for name, slide in design.open_slides.items():
        if own & {slide.link, slide.guide}:
            (fixed if slide.guide == GROUND else moving)[SlidePosition(name)] = name
    for hinge in hinges_of(study.mechanism):
        if hinge.base == GROUND:
            fixed[LinkAngle(hinge.link)] = hinge.point
        else:
            moving[JointAngle(hinge.link, hinge.base)] = hinge.point
    return fixed | moving


def beyond_four_bars(study: Study) -> PlanarStudy | None:
    """The study, if it is of a machine that moves and has joints to plot, but is no four-bar."""
    if not isinstance(study, PlanarStudy) or study.four_bar or not study.mechanism.circuit.moves:
        return None
    return study if joint_quantities(study) else None


def input_quantity(study: PlanarStudy) -> Quantity:
    """What the drive of the machine under study reads; under a program, the time."""
    design = study.design
    drive = study.mechanism.drive
    if drive is None or any(each.program for each in study.mechanism.drives):
        return Time()
    if drive in design.drives:
        return driven_quantity(design, design.drives.index(drive))
    return LinkAngle(drive.link) if drive.link else SlidePosition(str(drive.slide))


def named_choice(study: PlanarStudy, x: str | None, ys: Sequence[str]) -> PlotChoice:
    """From titles as the Plot panel has them. A measure of the user's comes before a quantity of the same title."""
    by_title = {each.title(study.design): each for each in plottable(study)}

    def find(title: str) -> Quantity:
        if title not in by_title:
            alike = difflib.get_close_matches(title, by_title, n=4, cutoff=0)
            raise DesignError(f"There is no quantity named {title!r}. The nearest are {listing(map(repr, alike))}.")
        return by_title[title]

    return PlotChoice(find(x) if x else None, tuple(map(find, ys)))


def plotted(study: PlanarStudy, choice: PlotChoice) -> Plotted:
    """The usual plot is of the user's measures, or else of a traced point or an output, against the input."""
    known = set(plottable(study))
    x = choice.x if choice.x and choice.x in known else input_quantity(study)
    ys = [each for each in choice.ys if each in known] or measure_quantities(study.design)
    if not ys:
        traced = [PointMotion(point, axis) for point in study.design.traces[:1] for axis in ("x", "y")]
        outputs = [each for each in joint_quantities(study) if each != x]
        ys = [each for each in traced if each in known] or [*outputs[:1]] or [Time()]
    return Plotted(x, tuple(ys))


def plotted_joints(study: PlanarStudy, choice: PlotChoice) -> Plotted:
    """The usual plots are of the first few joints against the driven one."""
    known = list(joint_quantities(study))
    x = next(each for each in (choice.x, input_quantity(study), *known) if each and each in known)
    others = [each for each in known if each != x] or known
    return Plotted(x, tuple([each for each in choice.ys if each in others] or others[:_USUAL_JOINTS]))

"""A design made ready to move: its freedom, its circuit, and poses in the design's own units."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.drawn_circuit import UNSCALED, DrawnCircuit, Reader, Units, tabulated
from linkstudio.kinematics.driven_loops import NEARLY_SINGULAR, NODES, WEIGHTS, WIDTHS, DrivenLoops
from linkstudio.kinematics.frames import STILL, Parameter, Placement
from linkstudio.kinematics.freedom import Finding, examine
from linkstudio.kinematics.jets import Jet, Quantity, value_of
from linkstudio.kinematics.movement import Movement
from linkstudio.kinematics.pieces import Obstacle
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.schedule import scales_of
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.kinematics.solver import MOST_TURNS, Solver
from linkstudio.kinematics.tolerances import SAME_POSE
from linkstudio.kinematics.walk import walk
from linkstudio.model.design import GROUND, Design, Drive, Slide
from linkstudio.model.geometry import Complexes, Floats, heading
from linkstudio.model.slot_paths import slot_tangent, slot_travel

_RUNAWAY_STROKE = 12  # sizes of the design: a slide that goes further is taken to run off to infinity
_SHOWN_STROKE = 2  # sizes of the design, to which its guide is then cut
_FARTHEST_STOP = 1001 * math.tau
_FASTER_WHEEL = 10  # a wheel that turns so many times as fast as the drive needs as many poses again


class Scope(NamedTuple):
    """What of a design is to move: all of it, or only some `links` under some `drives`.

    `gruebler` counts their freedoms. In `braced`, rigid parts are welded, and so are all other links to the
    ground. With `stand_in`, links that no drive moves get one for the time being.
    """

    braced: Skeleton
    gruebler: int
    links: frozenset[str] | None = None
    drives: tuple[Drive, ...] | None = None
    stand_in: bool = True


class Mechanism(Movement):
    """The *input* is the travel of `drive`, the first that works; the others keep pace with it by their speeds.

    `reach` is the largest input that will be asked of a motion that neither ends nor repeats.
    """

    def __init__(self, design: Design, reach: float = 0.0, scope: Scope | None = None) -> None:
        if scope is None:
            drawn = Skeleton.of(design)
            scope = Scope(drawn.braced(), drawn.gruebler)
        self.design = design
        self.scope = scope
        self.reach = reach
        self.patience = 1.0  # the share of the usual work that may go into the circuit
        self.skeleton = scope.braced
        self.links = frozenset(design.links.keys() - {GROUND}) if scope.links is None else scope.links
        self.drives = design.drives if scope.drives is None else scope.drives
        self.freedom, self.plan = examine(design, scope.braced, scope.gruebler, self.drives, scope.stand_in)
        self.drive = self.freedom.drives[0] if self.freedom.drives else None
        # Each working drive's travel, in degrees or units, against the parameter.
        self._scales = [each.rate * (design.size if each.slide else math.degrees(1)) for each in self.plan.inputs]
        self.input_scale = self._scales[0] if self._scales else 1.0
        self.input_unit = design.units if self.drive and self.drive.slide else "°"
        self.rate = self.drive.rate / self.input_scale if self.drive else 0.0

    @property
    def steady(self) -> Mechanism:
        """The machine with its drives at their speeds, whatever programs they have."""
        return self

    def steady_travel(self, travel: float) -> float | None:
        """Where the pose at a travel is on the circuit of `steady`, if it is."""
        return travel

    def in_motion(self, travel: float) -> tuple[Mechanism, float]:
        """The machine and the travel that give the numbers of the `pose` at a travel."""
        return self, travel

    def for_ratios(self, travel: float) -> tuple[Mechanism, float]:
        """Likewise for ratios of velocities, and so for instant centres."""
        return self, travel

    def reaching(self, reach: float) -> Mechanism:
        """This machine, or a copy if its circuit does not go so far along an endless motion."""
        circuit = self.circuit
        open_ends = [abs(self.input_at(event.travel)) for event in circuit.events if event.ending == "open"]
        return self if reach <= min(open_ends, default=math.inf) else Mechanism(self.design, reach, self.scope)

    @property
    def _limits(self) -> tuple[float, float]:
        """Of the parameter, within which every drive keeps to its own."""
        low, high = -math.inf, math.inf
        for drive, scale in zip(self.freedom.drives, self._scales, strict=True):
            if drive.limits and scale:
                first, second = sorted(limit / scale for limit in drive.limits)
                low, high = max(low, first), min(high, second)
        return low, high

    @cached_property
    def circuit(self) -> DrawnCircuit:
        reach = self.reach / self.input_scale
        # Stops may be further off than the engine would look by itself, as for gears that never repeat.
        reach = max(
            [reach, *(abs(limit) for limit in self._limits if MOST_TURNS * math.tau < abs(limit) < _FARTHEST_STOP)]
        )
        solver = Solver(self.plan, reach, self.patience)
        return DrawnCircuit(solver, walk(solver, -1 if self.rate < 0 else 1, self._limits, reach))

    def drives_at(self, travel: float) -> dict[Drive, float]:
        """How far each working drive has gone from the drawn pose."""
        parameter = float(self.circuit.parameter(travel))
        return {drive: parameter * scale for drive, scale in zip(self.freedom.drives, self._scales, strict=True)}

    def drive_travels(self, travel: Floats) -> dict[Drive, Floats]:
        """As `drives_at`, for many travels."""
        travels = np.outer(self._scales, self.circuit.parameter(travel)) + 0.0
        return dict(zip(self.freedom.drives, travels, strict=True))

    def input_text(self, value: float) -> str:
        return f"{round(value, 6) + 0.0:.6g}" + ("°" if self.input_unit == "°" else f" {self.input_unit}")

    @cached_property
    def obstacles(self) -> tuple[Finding, ...]:
        """Where the motion turns back although it is at no dead point or stop, and why."""
        return tuple(dict.fromkeys(map(self._explained, self.circuit.obstacles)))

    def _explained(self, obstacle: Obstacle) -> Finding:
        skeleton, where = self.plan.skeleton, self.input_text(obstacle.q * self.input_scale)
        links = skeleton.links_of(skeleton.bodies[1:])
        if obstacle.dyad is not None:
            dyad = self.plan.dyads[obstacle.dyad]
            links = skeleton.links_of({dyad.first.leader, dyad.second.leader})
        low, high = self._limits
        if not self.circuit.moves and high - low < SAME_POSE:
            stopped = listing(drive.label for drive in self.freedom.drives if drive.limits)
            message = f"Stuck at the stops of {stopped}: either way, one would pass its limit. Reverse one's speed."
        elif not self.circuit.moves:
            message = (
                f"Stuck: {listing(links)} are drawn folded or in line, so that the drive cannot move them. "
                "Draw them a little away from this pose."
            )
        elif obstacle.reason == "long":
            message = f"Cut short at input {where}: the motion passes too many dead points to follow it right round."
        else:
            message = f"Stuck at input {where}: {listing(links)} fold or jam there, and no smooth way leads on."
        return Finding("stuck", message, links)

    def no_pose(self, travel: float) -> Finding:
        """For a pose that failed the engine's check of its own answer."""
        where = self.input_text(float(self.input_at(travel)))
        message = f"No pose at input {where}: the links are so nearly folded there that it cannot be computed."
        return Finding("stuck", message, tuple(sorted(self.links)))

    def near_a_fold(self, distance: float) -> NDArray[np.bool_]:
        """For each of the circuit's marks, whether the pose may be within `distance` of a singular one."""
        if self.circuit.solver.core or not self.plan.dyads:
            return np.full(len(self.circuit.marks), bool(self.circuit.solver.core))
        return self.circuit.least_gaps() < distance

    @property
    def units(self) -> Units:
        """Those of the design, for places."""
        return Units(complex(self.design.size), self.design.centre)

    @property
    def drawn_placement(self) -> Placement:
        placement = Placement(self.plan.skeleton.at, self.plan.owner, Parameter(0.0))
        placement.frames = dict.fromkeys(self.plan.skeleton.bodies, STILL)
        return placement

    def point_reader(self, names: Sequence[str]) -> Reader:
        return lambda placed: [placed.point(name) for name in names]

    def turn_reader(self, links: Sequence[str]) -> Reader:
        bodies = [self.plan.skeleton.body_of[link] for link in links]
        return lambda placed: [placed.frames[body].turn for body in bodies]

    def slide_reader(self, names: Sequence[str]) -> Reader:
        skeleton = self.plan.skeleton

        def along_guide(placed: Placement, name: str) -> Quantity:
            slide = self.design.slides[name]
            guide = placed.frames[skeleton.body_of[slide.guide]]
            shift = placed.point(slide.point) - guide.at(skeleton.at[slide.point])
            along_x = shift * (guide.turn * heading(slide.angle)).conjugate() * self.design.size
            return _along_curve(self.design, slide, along_x) if slide.is_curved else along_x

        return lambda placed: [along_guide(placed, name) for name in names]

    def positions(
        self, travel: Floats, names: Sequence[str], order: int = 0, step: float | None = None
    ) -> list[Complexes]:
        """Where points are; see `DrawnCircuit.read`. For rates by time, see `read_in_time`."""
        return self.circuit.read(travel, self.point_reader(names), order, step, self.units)

    def turns(self, travel: Floats, links: Sequence[str], order: int = 0) -> list[Complexes]:
        """How far links have turned, as unit complex numbers; see `DrawnCircuit.read`."""
        return self.circuit.read(travel, self.turn_reader(links), order)

    def rough_turn(self, travel: Floats, link: str) -> Floats:
        """A link's turn from the drawn pose in radians, counted on through whole turns, to within a little."""
        turns = self.lap.turn(link)
        known = np.isfinite(turns)
        lap = np.unwrap(np.angle(turns[known]))
        laps, inside = np.divmod(travel, self.circuit.length)
        return np.asarray(np.interp(inside, self.circuit.marks[known], lap) + laps * (lap[-1] - lap[0]))

    def read_in_time(self, travel: Floats, reader: Reader, rate: float, units: Units = UNSCALED) -> list[Complexes]:
        """As `DrawnCircuit.read` with derivatives by time, when the travel changes by `rate` in a second and each
        drive has its own acceleration."""
        jets = self.circuit.read(travel, reader, order=2, units=units)
        drives = self.freedom.drives
        added: Sequence[Complexes | float] = [0.0] * len(jets)
        if self.circuit.moves and any(drive.acceleration for drive in drives):
            if len(drives) == 1:
                by_travel = drives[0].acceleration / self.input_scale * self.circuit.direction_at(travel)
                added = [slope * by_travel for _, slope, _ in jets]
            else:
                added = self._of_accelerations(travel, reader, units.size)
        for jet, of_acceleration in zip(jets, added, strict=True):
            jet[1] *= rate
            jet[2] *= rate**2
            jet[2] += of_acceleration
        return jets

    def _of_accelerations(self, travel: Floats, reader: Reader, size: complex) -> list[Complexes]:
        """What the accelerations of several drives add. They need not lead along the circuit, so this takes the
        joints' slopes by each drive. At a change point those are interpolated from either side."""
        loops = DrivenLoops(self.plan)
        drives = self.freedom.drives
        accelerations = np.array([drive.acceleration for drive in drives]) / scales_of(drives, self.design.size)

        def joints_at(travels: Floats) -> Floats:
            return loops.joints_from(self.circuit.read(travels, loops.read_joints))

        joints = joints_at(travel)
        slopes = loops.slopes(joints)
        singular = loops.clearance(joints) < NEARLY_SINGULAR
        length = self.circuit.length
        changes = np.array([event.travel for event in self.circuit.events if event.ending == "change point"])
        distances = abs((travel[:, None] - changes + length / 2) % length - length / 2)
        bridged = singular & (distances < WIDTHS[0] / 2).any(1)
        if bridged.any():
            nodes = [loops.slopes(joints_at(travel[bridged] + WIDTHS[0] * node)) for node in NODES]
            slopes[bridged] = np.tensordot(WEIGHTS, nodes, 1)
        placement = loops.placement(joints, (slopes @ accelerations, np.zeros(joints.shape)))
        return [jet[1] for jet in tabulated(reader(placement), len(travel), True, Units(size))]

    def poses(self, travel: Floats) -> Pose[Complexes]:
        """A pose of arrays."""
        body_of = self.plan.skeleton.body_of
        bodies = sorted(set(body_of.values()))

        def turns_and_origins(placed: Placement) -> list[Quantity]:
            frames = [placed.frames[body] for body in bodies]
            return [frame.turn for frame in frames] + [frame.at(0j) for frame in frames]

        columns = self.circuit.read(travel, turns_and_origins)
        turns, origins = columns[: len(bodies)], np.array(columns[len(bodies) :])
        origins *= self.design.size
        origins += self.design.centre
        found = dict(zip(bodies, zip(turns, origins, strict=True), strict=True))
        return Pose(self.design, {link: found[body] for link, body in body_of.items()})

    @cached_property
    def lap(self) -> Pose[Complexes]:
        """The poses at the circuit's marks."""
        return self.poses(self.circuit.marks)

    @cached_property
    def geared_turns(self) -> int:
        if not (self.skeleton.meshes and self.circuit.moves):
            return 1
        of_drive = abs(np.diff(self.input_at(self.circuit.marks))).sum() / 360 if self.input_unit == "°" else 0.0
        steps = (self.lap.turn(link)[1:] * self.lap.turn(link)[:-1].conj() for link in self.links)
        of_fastest = max(np.nansum(abs(np.angle(step))) for step in steps) / math.tau
        return max(1, round(max(of_drive, of_fastest / _FASTER_WHEEL)))

    @cached_property
    def strokes(self) -> dict[str, tuple[float, float]]:
        """Each slide's least and greatest travel, cut short where it runs off."""
        return strokes_of(self.lap)

    def pose(self, travel: float) -> Pose[complex]:
        if not travel:
            return Pose.drawn(self.design)
        frames = self.poses(np.array([travel])).frames
        if not np.isfinite(list(frames.values())).all():
            raise DesignError(self.no_pose(travel).message)
        return Pose(self.design, {link: (complex(turn[0]), complex(at[0])) for link, (turn, at) in frames.items()})


def _along_curve(design: Design, slide: Slide, shift: Quantity) -> Quantity:
    """A pin's travel along its slot, from its shift against the slot. The rates are those along the tangent."""
    place = design.at[slide.point] + value_of(shift)
    travel = slot_travel(design, slide, place)
    if not isinstance(shift, Jet):
        return travel
    along = (shift * slot_tangent(slide, place).conjugate()).real
    return Jet(travel, along.first, along.second)


def strokes_of(lap: Pose[Complexes]) -> dict[str, tuple[float, float]]:
    size = lap.design.size

    def cut_short(end: float) -> float:
        return end if abs(end) <= _RUNAWAY_STROKE * size else math.copysign(_SHOWN_STROKE * size, end)

    strokes = {}
    for name in lap.design.straight_slides:
        travel = lap.slide_travel(name)
        strokes[name] = (cut_short(float(np.nanmin(travel))), cut_short(float(np.nanmax(travel))))
    return strokes

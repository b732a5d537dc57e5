"""The numbers of one pose, in tables: of links, slides, forces, points and instant centres."""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.actions import Action, action_of, joint_actions
from linkstudio.analysis.forces.applied import Push
from linkstudio.analysis.forces.cycle import cycle_of
from linkstudio.analysis.forces.quantities import Power, drive_name, effort_of
from linkstudio.analysis.forces.sampling import forces_in, loaded
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.quantities import Samples, driven_quantity
from linkstudio.analysis.study import PlanarStudy, SphericalStudy, is_loaded
from linkstudio.errors import DesignError
from linkstudio.kinematics.centres import centres_in_pose
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.motion import SphericalMotion
from linkstudio.kinematics.spherical import POINTS
from linkstudio.model.design import GROUND
from linkstudio.model.directions import directions, drive_reading, slide_reading
from linkstudio.model.geometry import bearing
from linkstudio.model.masses import inertia_of
from linkstudio.model.units import ANGULAR, LINEAR, Kind, Unit, Units, figure

LONGEST_CELL = 8  # characters: a very small or large number gives up some digits
_ROUND_OFF = 1e-9  # of what is usual for its kind: a smaller value is zero
_UNBOUNDED = 1e5  # times the drive's pace: at a dead point, a greater rate is what rounding has left of infinity
_AT_DEAD_POINT = 1e-9  # of the circuit's length
_CENTRE_PRECISION = 1e-7  # of the design's size: a smaller coordinate is zero, since centres come from differences
_ANGLE_PLACES = 9  # decimals of a degree; the rest is round-off
_FEW_LINKS = 8  # have the centres of all their pairs listed; more have only those with the ground
_POINT_TITLES = ("Position", "Velocity", "Acceleration")
_PREFIXES = ("", "v", "a")

Cell = float | None  # NaN for a rate without bound, infinite for a place at infinity, and None for no such thing


class Column(NamedTuple):
    title: str
    unit: Unit


class Row(NamedTuple):
    """`cells` are in their columns' units."""

    name: str
    cells: tuple[Cell, ...]
    note: str = ""


class Table(NamedTuple):
    """`noun` says what each row is of."""

    title: str
    noun: str
    columns: tuple[Column, ...]
    rows: list[Row]


def cell_text(cell: Cell) -> str:
    if cell is None:
        return ""
    if math.isinf(cell):
        return "∞"
    for digits in (5, 4, 3, 2):
        text = figure(cell, digits)
        if len(text) <= LONGEST_CELL:
            break
    return text


def value_tables(moment: Moment, units: Units, dh: bool = False, static: bool = False) -> list[Table]:
    """Those that have rows. With `dh`, a four-bar's joint values come first. Forces may be `static`."""
    study = moment.study
    if isinstance(study, SphericalStudy):
        return [_joint_table(moment, units), *_sphere_tables(study, moment.travel)] if study.chain else []
    values = PoseValues(moment)
    tables = [_joint_table(moment, units)] if dh and study.chain else []
    tables += [_link_table(values, units), _slide_table(values, units)]
    tables += _force_tables(moment, units, static) if is_loaded(study) else []
    tables += [_point_table(values, units, order) for order in ((1, 2, 0) if values.is_driven else (0,))]
    tables.append(_centre_table(values, units))
    return [table for table in tables if table.rows]


def link_angle(moment: Moment, link: str, drawn: float) -> float:
    """From 0° to 360°."""
    return round(drawn + bearing(moment.pose.turn(link)), _ANGLE_PLACES) % 360


def pose_line(moment: Moment) -> str:
    """What each drive reads, as a caption. Empty, if there is no drive."""
    study = moment.study
    if not isinstance(study, PlanarStudy):
        return f"The pose shown: input {figure(study.movement.input_at(moment.travel))}°."
    design = study.design
    drawn = directions(design)
    readings = []
    for index, drive in enumerate(design.drives):
        if drive.link:
            turned, base = (link_angle(moment, link, drawn[link].angle) for link in (drive.link, drive.base))
            reading = f"{figure((turned - base) % 360)}°"
        else:
            travel = PoseValues(moment).slide_travel(str(drive.slide), 0)
            reading = f"{figure(drive_reading(design, drive).at(travel))} {design.units}"
        readings.append(f"{driven_quantity(design, index).title(design)} {reading}")
    return f"The pose shown: {', '.join(readings)}." if readings else ""


class _MachineValues:
    """The rates of one machine at one travel, with rounding taken for zero, and near-infinity for infinity."""

    def __init__(self, study: PlanarStudy, mechanism: Mechanism, travel: float) -> None:
        self.for_ratios = mechanism.for_ratios(travel)
        shown = mechanism
        mechanism, travel = shown.in_motion(travel)
        self.samples = Samples(study if mechanism is shown else study.steady, np.array([travel]), mechanism)
        circuit = mechanism.circuit
        self._pace = abs(mechanism.rate)  # radians or sizes a second
        self._at_dead_point = any(
            abs(math.remainder(travel - event.travel, circuit.length)) <= _AT_DEAD_POINT * circuit.length
            for event in circuit.events
            if event.ending == "dead point"
        )

    def tidied(self, value: float, size: float, order: int) -> float:
        usual = size * self._pace**order
        if order and self._at_dead_point and abs(value) > _UNBOUNDED * usual:
            return math.nan
        return 0.0 if abs(value) <= _ROUND_OFF * usual else float(value)


class PoseValues:
    """The values of a sketch in one pose, in its unit of length, degrees and seconds. Unbounded rates are NaN."""

    def __init__(self, moment: Moment) -> None:
        assert isinstance(moment.study, PlanarStudy)
        self.moment = moment
        self.study = moment.study
        self.design = moment.study.design
        self._machines = {
            mechanism: _MachineValues(self.study, mechanism, travel) for mechanism, travel in moment.travels.items()
        }

    @property
    def is_driven(self) -> bool:
        """If not, its rates are those of a drive that the engine has made up, and are no numbers to show."""
        return bool(self.design.drives)

    @cached_property
    def _of_link(self) -> dict[str, _MachineValues]:
        """The links that stand still are left out."""
        return {link: values for mechanism, values in self._machines.items() for link in mechanism.links}

    def _machine(self, links: Sequence[str]) -> _MachineValues | None:
        return next((self._of_link[link] for link in links if link in self._of_link), None)

    def link_rate(self, link: str, order: int) -> float:
        machine = self._machine([link])
        return machine.tidied(machine.samples.turn(link, order)[0], math.degrees(1), order) if machine else 0.0

    def slide_travel(self, name: str, order: int) -> float:
        slide = self.design.slides[name]
        machine = self._machine([slide.link, slide.guide])
        if machine is None:
            return 0.0
        return machine.tidied(machine.samples.motion.slide_travel(name, order)[0], self.design.size, order)

    def point_vector(self, point: str, order: int) -> complex:
        """Its position, velocity or acceleration."""
        machine = self._machine(self.design.holders[point])
        if machine is None:
            return 0j if order else self.design.at[point]
        if order:
            motion = machine.samples.motion
            x, y = (motion.velocity if order == 1 else motion.acceleration)(point)[0].tolist()
        else:
            place = self.moment.pose.points[point]
            x, y = place.real, place.imag
        return complex(machine.tidied(x, self.design.size, order), machine.tidied(y, self.design.size, order))

    def mass_vector(self, link: str, order: int) -> complex:
        """The position, velocity or acceleration of a link's centre of mass."""
        centre = inertia_of(self.design, link).centre
        machine = self._machine([link])
        if machine is None:
            return 0j if order else centre
        vector = self.moment.pose.carry(link, centre)
        if order:
            point = self.design.links[link][0]
            arm = vector - self.moment.pose.points[point]
            spin, spin_rate = (math.radians(self.link_rate(link, each)) for each in (1, 2))
            vector = self.point_vector(point, order) + arm * (1j * spin if order == 1 else 1j * spin_rate - spin**2)
        return complex(*(machine.tidied(part, self.design.size, order) for part in (vector.real, vector.imag)))

    def centres(self) -> dict[tuple[str, str], complex | None]:
        """Of each machine's links: see `centres_in_pose`. A pin is the centre of its links even at rest."""
        found: dict[tuple[str, str], complex | None] = {}
        for machine in self._machines.values():
            mechanism, travel = machine.for_ratios
            if not mechanism.circuit.moves:
                continue
            links = [link for link in self.design.links if link in mechanism.links]
            pairs = [(GROUND, link) for link in links]
            if len(links) < _FEW_LINKS:
                pairs += itertools.combinations(links, 2)
            for pair, place in centres_in_pose(mechanism, travel, pairs).items():
                pins = self.design.shared_points(*pair)
                found[pair] = self.point_vector(pins[0], 0) if pins else place
        return found


def _row(name: str, columns: Sequence[Column], values: Sequence[Cell], note: str = "") -> Row:
    cells = (None if value is None else value / each.unit.size for value, each in zip(values, columns, strict=True))
    return Row(name, tuple(cells), note)


def _link_table(values: PoseValues, units: Units) -> Table:
    columns = tuple(Column(title, units.of(kind)) for title, kind in zip(("angle", "ω", "α"), ANGULAR, strict=True))
    rows = []
    for link, direction in directions(values.design).items():
        if link != GROUND:
            rates = [values.link_rate(link, order) if values.is_driven else None for order in (1, 2)]
            cells = [link_angle(values.moment, link, direction.angle), *rates]
            note = "The direction from {} to {}".format(*direction.ends) if direction.ends else ""
            rows.append(_row(link, columns, cells, note))
    return Table("Link", "link", columns, rows)


def _slide_table(values: PoseValues, units: Units) -> Table:
    titles = ("position", "travel", "v", "a")
    columns = tuple(Column(title, units.of(kind)) for title, kind in zip(titles, (Kind.LENGTH, *LINEAR), strict=True))
    rows = []
    for name, slide in values.design.open_slides.items():
        reading = slide_reading(values.design, name)
        travel = values.slide_travel(name, 0)
        rates = [values.slide_travel(name, order) if values.is_driven else None for order in (1, 2)]
        start = "from pin to pin" if reading.noun == "length" else "along its line, from the origin of its offset"
        if slide.is_curved:
            start = "along the curve, from its start"
        note = f"Its position is {start}. Its travel is from the drawn pose."
        rows.append(_row(name, columns, [reading.at(travel), travel, *rates], note))
    return Table("Slide", "slide", columns, rows)


def _force_tables(moment: Moment, units: Units, static: bool) -> list[Table]:
    """None, if nothing holds a loaded link."""
    try:
        forces = forces_in(moment, static)
    except DesignError:
        return []
    design = forces.design
    kinds = {"torque": Kind.TORQUE, "force": Kind.FORCE, "power": Kind.POWER}
    columns = tuple(Column(title, units.of(kind)) for title, kind in kinds.items())
    rows = []
    for index in range(len(design.drives)):
        effort = effort_of(design, index)
        value, power = (float(each.of(forces)[0]) for each in (effort, Power(index)))
        cells = [value, None, power] if effort.turns else [None, value, power]
        rows.append(_row(drive_name(design, index), columns, cells, "What the drive exerts on its link"))
    actions = [each._replace(name=f"{each.name} on {each.link}") for each in joint_actions(forces)]
    if design.masses and not static:
        (force,), (moment_about_origin,) = forces.shaking
        shaking = Push("shaking", GROUND, np.zeros(1, complex), complex(*force), moment_about_origin)
        actions.append(action_of(forces, shaking))
    laps = cycle_of(loaded(moment.study)).laps
    which = f", lap {moment.lap % laps + 1} of {laps}" if laps > 1 else ""
    return [
        Table(("Static effort" if static else "Effort") + which, "drive", columns, rows),
        action_table("Static force" if static else "Force", actions, units),
    ]


def action_table(title: str, actions: Sequence[Action], units: Units) -> Table:
    force, torque = units.of(Kind.FORCE), units.of(Kind.TORQUE)
    columns = (Column("Fx", force), Column("Fy", force), Column("|F|", force), Column("M", torque))
    rows = []
    for each in actions:
        cells = [each.force.real, each.force.imag, abs(each.force), each.torque or None]
        note = "" if each.is_known else f"{each.name} has no value here: it is undecided, unbounded or jammed."
        rows.append(_row(each.name, columns, cells, note))
    return Table(title, "force", columns, rows)


def _point_table(values: PoseValues, units: Units, order: int) -> Table:
    """The fixed points have only a position. The centres of mass come last."""
    unit = units.of(LINEAR[order])
    prefix = _PREFIXES[order]
    columns = [Column(f"{prefix}x", unit), Column(f"{prefix}y", unit)]
    if order:
        columns += [Column(f"|{prefix}|", unit), Column("angle", units.of(Kind.ANGLE))]

    def vector_row(name: str, vector: complex, note: str = "") -> Row:
        cells: list[Cell] = [vector.real, vector.imag]
        if order:
            cells += [abs(vector), bearing(vector) % 360 if vector else None]
        return _row(name, columns, cells, note)

    design = values.design
    points = [point for point, holders in design.holders.items() if not order or (holders and GROUND not in holders)]
    rows = [vector_row(point, values.point_vector(point, order)) for point in points]
    for link in design.masses:
        if link != GROUND and design.links[link]:
            rows.append(vector_row(f"G of {link}", values.mass_vector(link, order), f"The centre of mass of {link}"))
    return Table(_POINT_TITLES[order], "point", tuple(columns), rows)


def _centre_table(values: PoseValues, units: Units) -> Table:
    columns = (Column("x", units.of(Kind.LENGTH)), Column("y", units.of(Kind.LENGTH)))
    least = values.design.size * _CENTRE_PRECISION
    rows = []
    for pair, place in values.centres().items():
        cells: list[Cell] = [None, None]
        if place is not None:
            cells = [each if abs(each) > least else 0.0 for each in (place.real, place.imag)]
        rows.append(_row("/".join(pair), columns, cells))
    return Table("Instant centre", "centre", columns, rows)


def _joint_table(moment: Moment, units: Units) -> Table:
    chain = moment.study.chain
    assert chain
    columns = [Column("DH angle", units.of(Kind.ANGLE))]
    has_slides = not all(map(chain.turns, range(4)))
    if has_slides:
        columns.append(Column("distance", units.of(Kind.LENGTH)))
    rows = []
    for joint, (name, value) in enumerate(zip(moment.study.joint_names, moment.joint_values.tolist(), strict=True)):
        cells: list[Cell] = (
            [round(math.degrees(value), _ANGLE_PLACES) % 360, None] if chain.turns(joint) else [None, value]
        )
        rows.append(_row(f"{chain.symbol(joint)} {name}", columns, cells[: len(columns)]))
    return Table("Joint", "joint", tuple(columns), rows)


def _sphere_tables(study: SphericalStudy, travel: float) -> list[Table]:
    motion = SphericalMotion(study.movement, np.array([travel]), abs(study.movement.rate))
    tables = []
    for order, vectors in enumerate((motion.position, motion.velocity, motion.acceleration)):
        columns = tuple(Column(_PREFIXES[order] + axis, Units("radii").of(LINEAR[order])) for axis in "xyz")
        rows = [_row(point, columns, vectors(point)[0].round(12).tolist()) for point in POINTS]
        tables.append(Table(_POINT_TITLES[order], "point", columns, rows))
    return tables

"""What loads a design: in words for the report, and as columns for the table of forces."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from linkstudio.analysis.forces.applied import applied
from linkstudio.analysis.forces.bodies import State
from linkstudio.analysis.forces.wording import amount
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import Design, Load, Spring
from linkstudio.model.directions import link_axes
from linkstudio.model.geometry import Floats, dot
from linkstudio.model.masses import inertia_of, metres, plate_sizes
from linkstudio.model.units import Kind, figure

_MOST_ROWS = 12  # of a load's table; a longer one is only described
_Column = tuple[str, Kind, Floats]


def loading_lines(study: PlanarStudy, moment: Moment) -> list[str]:
    """Gravity, masses, loads, springs and friction. Places and directions are those of the pose on show."""
    design = study.design
    lines = [f"Gravity: {_vector(design, Kind.GRAVITY, design.gravity) if design.gravity else 'off'}."]
    lines += [f"Mass of {link}: {_mass(design, link, moment)}." for link in design.masses]
    lines += [f"Load {name}: {_load(design, load, moment)}." for name, load in design.loads.items()]
    for name, spring in design.springs.items():
        words = _linear_spring(study, spring) if spring.between else _torsion_spring(design, spring)
        lines.append(f"{_noun(spring)} {name}: {words}.")
    for joint, friction in design.friction.items():
        radius = f", on a pin of radius {_length(design, friction.radius)}" if friction.radius else ""
        lines.append(f"Friction at {joint}: coefficient {figure(friction.coefficient, 4)}{radius}.")
    return lines if design.friction else [*lines, "Friction: none."]


def _length(design: Design, value: float) -> str:
    return amount(design, Kind.LENGTH, value)


def _vector(design: Design, kind: Kind, parts: tuple[float, float]) -> str:
    vector = complex(*parts)
    return f"{amount(design, kind, abs(vector))} towards {figure(round(float(np.angle(vector, deg=True)), 2))}°"


def _mass(design: Design, link: str, moment: Moment) -> str:
    mass, centre, about_centre = inertia_of(design, link)
    words = f"{amount(design, Kind.MASS, mass)} at {_pair(design, moment.pose.carry(link, centre))}"
    words += f", with {amount(design, Kind.INERTIA, about_centre)} about that"
    given = design.masses[link]
    if given.density is not None:
        width, thickness = plate_sizes(design, link)
        words += f"; a plate of {amount(design, Kind.DENSITY, given.density)}"
        words += f", {_length(design, thickness)} thick and {_length(design, width)} wide"
    if axes := link_axes(design, link):
        words += f". Along and across the link, {axes.words}, its centre is at {_pair(design, axes.local(centre))}"
    return words


def _pair(design: Design, place: complex) -> str:
    x, y = (figure(round(part, 9)) for part in (place.real, place.imag))
    return f"({x}, {y}) {design.units}"


def _load(design: Design, load: Load, moment: Moment) -> str:
    if load.force is None:
        words = f"a torque of {amount(design, Kind.TORQUE, load.torque or 0.0)} on {load.link}"
    else:
        force = complex(*load.force) * (moment.pose.turn(load.link) if load.follows else 1)
        words = f"{_vector(design, Kind.FORCE, (force.real, force.imag))} at {load.point} on {load.link}"
        words += ", turning with it" if load.follows else ""
    if not load.table:
        return words
    words += f", times a {'repeating ' if load.repeats else ''}factor over the {load.over}: "
    if len(load.table) <= _MOST_ROWS:
        return words + ", ".join(f"{figure(factor)} at {figure(at)}" for at, factor in load.table)
    factors = [factor for _, factor in load.table]
    return words + f"{len(factors)} rows, between {figure(min(factors))} and {figure(max(factors))}"


def _noun(spring: Spring) -> str:
    if spring.force:
        return "Gas strut"
    if spring.damping and not spring.stiffness:
        return "Damper"
    return "Spring" if spring.between else "Torsion spring"


def _linear_spring(study: PlanarStudy, spring: Spring) -> str:
    assert spring.between
    design = study.design
    first, second = spring.between
    free = _length(design, design.distance(first, second) if spring.free_length is None else spring.free_length)
    parts = [f"from {first} to {second}"]
    if spring.force:
        parts.append(f"pushes {amount(design, Kind.FORCE, spring.force)} at a length of {free}")
    elif spring.stiffness:
        parts.append(f"free length {free}")
    if spring.stiffness:
        parts.append(f"stiffness {amount(design, Kind.STIFFNESS, spring.stiffness)}")
    if spring.damping:
        parts.append(f"damping {amount(design, Kind.DAMPING, spring.damping)}")
    lap = study.machines.lap
    lengths = np.abs(lap.point(second) - lap.point(first))
    shortest, longest = float(np.nanmin(lengths)), float(np.nanmax(lengths))
    span = f"{_length(design, shortest)} to {_length(design, longest)}"
    return f"{', '.join(parts)}. In this motion it is {span} long, a stroke of {_length(design, longest - shortest)}"


def _torsion_spring(design: Design, spring: Spring) -> str:
    assert spring.links
    parts = [f"from {spring.links[0]} to {spring.links[1]}"]
    if spring.stiffness:
        parts.append(f"stiffness {amount(design, Kind.TORSION_STIFFNESS, spring.stiffness)}")
        parts.append(f"free at {figure(spring.free_angle)}° from the drawn pose")
    if spring.damping:
        parts.append(f"damping {amount(design, Kind.TORSION_DAMPING, spring.damping)}")
    return ", ".join(parts)


def loading_columns(state: State) -> Iterator[_Column]:
    """Each spring's force and length, and each load. Lengths are in the design's units, and angles in degrees."""
    design = state.design
    bare = replace(design, gravity=None, loads={}, springs={})
    every_row = np.zeros(len(state.input))
    for name, spring in design.springs.items():
        on_first, on_second = applied(_with(state, replace(bare, springs={name: spring})))
        if spring.links:
            first, second = (state.bodies[link] for link in spring.links)
            twist = np.degrees(second.angle - first.angle) - spring.free_angle
            yield f"{name} torque on {on_second.link}", Kind.TORQUE, every_row + on_second.torque
            yield f"{name} twist", Kind.ANGLE, every_row + twist
            continue
        span = on_second.place - on_first.place
        length = every_row + np.abs(span)
        tension = dot(span, on_first.force) / np.where(length > 0, length, 1)
        yield (f"{name} push", Kind.FORCE, -tension) if spring.force else (f"{name} tension", Kind.FORCE, tension)
        yield f"{name} length", Kind.LENGTH, length / metres(design)
    for name, load in design.loads.items():
        (push,) = applied(_with(state, replace(bare, loads={name: load})))
        if load.force is None:
            yield f"load {name} torque", Kind.TORQUE, every_row + push.torque
        else:
            force = np.asarray(push.force, complex)
            yield f"load {name} x force", Kind.FORCE, every_row + force.real
            yield f"load {name} y force", Kind.FORCE, every_row + force.imag


def _with(state: State, design: Design) -> State:
    return State(design, state.bodies, state.input, state.time)

"""The forces that do not depend on the joints: weight, loads, springs and dampers, and d'Alembert's of inertia."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.bodies import State
from linkstudio.model.design import GROUND, Load, Spring
from linkstudio.model.geometry import Complexes, Floats, dot
from linkstudio.model.masses import inertia_of, metres


class Push(NamedTuple):
    """A force at a place, and a torque, on a link. One that acts on a `pin` itself is shared among the pin's links."""

    name: str
    link: str
    place: Complexes
    force: complex | Complexes = 0j
    torque: float | Floats = 0.0
    pin: str | None = None


def applied(state: State) -> list[Push]:
    found = list(_weights(state))
    for name, load in state.design.loads.items():
        found.append(_load(state, name, load))
    for name, spring in state.design.springs.items():
        found += _linear_spring(state, name, spring) if spring.between else _torsion_spring(state, name, spring)
    return found


def inertial(state: State) -> Iterator[Push]:
    """−m a and −I α, with which each link is in balance."""
    for link in state.design.masses:
        mass, centre, about_centre = inertia_of(state.design, link)
        body = state.bodies[link]
        place = body.at(centre * metres(state.design))
        yield Push("inertia", link, place, -mass * body.acceleration_at(place), -about_centre * body.spin_rate)


def _weights(state: State) -> Iterator[Push]:
    design = state.design
    if design.gravity:
        for link in design.masses:
            mass, centre, _ = inertia_of(design, link)
            yield Push("weight", link, state.bodies[link].at(centre * metres(design)), mass * complex(*design.gravity))


def _load(state: State, name: str, load: Load) -> Push:
    body = state.bodies[load.link]
    factor = table_factor(load, state.time if load.over == "time" else state.input)
    if load.point is None or load.force is None:
        return Push(name, load.link, body.place, torque=(load.torque or 0.0) * factor)
    force = np.asarray(complex(*load.force) * factor * (body.turn if load.follows else 1), complex)
    return Push(name, load.link, state.place(load.point), force)


def table_factor(load: Load, at: Floats) -> float | Floats:
    if not load.table:
        return 1.0
    places, factors = np.array(load.table).T
    if load.repeats:
        at = places[0] + (at - places[0]) % (places[-1] - places[0])
    return np.interp(at, places, factors)


def _extension(state: State, spring: Spring) -> tuple[Floats, Complexes]:
    """Beyond the free length, and the direction from the first end to the second."""
    assert spring.between
    first, second = spring.between
    span = state.place(second) - state.place(first)
    free = state.design.distance(first, second) if spring.free_length is None else spring.free_length
    length: Floats = np.abs(span)
    return length - free * metres(state.design), span / np.where(length > 0, length, 1)


def _linear_spring(state: State, name: str, spring: Spring) -> list[Push]:
    assert spring.between
    extension, along = _extension(state, spring)
    first, second = (state.body_at(point).velocity_at(state.place(point)) for point in spring.between)
    tension = spring.stiffness * extension + spring.damping * dot(along, second - first) - spring.force
    pushes = []
    for point, sense in zip(spring.between, (1, -1), strict=True):
        holders = state.design.holders[point]
        pin = point if len(holders) > 1 else None
        pushes.append(Push(name, (*holders, GROUND)[0], state.place(point), sense * tension * along, pin=pin))
    return pushes


def _twist(state: State, spring: Spring) -> Floats:
    assert spring.links
    first, second = (state.bodies[link] for link in spring.links)
    return second.angle - first.angle - math.radians(spring.free_angle)


def _torsion_spring(state: State, name: str, spring: Spring) -> list[Push]:
    assert spring.links
    first, second = (state.bodies[link] for link in spring.links)
    torque = -spring.stiffness * _twist(state, spring) - spring.damping * (second.spin - first.spin)
    return [
        Push(name, spring.links[0], first.place, torque=-torque),
        Push(name, spring.links[1], second.place, torque=torque),
    ]


def kinetic_energy(state: State) -> Floats:
    energy = np.zeros(len(state.input))
    for link in state.design.masses:
        mass, centre, about_centre = inertia_of(state.design, link)
        body = state.bodies[link]
        velocity = body.velocity_at(body.at(centre * metres(state.design)))
        energy = energy + (mass * dot(velocity, velocity) + about_centre * body.spin**2) / 2
    return energy


def potential_energy(state: State) -> Floats:
    """Of weights and springs, apart from a constant."""
    energy = np.zeros(len(state.input))
    for weight in _weights(state):
        energy = energy - dot(weight.force, weight.place)
    for spring in state.design.springs.values():
        strain = _extension(state, spring)[0] if spring.between else _twist(state, spring)
        energy = energy + spring.stiffness * strain**2 / 2 - spring.force * strain
    return energy

"""The room that a stack leaves: round its pins for spacers and heads, and between its plates for standoffs."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

import numpy as np

from linkstudio.fabrication.footing import floor_of
from linkstudio.fabrication.stacking.bodies import Body, disc
from linkstudio.fabrication.stacking.contacts import Contacts
from linkstudio.fabrication.stacking.rules import Reach
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import dot

_WIDEST_SPACER = 1.25  # diameters of its hole, as a radius; or half the bar's width, if that is more
_ROOM_TOLERANCE = 0.02  # of the bar width
_DIAGONALS = np.exp(1j * np.radians([45, 135, 225, 315])).tolist()
_FLATTER = (0.6, 0.3, 0.0)  # times a diagonal's slope, for a standoff that would come too near the floor
_FEWEST_STEPS = 40  # across the design, in the search for a standoff's place


def room_round(
    contacts: Contacts, name: str, layers: Mapping[str, int], reaches: Mapping[str, Reach]
) -> dict[int, float]:
    """See `Pin.room`. Two pins share the room between them equally."""
    pin = contacts.pins[name].body
    widest = max(contacts.kit.width / 2, 2 * _WIDEST_SPACER * pin.radius)
    room = dict.fromkeys(_with_ends(reaches[name]), widest)

    def narrow(other: Body, where: list[int], sharers: int = 1) -> None:
        """With two sharers, it is the distance between the centres that is shared."""
        between = pin.radius + (other.radius if sharers > 1 else 0.0) - contacts.clearance
        if where:
            tolerance = _ROOM_TOLERANCE * contacts.kit.width
            gap = contacts.gaps.least(other, pin, 0.0, tolerance, ample=sharers * widest - between)
            for layer in where:
                room[layer] = max(min(room[layer], (gap.least + between) / sharers), 0.0)

    for part, body in contacts.inventory.layered.items():
        if layers[part] in room and part not in contacts.pins[name].parts:
            narrow(body, [layers[part]])
    for other, reach in reaches.items():
        if other != name:
            narrow(contacts.pins[other].body, [layer for layer in _with_ends(reach) if layer in room], sharers=2)
    for obstacle in contacts.inventory.obstacles:
        narrow(obstacle, list(room))
    return room


def _with_ends(reach: Reach) -> range:
    return range(reach.low - 1, reach.high + 2)


def standoffs(contacts: Contacts) -> tuple[complex, ...]:
    """Four, each at the first clear place along a diagonal from the middle of the frame, beyond its pivots.

    Under a mechanism with feet, a flatter line is taken if that keeps the plates a bar's width off the floor.
    """
    design, width = contacts.machines.design, contacts.kit.width
    inventory = contacts.inventory
    pivots = [centre for opening in contacts.kit.openings[GROUND] for centre in opening.centres] or [design.centre]
    middle = complex(np.mean(pivots))
    bodies = [*inventory.layered.values(), *inventory.obstacles, *(disc("", GROUND, at, width / 2) for at in pivots)]
    step = max(width / 2, design.size / _FEWEST_STEPS)

    def is_clear(place: complex) -> bool:
        post = disc("standoff", GROUND, place, width / 2)
        for index, body in enumerate(bodies):
            if contacts.gaps.least(body, post, contacts.clearance, _ROOM_TOLERANCE * width).least < contacts.clearance:
                bodies.insert(0, bodies.pop(index))  # it is likely to be in the way of the next place too
                return False
        return True

    def first_clear(way: complex) -> complex:
        direction = way / abs(way)
        start = max(dot(direction, pivot - middle) for pivot in pivots) + width
        return next(filter(is_clear, (middle + direction * gone for gone in itertools.count(start, step))))

    floor = floor_of(contacts.machines)
    lowest = -np.inf if floor is None else floor + 1.5 * width
    places = []
    for diagonal in _DIAGONALS:
        place = first_clear(diagonal)
        if place.imag < lowest:
            flatter = (first_clear(complex(diagonal.real, share * diagonal.imag)) for share in _FLATTER)
            place = next((each for each in flatter if each.imag >= lowest), place)
        places.append(place)
    return tuple(places)

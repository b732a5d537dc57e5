"""Links as rigid bodies in SI units. Vectors are complex numbers, with an entry for each pose."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.motion import Motion
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.masses import metres


class Body(NamedTuple):
    """The point that is `drawn` at some place is now at `place`. The `angle` counts on through whole turns."""

    drawn: complex
    place: Complexes
    velocity: Complexes
    acceleration: Complexes
    angle: Floats
    turn: Complexes
    spin: Floats
    spin_rate: Floats

    def at(self, drawn: complex | Complexes) -> Complexes:
        """Where a point of the body has gone."""
        return self.place + self.turn * (drawn - self.drawn)

    def velocity_at(self, place: Complexes) -> Complexes:
        return self.velocity + 1j * self.spin * (place - self.place)

    def acceleration_at(self, place: Complexes) -> Complexes:
        return self.acceleration + (1j * self.spin_rate - self.spin**2) * (place - self.place)

    def at_rest(self) -> "Body":
        still = 0 * self.place
        return self._replace(velocity=still, acceleration=still, spin=still.real, spin_rate=still.real)


class State(NamedTuple):
    """A design in some poses, with the first drive's `input` and the `time` there."""

    design: Design
    bodies: Mapping[str, Body]
    input: Floats
    time: Floats

    def drawn(self, point: str) -> complex:
        return self.design.at[point] * metres(self.design)

    def body_at(self, point: str) -> Body:
        return self.bodies[(*self.design.holders[point], GROUND)[0]]

    def place(self, point: str) -> Complexes:
        return self.body_at(point).at(self.drawn(point))

    def at_rest(self) -> "State":
        return self._replace(bodies={link: body.at_rest() for link, body in self.bodies.items()})


def state_of(motion: Motion) -> State:
    design = motion.design
    scale = metres(design)
    still = np.zeros(len(motion), complex)
    centre = design.centre * scale
    ground = Body(centre, centre + still, still, still, still.real, 1 + still, still.real, still.real)

    def vectors(rows: Floats) -> Complexes:
        return rows @ np.array([scale, 1j * scale])

    def body(link: str) -> Body:
        if link == GROUND or not design.links[link]:
            return ground
        point = design.links[link][0]
        angle = np.radians(motion.turn(link))
        return Body(
            design.at[point] * scale,
            vectors(motion.position(point)),
            vectors(motion.velocity(point)),
            vectors(motion.acceleration(point)),
            angle,
            np.exp(1j * angle),
            np.radians(motion.angular_velocity(link)),
            np.radians(motion.angular_acceleration(link)),
        )

    return State(design, {link: body(link) for link in design.links}, motion.input, motion.time)

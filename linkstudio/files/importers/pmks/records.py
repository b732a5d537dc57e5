"""A mechanism as PMKS+ describes it, whichever text it came from."""

import math
from typing import NamedTuple

ROUNDING = 0.001  # of lengths, and of angles in radians
_WHOLE_DEGREE = math.degrees(ROUNDING / 2) * 1.05  # a stored angle this near to a whole degree was typed as one


class Joint(NamedTuple):
    """`slot_ends` are the two joints that give its line, if it slides on a moving link. A `sealed` slider is a
    cylinder's. A `speed` of 0 stands for the mechanism's usual one."""

    name: str
    at: complex
    angle: float
    prismatic: bool
    driven: bool
    grounded: bool
    traced: bool
    welded: bool = False
    sealed: bool = False
    slot_ends: tuple[str, ...] = ()
    speed: float = 0.0
    mass: float = 0.0  # of a slider's block
    has_friction: bool = False


class Link(NamedTuple):
    """A piston is no body: it ties a pin to a prismatic joint at the same place."""

    name: str
    joints: list[str]
    is_piston: bool
    key: str = ""
    mass: float = 0.0
    inertia: float = 0.0
    centre: complex = 0j
    parts: tuple[str, ...] = ()  # the ids of the links that are welded into it


class Force(NamedTuple):
    """It acts at `start`, towards `end` if it is `outward`. One that is `local` turns with its link."""

    name: str
    link: str
    start: complex
    end: complex
    size: float
    local: bool
    outward: bool


class Wheel(NamedTuple):
    """A gear, by the ids of its link and its axle."""

    link: str
    axle: str
    teeth: int


class Mesh(NamedTuple):
    first: Wheel
    second: Wheel


class Mechanism(NamedTuple):
    """`rpm` and `linear_speed` are for inputs that have no speed of their own."""

    joints: dict[str, Joint]
    links: list[Link]
    forces: list[Force]
    units: str
    rpm: float
    linear_speed: float
    rounding: float = ROUNDING
    cylinder_scale: float = 1.0
    meshes: tuple[Mesh, ...] = ()
    gravity: bool = True


def typed_degrees(radians: float) -> float:
    """A stored angle in degrees: whole ones, if it is what they round to."""
    degrees = math.degrees(math.fmod(radians, math.tau))
    return round(degrees) if abs(degrees - round(degrees)) < _WHOLE_DEGREE else degrees

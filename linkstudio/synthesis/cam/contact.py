"""What a follower's motion makes of its cam: the curve, the pressure angle and the radius of curvature.

The cam turns about the origin by σθ, where σ is its sense. A *jet* has three rows: a quantity and its derivatives by θ.

A roller's centre R draws the pitch curve R e^(−iσθ) on the cam. In the ground's frame, that curve's derivatives are
T = R′ − iσR and T′ − iσT. The outline lies a roller's radius inside it, so it is undercut where the pitch curve bends
more sharply than the roller.

A flat face with the normal n is h from the axis. If β is the direction of n on the cam, h(β) is the outline's support
function: the face touches at (h + i dh/dβ) n, where the radius of curvature is h + d²h/dβ².
"""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, cross, dot


class Guide(NamedTuple):
    """A follower rises by sliding in the direction `way`, or by turning about a `pivot` in the sense `way`, ±1."""

    way: complex
    pivot: complex | None = None

    def shift(self, places: Complexes) -> Complexes:
        """How the follower's points at these places move for a unit, or a degree, of lift."""
        if self.pivot is None:
            return np.full(places.shape, self.way, complex)
        return 1j * self.way * (places - self.pivot) * math.radians(1)


class Profile(NamedTuple):
    """A cam at some `degrees` of its turn. `curve`, which is the pitch curve or a flat face's outline, and its outward
    `normal` are on the cam as it is drawn.

    `radius` is the outline's radius of curvature. `convex_radius` is the same, but infinite in a hollow that a roller
    can follow; so it is negative just where no cam can be made. `across` is how far to the right of its point a flat
    face touches, looking out from the cam. A unit of lift moves the follower by `lever` along the normal, and a unit
    of acceleration that way changes the radius by `sensitivity`.
    """

    degrees: Floats
    curve: Complexes
    normal: Complexes
    pressure_angle: Floats
    radius: Floats
    convex_radius: Floats
    from_axis: Floats
    lever: Floats
    sensitivity: Floats
    across: Floats | None = None

    @property
    def steepest(self) -> float:
        """The greatest pressure angle, either way."""
        return float(abs(self.pressure_angle).max())

    @property
    def steepest_at(self) -> float:
        return float(self.degrees[abs(self.pressure_angle).argmax()])

    @property
    def sharpest(self) -> float:
        return float(self.convex_radius.min())

    @property
    def sharpest_at(self) -> float:
        return float(self.degrees[self.convex_radius.argmin()])

    @property
    def face_width(self) -> float | None:
        return None if self.across is None else float(np.ptp(self.across))


def roller_profile(degrees: Floats, centre: Complexes, guide: Guide, sense: int, roller: float) -> Profile:
    """`centre` is a jet."""
    place, velocity, acceleration = centre
    tangent = velocity - 1j * sense * place
    bend = acceleration - 2j * sense * velocity - place
    normal = 1j * sense * tangent / abs(tangent)
    with np.errstate(divide="ignore"):
        pitch_radius = abs(tangent) ** 3 / (sense * cross(bend, tangent))
    radius = pitch_radius - roller
    shift = guide.shift(place)
    onto_cam = np.exp(-1j * sense * np.radians(degrees))
    return Profile(
        degrees,
        curve=place * onto_cam,
        normal=normal * onto_cam,
        pressure_angle=sense * np.angle(normal / shift, deg=True),
        radius=radius,
        convex_radius=np.where(pitch_radius > 0, radius, np.inf),
        from_axis=abs(place - roller * normal),
        lever=dot(normal, shift),
        sensitivity=(pitch_radius / abs(tangent)) ** 2,
    )


def face_profile(degrees: Floats, point: Complexes, normal: Complexes, guide: Guide, sense: int) -> Profile:
    """`point` is the jet of a point of the face, and `normal` that of its unit normal, away from the cam."""
    height = dot(point[0], normal[0])
    rising = dot(point[1], normal[0]) + dot(point[0], normal[1])
    gaining = dot(point[2], normal[0]) + 2 * dot(point[1], normal[1]) + dot(point[0], normal[2])
    turning = cross(normal[0], normal[1]) - sense
    is_overtaken = sense * turning >= 0  # a face that swings as fast as the cam turns would touch one side twice
    turning = np.where(is_overtaken, -sense, turning)
    slope = rising / turning
    radius = height + (gaining - slope * cross(normal[0], normal[2])) / turning**2
    radius = np.where(is_overtaken, -np.inf, radius)
    touch = (height + 1j * slope) * normal[0]
    shift = guide.shift(touch)
    onto_cam = np.exp(-1j * sense * np.radians(degrees))
    return Profile(
        degrees,
        curve=touch * onto_cam,
        normal=normal[0] * onto_cam,
        pressure_angle=sense * np.angle(normal[0] / shift, deg=True) + 0.0,
        radius=radius,
        convex_radius=radius,
        from_axis=abs(touch),
        lever=dot(normal[0], shift),
        sensitivity=1 / turning**2,
        across=cross(touch - point[0], normal[0]),
    )

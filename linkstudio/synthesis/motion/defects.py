"""The defects of many planar 4Rs at once, from their pins in the wanted poses (Schröcker, Husty and McCarthy 2005).

With no real root of T1 and T2 the two circuits differ in their elbow, and with four in the side of the ground line
that a rocker is on. Those counts are read off the lengths here, which works at half turns too.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.errors import listing
from linkstudio.model.geometry import Value, cross, wrap


class Judgement(NamedTuple):
    """For the link at O as the driver. `sides` tells each pose's circuit; `inputs` are the crank's directions from
    the ground line, counted on in the order of the poses; `transmission` is the least on the way, in degrees."""

    sides: Value
    circuit: Value
    branch: Value
    order: Value
    crank: Value
    inputs: Value
    elbows: Value
    ratio: Value
    transmission: Value
    folding: Value

    @property
    def badness(self) -> Value:
        return 4 * self.circuit + 2 * self.branch + self.order


def judge(o: Value, a: Value, b: Value, g: Value) -> Judgement:
    """`a` and `b` have a last axis for the poses; `o` and `g` have that axis with one entry."""
    crank, coupler, rocker, ground = lengths = [abs(z).mean(-1, keepdims=True) for z in (a - o, b - a, b - g, g - o)]
    inner, outer = abs(crank - ground) - abs(coupler - rocker), coupler + rocker - crank - ground
    near, far = inner >= 0, outer >= 0  # whether the input passes 0°, and 180°
    angles, elbows = np.angle((a - o) * np.conj(g - o)), np.where(cross(b - a, b - g) >= 0, 1, -1)
    sides = np.where(near & far, elbows, np.where(near | far, 1, np.where(angles >= 0, 1, -1)))
    kinds = [((sides == side) & (elbows == elbow)).any(-1) for side in (1, -1) for elbow in (1, -1)]
    rocking = np.where(far, angles % math.tau, angles)
    left, right = (angles[..., :1] + way * ((way * (angles - angles[..., :1])) % math.tau) for way in (1, -1))
    rising, falling = (np.diff(left) > 0).all(-1, keepdims=True), (np.diff(right) < 0).all(-1, keepdims=True)
    shorter = wrap(angles[..., -1:] - angles[..., :1]) > 0
    inputs = np.where(near & far, np.where(rising & (shorter | ~falling), left, right), rocking)
    steps, low, high = np.diff(inputs), inputs.min(-1, keepdims=True), inputs.max(-1, keepdims=True)
    flat = np.clip(np.ceil(low / math.pi) * math.pi + [0, math.pi], low, high)
    diagonal = crank**2 + ground**2 - 2 * crank * ground * np.cos(np.concatenate([low, high, flat], -1))
    cosine = abs((coupler**2 + rocker**2 - diagonal) / (2 * coupler * rocker)).max(-1)
    circuit, longest = (sides != sides[..., :1]).any(-1), functools.reduce(np.maximum, lengths)
    return Judgement(
        sides=sides,
        circuit=circuit,
        branch=(kinds[0] & kinds[1]) | (kinds[2] & kinds[3]),
        order=~circuit & (steps.min(-1) < 0) & (steps.max(-1) > 0),
        crank=(near & far)[..., 0],
        inputs=inputs,
        elbows=elbows,
        ratio=(longest / functools.reduce(np.minimum, lengths))[..., 0],
        transmission=np.degrees(np.arccos(np.minimum(cosine, 1))),
        folding=(np.minimum(abs(inner), abs(outer)) < 1e-9 * longest)[..., 0],
    )


def sentence(defects: tuple[str, ...], circuits: list[int]) -> str:
    """The verdict in plain words. `circuits` is 0 for each pose on the drawn circuit."""
    if "circuit" in defects:
        apart = [str(i) for i, circuit in enumerate(circuits, 1) if circuit]
        who = f"Poses {listing(apart)} need" if len(apart) > 1 else f"Pose {apart[0]} needs"
        return f"{who} the linkage taken apart."
    if "branch" in defects:
        return "The poses are on one circuit, but the driver meets a dead point or change point between them."
    return (
        "The driver meets the poses out of order."
        if defects
        else "One steady turn of the driver meets every pose in order."
    )

"""The defects of many planar 4Rs at once, from their pins in the wanted poses.

Poses have a *circuit* defect if the linkage must be taken apart between them, a *branch* defect if the driver meets
a dead point between them, and an *order* defect if a steady turn meets them out of order.

The circuit test is that of Schröcker, Husty and McCarthy (2005), who count the real roots of two quadratics (see
`image`). Here the cases are read off the lengths, which works at half turns too. If the input passes both 0° and
180° from the ground line, there are two circuits, which differ in their elbow. If it passes one, there is one. If it
passes neither, there are two, on either side of that line.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.errors import listing
from linkstudio.model.geometry import Complexes, Floats, Indices, cross, wrap
from linkstudio.synthesis.transmission import critical_inputs

Flags = NDArray[np.bool_]

_CHANGE_POINT = 1e-9  # of the longest link: sums of lengths that differ by less are equal but for rounding


class Judgement(NamedTuple):
    """One entry for each linkage, with the link at O as the driver. The first three have an axis for the poses."""

    sides: Indices  # 1 or -1: the pose's circuit
    elbows: Indices  # 1 or -1: its assembly mode
    inputs: Floats  # the crank's direction from the ground line, counted on in the order of the poses
    circuit_defect: Flags
    branch_defect: Flags
    order_defect: Flags
    full_crank: Flags
    has_change_point: Flags
    link_ratio: Floats
    transmission: Floats  # the least angle on the way, in degrees

    @property
    def badness(self) -> Indices:
        """0 without defects. Each defect outweighs all the lesser ones."""
        return 4 * self.circuit_defect.astype(np.intp) + 2 * self.branch_defect + self.order_defect

    @property
    def worst_defect(self) -> Indices:
        """0 for none, 1 for order, 2 for branch and 3 for circuit."""
        return np.select([self.circuit_defect, self.branch_defect, self.order_defect], [3, 2, 1], 0)

    def defects(self, linkage: int) -> tuple[str, ...]:
        flags = {"circuit": self.circuit_defect, "branch": self.branch_defect, "order": self.order_defect}
        return tuple(name for name, present in flags.items() if present[linkage])


def judge(o: Complexes, a: Complexes, b: Complexes, g: Complexes) -> Judgement:
    """The pins `a` and `b` have a last axis for the poses; the pivots `o` and `g` have that axis with one entry."""
    lengths = [abs(link).mean(-1, keepdims=True) for link in (a - o, b - a, b - g, g - o)]
    crank, coupler, rocker, ground = lengths
    longest = functools.reduce(np.maximum, lengths)
    shortest = functools.reduce(np.minimum, lengths)
    room_at_0 = abs(crank - ground) - abs(coupler - rocker)
    room_at_180 = coupler + rocker - crank - ground
    passes_0 = room_at_0 >= 0
    passes_180 = room_at_180 >= 0
    full_crank = passes_0 & passes_180
    has_change_point = np.minimum(abs(room_at_0), abs(room_at_180)) < _CHANGE_POINT * longest

    angles = np.angle((a - o) * np.conj(g - o))
    elbows = np.where(cross(b - a, b - g) >= 0, 1, -1)
    side_of_ground = np.where(angles >= 0, 1, -1)
    rocker_sides = np.where(passes_0 | passes_180, 1, side_of_ground)
    sides = np.where(full_crank, elbows, rocker_sides)
    circuit_defect = (sides != sides[..., :1]).any(-1)
    branch_defect = _has_both_elbows(elbows, sides == 1) | _has_both_elbows(elbows, sides == -1)

    rocker_inputs = np.where(passes_180, angles % math.tau, angles)
    inputs = np.where(full_crank, _crank_inputs(angles), rocker_inputs)
    steps = np.diff(inputs)
    turns_back = (steps.min(-1) < 0) & (steps.max(-1) > 0)

    diagonal_squared = crank**2 + ground**2 - 2 * crank * ground * np.cos(critical_inputs(inputs))
    worst_cosine = abs((coupler**2 + rocker**2 - diagonal_squared) / (2 * coupler * rocker)).max(-1)
    return Judgement(
        sides=sides,
        elbows=elbows,
        inputs=inputs,
        circuit_defect=circuit_defect,
        branch_defect=branch_defect,
        order_defect=turns_back & ~circuit_defect,
        full_crank=full_crank[..., 0],
        has_change_point=has_change_point[..., 0],
        link_ratio=(longest / shortest)[..., 0],
        transmission=np.degrees(np.arccos(np.minimum(worst_cosine, 1))),
    )


def _has_both_elbows(elbows: Indices, among: Flags) -> Flags:
    return (among & (elbows == 1)).any(-1) & (among & (elbows == -1)).any(-1)


def _crank_inputs(angles: Floats) -> Floats:
    """A full crank's angles, counted the way round that meets them in order; if both ways do, the shorter."""
    first = angles[..., :1]
    anticlockwise = first + (angles - first) % math.tau
    clockwise = first - (first - angles) % math.tau
    anticlockwise_in_order = (np.diff(anticlockwise) > 0).all(-1, keepdims=True)
    clockwise_in_order = (np.diff(clockwise) < 0).all(-1, keepdims=True)
    anticlockwise_is_shorter = wrap(angles[..., -1:] - first) > 0
    return np.where(anticlockwise_in_order & (anticlockwise_is_shorter | ~clockwise_in_order), anticlockwise, clockwise)


def sentence(defects: tuple[str, ...], circuits: list[int]) -> str:
    """The verdict in plain words. `circuits` is 0 for each pose on the drawn circuit."""
    if "circuit" in defects:
        apart = [str(i) for i, circuit in enumerate(circuits, 1) if circuit]
        who = f"Poses {listing(apart)} need" if len(apart) > 1 else f"Pose {apart[0]} needs"
        return f"{who} the linkage taken apart."
    if "branch" in defects:
        return "The poses are on one circuit, but the driver meets a dead point or change point between them."
    if defects:
        return "The driver meets the poses out of order."
    return "One steady turn of the driver meets every pose in order."

"""The defects of many four-bars at once.

Poses have a *circuit* defect if the linkage must be taken apart between them, a *branch* defect if the driver meets
a dead point or a change point between them, and an *order* defect if a steady turn meets them out of order.

The circuit test is that of Schröcker, Husty and McCarthy (2005), who count the real roots of two quadratics (see
`image`). Here the cases are read off the lengths, which works at half turns and for sliders too. If the input passes
both 0° and 180° from the ground line, there are two circuits, which differ in their elbow. If it passes one, there is
one. If it passes neither, there are two, on either side of that line. A change point joins the circuits.
"""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.errors import listing
from linkstudio.model.geometry import Flags, Floats, Indices, wrap
from linkstudio.synthesis.motion.four_bars import FourBars, extreme_cosines
from linkstudio.synthesis.motion.task import Poses

_AT_FOLD = 1e-9  # of the input's cosine: a pose so near to a change point is on it


class Judgement(NamedTuple):
    """One entry for each linkage. The first three have a first axis for the poses."""

    sides: Indices  # 1 or -1: the pose's circuit
    elbows: Indices  # 1 or -1: its assembly mode
    inputs: Floats  # counted on in the order of the poses
    circuit_defect: Flags
    branch_defect: Flags
    order_defect: Flags
    full_crank: Flags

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


def judge(bars: FourBars, poses: Poses, timing: Floats | None = None) -> Judgement:
    """With `timing`, the input must turn by that from the first pose to each, and not the other way round."""
    passes_0, passes_180 = bars.passes
    full_crank = passes_0 & passes_180
    angles = bars.inputs(poses.carry(bars.driver.moving))
    elbows = bars.elbows(poses)
    side_of_ground = np.where(angles >= 0, 1, -1)
    rocker_sides = np.where(passes_0 | passes_180, 1, side_of_ground)
    sides = np.where(full_crank & ~bars.folds.any(0), elbows, rocker_sides)
    circuit_defect = (sides != sides[0]).any(0)
    branch_defect = _has_both_elbows(elbows, sides == 1) | _has_both_elbows(elbows, sides == -1)

    rocker_inputs = np.where(passes_180 & (angles < 0), angles + math.tau, angles)
    if timing is None:
        inputs = np.where(full_crank, _crank_inputs(angles), rocker_inputs)
    else:
        inputs = rocker_inputs[0] + timing[:, None]
        goes_other_way = abs(inputs - rocker_inputs).max(0) > math.pi
        branch_defect |= goes_other_way & ~full_crank
    steps = np.diff(inputs, axis=0)
    turns_back = (steps.min(0) < 0) & (steps.max(0) > 0)
    if bars.folds.any():
        greatest, least = extreme_cosines(inputs)
        folds_at_0, folds_at_180 = bars.folds
        branch_defect |= (folds_at_0 & (greatest > 1 - _AT_FOLD)) | (folds_at_180 & (least < _AT_FOLD - 1))
    return Judgement(sides, elbows, inputs, circuit_defect, branch_defect, turns_back & ~circuit_defect, full_crank)


def _has_both_elbows(elbows: Indices, among: Flags) -> Flags:
    return (among & (elbows == 1)).any(0) & (among & (elbows == -1)).any(0)


def _crank_inputs(angles: Floats) -> Floats:
    """A full crank's angles, counted the way round that meets them in order; if both ways do, the shorter."""
    first = angles[0]
    anticlockwise = np.where(angles < first, angles + math.tau, angles)
    clockwise = np.where(angles > first, angles - math.tau, angles)
    anticlockwise_in_order = (np.diff(anticlockwise, axis=0) > 0).all(0)
    clockwise_in_order = (np.diff(clockwise, axis=0) < 0).all(0)
    anticlockwise_is_shorter = wrap(angles[-1] - first) > 0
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

"""A chain closed at the wanted values of a pair of joints. Everything here takes any stack of linkages."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import EQUATIONS
from linkstudio.model.geometry import Floats, Reals
from linkstudio.synthesis.function.task import JointValues

ROCKER_PAIR = "v1-v4"  # a 4R's input and output
WHOLE_TURN = np.array([0, math.pi])  # the inputs at which a crank's transmission angle is extreme


class OutputError(NamedTuple):
    error: Floats  # generated minus wanted
    cosine: Floats  # of the transmission angle; beyond ±1 the chain does not close


def reversed_pair(pair: str) -> str:
    return "-".join(reversed(pair.split("-")))


def _is_even(kind: str, pair: str) -> bool:
    """Whether the pair's equation has only even powers of the output."""
    if pair in EQUATIONS[kind]:
        return all(power != 1 for _, power in EQUATIONS[kind][pair])
    return all(power != 1 for power, _ in EQUATIONS[kind][reversed_pair(pair)])


def wrapped(radians: Floats) -> Floats:
    """Several times quicker than a remainder."""
    return radians - math.tau * np.rint(radians / math.tau)


class Rocker:
    """The `angle` θ4 of a 4R and the `cosine` of θ3, as `Chain.close` gives them, but more quickly.

    With the diagonal d = a4 + a1 exp(iθ1), the loop closes when d exp(iθ4) = -a3 - a2 exp(-iθ3), the turned diagonal.
    """

    def __init__(self, chain: Chain[Reals], first: Floats, mode: Reals) -> None:
        a1, a2, a3, a4 = self._lengths = chain.parameters
        self._diagonal = diagonal_x, diagonal_y = a4 + a1 * np.cos(first), a1 * np.sin(first)
        self._square = diagonal_x**2 + diagonal_y**2
        self.cosine: Floats = (self._square - (a2**2 + a3**2)) / (2 * a2 * a3)
        closed = np.minimum(np.maximum(self.cosine, -1), 1)
        self._turned = turned_x, turned_y = -a3 - a2 * closed, mode * a2 * np.sqrt(1 - closed**2)
        across = turned_y * diagonal_x - turned_x * diagonal_y
        along = turned_x * diagonal_x + turned_y * diagonal_y
        self.angle: Floats = np.arctan2(across, along)

    def slopes(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Of the angle, by a1, a2, a3 and θ1. Where the loop does not close, only the diagonal's direction counts."""
        a1, a2, a3, a4 = self._lengths
        diagonal_x, diagonal_y = self._diagonal
        turned_x, turned_y = self._turned
        give = np.where(turned_y == 0, 0, 1 / (a3 * turned_y))
        by_half_square = give * (1 + a3 * turned_x / self._square)
        along_crank = self._square - a4 * diagonal_x
        across_crank = a4 * diagonal_y
        by_crank = (by_half_square * along_crank - across_crank / self._square) / a1
        by_input = -by_half_square * across_crank - along_crank / self._square
        return by_crank, -a2 * give, (a3 + turned_x) * give, by_input


def output_error(
    chain: Chain[Reals], pair: str, wanted: JointValues, mode: Floats | int, driver: int | None = None
) -> OutputError:
    """The true error of a pair of joints.

    For any pair but the first, `driver` is the first pair's input joint. Such a pair is on the same assembly, with two
    freedoms. If its equation is even in the output, only the output's size is asked for; and if its input is another
    joint, that joint's mode is free. In both cases the better mode counts.
    """
    input_joint, output_joint = chain.joints_of(pair)

    def in_mode(mode: Floats | int) -> OutputError:
        if chain.kind == "4R" and pair == ROCKER_PAIR:
            rocker = Rocker(chain, wanted.inputs, mode)
            output, cosine = rocker.angle, rocker.cosine
        else:
            values, cosine = chain.close(wanted.inputs, mode, input_joint)
            output = values[output_joint]
        error = output - wanted.outputs
        return OutputError(wrapped(error) if chain.turns(output_joint) else error, cosine)

    same = in_mode(mode)
    if driver is None or (driver == input_joint and not _is_even(chain.kind, pair)):
        return same
    other = in_mode(-mode)
    same_is_better = (same.error**2 - other.error**2).sum(-1, keepdims=True) <= 0
    return OutputError(np.where(same_is_better, same.error, other.error), other.cosine)


def cosine_size(chain: Chain[Reals], joint: int, values: Floats) -> Floats:
    """The size of the transmission angle's cosine when this joint is driven. Beyond 1 the chain does not close."""
    if chain.kind == "4R" and joint == 0:
        a1, a2, a3, a4 = chain.parameters
        return abs((a1**2 + a4**2 - a2**2 - a3**2 + 2 * a1 * a4 * np.cos(values)) / (2 * a2 * a3))
    return abs(chain.close(values, 1, joint).cosine)


def drive_cosine_size(chain: Chain[Reals], driven: int, joint: int, values: Floats, mode: Floats | int) -> Floats:
    """Likewise for the driven joint, in the poses where another joint has these values."""
    if joint != driven:
        values = chain.close(values, mode, joint).values[driven]
    return cosine_size(chain, driven, values)


def extreme_inputs(ends: Floats, turns: bool) -> Floats:
    """The four inputs at which the transmission angle can be extreme, between the two `ends` on the last axis.

    The angle depends steadily on the size of the input alone, so these are the ends and the least and greatest size.
    """
    middle = (ends[..., :1] + ends[..., 1:]) / 2
    half = abs(ends[..., 1:] - middle)
    size = abs(wrapped(middle) if turns else middle)
    least = np.maximum(size - half, 0)
    greatest = np.minimum(size + half, math.pi if turns else math.inf)
    return np.concatenate([ends, least, greatest], -1)

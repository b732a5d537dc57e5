"""Mobility classes, joint ranges, the Grashof verdict and the table of 27 classes.

A turning joint's class says whether it reaches 0 and whether it reaches π. Setting its v = tan(θ / 2) to zero or to
infinity in an IO equation leaves a quadratic, whose discriminant is a product of the factors in `equations.REACH`. So
the factors' signs alone decide the class (Hayes et al., tables 4 to 7).
"""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import REACH, evaluate, factors
from linkstudio.model.geometry import Floats, Indices, Reals

CLASSES = ("rocker", "0-rocker", "pi-rocker", "crank")  # by (reaches 0) + 2 (reaches π)
IMPOSSIBLE = "not assemblable"
_EQUAL = 1e-9  # lengths that differ by less than this share are equal


def _class_number(reaches_zero: bool | NDArray[np.bool_], reaches_pi: bool | NDArray[np.bool_]) -> int | Indices:
    """The place in `CLASSES`."""
    return reaches_zero + 2 * reaches_pi


def assembles(chain: Chain[Reals]) -> np.bool_ | NDArray[np.bool_]:
    """Whether the chain closes at all: that is, whether the bounds on a turning joint's cosine meet [-1, 1]."""
    turning_joint = min(REACH[chain.kind])
    with np.errstate(all="ignore"):
        ends = chain.bounds(turning_joint)
        return (np.minimum(*ends) <= 1 + _EQUAL) & (np.maximum(*ends) >= -1 - _EQUAL)


def factor_signs(chain: Chain[Reals]) -> dict[str, Floats]:
    """By name: 1, -1, or 0 for a factor that is only rounding."""
    parameters = chain.algebraic
    if chain.kind == "spherical":
        scale = math.prod(np.hypot(1, alpha) for alpha in parameters)
    else:
        scale = functools.reduce(np.maximum, map(abs, parameters))
    signs = {}
    for name, value in factors(chain.kind, parameters).items():
        signs[name] = np.where(np.abs(value) > _EQUAL * scale, np.sign(value), 0.0)
    return signs


def class_numbers(chain: Chain[Reals]) -> dict[int, int | Indices]:
    """For each turning joint, its place in `CLASSES`. It means nothing unless the chain `assembles`."""
    signs = factor_signs(chain)
    return {
        joint: _class_number(evaluate(at_zero, signs) <= 0, evaluate(at_pi, signs) <= 0)
        for joint, (at_zero, at_pi) in REACH[chain.kind].items()
    }


def classes(chain: Chain) -> dict[int, str]:
    """Each turning joint's class."""
    if not assembles(chain):
        return dict.fromkeys(REACH[chain.kind], IMPOSSIBLE)
    return {joint: CLASSES[int(number)] for joint, number in class_numbers(chain).items()}


def ranges(chain: Chain, joint: int, joint_class: str | None = None) -> list[tuple[float, float]]:
    """The values that a joint takes, over both assembly modes: one interval, or two mirrored ones.

    A π-rocker's interval runs through π. Giving the joint's class, if it is known already, saves time.
    """
    low, high = sorted(map(float, chain.bounds(joint)))
    if not chain.turns(joint):
        if not assembles(chain):
            return []
        if low <= _EQUAL * high:
            return [(-high, high)]
        return [(low, high), (-high, -low)]
    least = _clipped_acos(high)
    most = _clipped_acos(low)
    by_class = {
        "crank": [(-math.pi, math.pi)],
        "0-rocker": [(-most, most)],
        "pi-rocker": [(least, math.tau - least)],
        "rocker": [(least, most), (-most, -least)],
        IMPOSSIBLE: [],
    }
    return by_class[joint_class or classes(chain)[joint]]


def _clipped_acos(cosine: float) -> float:
    return math.acos(min(1.0, max(-1.0, cosine)))


def range_holding(chain: Chain, joint: int, value: float, joint_class: str | None = None) -> tuple[float, float]:
    """Of a joint's ranges, the one in which it is."""
    intervals = ranges(chain, joint, joint_class)
    side = math.sin(value) if chain.turns(joint) else value
    return intervals[-1] if side < 0 else intervals[0]


_ROW_NAMES = {
    3: "double rocker",
    7: "rocker-crank",
    19: "drag link",
    27: "crank-rocker",
    14: "rhombus",
    **dict.fromkeys((11, 17), "parallelogram"),
    **dict.fromkeys((5, 13, 15, 23), "kite"),
}


class TableRow(NamedTuple):
    """A row of the 27 classes, with the textbook's angles: ψ = θ1 + π for the input and φ = -θ4 for the output.

    `signs` are those of a - b - c + d, a + b - c - d and a - b + c - d, for input a, output b, coupler c, ground d.
    """

    number: int
    signs: tuple[int, ...]
    input: str
    output: str

    @property
    def grashof(self) -> str:
        return {-1: "yes", 0: "change point", 1: "no"}[math.prod(self.signs)]

    @property
    def example(self) -> tuple[float, ...]:
        """a1 to a4 of a linkage of this class: a rhombus, with each of the three sums moved off zero by its sign."""
        first, second, third = self.signs
        side = 6.0
        a = side + first + second + third
        b = side - first + second - third
        c = side - first - second + third
        d = side + first - second - third
        return a, c, b, d

    @property
    def name(self) -> str:
        if self.number in _ROW_NAMES:
            return _ROW_NAMES[self.number]
        return "triple rocker" if self.grashof == "no" else "folding linkage"


def _row(number: int, signs: tuple[int, ...]) -> TableRow:
    first, second, third = signs
    input_class = _class_number(reaches_zero=second * third >= 0, reaches_pi=first <= 0)
    output_class = _class_number(reaches_zero=third >= 0, reaches_pi=first * second <= 0)
    return TableRow(number, signs, CLASSES[input_class], CLASSES[output_class])


TABLE = tuple(_row(number, signs) for number, signs in enumerate(itertools.product((1, 0, -1), repeat=3), 1))


def table_row(chain: Chain) -> TableRow | None:
    """The row of a planar 4R that can be assembled."""
    if chain.kind != "4R" or not assembles(chain):
        return None
    a, c, b, d = chain.lengths
    sums = (a - b - c + d, a + b - c - d, a - b + c - d)
    tolerance = _EQUAL * max(a, b, c, d)
    signs = tuple(_sign(total, tolerance) for total in sums)
    return next(row for row in TABLE if row.signs == signs)


def _sign(value: float, tolerance: float) -> int:
    if abs(value) <= tolerance:
        return 0
    return 1 if value > 0 else -1

"""Mobility classes, joint ranges, the Grashof verdict and the table of 27 classes."""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import REACH, evaluate, factors
from linkstudio.model.geometry import Value

CLASSES = ("rocker", "0-rocker", "pi-rocker", "crank")  # by (reaches 0) + 2 (reaches π)
IMPOSSIBLE = "not assemblable"
_EQUAL = 1e-9  # lengths that differ by less than this share are equal


def assembles(chain: Chain) -> Value:
    joint = next(iter(REACH[chain.kind]))
    with np.errstate(all="ignore"):
        ends = chain.bounds(joint)
        return (np.minimum(*ends) <= 1 + _EQUAL) & (np.maximum(*ends) >= -1 - _EQUAL)


def class_numbers(chain: Chain) -> dict[int, Value]:
    """For each turning joint, its place in `CLASSES`. It means nothing unless the chain `assembles`."""
    scale = functools.reduce(np.maximum, map(abs, chain.algebraic))
    if chain.kind == "spherical":
        scale = math.prod(np.hypot(1, alpha) for alpha in chain.algebraic)
    signs = {name: np.sign(v) * (abs(v) > _EQUAL * scale) for name, v in factors(chain.kind, chain.algebraic).items()}
    return {
        joint: (evaluate(zero, signs) <= 0) + 2 * (evaluate(half, signs) <= 0)
        for joint, (zero, half) in REACH[chain.kind].items()
    }


def classes(chain: Chain) -> dict[int, str]:
    """Each turning joint's class: whether it reaches 0 and π (Hayes et al., tables 4 to 7)."""
    possible = assembles(chain)
    return {joint: CLASSES[int(n)] if possible else IMPOSSIBLE for joint, n in class_numbers(chain).items()}


def ranges(chain: Chain, joint: int, named: str | None = None) -> list[tuple[float, float]]:
    """The values that a joint takes, over both assembly modes: one interval, or two mirrored ones.

    A π-rocker's interval runs through π. `named` is the joint's class, if that is known already.
    """
    low, high = sorted(map(float, chain.bounds(joint)))
    if not chain.turns(joint):
        return [] if not assembles(chain) else [(-high, high)] if low <= _EQUAL * high else [(low, high), (-high, -low)]
    least, most = (math.acos(min(1.0, max(-1.0, cosine))) for cosine in (high, low))
    return {
        "crank": [(-math.pi, math.pi)],
        "0-rocker": [(-most, most)],
        "pi-rocker": [(least, math.tau - least)],
        "rocker": [(least, most), (-most, -least)],
        IMPOSSIBLE: [],
    }[named or classes(chain)[joint]]


def range_holding(chain: Chain, joint: int, value: float, named: str | None = None) -> tuple[float, float]:
    """Of a joint's ranges, the one in which it is."""
    return ranges(chain, joint, named)[-1 if (math.sin(value) if chain.turns(joint) else value) < 0 else 0]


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
        return ("change point", "no", "yes")[math.prod(self.signs)]

    @property
    def example(self) -> tuple[float, ...]:
        """a1 to a4 of a linkage of this class."""
        first, second, third = self.signs
        a, b = 10 + first + second + third, 10 - first + second - third
        c, d = 10 - first - second + third, 10 + first - second - third
        return tuple(float(length - 4) for length in (a, c, b, d))

    @property
    def name(self) -> str:
        known = {3: "double rocker", 7: "rocker-crank", 19: "drag link", 27: "crank-rocker", 14: "rhombus"}
        known |= {11: "parallelogram", 17: "parallelogram", 5: "kite", 13: "kite", 15: "kite", 23: "kite"}
        return known.get(self.number, "triple rocker" if self.grashof == "no" else "folding linkage")


TABLE = tuple(
    TableRow(number, (a1, c1, d1), CLASSES[(c1 * d1 >= 0) + 2 * (a1 <= 0)], CLASSES[(d1 >= 0) + 2 * (a1 * c1 <= 0)])
    for number, (a1, c1, d1) in enumerate(itertools.product((1, 0, -1), repeat=3), 1)
)


def table_row(chain: Chain) -> TableRow | None:
    """The row of a planar 4R that can be assembled."""
    if chain.kind != "4R" or not assembles(chain):
        return None
    a, c, b, d = chain.lengths
    sums = (a - b - c + d, a + b - c - d, a - b + c - d)
    signs = tuple(0 if abs(total) <= _EQUAL * max(a, b, c, d) else 1 if total > 0 else -1 for total in sums)
    return next(row for row in TABLE if row.signs == signs)

"""Design parameter spaces: the surfaces on which the mobility class changes, and slices through them."""

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import factors
from linkstudio.model.geometry import Floats, Indices, Value, wrap

NAMES = {"4R": ("A1", "A2", "B1", "B2", "C1", "C2", "D1", "D2"), "RRRP": ("R1", "R2", "S1", "S2")}
NAMES["spherical"] = NAMES["4R"]
_EIGHT_SIGNS = ("+-+-", "+++-", "++--", "+---", "+--+", "++-+", "++++", "+-++")


class Margin(NamedTuple):
    """A change of any one length or twist by `distance`, one way or the other, makes `factor` vanish."""

    factor: str
    distance: float


def margin(chain: Chain) -> Margin | None:
    """How near the class is to changing, in units or degrees. A trammel's never does."""
    if chain.kind == "PRRP":
        return None
    if chain.kind == "spherical":
        sums = (np.dot([int(sign + "1") for sign in signs], chain.parameters) for signs in _EIGHT_SIGNS)
        gaps = dict(zip(NAMES["4R"], (math.degrees(wrap(total)) for total in sums), strict=True))
    else:
        gaps = factors(chain.kind, chain.parameters)
    nearest = min(NAMES[chain.kind], key=lambda name: abs(gaps[name]))
    return Margin(nearest, float(abs(gaps[nearest])))


def point(chain: Chain) -> Floats:
    """The design in its space: (a1, a2, a3) / a4; (a1, a2, a4) over the largest for an RRRP; or (α1, α2, α3)."""
    scale = {"4R": chain.parameters[-1], "RRRP": max(chain.lengths, default=1)}.get(chain.kind, 1.0)
    return np.array(chain.algebraic[:3]) / scale


def height(chain: Chain, factor: str, x: Value, y: Value) -> Value:
    """The third coordinate of a factor's plane or cubic surface, in which every factor is linear."""
    last = {"4R": (1.0,), "RRRP": ()}.get(chain.kind, chain.algebraic[3:])
    at_zero, at_one = (factors(chain.kind, (x, y, z, *last))[factor] for z in (0.0, 1.0))
    with np.errstate(all="ignore"):
        return at_zero / (at_zero - at_one)


def tetrahedra() -> list[Floats]:
    """The corners of the two that make the stellated octahedron, whose faces lie in the planar 4R's eight planes."""
    corners = np.array(list(itertools.product((1.0, -1.0), repeat=3)))
    return [corners[corners.prod(1) == sign] for sign in (1, -1)]


def class_map(chain: Chain, axes: tuple[int, int], x: Value, y: Value) -> tuple[Indices, list[tuple[str, ...]]]:
    """The joints' classes as two parameters vary: a grid of places in a list, whose first entry is "no assembly"."""
    parameters = list(chain.parameters)
    parameters[axes[0]], parameters[axes[1]] = x[None, :], y[:, None]
    shape = (len(y), len(x))
    grid = replace(chain, parameters=tuple(np.broadcast_to(p, shape) for p in parameters))
    numbers = list(mobility.class_numbers(grid).values())
    codes = np.where(mobility.assembles(grid), 1 + sum(n * 4**i for i, n in enumerate(numbers)), 0)
    present = np.flatnonzero(np.bincount(codes.ravel()) >= 3)
    present = present[present > 0]
    places = np.zeros(258, np.intp)
    places[present] = np.arange(1, len(present) + 1)
    kinds = [tuple(mobility.CLASSES[(code - 1) // 4**i % 4] for i in range(len(numbers))) for code in present]
    return places[codes], [(), *kinds]

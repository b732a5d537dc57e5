"""Design parameter spaces: the surfaces on which the mobility class changes, and slices through them."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import factors
from linkstudio.model.geometry import Floats, Indices, Reals, wrap

# For each factor of a 4R: the signs of the four lengths in it. A spherical factor vanishes with that sum of twists.
_SIGNS = {
    "A1": (1, -1, 1, -1),
    "A2": (1, 1, 1, -1),
    "B1": (1, 1, -1, -1),
    "B2": (1, -1, -1, -1),
    "C1": (1, -1, -1, 1),
    "C2": (1, 1, -1, 1),
    "D1": (1, 1, 1, 1),
    "D2": (1, -1, 1, 1),
}
# The factors whose vanishing changes a chain's class.
NAMES = {"4R": tuple(_SIGNS), "RRRP": ("R1", "R2", "S1", "S2"), "spherical": tuple(_SIGNS)}
_LEAST_CELLS = 3  # a class with fewer cells of a map is only a boundary that the grid happens to hit


class Margin(NamedTuple):
    """A change of any one length or twist by `distance`, one way or the other, makes `factor` vanish."""

    factor: str
    distance: float


def margin(chain: Chain) -> Margin | None:
    """How near the class is to changing, in units or degrees. A trammel's never does."""
    if chain.kind == "PRRP":
        return None
    if chain.kind == "spherical":
        gaps = {name: math.degrees(wrap(np.dot(signs, chain.parameters))) for name, signs in _SIGNS.items()}
    else:
        gaps = factors(chain.kind, chain.parameters)
    nearest = min(NAMES[chain.kind], key=lambda name: abs(gaps[name]))
    return Margin(nearest, float(abs(gaps[nearest])))


def point(chain: Chain) -> Floats:
    """The design in its space: (a1, a2, a3) / a4; (a1, a2, a4) over the largest for an RRRP; or (α1, α2, α3)."""
    coordinates = np.array(chain.algebraic[:3])
    if chain.kind == "4R":
        return coordinates / chain.parameters[3]
    if chain.kind == "RRRP":
        return coordinates / max(chain.lengths)
    return coordinates


def height(chain: Chain, factor: str, x: Floats, y: Floats) -> Floats:
    """The third coordinate of a factor's plane or cubic surface, in which every factor is linear."""
    fourth = (1.0,) if chain.kind == "4R" else chain.algebraic[3:]  # an RRRP has none

    def factor_at(z: float) -> Floats:
        parameters: tuple[Reals, ...] = (x, y, z, *fourth)
        return np.asarray(factors(chain.kind, parameters)[factor])

    at_zero = factor_at(0.0)
    at_one = factor_at(1.0)
    with np.errstate(all="ignore"):
        return at_zero / (at_zero - at_one)


def tetrahedra() -> list[Floats]:
    """The corners of the two that make the stellated octahedron, whose faces lie in the planar 4R's eight planes."""
    corners = np.array(list(itertools.product((1.0, -1.0), repeat=3)))
    return [corners[corners.prod(1) == sign] for sign in (1, -1)]


def class_map(
    chain: Chain, axes: tuple[int, int], x: NDArray[np.floating], y: NDArray[np.floating]
) -> tuple[Indices, list[tuple[str, ...]]]:
    """The joints' classes as two parameters vary: a grid of places in a list, whose first entry is "no assembly"."""
    parameters: list[float | NDArray[np.floating]] = list(chain.parameters)
    parameters[axes[0]] = x[None, :]
    parameters[axes[1]] = y[:, None]
    shape = (len(y), len(x))
    grid = chain.many(tuple(np.broadcast_to(parameter, shape) for parameter in parameters))

    # A cell's code has a digit in base 4 for each joint's class; plus 1, which leaves 0 for no assembly.
    base = len(mobility.CLASSES)
    numbers = list(mobility.class_numbers(grid).values())
    weights = [base**joint for joint in range(len(numbers))]
    codes = 1 + sum(number * weight for number, weight in zip(numbers, weights, strict=True))
    codes = np.where(mobility.assembles(grid), codes, 0)

    cell_counts = np.bincount(codes.ravel())
    place_of_code = np.zeros(len(cell_counts), np.intp)
    legend: list[tuple[str, ...]] = [()]
    for code in np.flatnonzero(cell_counts >= _LEAST_CELLS).tolist():
        if code:
            place_of_code[code] = len(legend)
            legend.append(tuple(mobility.CLASSES[(code - 1) // weight % base] for weight in weights))
    return place_of_code[codes], legend

"""The dyads that reach three, four or five poses (Burmester theory).

A body point can be a moving pivot if its places in all poses lie on one circle, whose centre is the fixed pivot.
With three poses every point can; with four, those on the circle-point curve; with five, at most four points.
Poses are scaled to a size of 1, and moving pivots are in the body's frame.
"""

from typing import Literal, NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, apex
from linkstudio.synthesis.motion.task import Poses

_CURVE_REACH = 200  # sizes; the curves are cut off there, on their way to infinity
_TRIVIAL_TURN = 0.003  # radians; the curves skip the crank that does not turn, which solves their equations as 0/0
_FAR = 1e7  # sizes; a pivot further off is a slide
_VANISHING = 1 / _FAR  # a part of a unit vector that counts as 0
_RANK_TOLERANCE = 1e-10  # of the largest singular value; below it, the five poses say no more than four
_SAME_CONICS = 1e-14  # a resultant so small is rounding, and the conics have a curve in common
_REAL_ROOT = 1e-7  # imaginary part; rounding splits a double root by the square root of its own size
_SAME_POINT = 1e-13  # 1 - cos of the angle between two unit vectors: about half a microradian
# A rotation in general position, so that symmetric poses do not give two roots the same x.
_CHART = np.linalg.qr(np.array([[0.8, 0.3, -0.5], [0.1, 0.9, 0.4], [0.6, -0.2, 0.7]]))[0]


DyadKind = Literal["RR", "PR", "RP"]


class Dyad(NamedTuple):
    """``RR``: the body's point `moving` circles `fixed`. ``PR``: it slides on the line through `fixed` that runs
    `along`. ``RP``: the body's line through `moving` that runs `along` slides through `fixed`."""

    kind: DyadKind
    fixed: complex
    moving: complex
    along: complex = 0j

    def radius(self, poses: Poses) -> float:
        return float(abs(poses.carry(self.moving)[0] - self.fixed))


def burmester_curves(poses: Poses, count: int = 360) -> tuple[Complexes, Complexes]:
    """The centre-point and circle-point curves of four poses, with NaN between their pieces.

    From the first pose to each other, crank * (its turn - 1) - moving * (the change in the body's turn) = shift.
    These three equations in two unknowns agree when the crank's turns close a four-bar of their cofactors, the
    compatibility linkage of Sandor and Erdman (1984). It is run through `count` inputs in each of its two modes.
    """
    shifts = poses.origins[1:] - poses.origins[0]
    turns = poses.turns[1:] - poses.turns[0]
    links = np.cross(turns, shifts)
    inputs = np.append(np.linspace(_TRIVIAL_TURN, 2 * np.pi - _TRIVIAL_TURN, count), np.nan)
    modes = np.repeat([1, -1], len(inputs))
    first_turn = np.tile(np.exp(1j * inputs), 2)
    with np.errstate(all="ignore"):
        pin = links[0] * first_turn
        joint = apex(pin, links.sum(), abs(links[1]), abs(links[2]), modes)
        second_turn = (joint - pin) / links[1]
        determinant = (first_turn - 1) * turns[1] - (second_turn - 1) * turns[0]
        crank = (shifts[0] * turns[1] - shifts[1] * turns[0]) / determinant
        moving = ((second_turn - 1) * shifts[0] - (first_turn - 1) * shifts[1]) / determinant
        within_reach = abs(crank) + abs(moving) < _CURVE_REACH
        moving[~within_reach] = np.nan
        return poses.origins[0] + poses.turns[0] * moving - crank, moving


def burmester(poses: Poses) -> list[Dyad] | None:
    """Every real dyad of five poses, from left to right; None if there are infinitely many.

    In the kinematic image space a dyad is a quadric, linear in k = a (1, moving, fixed, moving * conj(fixed)) and a
    constant. Five poses leave a plane of such k, in which two conics say that the product really is one. Where a
    is 0, a pivot has gone to infinity and the dyad slides.
    """
    origins, turns = poses
    columns = [abs(origins) ** 2]
    for factor in (2 * origins * turns.conj(), -2 * origins, -2 * turns.conj()):
        columns += [factor.real, factor.imag]
    columns.append(np.ones(5))
    _, gains, directions = np.linalg.svd(np.array(columns).T)
    if gains[-1] < _RANK_TOLERANCE * gains[0]:
        return None

    # Each entry of k, as a linear form on the plane.
    plane = _CHART @ directions[len(gains) :]
    a, moving_x, moving_y, fixed_x, fixed_y, product_x, product_y, _ = plane.T
    moving = moving_x + 1j * moving_y
    fixed = fixed_x + 1j * fixed_y
    product = product_x + 1j * product_y
    form = np.outer(a, product) - np.outer(moving, fixed.conj())
    symmetric = form + form.T
    points = _common_points(np.array([symmetric.real, symmetric.imag]))
    if points is None:
        return None
    dyads = (_dyad(poses, p @ a, complex(p @ moving), complex(p @ fixed), complex(p @ product)) for p in points)
    return sorted((dyad for dyad in dyads if dyad is not None), key=lambda dyad: dyad.fixed.real)


def _dyad(poses: Poses, a: float, moving: complex, fixed: complex, product: complex) -> Dyad | None:
    """From the entries of k. There is none if both pivots are at infinity."""
    if abs(a) * _FAR > max(abs(moving), abs(fixed)):
        return Dyad("RR", fixed / a, moving / a)
    if abs(fixed) > max(abs(moving), _VANISHING):
        pin = product / fixed.conjugate()
        return Dyad("PR", complex(poses.carry(pin)[0]), pin, along=1j * fixed / abs(fixed))
    if abs(moving) > _VANISHING:
        pivot = (product / moving).conjugate()
        return Dyad("RP", pivot, complex(poses.inverse.carry(pivot)[0]), along=1j * moving / abs(moving))
    return None


def _by_powers_of_y(conic: Floats) -> tuple[list[float], list[float], list[float]]:
    """A conic's factors of y², y and 1, each a polynomial in x."""
    return [conic[1, 1]], [2 * conic[0, 1], 2 * conic[1, 2]], [conic[0, 0], 2 * conic[0, 2], conic[2, 2]]


def _common_points(conics: Floats) -> list[Floats] | None:
    """The real points (x, y, 1) of two conics, as unit vectors; None if there are infinitely many.

    The resultant of a y² + b y + c and d y² + e y + f is (af - cd)² - (ae - bd)(bf - ce), a quartic in x.
    At its roots, y = -(af - cd) / (ae - bd).
    """
    a, b, c = _by_powers_of_y(conics[0])
    d, e, f = _by_powers_of_y(conics[1])
    af_cd = np.convolve(a, f) - np.convolve(c, d)
    ae_bd = np.convolve(a, e) - np.convolve(b, d)
    bf_ce = np.convolve(b, f) - np.convolve(c, e)
    quartic = np.convolve(af_cd, af_cd) - np.convolve(ae_bd, bf_ce)
    if abs(quartic).max() < _SAME_CONICS * abs(conics).max() ** 4:
        return None
    real_roots = [root.real for root in np.roots(quartic) if abs(root.imag) < _REAL_ROOT * (1 + abs(root))]
    points: list[Floats] = []
    for x in real_roots:
        divisor = np.polyval(ae_bd, x)
        point = _refined(conics, np.array([x * divisor, -np.polyval(af_cd, x), divisor]))
        if all(1 - abs(point @ other) > _SAME_POINT for other in points):
            points.append(point)
    return points


def _refined(conics: Floats, point: Floats) -> Floats:
    """Two Newton steps on the unit sphere, which win back the digits that the resultant loses."""
    for _ in range(2):
        point = point / np.linalg.norm(point)
        slopes = np.vstack([2 * conics @ point, point])
        residuals = np.append(conics @ point @ point, 0)
        point = point - np.linalg.lstsq(slopes, residuals)[0]
    return point

"""The dyads that reach three, four or five poses."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Value, apex, cross
from linkstudio.synthesis.motion.task import Poses

_FAR = 1e7  # sizes; a pivot further off is a slide
_CHART = np.linalg.qr(np.array([[0.8, 0.3, -0.5], [0.1, 0.9, 0.4], [0.6, -0.2, 0.7]]))[0]  # in general position


class Dyad(NamedTuple):
    """``RR``: the body's point `moving` circles `fixed`. ``PR``: it slides on the line through `fixed` that runs
    `along`. ``RP``: the body's line through `moving` that runs `along` slides through `fixed`."""

    kind: str
    fixed: complex
    moving: complex
    along: complex = 0j


def centre(poses: Poses, moving: Value) -> Value:
    """The fixed pivot of a body point, from the first three poses. The inverse poses give the converse."""
    a, b, c = np.moveaxis(poses.some(slice(3)).carry(moving), -1, 0)
    with np.errstate(all="ignore"):
        return a + 1j * (abs(b - a) ** 2 * (c - a) - abs(c - a) ** 2 * (b - a)) / (-2 * cross(b - a, c - a))


def burmester_curves(poses: Poses, count: int = 360) -> tuple[Complexes, Complexes]:
    """The centre-point and circle-point curves of four poses, with NaN between their pieces.

    The crank's turns close a four-bar of cofactors, the compatibility linkage of Sandor and Erdman (1984).
    """
    shifts, turns = poses.origins[1:] - poses.origins[0], poses.turns[1:] - poses.turns[0]
    links = np.cross(turns, shifts)
    first = np.exp(1j * np.append(np.linspace(0.003, 2 * np.pi - 0.003, count), np.nan))
    with np.errstate(all="ignore"):
        first = np.tile(first, 2)
        joint = apex(links[0] * first, links.sum(), abs(links[1]), abs(links[2]), np.repeat([1, -1], count + 1))
        second = (joint - links[0] * first) / links[1]
        divisor = (first - 1) * turns[1] - (second - 1) * turns[0]
        crank = (shifts[0] * turns[1] - shifts[1] * turns[0]) / divisor
        moving = ((second - 1) * shifts[0] - (first - 1) * shifts[1]) / divisor
        moving[~(abs(crank) + abs(moving) < 200)] = np.nan
        return poses.origins[0] + poses.turns[0] * moving - crank, moving


def burmester(poses: Poses) -> list[Dyad] | None:
    """Every real dyad of five poses, from left to right; None if there are infinitely many.

    In the kinematic image space a dyad is a quadric, linear in k = a (1, moving, fixed, moving * conj(fixed)) and a
    constant. Five poses leave a plane of such k, in which two conics say that the product really is one. Where a
    is 0, a pivot has gone to infinity and the dyad slides.
    """
    p, e = poses
    pairs = np.array([2 * p * e.conj(), -2 * p, -2 * e.conj()])
    _, gains, rows = np.linalg.svd(np.vstack([abs(p) ** 2, *np.stack([pairs.real, pairs.imag], 1), np.ones(5)]).T)
    if gains[4] < 1e-10 * gains[0]:
        return None
    basis = _CHART @ rows[5:]
    a, (m, f, w) = basis[:, 0], (basis[:, 1:7:2] + 1j * basis[:, 2:7:2]).T
    form = np.outer(a, w) - np.outer(m, f.conj())
    conics = np.array([(form + form.T).real, (form + form.T).imag])
    if (points := _meet(conics)) is None:
        return None
    found: list[Dyad] = []
    for point in points:
        size, moving, fixed, product = point @ a, complex(point @ m), complex(point @ f), complex(point @ w)
        if abs(size) * _FAR > max(abs(moving), abs(fixed)):
            found.append(Dyad("RR", fixed / size, moving / size))
        elif abs(fixed) > max(abs(moving), 1e-7):
            pin = product / fixed.conjugate()
            found.append(Dyad("PR", complex(poses.carry(pin)[0]), pin, 1j * fixed / abs(fixed)))
        elif abs(moving) > 1e-7:
            pivot = (product / moving).conjugate()
            found.append(Dyad("RP", pivot, complex(poses.inverse.carry(pivot)[0]), 1j * moving / abs(moving)))
    return sorted(found, key=lambda dyad: dyad.fixed.real)


def _meet(conics: Value) -> list[Value] | None:
    """The real points of two conics, by their resultant in y and then Newton's method."""
    (a, b, c), (d, e, f) = (([k[1, 1]], [2 * k[0, 1], 2 * k[1, 2]], [k[0, 0], 2 * k[0, 2], k[2, 2]]) for k in conics)
    times = np.convolve
    outer, left, right = times(a, f) - times(c, d), times(a, e) - times(b, d), times(b, f) - times(c, e)
    quartic = times(outer, outer) - times(left, right)
    if abs(quartic).max() < 1e-14 * abs(conics).max() ** 4:
        return None
    points: list[Value] = []
    for x in (root.real for root in np.roots(quartic) if abs(root.imag) < 1e-7 * (1 + abs(root))):
        point = np.array([x * np.polyval(left, x), -np.polyval(outer, x), np.polyval(left, x)])
        for _ in range(2):
            point = point / np.linalg.norm(point)
            point = (
                point - np.linalg.lstsq(np.vstack([2 * conics @ point, point]), np.append(conics @ point @ point, 0))[0]
            )
        if all(1 - abs(point @ other) > 1e-13 for other in points):
            points.append(point)
    return points

"""The regions round a trace in which a made point may lie."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.tolerance.variation import Variation
from linkstudio.model.geometry import Complexes, Floats

_SIDES = 8  # of the polygon that holds a point's errors in one pose
_NORMALS = np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES)


class Regions(NamedTuple):
    """A row for each step of the trace: the corners of a convex polygon, as `places` on the trace and the offsets from
    them. Straight across the trace each is exactly as wide as its band."""

    places: Complexes
    worst_case: Complexes
    statistical: Complexes


def regions_of(variation: Variation) -> Regions:
    path = variation.nominal
    following = np.append(path[1:], path[-1])
    ways = np.exp(1j * np.angle(np.nan_to_num(following - path)))
    reaches = [variation.reach(ways * normal) for normal in _NORMALS]
    is_ahead = (_NORMALS + np.roll(_NORMALS, -1)).real > 0

    def corners(widths: list[Floats]) -> Complexes:
        """Where each side meets the next."""
        side = np.column_stack(widths)
        turn = _NORMALS[1]
        along = (np.roll(side, -1, 1) - side * turn.real) / turn.imag
        return np.asarray(ways[:, None] * _NORMALS * (side + 1j * along))

    return Regions(
        np.where(is_ahead, following[:, None], path[:, None]),
        corners([each.worst_case for each in reaches]),
        corners([each.statistical for each in reaches]),
    )

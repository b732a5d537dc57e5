"""Which points are near which. There are hundreds, in many dimensions, so one product of matrices beats a tree."""

from collections.abc import Iterator

import numpy as np

from linkstudio.analysis.circuits.stacks import product
from linkstudio.model.geometry import Floats, Indices

_ROWS = 256  # of the table of distances that are held at once
_ROUNDING = 1e-12  # of a squared distance that is taken from products


def _squared_distances(points: Floats, others: Floats) -> Iterator[tuple[int, Floats]]:
    """Blocks of rows, each with the number of its first. There is at least one."""
    left = np.column_stack([-2 * points, (points**2).sum(1), np.ones(len(points))])
    columns = np.vstack([others.T, np.ones(len(others)), (others**2).sum(1)])
    for start in range(0, max(len(points), 1), _ROWS):
        yield start, product(left[start : start + _ROWS], columns)


def pairs_within(centres: Floats, radii: Floats, others: Floats) -> tuple[Indices, Indices]:
    """The numbers of each centre and of each other point within its radius, or within a millionth more."""
    limits = radii[:, None] ** 2 + _ROUNDING
    blocks = _squared_distances(centres, others)
    places = [start * len(others) + np.flatnonzero(rows < limits[start : start + _ROWS]) for start, rows in blocks]
    return np.divmod(np.concatenate(places), len(others))


def nearest(points: Floats, count: int, radius: float) -> Indices:
    """For each point, the numbers of so many that are nearest to it. Its own stands for any beyond the radius."""
    count = min(count, len(points))
    found = []
    for start, rows in _squared_distances(points, points):
        numbers = np.argpartition(rows, count - 1)[:, :count]
        own = start + np.arange(len(rows))[:, None]
        found.append(np.where(np.take_along_axis(rows, numbers, 1) < radius**2, numbers, own))
    return np.vstack(found)

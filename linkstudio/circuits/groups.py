"""Split loop equations into Assur groups, each of which can be solved once those before it are."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from linkstudio.kinematics.loops import null_space
from linkstudio.model.geometry import Complexes, Value


def _kernel(matrix: Value) -> Value:
    """Orthonormal rows r with ``r @ matrix = 0``."""
    return null_space(matrix.conj().T, 1e-9)


def split(closure: Complexes, uses: Value, slopes: Complexes) -> Iterator[tuple[Complexes, Value]]:
    """Each group's equations, as combinations of the loops, and which unknowns they determine.

    `closure` has a column for each term, `uses` says which unknowns each term depends on, and `slopes` is the loops'
    Jacobian at a point in general position. A group is as small as it can be if no part of it stays determined when
    one of its unknowns is left out.
    """

    def determined(rows: Complexes, unknown: Value, kept: Value) -> tuple[Complexes, Value]:
        while kept.any():
            rows = _kernel(rows @ closure[:, uses[:, unknown & ~kept].any(1)]) @ rows
            jacobian = rows @ slopes[:, kept]
            loose = abs(_kernel(np.vstack([jacobian.real, jacobian.imag]).T)).max(0, initial=0) > 1e-7
            if not loose.any():
                break
            kept = kept.copy()
            kept[np.flatnonzero(kept)[loose]] = False
        return rows, kept

    left, unknown = np.eye(len(closure), dtype=complex), np.ones(uses.shape[1], bool)
    while unknown.any():
        rows, group = left, unknown
        for each in np.flatnonzero(unknown):
            if group[each] and group.sum() > 2:
                smaller = determined(rows, unknown, group & (np.arange(len(group)) != each))
                rows, group = smaller if smaller[1].any() else (rows, group)
        yield rows, group
        left, unknown = _kernel(left @ rows.conj().T) @ left, unknown & ~group

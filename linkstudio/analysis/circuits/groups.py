"""Split loop equations into Assur groups, each of which can be solved once those before it are.

A set of unknowns is *determined* if some combinations of the loops contain no other unknown and have a Jacobian of
full rank in these. Starting from all that are left, each unknown in turn is dropped if some part stays determined
without it. What remains is a smallest determined set: an Assur group. Ranks are taken at a point in general position.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.analysis.circuits.stacks import Mask
from linkstudio.kinematics.loops import null_space
from linkstudio.model.geometry import Complexes

_ZERO_GAIN = 1e-9  # a singular value that is only rounding, for a design of size 1
_MOVES = 1e-7  # the least part that an unknown has in a free motion; above the error of that null vector
_DYAD = 2  # unknowns; no group has fewer


class Subsystem(NamedTuple):
    """Combinations of the loops, one a row, and the unknowns that they determine."""

    combinations: Complexes
    unknowns: Mask


def _left_null_space(matrix: NDArray[Any]) -> NDArray[Any]:
    """Orthonormal rows r with ``r @ matrix = 0``."""
    return null_space(matrix.conj().T, _ZERO_GAIN)


def assur_groups(closure: Complexes, uses: Mask, slopes: Complexes) -> Iterator[Subsystem]:
    """The groups, in an order in which they can be solved.

    `closure` has a column for each term, `uses` says which unknowns each term depends on, and `slopes` is the loops'
    Jacobian at a point in general position.
    """

    def determined_part(combinations: Complexes, unsolved: Mask, candidates: Mask) -> Subsystem:
        """The most of the candidates that are determined without the other unsolved unknowns."""
        kept = candidates.copy()
        while kept.any():
            barred_terms = uses[:, unsolved & ~kept].any(1)
            combinations = _left_null_space(combinations @ closure[:, barred_terms]) @ combinations
            jacobian = combinations @ slopes[:, kept]
            motions = _left_null_space(np.vstack([jacobian.real, jacobian.imag]).T)
            loose = abs(motions).max(0, initial=0) > _MOVES
            if not loose.any():
                break
            kept[np.flatnonzero(kept)[loose]] = False
        return Subsystem(combinations, kept)

    unused = np.eye(len(closure), dtype=complex)
    unsolved = np.ones(uses.shape[1], bool)
    while unsolved.any():
        group = Subsystem(unused, unsolved)
        for unknown in np.flatnonzero(unsolved):
            if group.unknowns[unknown] and group.unknowns.sum() > _DYAD:
                others = group.unknowns.copy()
                others[unknown] = False
                smaller = determined_part(group.combinations, unsolved, others)
                if smaller.unknowns.any():
                    group = smaller
        yield group
        unused = _left_null_space(unused @ group.combinations.conj().T) @ unused
        unsolved = unsolved & ~group.unknowns

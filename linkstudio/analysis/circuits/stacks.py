"""Stacks of small linear systems. The work is at singular poses, so now and then one of them is exactly singular."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from linkstudio.model.geometry import Floats

Mask = NDArray[np.bool_]
Stack = TypeVar("Stack", bound=NDArray[np.inexact[Any]])  # real or complex

_NOISE_EXPONENTS = range(-15, 0)  # relative disturbances to try, from rounding upwards


def _solve_disturbed(matrices: Stack, sides: NDArray[Any]) -> tuple[Stack, Any]:
    """The matrices, disturbed by little more than rounding if need be, and the solutions for them."""
    tried = matrices
    for exponent in _NOISE_EXPONENTS:
        try:
            return tried, np.linalg.solve(tried, sides)
        except np.linalg.LinAlgError:
            finite: Any = np.nan_to_num(matrices)
            scales = 1 + abs(finite).max((1, 2), keepdims=True)
            noise = np.random.default_rng(-exponent).normal(size=matrices.shape[1:])
            tried = finite + 10.0**exponent * scales * noise
    return tried, np.linalg.solve(tried, sides)


def solve(matrices: Stack, sides: NDArray[Any]) -> Stack:
    """As `numpy.linalg.solve`, but a singular matrix gives a huge solution in place of an error."""
    _, solutions = _solve_disturbed(matrices, sides)
    return solutions


def determinants_and_cofactors(matrices: Floats) -> tuple[Floats, Floats]:
    """Taken from one factorisation's inverse, the cofactors are accurate even where the matrix is singular."""
    matrices, inverses = _solve_disturbed(matrices, np.eye(matrices.shape[1]))
    determinants = np.linalg.det(matrices)
    return determinants, determinants[:, None, None] * inverses.swapaxes(1, 2)

"""Stacks of small linear systems. The work is at singular poses, so now and then one of them is exactly singular."""

from __future__ import annotations

import numpy as np

from linkstudio.model.geometry import Value


def _solved(matrices: Value, sides: Value) -> tuple[Value, Value]:
    """The matrices, disturbed by little more than rounding if need be, and the solutions for them."""
    tried = matrices
    for exponent in range(-15, 0):
        try:
            return tried, np.linalg.solve(tried, sides)
        except np.linalg.LinAlgError:
            noise = np.random.default_rng(-exponent).normal(size=matrices.shape[1:])
            tried = np.nan_to_num(matrices)
            tried = tried + 10.0**exponent * (1 + abs(tried).max((1, 2), keepdims=True)) * noise
    return tried, np.linalg.solve(tried, sides)


def solve(matrices: Value, sides: Value) -> Value:
    return _solved(matrices, sides)[1]


def expanded(matrices: Value) -> tuple[Value, Value]:
    """The determinants and the cofactors. Taken from one factorisation's inverse, these are accurate even where the
    matrix is singular."""
    matrices, inverses = _solved(matrices, np.eye(matrices.shape[1]))
    determinants = np.linalg.det(matrices)
    return determinants, determinants[:, None, None] * inverses.swapaxes(1, 2)

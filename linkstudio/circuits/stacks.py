"""Stacks of small linear systems. The work is at singular poses, so now and then one of them is exactly singular."""

from __future__ import annotations

import numpy as np

from linkstudio.model.geometry import Value


def invertible(matrices: Value) -> Value:
    """With the exactly singular ones disturbed by little more than rounding."""
    singular = (np.linalg.slogdet(matrices)[0] == 0)[:, None, None]
    if not singular.any():
        return matrices
    noise = np.random.default_rng(0).normal(size=matrices.shape[1:])
    return matrices + 1e-12 * singular * (1 + abs(matrices).max((1, 2), keepdims=True)) * noise


def solve(matrices: Value, sides: Value) -> Value:
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        return np.linalg.solve(invertible(matrices), sides)

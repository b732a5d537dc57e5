"""Stacks of small linear systems. The work is at singular poses, so now and then one of them is exactly singular."""

from __future__ import annotations

import itertools
import math
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from linkstudio.model.geometry import Complexes, Floats, Indices

Mask = NDArray[np.bool_]
Stack = TypeVar("Stack", bound=NDArray[np.inexact[Any]])  # real or complex

_NOISE_EXPONENTS = range(-15, 0)  # relative disturbances to try, from rounding upwards
_LARGEST_PRODUCT = 60_000  # multiplications; OpenBLAS shares out a complex product from 65,536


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


def product(rows: NDArray[Any], matrix: NDArray[Any]) -> NDArray[Any]:
    """``rows @ matrix``, in blocks so small that BLAS starts no threads: those would spin, and take the other core."""
    size = max(_LARGEST_PRODUCT // max(matrix.size, 1), 1)
    count = math.prod(rows.shape[:-1])
    if count <= size and rows.ndim == 2:
        return np.asarray(rows @ matrix)
    inner, width = matrix.shape
    flat = rows.reshape(count, inner)
    result = np.empty((count, width), np.result_type(rows, matrix))
    blocks = count // size
    whole = blocks * size
    np.matmul(flat[:whole].reshape(blocks, size, inner), matrix, out=result[:whole].reshape(blocks, size, width))
    np.matmul(flat[whole:], matrix, out=result[whole:])
    return result.reshape(*rows.shape[:-1], width)


def null_spaces(matrices: Stack) -> tuple[Stack, Stack]:
    """Of wide matrices: orthonormal columns that each takes to zero, and a triangle with its singular values."""
    rows = matrices.shape[1]
    unitary: Any
    triangles: Any
    unitary, triangles = np.linalg.qr(matrices.conj().swapaxes(1, 2), "complete")
    return unitary[..., rows:], triangles[:, :rows]


@cache
def _expansion(rows: int, size: int) -> tuple[Indices, Indices]:
    """For each place in a minor of this size, and each such minor: the row there, and the smaller minor without it."""
    smaller = {chosen: number for number, chosen in enumerate(itertools.combinations(range(rows), size - 1))}
    minors = list(itertools.combinations(range(rows), size))
    rests = [[smaller[chosen[:place] + chosen[place + 1 :]] for chosen in minors] for place in range(size)]
    return np.array(minors).T, np.array(rests)


def maximal_minors(columns: Complexes) -> Complexes:
    """Of tall matrices, given by column, row and then any stack. The minors come in the order of their rows' choices.

    Laplace's expansion, a column at a time, shares the smaller minors among them all.
    """
    minors: Complexes = columns[-1]
    for size, column in enumerate(columns[-2::-1], start=2):
        rows, rests = _expansion(len(column), size)
        larger = column[rows[0]] * minors[rests[0]]
        for place in range(1, size):
            add = np.subtract if place % 2 else np.add
            add(larger, column[rows[place]] * minors[rests[place]], out=larger)
        minors = larger
    return minors


def determinants_and_cofactors(matrices: Floats) -> tuple[Floats, Floats]:
    """Taken from one factorisation's inverse, the cofactors are accurate even where the matrix is singular."""
    matrices, inverses = _solve_disturbed(matrices, np.eye(matrices.shape[1]))
    determinants = np.linalg.det(matrices)
    return determinants, determinants[:, None, None] * inverses.swapaxes(1, 2)

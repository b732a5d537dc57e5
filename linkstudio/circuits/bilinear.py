"""All roots of 2n equations ``u @ forms[i] @ v = 0``, with u and v in projective n-space: C(2n, n) of them.

`forms` is a stack of such systems. Roots come as unit vectors u and v, by system and by root.
"""

from __future__ import annotations

import itertools
from functools import cache
from typing import NamedTuple

import numpy as np

from linkstudio.circuits.stacks import solve
from linkstudio.model.geometry import Complexes, Value


def _random(seed: int, *shape: int) -> Complexes:
    return np.random.default_rng(seed).normal(size=(*shape, 2)).view(complex)[..., 0]


def _unit(vectors: Value) -> Complexes:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


class _Tables(NamedTuple):
    samples: Complexes  # points at which a polynomial of degree n + 1 is taken
    fit: Complexes  # from its values there to its coefficients
    minors: Value  # the rows of each maximal minor
    shifts: Value  # for each variable, the monomials that are it times one of degree n


@cache
def _tables(n: int) -> _Tables:
    lower, upper = (list(itertools.combinations_with_replacement(range(n + 1), degree)) for degree in (n, n + 1))
    samples = np.exp(2j * np.pi * np.array([np.bincount(each, minlength=n + 1) for each in upper]) / (n + 2))
    samples[:, 0] = 1
    shifts = [[upper.index(tuple(sorted((*each, k)))) for each in lower] for k in range(n + 1)]
    minors = list(itertools.combinations(range(2 * n), n + 1))
    return _Tables(samples, np.linalg.inv(samples[:, upper].prod(2)), np.array(minors), np.array(shifts))


def by_eigenvalues(forms: Complexes) -> tuple[Complexes, Complexes, Value]:
    """The roots, and for each system whether they can be trusted.

    At a root every maximal minor of ``u @ forms`` vanishes, so the monomials of u lie in the null space of the minors'
    coefficients, where multiplying by a variable is an eigenproblem. That fails if the roots are not isolated.
    """
    n = forms.shape[-1] - 1
    samples, fit, minors, shifts = _tables(n)
    values = np.linalg.det(np.einsum("sa,kiab->ksib", samples, forms)[:, :, minors])
    _, gains, rows = np.linalg.svd((fit @ values).swapaxes(1, 2))
    shifted = rows[:, len(minors) :].conj().swapaxes(1, 2)[:, shifts]
    below, above = np.einsum("cv,kvmr->ckmr", _random(1, 2, n + 1), shifted)
    vectors = np.linalg.eig(solve(below, above))[1]
    u = _unit(np.einsum("kvmr,kmr->krv", shifted @ vectors[:, None], (below @ vectors).conj()))
    _, misses, right = np.linalg.svd(np.einsum("kra,kiab->krib", u, forms), full_matrices=False)
    return u, right[..., -1, :].conj(), (gains[:, -1] > 1e-9) & (misses[..., -1].max(1) < 1e-7)


def linearise(forms: Complexes, z: Complexes) -> tuple[Complexes, Complexes]:
    """For rows of u and v side by side, each with its own system: residuals, and a Jacobian that keeps both norms."""
    u, v = np.split(z, 2, 1)
    by_u, by_v = (forms @ v[:, None, :, None])[..., 0], (u[:, None, None] @ forms)[:, :, 0]
    norms = np.stack([np.hstack([u, 0 * v]), np.hstack([0 * u, v])], 1).conj()
    residuals = np.concatenate([by_u @ u[..., None], np.zeros((len(z), 2, 1))], 1)
    return residuals, np.concatenate([np.concatenate([by_u, by_v], 2), norms], 1)


def _newton(forms: Complexes, z: Complexes) -> tuple[Complexes, Value]:
    residuals, jacobian = linearise(forms, z)
    step = solve(jacobian, residuals)[..., 0]
    return np.hstack([_unit(half) for half in np.split(z - step, 2, 1)]), abs(step).max(1)


def by_tracking(forms: Complexes) -> tuple[Complexes, Complexes, Value]:
    """The roots by a two-homogeneous homotopy from products of linear forms; and for each, whether its path ended at
    a simple root. The start system's share falls as exp(-time)."""
    count, n = len(forms), forms.shape[-1] - 1
    left, right = _unit(_random(2, 2, 2 * n, n + 1))
    starts = [
        np.hstack([np.linalg.svd(rows)[2][-1].conj() for rows in (left[list(some)], np.delete(right, some, 0))])
        for some in itertools.combinations(range(2 * n), n)
    ]
    z, ends = np.tile(starts, (count, 1)), np.repeat(forms, len(starts), 0)
    gaps = left[:, :, None] * right[:, None, :] - ends
    time, stride, active = np.zeros(len(z)), np.full(len(z), 0.02), np.arange(len(z))
    for _ in range(1500):
        here, end, gap, step = z[active], ends[active], gaps[active], stride[active]
        now, then = (np.exp(-t)[:, None, None, None] for t in (time[active], time[active] + step))
        pace = solve(linearise(end + now * gap, here)[1], linearise(now * gap, here)[0])[..., 0]
        trial, first = _newton(end + then * gap, here + step[:, None] * pace)
        trial, last = _newton(end + then * gap, _newton(end + then * gap, trial)[0])
        good = (first < 0.01) & (last < 1e-7)
        z[active[good]] = trial[good]
        time[active] += step * good
        stride[active] = np.minimum(step * np.where(good, 1.5, 0.4), 2)
        if not len(active := active[(time[active] < 30) & (stride[active] > 1e-7)]):
            break
    simple = np.linalg.svd(linearise(ends, z)[1], compute_uv=False)[:, -1] > 1e-6
    z[simple] = _newton(ends[simple], _newton(ends[simple], z[simple])[0])[0]
    u, v = np.split(z.reshape(count, len(starts), -1), 2, 2)
    return u, v, simple.reshape(count, -1)

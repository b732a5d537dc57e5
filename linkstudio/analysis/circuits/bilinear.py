"""All roots of 2n equations ``u @ forms[i] @ v = 0``, with u and v in projective n-space: C(2n, n) of them.

`forms` is a stack of such systems. Roots come as unit vectors u and v, by system and by root. There are two methods.

*Eigenvalues.* At a root the 2n by n + 1 matrix ``u @ forms`` has the null vector v, so all its maximal minors vanish.
They are polynomials of degree n + 1 in u, and the monomials of each root lie in the null space of their coefficients.
There, multiplying by a variable is an eigenproblem. This is quick, but fails if the roots are not isolated.

*Tracking.* A two-homogeneous homotopy starts from products (a·u)(b·v) of random linear forms, whose roots are known,
and follows each with Euler's predictor and Newton's corrector while the start system's share falls as exp(-time).
"""

from __future__ import annotations

import itertools
from functools import cache
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.stacks import Mask, maximal_minors, null_spaces, product, solve
from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.progress import Progress, quiet

_FULL_RANK = 1e-9  # the minors' least singular value; below it the null space is too large and the roots not isolated
_ROOT_RESIDUAL = 1e-7  # loose enough for a double root, which keeps half the digits
_QUICK_RESIDUAL = 1e-12  # a null vector that is no better than this is found again, by the surest method

_FIRST_STRIDE = 0.02  # in time; the paths bend most at their start
_LONGEST_STRIDE = 2.0
_SHORTEST_STRIDE = 1e-7  # a path that needs less has met a singular root
_GROWTH = 1.5  # of the stride, after a good step
_SHRINKAGE = 0.4  # after a refused one
_END_TIME = 30.0  # exp(-30) is 1e-13: nothing of the start system is left
_MOST_STEPS = 1500  # ends the work on paths that creep
_FIRST_CORRECTION = 0.01  # a larger one may have jumped to another path
_LAST_CORRECTION = 1e-7  # of three; Newton's method has then converged quadratically
_SIMPLE = 1e-6  # a Jacobian's least singular value; at a double root it ends near exp(-_END_TIME / 2) = 3e-7


class Eigenroots(NamedTuple):
    """For each system, whether its roots can be `trusted`, and their `isolation`: the least singular value of the
    minors' coefficients, which falls to zero as the system nears one with a whole curve of roots."""

    u: Complexes
    v: Complexes
    trusted: Mask
    isolation: Floats


class PathEnds(NamedTuple):
    """For each path, whether it ended at a `simple` root."""

    u: Complexes
    v: Complexes
    simple: Mask


def _random_complex(seed: int, *shape: int) -> Complexes:
    return np.random.default_rng(seed).normal(size=(*shape, 2)).view(complex)[..., 0]


def _unit(vectors: Complexes) -> Complexes:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


class _Tables(NamedTuple):
    samples: Complexes  # points at which a polynomial of degree n + 1 is taken
    fit: Complexes  # from its values there to its coefficients
    shifts: Indices  # for each variable, the monomials that are it times one of degree n
    ratio: Complexes  # two random linear forms of u, whose ratio tells all the roots apart
    mixing: Complexes  # n random combinations of the equations


@cache
def _tables(n: int) -> _Tables:
    """A monomial is the sorted tuple of its variables. The samples are roots of unity, which keeps the fit stable."""
    variables = range(n + 1)
    lower = list(itertools.combinations_with_replacement(variables, n))
    upper = list(itertools.combinations_with_replacement(variables, n + 1))
    exponents = np.array([np.bincount(monomial, minlength=n + 1) for monomial in upper])
    samples = np.exp(2j * np.pi * exponents / (n + 2))
    samples[:, 0] = 1
    fit = np.linalg.inv(samples[:, upper].prod(2))
    shifts = [[upper.index(tuple(sorted((*monomial, variable)))) for monomial in lower] for variable in variables]
    return _Tables(samples, fit, np.array(shifts), _random_complex(1, 2, n + 1), _random_complex(3, n, 2 * n))


def _partners(forms: Complexes, u: Complexes) -> tuple[Complexes, Floats]:
    """The v of each root's u, and the residual there. It is the cross product of n combinations of the equations."""
    count, equations, variables, _ = forms.shape
    matrices = (u @ forms.swapaxes(1, 2).reshape(count, variables, -1)).reshape(count, -1, equations, variables)
    mixed = product(matrices.swapaxes(2, 3), _tables(variables - 1).mixing.T).transpose(3, 2, 0, 1)
    v = _unit(np.moveaxis(maximal_minors(mixed)[::-1], 0, -1) * (-1) ** np.arange(variables))
    residuals = np.linalg.norm(np.einsum("krib,krb->kri", matrices, v), axis=2)
    rough = ~(residuals < _QUICK_RESIDUAL)
    if rough.any():
        _, singular_values, right = np.linalg.svd(matrices[rough], full_matrices=False)
        v[rough] = right[:, -1].conj()
        residuals[rough] = singular_values[:, -1]
    return v, residuals


def by_eigenvalues(forms: Complexes) -> Eigenroots:
    """The indices are k: system, i: equation, a and b: variables of u and v, m: monomial, r: root."""
    tables = _tables(forms.shape[-1] - 1)
    sampled = product(forms.transpose(3, 1, 0, 2), tables.samples.T)
    coefficients = product(maximal_minors(sampled), tables.fit.T).swapaxes(0, 1)
    null_space, triangles = null_spaces(coefficients)
    isolation = np.linalg.svd(triangles, compute_uv=False)[:, -1]

    shifted = np.moveaxis(null_space[:, tables.shifts], 1, -1)
    denominator, numerator = np.moveaxis(product(shifted, tables.ratio.T), -1, 0)
    _, vectors = np.linalg.eig(solve(denominator, numerator))
    monomials = null_space @ vectors
    u = _unit(np.einsum("kamr,kmr->kra", monomials[:, tables.shifts], (denominator @ vectors).conj()))

    v, residuals = _partners(forms, u)
    trusted = (isolation > _FULL_RANK) & (residuals.max(1) < _ROOT_RESIDUAL)
    return Eigenroots(u, v, trusted, isolation)


def _linearise(forms: Complexes, z: Complexes) -> tuple[Complexes, Complexes]:
    """For rows of u and v side by side, each with its own system: residuals, and a Jacobian that keeps both norms."""
    u, v = np.split(z, 2, 1)
    by_u = (forms @ v[:, None, :, None])[..., 0]
    by_v = (u[:, None, None] @ forms)[:, :, 0]
    norms = np.stack([np.hstack([u, 0 * v]), np.hstack([0 * u, v])], 1).conj()
    residuals = np.concatenate([by_u @ u[..., None], np.zeros((len(z), 2, 1))], 1)
    jacobian = np.concatenate([np.concatenate([by_u, by_v], 2), norms], 1)
    return residuals, jacobian


def _newton_step(forms: Complexes, z: Complexes) -> tuple[Complexes, Floats]:
    """The corrected rows, and the size of each correction."""
    residuals, jacobian = _linearise(forms, z)
    step = solve(jacobian, residuals)[..., 0]
    u, v = np.split(z - step, 2, 1)
    return np.hstack([_unit(u), _unit(v)]), abs(step).max(1)


def _start_system(n: int) -> tuple[Complexes, Complexes]:
    """Its forms and its roots. At each root u makes n of the products vanish, and v the other n."""
    of_u, of_v = _unit(_random_complex(2, 2, 2 * n, n + 1))
    starts = []
    for chosen in itertools.combinations(range(2 * n), n):
        u = np.linalg.svd(of_u[list(chosen)]).Vh[-1].conj()
        v = np.linalg.svd(np.delete(of_v, chosen, 0)).Vh[-1].conj()
        starts.append(np.hstack([u, v]))
    return of_u[:, :, None] * of_v[:, None, :], np.array(starts)


def _step_along_paths(
    targets: Complexes, gaps: Complexes, z: Complexes, time: Floats, stride: Floats
) -> tuple[Complexes, Mask]:
    """The roots of ``targets + exp(-time) gaps`` a stride later, and which of them are good."""
    gaps_now = np.exp(-time)[:, None, None, None] * gaps
    forms_then = targets + np.exp(-(time + stride))[:, None, None, None] * gaps
    _, jacobian = _linearise(targets + gaps_now, z)
    drift, _ = _linearise(gaps_now, z)
    trial = z + stride[:, None] * solve(jacobian, drift)[..., 0]
    trial, first = _newton_step(forms_then, trial)
    trial, _ = _newton_step(forms_then, trial)
    trial, last = _newton_step(forms_then, trial)
    return trial, (first < _FIRST_CORRECTION) & (last < _LAST_CORRECTION)


def by_tracking(forms: Complexes, progress: Progress = quiet) -> PathEnds:
    """All paths of all systems advance together, each with its own stride."""
    start_forms, starts = _start_system(forms.shape[-1] - 1)
    z = np.tile(starts, (len(forms), 1))
    targets = np.repeat(forms, len(starts), 0)
    gaps = start_forms - targets
    time = np.zeros(len(z))
    stride = np.full(len(z), _FIRST_STRIDE)
    active = np.arange(len(z))
    for _ in range(_MOST_STEPS):
        progress(1 - len(active) / len(z))
        trial, good = _step_along_paths(targets[active], gaps[active], z[active], time[active], stride[active])
        moved = active[good]
        z[moved] = trial[good]
        time[moved] += stride[moved]
        stride[active] = np.minimum(stride[active] * np.where(good, _GROWTH, _SHRINKAGE), _LONGEST_STRIDE)
        active = active[(time[active] < _END_TIME) & (stride[active] > _SHORTEST_STRIDE)]
        if not len(active):
            break
    _, jacobian = _linearise(targets, z)
    simple = np.linalg.svd(jacobian, compute_uv=False)[:, -1] > _SIMPLE
    for _ in range(2):
        z[simple], _ = _newton_step(targets[simple], z[simple])
    u, v = np.split(z.reshape(len(forms), len(starts), -1), 2, 2)
    return PathEnds(u, v, simple.reshape(len(forms), -1))

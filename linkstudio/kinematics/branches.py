"""The branches that pass through a singular drawn pose, and which of them was most likely meant.

To second order, a branch leaves along a first-order motion v for which λ·F″(v, v) = 0, where F are the loop equations
and λ is any of their left null vectors. A mechanism that folds in n places at once has some 2ⁿ such branches, so these
quadrics are solved from many starts, and the likeliest solutions are followed out on the true equations.
"""

from collections.abc import Iterator

import numpy as np

from linkstudio.kinematics.loops import Loops
from linkstudio.model.geometry import Complexes, Floats

_PARALLEL = 1e-2  # turns that differ by less than this share of the largest are equal, even in a rounded sketch
_FARTHEST_TRIAL = 20  # distances; a trial that ends further off is on no branch through the drawn pose
_MOST_TRIALS = 20
_MANY_WAYS = range(3, 13)  # first-order motions: fewer leave few branches, and more would take too long
_STARTS_A_WAY = 150
_LIKELIEST = 4
_ON_THE_QUADRICS = 1e-3  # loose enough for a rounded sketch
_DIFFERENCE = 1e-4  # the step of the finite differences that give F″


def awkwardness(turns: Floats, partings: Floats) -> tuple[int, int]:
    """Ranks the ways out of a singular drawn pose, by how far each body has turned and stacked pins have parted.

    The one that was most likely meant leaves the fewest pins stacked, so a rhombus does not stay shut. Next, it has
    the fewest different turns, so a parallelogram opens as one.
    """
    least = _PARALLEL * abs(turns).max()
    stacked = np.count_nonzero(partings < least * _PARALLEL)
    return int(stacked), int(np.count_nonzero(np.diff(np.sort(turns)) > least))


def _parting_rows(loops: Loops) -> Complexes:
    """For each two pins that are drawn in one place, the vector between them."""
    bodies = set(loops.bodies)
    stacked = [(first, second, at) for first, second, at in loops.skeleton.stacked_pins if {first, second} <= bodies]
    rows = [loops.place_row(first, at) - loops.place_row(second, at) for first, second, at in stacked]
    return np.array(rows, complex).reshape(-1, loops.unknowns)


def by_awkwardness(loops: Loops, poses: list[Floats]) -> list[int]:
    """The places of some poses beside the drawn one, the least awkward first."""
    rows = _parting_rows(loops)
    ranks = [awkwardness(np.append(y[: loops.turns], 0), np.abs(rows @ loops.terms(y))) for y in poses]
    return sorted(range(len(poses)), key=ranks.__getitem__)


def poses_beside(
    loops: Loops, motions: Floats, distance: float, lead: Floats, slack: float = 0.0, trials: int | None = None
) -> Iterator[Floats]:
    """Poses about `distance` from the drawn one, on whatever branches pass through it along the first-order `motions`.

    Each trial is held that far out while its loops are closed, so that it cannot fall back into the drawn pose. Half
    of the random ones hold the combination `lead` instead, which finds the few branches on which a drive works among
    many. With `slack`, the loops need only close that well.
    """
    if not len(motions):
        return
    starts = []
    if trials is None:
        trials = min(6 * len(motions), _MOST_TRIALS)
        starts = [(way, way) for way in _likely_ways(loops, motions)]
    random = np.random.default_rng(0)
    leading = motions @ lead
    for trial in range(trials):
        weights = _unit(random.normal(size=len(motions)))
        if trial % 2 and np.linalg.norm(leading) > _PARALLEL:
            scatter = 0.1 if trial > 1 else 0.0
            starts.append(((np.sign(weights[0]) * _unit(leading) + scatter * weights) @ motions, lead))
        else:
            starts.append((weights @ motions, weights @ motions))
    for direction, held in starts:
        y, misfit = loops.best_fit(distance * direction, held[None])
        if misfit < max(slack, loops.skeleton.tolerance) and np.linalg.norm(y) < _FARTHEST_TRIAL * distance:
            yield y


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _likely_ways(loops: Loops, motions: Floats) -> list[Floats]:
    """The least awkward of the directions in which a branch can leave, if there are too many to find by chance."""
    ways = len(motions)
    if ways not in _MANY_WAYS or not loops.skeleton.stacked_pins:
        return []
    left = np.linalg.svd(loops.jacobian(np.zeros(loops.unknowns)))[0]
    stresses = left[:, loops.unknowns - ways - (not len(loops.driving)) :].T
    bends = (loops.jacobian(_DIFFERENCE * motions) - loops.jacobian(-_DIFFERENCE * motions)) / (2 * _DIFFERENCE)
    quadrics = np.einsum("se,aeu,bu->sab", stresses, bends, motions, optimize=True)
    if not len(quadrics):
        return []

    weights = _unit(np.random.default_rng(0).normal(size=(_STARTS_A_WAY * ways, ways)))
    for _ in range(15):  # damped Gauss-Newton steps on the unit sphere
        slopes = np.einsum("sab,nb->nsa", quadrics, weights, optimize=True)
        residuals = slopes @ weights[..., None] / 2
        slopes -= 2 * residuals * weights[:, None]
        damping = 1e-12 + (residuals**2).sum(1, keepdims=True)
        transposed = slopes.transpose(0, 2, 1)
        steps = np.linalg.solve(transposed @ slopes + damping * np.eye(ways), transposed @ residuals)
        weights = _unit(weights - steps[..., 0])
    solved = weights[abs(residuals).max((1, 2)) < _ON_THE_QUADRICS * abs(quadrics).max()]
    _, firsts = np.unique(np.round(solved * np.sign(solved[:, :1]), 2), axis=0, return_index=True)
    directions = solved[firsts] @ motions
    return [directions[i] for i in by_awkwardness(loops, list(_DIFFERENCE * directions))[:_LIKELIEST]]

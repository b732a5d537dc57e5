"""The IO equations of a function task: their residual, the *design error*, and Freudenstein's form.

The design error needs no closure, but sees no branches and has other minima than the true error.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import Powers
from linkstudio.model.geometry import Floats, Reals
from linkstudio.synthesis.function.closing import reversed_pair
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.function.task import JointValues, Target

FREUDENSTEIN = "k1 + k2 cos(phi) - k3 cos(psi) = cos(psi - phi)"
_GAUSS_NODES = 24  # of the integral: exact for a polynomial of degree 47


class Stations(NamedTuple):
    """Where one function's design error is taken, and with what weights."""

    wanted: JointValues
    weights: Floats | float = 1.0


@functools.cache
def _gauss_rule() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(_GAUSS_NODES)


def integral_stations(target: Target) -> Stations:
    nodes, weights = _gauss_rule()
    half = (target.high - target.low) / 2
    if target.algebraic:  # otherwise x has no meaning for the linkage, and its range must not weigh
        weights = weights * abs(half)
    return Stations(target.values(target.low + half * (nodes + 1)), weights)


def is_polynomial(problem: Problem) -> bool:
    """Whether the task is stated as Copeland and Hayes state theirs, so that their design error applies."""
    algebraic = all(target.algebraic for target in problem.targets)
    return algebraic and not problem.offset_joints and problem.kind.kind != "spherical"


class DesignErrors:
    """The IO equations' residuals at each function's stations, for any stack of vectors.

    As a `polynomial` in v = tan(θ/2), with a4 = 1, each is the design error of Copeland and Hayes (2023), who leave its
    scale open. Otherwise it is in the sines and cosines of the half angles, and divided by the size of its
    coefficients, which keeps it finite at 180° and away from zero lengths.
    """

    def __init__(self, problem: Problem, stations: list[Stations], polynomial: bool) -> None:
        self._problem = problem
        self._stations = stations
        self._polynomial = polynomial
        self._fixed_monomials: dict[Target, Floats] = {}  # without offsets, they are the same for every vector

    def __call__(self, rows: Floats) -> Floats:
        problem = self._problem
        chain = problem.chain(rows)
        residuals = []
        for target, (wanted, weights) in zip(problem.targets, self._stations, strict=True):
            terms = _terms(chain, target.pair)
            coefficients = np.empty((*rows.shape[:-1], len(terms)))
            for place, coefficient in enumerate(terms.values()):
                coefficients[..., place, None] = coefficient
            if problem.offset_joints:
                monomials = self._monomials(target, list(terms), problem.with_offsets(rows, target.pair, wanted))
                residual = sum(c * monomial for c, monomial in zip(terms.values(), monomials, strict=True))
            else:
                if target not in self._fixed_monomials:
                    self._fixed_monomials[target] = np.array(self._monomials(target, list(terms), wanted))
                residual = coefficients @ self._fixed_monomials[target]
            if not self._polynomial:
                input_unit, output_unit = (problem.unit(joint) for joint in target.joints)
                units = np.array([input_unit**m * output_unit**n for m, n in terms])
                residual = residual / np.sqrt(coefficients**2 @ units**2)[..., None]
            residuals.append(residual * np.sqrt(weights * target.function.weight))
        return np.concatenate(residuals, -1)

    def _monomials(self, target: Target, powers: list[Powers], values: JointValues) -> list[Floats]:
        of_input = _powers(values.inputs, max(m for m, _ in powers), target.input_turns, self._polynomial)
        of_output = _powers(values.outputs, max(n for _, n in powers), target.output_turns, self._polynomial)
        return [of_input[m] * of_output[n] for m, n in powers]


def integrated_design_errors(problem: Problem, row: Floats) -> list[float]:
    """For each function, the weighted integral of its squared residual. The continuous method minimises their sum."""
    stations = [integral_stations(target) for target in problem.targets]
    residuals = DesignErrors(problem, stations, is_polynomial(problem))(row)
    return (residuals.reshape(len(stations), -1) ** 2).sum(1).tolist()


def _terms(chain: Chain[Reals], pair: str) -> dict[Powers, Reals]:
    if chain.kind == "4R" and pair == "v1-v4":  # multiplied out, since the wizard solves it at every keystroke
        a1, a2, a3, a4 = chain.parameters
        near, far, coupler = a1 - a4, a1 + a4, a2**2
        return {
            (2, 2): (near + a3) ** 2 - coupler,
            (2, 0): (near - a3) ** 2 - coupler,
            (0, 2): (far - a3) ** 2 - coupler,
            (1, 1): -8 * a1 * a3,
            (0, 0): (far + a3) ** 2 - coupler,
        }
    if pair in chain.pairs():
        return chain.equation(pair)
    return {(m, n): coefficient for (n, m), coefficient in chain.equation(reversed_pair(pair)).items()}


def _powers(values: Floats, degree: int, turns: bool, polynomial: bool) -> list[Floats]:
    """The powers 0 … `degree` (1 or 2) of a variable; unless `polynomial`, an angle's times cos(θ/2)^degree."""
    if not turns:
        return [values**n for n in range(degree + 1)]
    sine = np.sin(values / 2)
    cosine = np.cos(values / 2)
    if polynomial:
        tangent = sine / cosine
        return [tangent**n for n in range(degree + 1)]
    return [cosine**2, sine * cosine, sine**2] if degree == 2 else [cosine, sine]


def freudenstein(chain: Chain) -> dict[str, Any]:
    """A 4R's equation after Freudenstein (1955). ψ and φ are the angles of OA and GB, anticlockwise from OG."""
    crank, coupler, rocker, ground = chain.lengths
    constant = (crank**2 - coupler**2 + rocker**2 + ground**2) / (2 * crank * rocker)
    return {"equation": FREUDENSTEIN, "k": [constant, ground / crank, ground / rocker]}

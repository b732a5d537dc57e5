"""The planar 4R through three precision points (Freudenstein 1955)."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.errors import TaskError
from linkstudio.fourbar.chains import Planar4R
from linkstudio.model.design import Design, Drive
from linkstudio.model.geometry import Floats, wrap
from linkstudio.synthesis.formula import Formula


class ThreePoint(NamedTuple):
    design: Design
    x: Floats
    error: Floats  # degrees
    nodes: Floats


def three_points(expression: str, low: float, high: float) -> ThreePoint:
    """v4 = f(v1) exactly at three Chebyshev points, on one branch over the whole range."""
    formula = Formula(expression)
    formula.check(low, high)
    nodes = (low + high) / 2 - (high - low) / 2 * np.cos(np.array([1, 3, 5]) * math.pi / 6)
    first, last = 2 * np.arctan(nodes), 2 * np.arctan(formula(nodes))
    k1, k2, k3 = np.linalg.lstsq(np.array([first**0, np.cos(first), np.cos(last)]).T, -np.cos(first + last))[0]
    x = np.linspace(low, high, 401)
    with np.errstate(all="ignore"):
        a1, a3 = 1 / k3, 1 / k2
        chain = Planar4R((a1, np.sqrt(a1**2 + a3**2 + 1 - 2 * k1 * a1 * a3), a3, 1.0))
        for mode in (1, -1):
            values, cosine = chain.close(2 * np.arctan(x), mode)
            if abs(cosine).max() <= 1 and abs(wrap(chain.close(first, mode).values[3] - last)).max() < 1e-6:
                a, b = 100 * a1 * np.exp(1j * values[0][0]), -100 - 100 * a3 * np.exp(-1j * values[3][0])
                points = {"O": (0, 0), "A": (-a.real, -a.imag), "B": (-b.real, -b.imag), "G": (100, 0)}
                links = {"ground": ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B"), "rocker": ("G", "B")}
                error = np.degrees(wrap(values[3] - 2 * np.arctan(formula(x))))
                return ThreePoint(Design(points, links, drives=(Drive("crank"),)), x, error, nodes)
    raise TaskError("No four-bar passes the three points on one branch. Try a shorter range.")

"""Closure, equations and classes against the DH matrix product and against classes found by sweeping each joint."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import CHAINS, Planar4R
from linkstudio.analysis.fourbar.curves import configurations, cut_at_wraps

SWEPT = json.loads(Path(__file__).with_name("swept_classes.json").read_text())
QUARTER = math.pi / 2


def dh_product(kind, p, q):
    rows = {
        "4R": lambda: [(q[i], 0, p[i], 0) for i in range(4)],
        "spherical": lambda: [(q[i], 0, 0, p[i]) for i in range(4)],
        "RRRP": lambda: [(q[0], 0, p[0], 0), (q[1], 0, p[1], 0), (q[2], 0, 0, -QUARTER), (0, -q[3], p[2], QUARTER)],
        "PRRP": lambda: [
            (-QUARTER, q[0], 0, -QUARTER),
            (q[1], 0, p[0], 0),
            (q[2], 0, 0, QUARTER),
            (QUARTER, q[3], 0, p[1]),
        ],
    }[kind]()
    product = np.eye(4)
    for theta, d, a, tau in rows:
        c, s, ct, st = np.cos(theta), np.sin(theta), np.cos(tau), np.sin(tau)
        product = product @ [[c, -s * ct, s * st, a * c], [s, c * ct, -c * st, a * s], [0, st, ct, d], [0, 0, 0, 1]]
    return product


@pytest.mark.parametrize("kind", CHAINS)
@pytest.mark.parametrize("joint", range(4))
def test_closures_close_and_satisfy_all_six_equations(kind, joint):
    random, closed = np.random.default_rng(joint), 0
    for _ in range(60):
        chain = CHAINS[kind](tuple(random.uniform(-3, 3, len(CHAINS[kind].names))))
        values, cosine = chain.close(random.uniform(-3, 3), random.choice([1, -1]), joint)
        if abs(cosine) < 1:
            closed += 1
            assert dh_product(kind, chain.parameters, values) == pytest.approx(np.eye(4), abs=1e-9)
            v = [np.tan(value / 2) if chain.turns(i) else value for i, value in enumerate(values)]
            for pair in chain.pairs():
                i, j = chain.joints_of(pair)
                terms = [c * v[i] ** m * v[j] ** n for (m, n), c in chain.equation(pair).items()]
                assert abs(sum(terms)) < 1e-9 * sum(map(abs, terms))
    assert closed > 10


@pytest.mark.parametrize(("kind", "parameters", "expected", "row"), SWEPT)
def test_classes_and_ranges(kind, parameters, expected, row):
    chain = CHAINS[kind](tuple(np.radians(parameters) if kind == "spherical" else map(float, parameters)))
    assert list(mobility.classes(chain).values()) == expected
    assert not row or mobility.table_row(chain).number == row
    for joint in range(4):
        for low, high in mobility.ranges(chain, joint):
            assert abs(chain.close(np.linspace(low, high, 50)[1:-1], 1, joint).cosine).max() <= 1 + 1e-12
            if high - low < math.tau - 1e-9 or not chain.turns(joint):
                assert abs(chain.close(np.array([low - 1e-5, high + 1e-5]), 1, joint).cosine).min() > 1


@pytest.mark.parametrize("row", mobility.TABLE, ids=lambda row: str(row.number))
def test_each_row_has_an_example_whose_curves_have_no_false_line(row):
    chain = Planar4R(row.example)
    assert mobility.table_row(chain) == row
    assert mobility.classes(chain)[3] == row.output
    for mode in (1, -1):
        values = cut_at_wraps(configurations(chain, mode), [True] * 4)
        assert np.nanmax(abs(np.diff(values))) < 0.65
        assert np.nanmax(abs(values)) <= math.pi + 1e-6

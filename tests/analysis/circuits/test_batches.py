"""Work that is done in batches, against the same done one by one."""

import itertools
import threading

import numpy as np
import pytest

from linkstudio import trace
from linkstudio.analysis.circuits.nearness import nearest, pairs_within
from linkstudio.analysis.circuits.stacks import maximal_minors, product
from linkstudio.analysis.circuits.survey import Site, surveys_together
from linkstudio.analysis.circuits.tracing import Tracer
from linkstudio.progress import quiet
from tests import linkages


@pytest.mark.parametrize(("rows", "columns"), [(2, 1), (2, 2), (4, 3), (6, 4), (8, 5)])
def test_the_maximal_minors_are_determinants(rows, columns):
    matrix = np.random.default_rng(rows).normal(size=(rows, columns, 2)) @ [1, 1j]
    wanted = [np.linalg.det(matrix[list(chosen)]) for chosen in itertools.combinations(range(rows), columns)]
    assert maximal_minors(matrix.T) == pytest.approx(wanted)


@pytest.mark.parametrize("shape", [(0, 30), (7, 30), (100, 30), (3, 41, 30)])
def test_a_product_in_blocks_is_the_product(shape):
    rng = np.random.default_rng(0)
    rows, matrix = rng.normal(size=shape), rng.normal(size=(30, 40)) * 1j
    np.testing.assert_allclose(product(rows, matrix), rows @ matrix, atol=1e-12)


def test_near_points_are_those_at_short_distances():
    points = np.random.default_rng(0).uniform(size=(300, 3))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    radii = np.linspace(0.05, 0.2, 300)
    assert np.array_equal(pairs_within(points, radii, points), np.nonzero(distances < radii[:, None]))
    for found, row in zip(nearest(points, 4, 0.1), distances, strict=True):
        assert set(found) == {other for other in row.argsort()[:4] if row[other] < 0.1}


def test_values_that_are_surveyed_together_do_not_mix():
    system = Tracer(linkages.slider_crank(rod=6, offset=-1), "O,A", 0, 10).system
    cranks = [3, 3, 4.9999, 5.0001, 6.9999, 7.0001]
    sites = [Site(system.change_to(crank), np.empty((0, len(system.periodic)))) for crank in cranks]
    surveys = surveys_together(system, sites, quiet)
    dead_points = [[len(circuit.dead) for circuit in survey.circuits] for survey in surveys]
    assert dead_points == [[0, 0], [0, 0], [0, 0], [2], [2], [2, 2]]
    assert all(survey.complete for survey in surveys)


def test_an_eight_bars_trace_shows_its_curves_first_and_leaves_no_thread_when_cancelled():
    shown = []

    def progress(fraction, partial=None):
        if shown:
            raise InterruptedError
        if partial:
            shown.append(partial)

    before = set(threading.enumerate())
    with pytest.raises(InterruptedError):
        trace(linkages.butterfly(), "D,H", 1, 1.5, progress)
    assert shown[0].curves
    assert not shown[0].complete
    assert set(threading.enumerate()) <= before

"""The batched model of six- and eight-bars, against the general engine and against differences."""

import math
from collections import Counter

import numpy as np
import pytest

from linkstudio.analysis.study import PlanarStudy
from linkstudio.synthesis.larger.batch import TRACED, Rows
from linkstudio.synthesis.larger.drawing import drawn
from linkstudio.synthesis.larger.layouts import Family, layout_name, layouts
from linkstudio.synthesis.larger.moving import move
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Box, Frame
from linkstudio.synthesis.larger.sampling import sampled

LIMITS = Limits(full_turn=True, transmission=20, ratio=10)
FAMILIES = [Family(output, slider) for output in (False, True) for slider in (False, True)]
SHARES = np.linspace(0, 1, 13)


@pytest.fixture(autouse=True)
def no_warnings():
    with np.errstate(all="ignore"):
        yield


def some(dyads, family, count=6):
    batch = sampled(np.random.default_rng(dyads), np.full(200, math.tau), dyads, family, LIMITS)
    return batch[:count].in_precision(np.float64)


def assert_slopes(measure, batch, tolerance=1e-4):
    slopes = measure(batch).slopes
    for unknown, step in enumerate(1e-6 * np.eye(batch.unknowns.shape[1])):
        ahead, behind = (measure(batch.with_unknowns(batch.unknowns + each)).values for each in (step, -step))
        assert slopes[:, unknown] == pytest.approx((ahead - behind) / 2e-6, rel=tolerance, abs=tolerance)


def test_the_six_bars_that_trace_a_point():
    names = Counter(layout_name(layout) for layout in layouts(2, Family()))
    assert names == {"Watt I": 4, "Watt II": 1, "Stephenson I": 2, "Stephenson III": 1}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("dyads", [2, 3])
def test_a_batch_moves_as_its_designs_do(dyads, family):
    batch = some(dyads, family, 3)
    places = move(batch, SHARES).places
    name, point = ("F" if dyads == 2 else "K", -2) if family.has_output else ("C", TRACED)
    for row in range(len(batch)):
        mechanism = PlanarStudy(drawn(batch[[row]], Frame(), family)).mechanism
        by_engine = [mechanism.pose(math.tau * share).point(name) for share in SHARES]
        assert places[point, row] == pytest.approx(by_engine, abs=1e-6)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("dyads", [2, 3])
def test_slopes_by_virtual_work_are_those_by_differences(dyads, family):
    def height(batch):
        moved = move(batch, SHARES)
        return Rows(moved.traced.imag, moved.slopes({TRACED: np.array(1j)}).by_unknowns)

    assert_slopes(height, some(dyads, family))
    assert_slopes(lambda batch: move(batch, SHARES).output(), some(dyads, family))


@pytest.mark.parametrize("has_slider", [False, True])
def test_the_slopes_of_the_penalties(has_slider):
    box = (Box(1 + 1j, 2 + 2j),)
    limits = Limits(False, 70, 2, (1.5, 2), 3, box, box, box)
    batch = some(3, Family(has_slider=has_slider))
    assert_slopes(lambda each: limits.penalties(limits.swept(each, 4000), 1), batch, 0.02)

"""Seeded random linkages: lengths hold, motion is continuous, and rates agree with finite differences."""

import numpy as np
import pytest

from linkstudio import simulate
from linkstudio.kinematics.mechanism import Mechanism
from tests.linkages import BUTTERFLY, TRIAD, build, moved, path, random_linkage, scattered, worst_stretch

CASES = {
    **{f"groups-{seed}": (random_linkage, seed) for seed in range(40)},
    **{f"triad-{seed}": (scattered, TRIAD, seed) for seed in range(8)},
    **{f"butterfly-{seed}": (scattered, BUTTERFLY, seed) for seed in range(8)},
}


@pytest.fixture(params=CASES.values(), ids=CASES)
def design(request):
    return request.param[0](*request.param[1:])


def inner_inputs(design):
    low, high = Mechanism(design).input_range or (-360, 360)
    return low + (high - low) * np.array([0.13, 0.31, 0.57, 0.83]), 1e-5 * (high - low)


def test_lengths_hold_from_the_drawn_pose_on(design):
    motion = simulate(design, 500)
    assert not motion.findings
    assert worst_stretch(motion) < 1e-9
    assert all(abs(path(motion, name)[0] - z) < 1e-9 for name, z in design.at.items())


def test_motion_is_continuous_all_the_way_round(design):
    """A jump stays as large however closely one looks; a fast stretch does not."""
    mechanism = Mechanism(design)
    travel = mechanism.circuit.travel_at(np.linspace(0, 1, 400))
    assert mechanism.circuit.moves
    for _ in range(7):
        turns = np.array(mechanism.turns(travel, list(design.links)))
        steps = abs(np.diff(turns)).max(0)
        travel = np.linspace(*travel[steps.argmax() :][:2], 20)
    assert steps.max() < 1e-3


def test_rates_agree_with_finite_differences(design):
    inputs, step = inner_inputs(design)
    before, now, after = (simulate(design, at=inputs + shift) for shift in (-step, 0, step))
    seconds = 2 * step / design.drives[0].rate
    for names, quantities in (
        (design.points, ("position", "velocity", "acceleration")),
        (design.links, ("angle", "angular_velocity", "angular_acceleration")),
    ):
        for value, rate in (quantities[:2], quantities[1:]):
            slopes = np.array([(getattr(after, value)(n) - getattr(before, value)(n)) / seconds for n in names])
            rates = np.array([getattr(now, rate)(n) for n in names])
            assert abs(slopes - rates).max() < 1e-4 * (abs(rates).max() + 1)


def test_units_place_and_order_do_not_matter(design):
    factor, shift = 3e-4 - 4e-4j, 40 - 25j
    other = moved(design, factor, shift)
    links = {name: held[::-1] for name, held in reversed(other.links.items())}
    other = build(dict(reversed(other.at.items())), links, dict(reversed(other.slides.items())), other.drives)
    inputs, _ = inner_inputs(design)
    first, second = simulate(design, at=inputs), simulate(other, at=inputs)
    for name in design.points:
        assert (path(second, name) - shift) / factor == pytest.approx(path(first, name), abs=1e-5, rel=1e-5)

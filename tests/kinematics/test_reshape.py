import cmath
import itertools

import numpy as np
import pytest

import linkstudio
from linkstudio import DesignError, set_length
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pushing import push_along, push_freely
from linkstudio.kinematics.reshape import set_angle
from tests.linkages import build, four_bar, meet, polar, slider_crank, stephenson


def lengths(design):
    return {pair: design.distance(*pair) for held in design.links.values() for pair in itertools.combinations(held, 2)}


@pytest.mark.parametrize("design", [four_bar(), four_bar(side=-1), slider_crank(), linkstudio.example("jansen")])
def test_a_typed_length_keeps_every_other(design):
    for pair, old in lengths(design).items():
        assert lengths(set_length(design, *pair, 1.02 * old)) == pytest.approx({**lengths(design), pair: 1.02 * old})


@pytest.mark.parametrize("side", [1, -1])
def test_it_keeps_the_input_and_the_assembly(side):
    result = set_length(four_bar(side=side), "G", "B", 9)
    assert result.at["A"] == pytest.approx(polar(2, 40))
    assert result.at["B"] == pytest.approx(meet(polar(2, 40), 7, 6, 9, side))


def test_the_input_gives_way_when_it_must():
    result = set_length(four_bar(), "G", "B", 12.5)
    assert (result.distance("G", "B"), result.distance("A", "B")) == pytest.approx((12.5, 6))
    assert ((result.at["B"] - result.at["A"]) / (7 - result.at["A"])).imag > 0


def test_a_slider_stays_on_its_line_and_a_triad_assembles():
    assert set_length(slider_crank(), "A", "B", 9).points["B"][1] == pytest.approx(-1)
    assert lengths(set_length(stephenson(), "C", "E", 2.5)) == pytest.approx({**lengths(stephenson()), ("C", "E"): 2.5})


@pytest.mark.parametrize(
    ("pair", "length", "reason"),
    [("GB", 16, "would not reach"), ("AC", 30, "triangle"), ("OA", 0, "greater than zero"), ("OB", 3, "one link")],
)
def test_an_impossible_length_says_why(pair, length, reason):
    with pytest.raises(DesignError, match=reason):
        set_length(four_bar(), *pair, length)


def test_a_typed_angle_moves_the_mechanism():
    result = set_angle(four_bar(), "crank", 200)
    assert result.at["B"] == pytest.approx(meet(polar(2, 200), 7, 6, 5))
    with pytest.raises(DesignError, match="does not reach"):
        set_angle(four_bar(), "rocker", 10)


def test_a_push_reaches_the_target_on_the_same_circuit():
    mechanism, travel = Mechanism(four_bar()), 0.0
    for angle in np.random.default_rng(1).uniform(0, 360, 10):
        travel = push_along(mechanism, travel, "crank", polar(2, 40), polar(50, angle))
        assert mechanism.pose(travel).points["B"] == pytest.approx(meet(polar(2, angle), 7, 6, 5), abs=1e-3)


def test_a_fast_push_never_flips_an_elbow():
    design = build({"O": 0, "A": 2 + 2j, "B": 3 + 1j}, {"ground": "O", "crank": "OA", "forearm": "AB"})
    for target in (40 + 9j, -2 + 1j, -90j, 1 - 3j):
        design, grip = push_freely(design, "forearm", design.at["B"], target)
        assert cmath.phase((design.at["B"] - design.at["A"]) / design.at["A"]) <= 1e-9
        assert design.distance("A", "B") == pytest.approx(2**0.5)
    assert grip == pytest.approx(1 - 3j, abs=1e-6)

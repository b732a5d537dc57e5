"""Springs and counterweights against known answers."""

from dataclasses import replace

import numpy as np
import pytest

from linkstudio import DesignError, Drive, Mass, balance, counterweights, forces, rests
from linkstudio.synthesis.balancing.counterweights import peak, shaking_force
from tests.analysis.forces.test_forces import GRAVITY, loaded
from tests.analysis.forces.test_release import lid
from tests.linkages import build, four_bar, moved, slider_crank

LINKS = ("ground", "crank")
UNDER_THE_LID = ((0, -300, 300, -20), (50, -30, 450, 0))


def test_a_zero_free_length_spring_balances_a_pendulum_exactly():
    best = balance(lid(), LINKS, ((-80, 50, 60, 200), (100, 0, 300, 0)), "zero-length").choices[0]
    fixed, moving = best.anchors
    assert best.peak < 1e-5
    assert fixed.real == pytest.approx(0, abs=1e-3)
    assert best.spring.stiffness * fixed.imag * moving.real / 1e6 == pytest.approx(
        2 * 9.81 * 0.5, rel=1e-5
    )  # k a b = m g r


def test_a_balanced_pendulum_rests_anywhere():
    (only,) = balance(lid(), LINKS, ((0, 100, 0, 100), (500, 0, 500, 0)), "zero-length").choices
    assert only.spring.between[1] == "P"
    assert rests(only.design).notes == ("It is in balance in every pose.",)


def test_the_struts_for_a_lid_differ_and_can_be_bought():
    found = balance(lid((0, 80)), LINKS, UNDER_THE_LID)
    assert found.peak == pytest.approx(9.81)
    assert len(found.choices) > 1
    assert found.choices[0].peak < 0.25 * found.peak
    turns = np.exp(1j * np.radians(found.input))
    for choice in found.choices:
        fixed, moving = choice.anchors
        lengths = abs(moving * turns - fixed)
        closed = choice.spring.free_length - choice.stroke
        assert closed < lengths.min() < lengths.max() < choice.spring.free_length
        assert choice.stroke + 49.99 < closed < 2 * choice.stroke + 100.01
        push = choice.spring.force * (1 + 0.3 * (choice.spring.free_length - lengths) / choice.stroke)
        lift = push * ((moving * turns).conj() * (moving * turns - fixed)).imag / lengths / 1000
        assert choice.effort == pytest.approx(9.81 * turns.real - lift, abs=1e-6)


def test_of_struts_that_balance_about_as_well_the_kindest_to_the_hinge_is_first():
    found = balance(lid((0, 80)), LINKS, ((-300, -300, 300, 300), (-20, -20, 520, 20)))
    assert found.worst_pin == ("O", pytest.approx(2 * 9.81))
    turns = np.exp(1j * np.radians(found.input))
    for choice in found.choices:
        fixed, moving = choice.anchors
        span = moving * turns - fixed
        push = choice.spring.force + choice.spring.stiffness * (choice.spring.free_length - abs(span)) / 1000
        assert choice.worst_pin.load == pytest.approx(abs(push * span / abs(span) - 2j * 9.81).max())
    first = found.choices[0]
    closest = min(found.choices, key=lambda choice: choice.peak)
    assert first.peak < closest.peak + 0.05 * found.peak
    assert first.worst_pin.load < 0.6 * closest.worst_pin.load
    assert len({choice.specification for choice in found.choices}) == len(found.choices)


def test_a_rest_is_given_as_the_drive_reads():
    design = build({"O": 0, "P": 300 + 300j}, {"ground": "O", "crank": "OP"}, drives=(Drive("crank"),))
    design = replace(design, gravity=GRAVITY, masses={"crank": Mass(1, (300, 300))})
    assert rests(design).poses[-1].summary == "Unstable rest at crank angle 90°"


@pytest.mark.parametrize(("kind", "side"), [("extension", 1), ("compression", -1)])
def test_a_coil_only_pulls_or_only_pushes(kind, side):
    found = balance(lid((0, 60)), LINKS, ((-100, 100 * side, 100, 400 * side), (50, 0, 300, 0)), kind, most_force=300)
    best = found.choices[0]
    assert best.peak < 0.5 * found.peak
    assert best.greatest_force <= 300
    assert min(side * (length - best.spring.free_length) for length in (best.shortest, best.longest)) > -1e-3


def test_one_drive_of_a_lamp_is_balanced_with_the_other_held():
    drives = (Drive("crank", limits=(-20, 70)), Drive("head", "crank"))
    design = build({"O": 0, "A": 300, "B": 600}, {"ground": "O", "crank": "OA", "head": "AB"})
    design = replace(design, drives=drives, gravity=GRAVITY, masses={"head": Mass(1, (600, 0))})
    found = balance(design, LINKS, ((-20, 40, 20, 90), (100, 0, 300, 0)), "zero-length")
    assert found.peak == pytest.approx(9.81 * 0.6, rel=1e-3)
    assert found.choices[0].peak < 1e-4


def test_what_cannot_be_helped_is_said():
    assert "lessens" in balance(lid((0, 30)), LINKS, ((0, 300, 10, 400), (150, 0, 300, 0))).notes[0]
    assert "fits" in balance(lid((0, 80)), LINKS, ((0, -20, 10, -10), (10, 0, 20, 0))).notes[0]
    with pytest.raises(DesignError, match="no effort"):
        balance(replace(lid(), gravity=None), LINKS, UNDER_THE_LID)
    with pytest.raises(DesignError, match="two different links"):
        balance(lid(), ("crank", "crank"), UNDER_THE_LID)
    with pytest.raises(DesignError, match="dead points"):
        counterweights(loaded(four_bar(60, 50, 55, 90)))


def test_a_rocking_drive_is_balanced_clear_of_its_dead_points():
    design = replace(loaded(moved(four_bar(60, 50, 55, 90), 0.01)), loads={})
    found = balance(design, LINKS, ((-1, -1, 1, 1), (0, 0, 0.5, 0.5)), "extension")
    assert "dead point" in found.notes[0]
    assert found.choices[0].peak < found.peak


@pytest.mark.parametrize("seed", range(3))
def test_two_counterweights_cancel_a_four_bars_shaking_force(seed):
    """Berkof and Lowen (1969): with its share of the coupler, each pivoted link is centred on its pivot."""
    design = loaded(four_bar(), seed)
    found = counterweights(design, radius=1.5)
    assert peak(shaking_force(forces(found.design, 50))) < 1e-9 * peak(shaking_force(found.before))
    coupler = design.masses["coupler"]
    share = (complex(*coupler.centre) - design.at["A"]) / (design.at["B"] - design.at["A"])
    for weight, pin, part in zip(found.weights, "AB", (1 - share, share), strict=True):
        own, pivot = design.masses[weight.link], design.at[weight.pivot]
        moment = own.mass * (complex(*own.centre) - pivot) + coupler.mass * part * (design.at[pin] - pivot)
        assert weight.mass * (weight.place - pivot) == pytest.approx(-moment)
        assert abs(weight.place - pivot) == pytest.approx(1.5)


def test_a_crank_takes_half_of_a_pistons_mass_and_with_the_rod_all_of_it():
    design = slider_crank(1, 20, 0)
    rod, piston = (link for link in design.links if link not in LINKS)
    design = replace(design, masses={piston: Mass(2, design.points[design.links[piston][0]])})
    found = counterweights(design)
    assert found.weights[0].mass == pytest.approx(1, rel=1e-3)
    assert "cannot cancel" in found.notes[0]
    both = counterweights(design, ["crank", rod], 5)
    assert peak(shaking_force(both.after)) < 1e-6 * peak(shaking_force(both.before))

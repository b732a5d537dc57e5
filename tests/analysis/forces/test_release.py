"""A release against closed forms, and its energy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ellipk

from linkstudio import DesignError, Mass, Slide, Spring, release
from tests.analysis.forces.test_forces import GRAVITY, loaded, three_cranks
from tests.geared import DESIGNS
from tests.linkages import build, four_bar, moved, path, random_linkage


def test_a_level_pendulum_is_back_after_its_period():
    design = build({"O": 0, "P": 500}, {"ground": "O", "crank": "OP"})
    period = 4 * np.sqrt(0.5 / 9.81) * ellipk(0.5)
    found = release(replace(design, gravity=GRAVITY, masses={"crank": Mass(2, (500, 0))}), period * np.arange(5) / 4)
    assert path(found, "P") == pytest.approx([500, -500j, -500, -500j, 500], abs=1e-4)
    assert found.kinetic_energy == pytest.approx([0, 9.81, 0, 9.81, 0], abs=1e-6)


def test_a_damped_block_dies_away_as_the_textbook_has_it():
    design = build({"S": -100, "B": 0}, {"ground": "S", "block": "B"}, {"way": Slide("B", "block")}, drives=())
    spring = Spring(("S", "B"), stiffness=200, damping=4, free_length=90)
    time = np.linspace(0, 2, 9)
    found = release(replace(design, masses={"block": Mass(2, (0, 0))}, springs={"spring": spring}), time)
    beat = np.sqrt(99)
    assert path(found, "B") == pytest.approx(
        10 * np.exp(-time) * (np.cos(beat * time) + np.sin(beat * time) / beat) - 10
    )


def double_pendulum():
    return build({"O": 0, "A": 1, "B": 2 + 0.3j}, {"ground": "O", "crank": "OA", "lower": "AB"})


@pytest.mark.parametrize(
    "design",
    [
        *map(random_linkage, range(3)),
        four_bar(60, 50, 55, 90),
        four_bar(30, 90, 30, 90),
        double_pendulum(),
        three_cranks(),
        DESIGNS["differential"],
    ],
)
def test_a_release_keeps_its_energy_and_its_lengths(design):
    design = replace(loaded(moved(design, 1 / design.size)), loads={})
    found = release(design, np.linspace(0, 1, 21))
    assert found.kinetic_energy.max() > 0.01
    assert found.kinetic_energy == pytest.approx(-found.potential_energy, abs=1e-5 * found.kinetic_energy.max())
    for held in design.links.values():
        assert abs(path(found, held[0]) - path(found, held[-1])) == pytest.approx(design.distance(held[0], held[-1]))


def test_a_release_ends_where_a_pin_strikes_the_end_of_its_slot():
    slot = Slide("B", "bead", turns=True, through=[(0, 0), (0, -1000)])
    design = build({"B": 0}, {"ground": "", "bead": "B"}, {"track": slot}, drives=())
    found = release(replace(design, gravity=GRAVITY, masses={"bead": Mass(1, (0, 0), 1)}), [0.4, 0.5])
    assert found.position("B")[0] == pytest.approx([0, -9810 * 0.08])
    assert np.isnan(found.position("B")[1]).all()
    assert f"At {np.sqrt(2 / 9.81):.4g} s a pin strikes the end of track" in found.notes[0]


def test_links_that_can_move_with_no_inertia_are_named():
    with pytest.raises(DesignError, match=r"^lower can move with no inertia"):
        release(replace(double_pendulum(), masses={"crank": Mass(1, (1, 0))}), [1])

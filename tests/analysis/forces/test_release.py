"""A release against closed forms, and its energy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ellipk

from linkstudio import DesignError, Mass, Slide, Spring, release, rests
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
    ],
)
def test_a_release_keeps_its_energy_and_its_lengths(design):
    design = replace(loaded(moved(design, 1 / design.size)), loads={})
    found = release(design, np.linspace(0, 1, 21))
    assert found.kinetic_energy.max() > 0.01
    assert found.kinetic_energy == pytest.approx(-found.potential_energy, abs=1e-5 * found.kinetic_energy.max())
    for held in design.links.values():
        assert abs(path(found, held[0]) - path(found, held[-1])) == pytest.approx(design.distance(held[0], held[-1]))


@pytest.mark.parametrize("name", ["differential", "five-bar", "rack", "roller cam"])
def test_gears_and_cams_keep_their_energy(name):
    found = release(replace(loaded(DESIGNS[name]), loads={}), np.linspace(0, 5, 11))
    assert found.kinetic_energy.max() > 0.01
    assert found.kinetic_energy == pytest.approx(-found.potential_energy, abs=1e-5 * found.kinetic_energy.max())


def test_a_release_ends_where_a_pin_strikes_the_end_of_its_slot():
    slot = Slide("B", "bead", turns=True, through=[(0, 0), (0, -1000)])
    design = build({"B": 0}, {"ground": "", "bead": "B"}, {"track": slot}, drives=())
    found = release(replace(design, gravity=GRAVITY, masses={"bead": Mass(1, (0, 0), 1)}), [0.4, 0.5])
    assert found.position("B")[0] == pytest.approx([0, -9810 * 0.08])
    assert np.isnan(found.position("B")[1]).all()
    assert f"At {np.sqrt(2 / 9.81):.4g} s a pin strikes the end of track" in found.notes[0]


def test_links_that_can_move_with_no_inertia_are_named():
    with pytest.raises(DesignError, match="The link lower has no mass"):
        release(replace(double_pendulum(), masses={"crank": Mass(1, (1, 0))}), [1])


def test_a_mass_at_the_pivot_is_said_to_lack_a_moment_of_inertia():
    with pytest.raises(DesignError, match="crank turns about its centre of mass, and has no moment of inertia"):
        release(replace(lid(), masses={"crank": Mass(2, (0, 0))}), [1])


def lid(limits=None, at=500):
    design = build({"O": 0, "P": at}, {"ground": "O", "crank": "OP"})
    drives = (replace(design.drives[0], limits=limits),)
    return replace(design, drives=drives, gravity=GRAVITY, masses={"crank": Mass(2, design.points["P"])})


def test_a_massless_roller_changes_nothing():
    with_roller = replace(lid(), links={**lid().links, "roller": ("P",)})
    assert release(with_roller, [0.3]).position("P") == pytest.approx(release(lid(), [0.3]).position("P"))
    assert [rest.stability for rest in rests(with_roller).poses] == ["stable", "unstable"]


def test_a_release_that_is_cut_short_says_so():
    found = release(lid(), [1e-5, 9], most_steps=5)
    assert np.isfinite(found.kinetic_energy).tolist() == [True, False]
    assert "cut short" in found.notes[0]


def test_a_stop_is_struck_or_said_to_be_passed():
    quarter = np.sqrt(0.5 / 9.81) * ellipk(0.5)
    passing = release(lid((-90, 10)), [0.5])
    assert passing.notes[0].startswith(f"At {quarter:.4g} s it passes through the lower stop of crank")
    assert np.isfinite(passing.position("P")).all()
    striking = release(lid((-90, 10)), [0.4, 0.5], stops=True)
    assert striking.notes[0].startswith(f"At {quarter:.4g} s it strikes the lower stop of crank")
    assert np.isfinite(striking.kinetic_energy).tolist() == [True, False]
    assert "from the start" in release(lid((0, 80)), [1], stops=True).notes[0]


@pytest.mark.parametrize("at", [500, 500j, -500j, 300 + 400j])
def test_a_pendulum_rests_hanging_and_upright(at):
    found = {rest.stability: rest.pose.point("P") for rest in rests(lid(at=at)).poses}
    assert found == pytest.approx({"stable": -500j, "unstable": 500j}, abs=1e-5)


def test_a_lid_that_opens_past_upright_rests_on_either_stop():
    found = rests(lid((0, 110))).poses
    assert [rest.input for rest in found] == pytest.approx([0, 90, 110], abs=1e-6)
    assert [(rest.stability, len(rest.against)) for rest in found] == [("stable", 1), ("unstable", 0), ("stable", 1)]


def test_a_torsion_spring_unwinds_through_whole_turns():
    spring = Spring(links=("ground", "crank"), stiffness=1, free_angle=500)
    (rest,) = rests(replace(lid(), gravity=None, springs={"coil": spring})).poses
    assert (rest.input, rest.stability) == (pytest.approx(500), "stable")


@pytest.mark.parametrize("design", [four_bar(), four_bar(60, 50, 55, 90), four_bar(30, 90, 30, 90)])
def test_a_four_bar_let_go_at_a_rest_stays_there(design):
    design = replace(loaded(moved(design, 1 / design.size)), loads={})
    found = rests(design).poses
    assert sum(rest.stability == "stable" for rest in found) * 2 == len(found) > 0
    assert min(found, key=lambda rest: rest.potential_energy).stability == "stable"
    for rest in found:
        centres = {link: rest.pose.carry(link, complex(*mass.centre)) for link, mass in design.masses.items()}
        masses = {link: replace(design.masses[link], centre=(at.real, at.imag)) for link, at in centres.items()}
        assert release(replace(rest.pose.redrawn(), masses=masses), [0.1]).kinetic_energy[0] < 1e-10


@pytest.mark.parametrize(("limits", "elbow"), [(None, -1j), ((-30, 30), np.exp(-1j * np.pi / 6))])
def test_a_double_pendulum_settles_hanging(limits, elbow):
    design = double_pendulum()
    masses = {"crank": Mass(1, (1, 0)), "lower": Mass(1, (2, 0.3))}
    drives = (replace(design.drives[0], limits=limits),)
    (rest,) = rests(replace(design, drives=drives, gravity=GRAVITY, masses=masses)).poses
    assert rest.stability == "stable"
    assert rest.pose.point("B") == pytest.approx(elbow - 1j * abs(1 + 0.3j), abs=1e-5)

"""Gears, belts and racks against their closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import Design, DesignError, Drive, Gear, Rack, Slide, Step, analyze, simulate
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.kinematics.machines import Machines
from linkstudio.model.schema import from_data, to_data
from tests.linkages import four_bar, meet, path, polar

INPUTS = np.array([-400, -37, 0, 90, 180, 555.5])


def sketch(points, links, **keys):
    return Design({name: (z.real, z.imag) for name, z in points.items()}, links, **keys)


def pair(ratio, **keys):
    links = {"ground": "OG", "a": "OA", "b": "GB"}
    gears = {"pair": Gear(("a", "b"), ratio, **keys)}
    return sketch({"O": 0j, "A": 9 + 0j, "G": 40 + 0j, "B": 55 + 0j}, links, gears=gears, drives=[Drive("a")])


def turned(motion, link):
    return motion.angle(link) - simulate(motion.design, at=[0]).angle(link)


def turns_to_close(design):
    machine = Machines(design).first
    return None if machine.circuit.turning_points else round(machine.circuit.length / math.tau, 9)


@pytest.mark.parametrize(("ratio", "turns"), [(-17 / 23, 23), (-0.7391304348, 23), (3, 1), (-1, 1), (60 / 127, 127)])
def test_a_pair_closes_after_its_whole_number_of_turns(ratio, turns):
    assert turns_to_close(pair(ratio)) == turns
    assert turned(simulate(pair(ratio), at=INPUTS), "b") == pytest.approx(ratio * INPUTS)


def test_a_pair_that_never_closes_runs_as_far_as_its_stops():
    design = pair(-math.sqrt(0.5))
    assert turns_to_close(design) is None
    long = replace(design, drives=[Drive("a", limits=(0, 60 * 360))])
    assert simulate(long).input.max() == pytest.approx(60 * 360)


@pytest.mark.parametrize("ratio", [2, 3, 2.5, -3, -1])
def test_a_point_of_a_rolling_wheel_draws_a_trochoid(ratio):
    gears = {"ring": Gear(("ground", "wheel"), ratio, "arm")}
    links = {"ground": "O", "arm": "OA", "wheel": "AP"}
    design = sketch(
        {"O": 0j, "A": 30 + 0j, "P": 42 + 5j}, links, gears=gears, drives=[Drive("arm", speed=30 / math.pi)]
    )
    motion, angle, spin = simulate(design, at=INPUTS), np.radians(INPUTS), 1 - ratio
    arm, spoke = 30 * np.exp(1j * angle), (12 + 5j) * np.exp(1j * spin * angle)
    assert path(motion, "P") == pytest.approx(arm + spoke)
    assert motion.acceleration("P") @ [1, 1j] == pytest.approx(-arm - spin**2 * spoke)
    assert Machines(design).first.plan.closed_form


def planetary(planets, drives, sun=20, ring=70):
    points = {"O": 0j} | {f"P{i}": polar(45, 360 * i / planets) for i in range(planets)}
    links = {"ground": "O", "sun": "O", "ring": "O", "arm": tuple(points)}
    gears = {}
    for i in range(planets):
        links[f"planet{i}"] = (f"P{i}",)
        gears[f"sun{i}"] = Gear(("sun", f"planet{i}"), -2 * sun / (ring - sun), "arm")
        gears[f"ring{i}"] = Gear(("ring", f"planet{i}"), 2 * ring / (ring - sun), "arm")
    return sketch(points, links, gears=gears, drives=drives)


@pytest.mark.parametrize("planets", [1, 3, 4])
def test_a_differential_keeps_williss_equation(planets):
    design = planetary(planets, [Drive("sun", speed=12), Drive("ring", speed=-5)])
    assert analyze(design)["dof"] == 2
    for motion in (simulate(design, at=INPUTS), simulate(design, at=[[30, 400], [-700, 10]])):
        sun, ring, arm = (turned(motion, link) for link in ("sun", "ring", "arm"))
        assert abs(sun).max() > 300
        assert 20 * (sun - arm) == pytest.approx(-70 * (ring - arm))


def test_each_drive_of_a_differential_follows_its_own_program():
    drives = [Drive("sun", program=[Step(1, 450, "cycloidal"), Step(1)]), Drive("ring", program=[Step(1), Step(1, 90)])]
    assert turned(simulate(planetary(3, drives), times=[1, 2]), "arm") == pytest.approx([100, 170])


def test_a_differential_with_one_drive_is_loose():
    assert [each.kind for each in Machines(planetary(3, [Drive("sun")])).findings] == ["loose"]


def test_a_ring_of_three_gears_locks_and_is_named():
    points = {"O": 0j, "G": 40 + 0j, "H": 20 + 30j}
    gears = {first + second: Gear((first, second), -1) for first, second in ("ab", "bc", "ca")}
    design = sketch(points, {"ground": "OGH", "a": "O", "b": "G", "c": "H"}, gears=gears, drives=[Drive("a")])
    (finding,) = Machines(design).findings
    assert finding.kind == "locked"
    assert "The train of ab, bc and ca" in finding.message


@pytest.mark.parametrize("lengths", [(30, 80, 65, 90), (60, 50, 55, 90), (30, 90, 30, 90)])
def test_a_gear_on_a_rocker_passes_its_dead_and_change_points(lengths):
    plain = four_bar(*lengths)
    design = replace(
        plain,
        points={**plain.points, "H": (130, 0)},
        links={**plain.links, "ground": (*plain.links["ground"], "H"), "wheel": ("H",)},
        gears={"pair": Gear(("rocker", "wheel"), -2.5)},
    )
    motion, alone = simulate(design, 97), simulate(plain, at=np.linspace(-30, 30, 7))
    assert turned(motion, "wheel") == pytest.approx(-2.5 * turned(motion, "rocker"), abs=1e-5)
    assert Machines(design).first.dead_points == pytest.approx(Machines(plain).first.dead_points, abs=1e-5)
    assert path(simulate(design, at=alone.input), "B") == pytest.approx(path(alone, "B"), nan_ok=True)


def test_a_geared_five_bar_is_two_cranks_and_a_dyad():
    def joint(angle):
        return meet(polar(20, angle), 60 + polar(15, 90 - angle * 2 / 3), 70, 65, 1)

    points = {"O": 0j, "A": 20 + 0j, "G": 60 + 0j, "B": 60 + 15j, "C": joint(0)}
    links = {"ground": "OG", "a": "OA", "b": "GB", "c": "AC", "d": "BC"}
    design = sketch(points, links, gears={"pair": Gear(("a", "b"), -2 / 3, teeth=(20, 30))}, drives=[Drive("a")])
    assert path(simulate(design, at=INPUTS), "C") == pytest.approx([joint(angle) for angle in INPUTS])
    assert (turns_to_close(design), analyze(design)["dof"], analyze(design)["architecture"]) == (3, 1, None)


@pytest.mark.parametrize("drive", [Drive("pinion"), Drive(slide="rail")])
def test_a_rack_travels_as_its_pinion_rolls(drive):
    design = sketch(
        {"O": 0j, "R": 5 - 12j},
        {"ground": "O", "pinion": "O", "rack": "R"},
        slides={"rail": Slide("R", "rack")},
        gears={"teeth": Rack("pinion", "rail", 12)},
        drives=[drive],
    )
    for motion in (simulate(design, at=INPUTS), simulate(design)):
        assert path(motion, "R") == pytest.approx(5 - 12j + 12 * np.radians(turned(motion, "pinion")))
    assert np.ptp(motion.position("R")) < 4 * design.size  # an endless rack is shown over about its size


def test_teeth_stay_on_their_wheel_when_the_design_is_redrawn():
    assert Moment(study_of(pair(-0.5, phase=10)), math.radians(25)).subject.gears["pair"].phase == pytest.approx(35)


def test_gears_are_saved_as_version_2_and_teeth_give_a_ratio():
    design = pair(-17 / 23, teeth=(17, 23), pressure_angle=25)
    data = to_data(design)
    assert (data["version"], from_data(data)) == (2, design)
    del data["gears"]["pair"]["ratio"]
    assert from_data(data) == design
    assert from_data(data | {"version": 1}).extras == {"gears": data["gears"]}


@pytest.mark.parametrize(
    ("gear", "words"),
    [
        (Gear(("a", "b"), 0), "ratio of 0"),
        (Gear(("a", "b"), math.nan), "NaN"),
        (Gear(("a", "b"), 1), "Make it a belt"),
        (Gear(("a", "a"), -1), "with itself"),
        (Gear(("a", "z"), -1), "link z"),
        (Gear(("ground", "b"), -1, "a"), "b is off its carrier a"),
        (Gear(("a", "b"), -1, belt=25), "too large"),
        (Gear(("a", "b"), -1, teeth=(10, 11)), "do not give its ratio"),
        (Rack("a", "rail", 5), "slide rail"),
    ],
)
def test_an_impossible_gear_is_named(gear, words):
    with pytest.raises(DesignError, match=f"bad.*{words}"):
        replace(pair(-1), gears={"bad": gear})

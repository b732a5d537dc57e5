"""A push goes as far as the drives' stops, and leaves them where they are."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio import Design, DesignError, Drive, Slide
from linkstudio.kinematics.arms import Arm
from linkstudio.kinematics.jogging import Jog
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose, check_stops
from linkstudio.kinematics.pushing import push_freely
from linkstudio.model.directions import drive_reading
from linkstudio.model.geometry import bearing
from tests.linkages import build, meet, polar

RAMS = {"lift": "GA", "crowd": "BC", "curl": "DE"}
STROKE = (-6.0, 8.0)


def digger():
    """A boom, a stick and a bucket, each moved by a cylinder."""
    at = {"O": 0j, "G": 20 - 20j, "A": 40 + 40j, "B": 50 + 70j, "P": 100 + 70j, "C": 105 + 95j}
    at |= {"D": 125 + 60j, "Q": 140 + 0j, "E": 160 + 5j, "T": 130 - 30j}
    links = {"ground": "OG", "boom": "OABP", "stick": "PCDQ", "bucket": "QET"}
    slides = {}
    for name, (base, tip) in RAMS.items():
        links |= {f"{name} barrel": base, f"{name} rod": tip}
        slides[name] = Slide(tip, f"{name} rod", f"{name} barrel", bearing(at[tip] - at[base]))
    points = {name: (z.real, z.imag) for name, z in at.items()}
    drives = tuple(Drive(slide=name, speed=2, limits=STROKE) for name in RAMS)
    return Design(points, {name: tuple(held) for name, held in links.items()}, slides, drives)


def digger_tip(design, travels):
    """By triangles, from the ground outwards."""
    at = dict(design.at)
    carried = ("ABPCDQET", "CDQET", "ET")
    for (base, tip), pivot, moved, travel in zip(RAMS.values(), "OPQ", carried, travels, strict=True):
        arms = (abs(at[tip] - at[pivot]), abs(at[tip] - at[base]) + travel)
        place = min((meet(at[pivot], at[base], *arms, side) for side in (1, -1)), key=lambda z: abs(z - at[tip]))
        turn = (place - at[pivot]) / (at[tip] - at[pivot])
        at |= {name: at[pivot] + turn * (at[name] - at[pivot]) for name in moved}
    return at["T"]


def arm(*limits):
    design = build({"O": 0, "A": 4, "B": 4 + 3j}, {"ground": "O", "crank": "OA", "forearm": "AB"})
    return replace(design, drives=(Drive("crank", limits=limits[0]), Drive("forearm", "crank", limits=limits[1])))


def test_the_stops_of_three_cylinders_stay_where_they_are():
    design = start = digger()
    for target in np.random.default_rng(0).normal(0, 150, (25, 2)) @ [1, 1j] + 130:
        design, _ = push_freely(design, "bucket", design.at["T"], target)
        for drive, ends in zip(design.drives, RAMS.values(), strict=True):
            stops = design.distance(*ends) + np.array(drive.limits)
            assert stops == pytest.approx(start.distance(*ends) + np.array(STROKE), abs=1e-6)
        assert design.distance("P", "Q") == pytest.approx(start.distance("P", "Q"))
        assert Mechanism(design).freedom.dof == 3


@pytest.mark.parametrize("degrees", range(0, 360, 45))
def test_a_push_slides_along_the_stops_as_far_as_it_can(degrees):
    start = digger()
    target = start.at["T"] + polar(70, degrees)
    design, grip = push_freely(start, "bucket", start.at["T"], target)
    travels = np.array([design.distance(*ends) - start.distance(*ends) for ends in RAMS.values()])
    assert grip == pytest.approx(digger_tip(start, travels))
    nearby = [np.clip(travels + change, *STROKE) for change in itertools.product((-0.5, 0, 0.5), repeat=3)]
    assert abs(grip - target) < min(abs(digger_tip(start, each) - target) for each in nearby) + 0.01


def test_a_turning_drive_stops_and_the_next_joint_goes_on():
    target = polar(4, 20) + polar(5, 150)
    design, grip = push_freely(arm((-10, 20), None), "forearm", 4 + 3j, target)
    assert design.at["A"] == pytest.approx(polar(4, 20))
    assert grip == pytest.approx(polar(4, 20) + polar(3, 150), abs=0.01)
    assert design.drives[0].limits == (pytest.approx(-30), 0)
    design, grip = push_freely(design, "forearm", grip, 4 + 3j)
    assert design.drives[0].limits == pytest.approx((-10, 20), abs=1e-4)


def test_a_drive_with_two_turns_between_its_stops_counts_them():
    design = arm((0, 720), (-1, 1))
    assert Pose.drawn(design).redrawn().drives == design.drives
    for degrees in range(100, 900, 100):
        design, _ = push_freely(design, "crank", design.at["A"], polar(4, degrees))
        turned = min(degrees, 720)
        assert design.drives[0].limits == pytest.approx((-turned, 720 - turned), abs=1e-4)


def test_a_pose_beyond_a_stop_is_named():
    design = arm((-10, 20), None)
    check_stops(design, Arm.of(design).posed((20, 90)))
    with pytest.raises(DesignError, match="the drive on crank 15° past its stop"):
        check_stops(design, Arm.of(design).posed((35, 90)))


def test_a_level_push_carries_the_bucket_without_turning_it():
    start = digger()
    design, grip = push_freely(start, "bucket", start.at["T"], start.at["T"] + 3 + 4j, level=True)
    assert grip == pytest.approx(start.at["T"] + 3 + 4j, abs=1e-3)
    assert design.at["T"] - design.at["Q"] == pytest.approx(start.at["T"] - start.at["Q"])


@pytest.mark.parametrize("index", range(3))
@pytest.mark.parametrize("travel", [-20, -2, 5, 20])
def test_a_jog_moves_one_cylinder_and_holds_the_others(index, travel):
    start = digger()
    design = Jog(start, index).redrawn(travel)
    travels = np.clip(travel * np.eye(3)[index], *STROKE)
    assert design.at["T"] == pytest.approx(digger_tip(start, travels))
    assert [drive.limits for drive in design.drives] == [pytest.approx(STROKE - each) for each in travels]


@pytest.mark.parametrize("name", ["crank-rocker", "boom", "trammel", "oldham", "arm-2r"])
@pytest.mark.parametrize("travel", [-70, 25, 170])
def test_a_drive_reads_the_same_in_the_design_that_a_jog_redraws(name, travel):
    start = linkstudio.example(name)
    jog = Jog(start, len(start.drives) - 1)
    design = jog.redrawn(travel)
    expected = drive_reading(start, jog.drive).at(np.clip(travel, *jog.span))
    assert np.exp(1j * np.radians(drive_reading(design, design.drives[-1]).offset - expected)) == pytest.approx(1)

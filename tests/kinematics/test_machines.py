"""Machines that share only the ground run apart."""

import math

import numpy as np
import pytest

from linkstudio import Drive, analyze, centrodes, simulate
from tests.linkages import build, four_bar, meet, path, polar, two_machines, worst_stretch

LIMIT = math.degrees(math.acos((6**2 + 10.3**2 - 12**2) / (2 * 6 * 10.3)))  # of the lever, either side of the x axis


def lever_angle(travel):
    """It sets out from 40°, and goes to and fro."""
    return LIMIT - abs((travel + 40 + LIMIT) % (4 * LIMIT) - 2 * LIMIT)


@pytest.mark.parametrize("speeds", [(10, 10), (25, 10), (5, 30), (-10, 7)])
def test_each_goes_round_its_own_circuit_until_the_slowest_is_home(speeds):
    motion = simulate(two_machines(speeds), 500)
    turned = 6 * speeds[0] * motion.time
    assert motion.time[-1] == pytest.approx(max(60 / abs(speeds[0]), 4 * LIMIT / (6 * speeds[1])), rel=0.01)
    assert motion.input == pytest.approx(turned)
    assert path(motion, "B") == pytest.approx([meet(polar(2, 40 + turn), 7, 6, 5) for turn in turned])
    assert motion.angle("lever") == pytest.approx(lever_angle(6 * speeds[1] * motion.time))
    assert motion.angular_velocity("crank") == pytest.approx(6 * speeds[0])
    assert worst_stretch(motion) < 1e-9
    assert not motion.findings


def test_an_input_is_the_first_drives_and_the_others_keep_time():
    motion = simulate(two_machines((10, 20)), at=[-100, 0, 10, 300])
    assert motion.angle("crank") == pytest.approx(40 + motion.input)
    assert motion.angle("lever") == pytest.approx(lever_angle(2 * motion.input))
    assert motion.angular_velocity("lever")[1] == pytest.approx(120)


def test_each_four_bar_is_recognised():
    report = analyze(two_machines())
    assert (report["dof"], report["input_range"], report["grashof"]) == (2, None, "yes")
    first, second = report["machines"]
    assert (first["links"], first["architecture"]) == (["coupler", "crank", "rocker"], "4R")
    assert (second["links"], second["grashof"]) == (["flap", "lever", "tie"], "no")
    assert second["input_range"] == pytest.approx([-LIMIT - 40, LIMIT - 40])


def test_an_undriven_machine_stands_still_but_is_recognised():
    design = two_machines([10])
    report = analyze(design)
    assert [(each["kind"], set(each["links"])) for each in report["findings"]] == [("loose", {"lever", "tie", "flap"})]
    assert [each["architecture"] for each in report["machines"]] == ["4R", "4R"]
    assert path(simulate(design, 9), "b") == pytest.approx(design.at["b"])


def test_two_machines_may_share_a_pivot():
    rocker = four_bar(6, 5, 7, 10.3)
    points = dict(four_bar().at) | {name.lower(): rocker.at[name] for name in "ABG"}
    links = {**four_bar().links, "ground": "OGg", "lever": "Oa", "tie": "ab", "flap": "gb"}
    motion = simulate(build(points, links, drives=["crank", "lever"]), at=[200])
    assert (motion.angle("crank")[0], motion.angle("lever")[0]) == pytest.approx((240, lever_angle(200)))


def test_a_drive_between_two_machines_makes_them_one():
    design = two_machines()
    joined = build(design.at, design.links, drives=[Drive("crank"), Drive("lever", "crank", speed=0)])
    assert analyze(joined)["input_range"] == pytest.approx([-LIMIT - 40, LIMIT - 40])


def test_centrodes_are_those_of_the_links_own_machine():
    alone = centrodes(four_bar(6, 5, 7, 10.3), "coupler", 20)[0]
    beside = centrodes(two_machines(), "tie", 20)[0] - [20, 0]
    known = np.isfinite(alone)
    assert beside[known] == pytest.approx(alone[known], rel=1e-4, abs=1e-4)


def test_a_locked_machine_names_only_its_own_links():
    design = two_machines()
    points = {**design.at, "q": 41}
    links = {**design.links, "ground": "OGogq", "prop": "qc"}
    report = analyze(build(points, links, drives=["crank", "lever"]))
    assert [(each["kind"], set(each["links"])) for each in report["findings"]] == [
        ("locked", {"lever", "tie", "flap", "prop"})
    ]

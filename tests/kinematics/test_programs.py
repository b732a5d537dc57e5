"""Drives' programs and accelerations, against plain geometry, finite differences and the steady engine."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import DesignError, Drive, Slide, Step, simulate
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.model.arrange import convert_units, transform
from linkstudio.model.laws import LAWS
from tests.linkages import build, four_bar, meet, path, polar, random_linkage, slider_crank

U = np.linspace(0, 1, 4001)
INDEX = (Step(0.5, 90, "cycloidal"), Step(0.25))


def cycloid(u):
    u = np.clip(u, 0, 1)
    return u - np.sin(math.tau * u) / math.tau


def indexed(times):
    runs, since = np.divmod(times, 0.75)
    return 90 * (runs + cycloid(since / 0.5))


def parallelogram(drive, angle=90):
    a = polar(2, angle)
    links = {"ground": "OG", "crank": "OA", "coupler": "AB", "rocker": "GB"}
    return build({"O": 0, "A": a, "B": a + 5, "G": 5}, links, drives=[drive])


def five_bar(left, right, arm=3.0):
    a, b = 2j, 4 + 2j
    links = {"ground": "OG", "left": "OA", "right": "GB", "first": "AP", "second": "BP"}
    return build({"O": 0, "G": 4, "A": a, "B": b, "P": meet(a, b, arm, arm)}, links, drives=[left, right])


def palletiser(shoulder, elbow, angles=(70, 160), redundant=False):
    """The forearm is driven from the base through a parallelogram, so the tip is a sum of two turning arms."""
    e, k = polar(5, angles[0]), polar(2, angles[1])
    points = {"O": 0, "E": e, "K": k, "L": e + k, "T": e - 2.5 * k}
    links = {"ground": "O", "upper": "OE", "lever": "OK", "rod": "KL", "fore": "ELT"}
    if redundant:
        points |= {"M": k / 2, "N": e + k / 2}
        links |= {"lever": "OKM", "fore": "ELTN", "twin": "MN"}
    return build(points, links, drives=[shoulder, elbow])


def assert_rates_are_differences(design, times, tolerance=1e-5):
    step = 1e-5
    before, now, after = (simulate(design, times=np.array(times) + shift) for shift in (-step, 0, step))
    for point in design.points:
        for value, rate in (("position", "velocity"), ("velocity", "acceleration")):
            difference = (path(after, point, value) - path(before, point, value)) / (2 * step)
            assert path(now, point, rate) == pytest.approx(difference, rel=tolerance, abs=tolerance * design.size)


@pytest.mark.parametrize(
    ("name", "speed", "acceleration"),
    [
        ("linear", 1, 0),
        ("harmonic", math.pi / 2, math.pi**2 / 2),
        ("cycloidal", 2, math.tau),
        ("polynomial", 15 / 8, 10 / math.sqrt(3)),
        ("polynomial-4567", 35 / 16, 7.5132),
        ("parabolic", 2, 4),
        ("modified-sine", 4 * math.pi / (4 + math.pi), 4 * math.pi**2 / (4 + math.pi)),
        ("modified-trapezoid", 2, 8 * math.pi / (2 + math.pi)),
    ],
)
def test_a_law_rises_by_one_with_its_known_peaks(name, speed, acceleration):
    rise = LAWS[name].rise(U)
    assert rise.value[[0, 2000, -1]] == pytest.approx([0, 0.5, 1])
    assert (rise.first.max(), rise.second.max()) == pytest.approx((speed, acceleration), rel=1e-4)
    for value, slope in itertools.pairwise(rise):
        assert np.median(abs(np.gradient(value, U) - slope)) < 1e-3


def test_an_indexed_parallelogram_dwells_on_its_change_points_and_stays_one():
    design = parallelogram(Drive("crank", program=INDEX))
    times = np.linspace(0, 7, 281)
    motion = simulate(design, times=times)
    assert path(motion, "B") == pytest.approx(5 + 2j * np.exp(1j * np.radians(indexed(times))), abs=1e-8)
    assert motion.angle("rocker") == pytest.approx(90 + indexed(times), abs=1e-6)
    assert path(motion, "B", "acceleration") == pytest.approx(path(motion, "A", "acceleration"), abs=1e-5)
    assert study_of(design).movement.duration == pytest.approx(3)
    assert simulate(design, steps=3).time == pytest.approx([0, 0.25, 0.5])


def test_a_timeline_lasts_until_the_links_are_back_as_well_as_the_crank():
    design = four_bar(2, 6, 5, 3, drives=[Drive("crank", program=INDEX)])  # one change point a turn
    assert study_of(design).movement.duration == pytest.approx(6)


@pytest.mark.parametrize(("redundant", "angles"), [(False, (70, 160)), (True, (70, 160)), (True, (70, 70))])
def test_a_palletiser_keeps_its_parallelogram_through_and_along_the_flat_pose(redundant, angles):
    flat = angles[0] - angles[1]
    lever = [Step(1, flat, "cycloidal"), Step(1, flat + 40), Step(1, flat - 60, "harmonic"), Step(1, 0, "polynomial")]
    upper = [Step(1), Step(1, 40), Step(2, 0, "cycloidal")]
    design = palletiser(Drive("upper", program=upper), Drive("lever", program=lever), angles, redundant)
    motion = simulate(design, steps=400)
    assert not motion.findings
    for quantity in ("position", "velocity", "acceleration"):
        tip = path(motion, "E", quantity) - 2.5 * path(motion, "K", quantity)
        assert path(motion, "T", quantity) == pytest.approx(tip, abs=1e-5)
    assert_rates_are_differences(design, [0.5, 0.97, 1.5, 2.3, 3.6])


def test_a_nearly_parallel_linkage_does_not_leap_to_the_parallel_branch():
    design = palletiser(Drive("upper", program=[Step(1, 20)]), Drive("lever", program=[Step(1, -150)]))
    design = replace(design, points={**design.points, "L": np.add(design.points["L"], (1e-4, 0))})
    steady = replace(design, drives=(Drive("upper", speed=20 / 6), Drive("lever", speed=-25)))
    times = np.linspace(0, 1, 21)
    expected = path(simulate(steady, at=20 * times), "T")
    assert path(simulate(design, times=times), "T") == pytest.approx(expected, abs=1e-7, nan_ok=True)


def test_a_five_bar_driven_into_its_dead_point_says_when_and_which():
    design = five_bar(Drive("left", program=[Step(1), Step(2, 60)]), Drive("right", program=[Step(1), Step(2, -60)]))
    motion = simulate(design, times=[1.5, 1.99, 2.01, 50])  # the elbows are 6 apart at 30°
    assert np.isnan(motion.position("P")).any(1).tolist() == [False, False, True, True]
    a, b = polar(2, 105), 4 + polar(2, 75)
    assert path(motion, "P")[0] == pytest.approx(meet(a, b, 3, 3))
    (finding,) = motion.findings
    assert finding.links == ("first", "second")
    assert "dead point of first and second at 2 s" in finding.message
    assert "left (step 2) is at the angle" in finding.message
    assert "(travel 30°)" in finding.message


def test_a_five_bar_drawn_at_its_dead_point_can_leave_it():
    moves = [Drive("left", program=[Step(1), Step(1, -20, "cycloidal")]), Drive("right", program=[Step(1), Step(1, 9)])]
    motion = simulate(five_bar(*moves, arm=2), times=[0, 0.5, 1.001, 1.5, 2])
    for elbow in "AB":
        assert abs(path(motion, "P") - path(motion, elbow)) == pytest.approx(2)


def test_a_repeat_runs_into_a_stop():
    ram = Drive(slide="bore", limits=(-2.5, 0), program=[Step(1, -1), Step(1)])
    motion = simulate(slider_crank(drives=[ram]), times=[4.4, 4.6])
    assert motion.slide_travel("bore") == pytest.approx([-2.4, np.nan], nan_ok=True)
    assert "a stop at 4.5 s: the drive on bore (step 1 of run 3) reaches" in motion.findings[0].message
    assert "(travel -2.5 mm)" in motion.findings[0].message


def test_a_rocking_input_halts_where_the_coupler_and_rocker_are_in_line():
    design = four_bar(5, 4, 4, 6, drives=[Drive("crank", program=[Step(1, 100)])])
    limit = math.degrees(math.acos((25 + 36 - 64) / 60)) - 40
    study = study_of(design)
    assert study.movement.duration == pytest.approx(limit / 100)
    assert study.findings[0].links == ("coupler", "rocker")
    assert np.isnan(simulate(design, steps=100).position("O")[:, 0]).sum() == 99 - int(limit)


def test_a_drive_with_no_program_keeps_its_speed_and_turns_back_at_its_stops():
    design = five_bar(Drive("left", program=[Step(1, 5), Step(1, 0)]), Drive("right", speed=1, limits=(-3, 6)))
    motion = simulate(design, times=[0.5, 1.5, 3, 3.5])
    assert motion.drive_travel(1) == pytest.approx([3, 3, 0, 3])
    assert motion.angular_velocity("right") == pytest.approx([6, -6, 6, 6])
    assert study_of(design).movement.duration == pytest.approx(6)


@pytest.mark.parametrize("seed", range(6))
def test_programs_in_proportion_move_as_the_steady_engine_does(seed):
    design = random_linkage(seed)
    design = replace(design, links={**design.links, "hand": ("A",)}, drives=(*design.drives, Drive("hand", speed=7)))
    timed = replace(design, drives=tuple(replace(d, program=[Step(3, 3 * d.rate)]) for d in design.drives))
    times = np.linspace(0, 3, 31)
    rows = np.outer(times, [drive.rate for drive in design.drives])
    expected = simulate(design, at=60 * times)
    for motion, chosen in ((simulate(timed, times=times), slice(None)), (simulate(design, at=rows[2::9]), np.s_[2::9])):
        for point in design.points:
            for quantity in ("position", "acceleration"):
                wanted = path(expected, point, quantity)[chosen]
                assert path(motion, point, quantity) == pytest.approx(wanted, rel=1e-5, abs=1e-7, nan_ok=True)
        assert motion.turn("L2") == pytest.approx(expected.turn("L2")[chosen], abs=1e-5, nan_ok=True)


@pytest.mark.parametrize("redundant", [False, True])
def test_each_drive_has_its_own_acceleration_even_at_a_change_point(redundant):
    drives = Drive("upper", speed=10, acceleration=-200), Drive("lever", speed=-5, acceleration=70)
    design = palletiser(*drives, redundant=redundant)
    for motion in (simulate(design, at=[0, 30, 60, 100]), simulate(design, at=[[0, 0], [90, 0], [120, -30]])):
        for link, acceleration in (("rod", -200), ("fore", 70)):
            assert motion.angular_acceleration(link) == pytest.approx(acceleration, abs=1e-4)
        assert motion.angular_velocity("fore") == pytest.approx(-30, abs=1e-6)


def test_an_acceleration_from_rest_is_in_proportion_to_the_velocity_ratio():
    moving = simulate(four_bar(drives=[Drive("crank", speed=-1)]), at=[0, 50])
    starting = simulate(four_bar(drives=[Drive("crank", speed=0, acceleration=-6)]), at=[0, 50])
    assert starting.acceleration("C") == pytest.approx(moving.velocity("C"))


def test_machines_that_share_only_the_ground_each_get_their_own_travel_and_clock():
    points = {"O": 0, "A": 1, "S": 5}
    drives = [Drive("crank", program=INDEX), Drive(slide="way", speed=2)]
    design = build(points, {"ground": "O", "crank": "OA", "block": "S"}, {"way": Slide("S", "block")}, drives)
    for motion in (simulate(design, at=[[450, 7.5]]), simulate(design, times=[3.75])):
        assert (motion.turn("crank")[0], path(motion, "S")[0]) == pytest.approx((450, 12.5))


@pytest.mark.parametrize("time", [0.3, 1.2, 2.9])
def test_a_design_that_is_redrawn_keeps_its_motion(time):
    there_and_back = [Step(1, 25, "harmonic"), Step(0.5), Step(1.5, 0)]
    for design in (
        four_bar(drives=[Drive("crank", program=INDEX)]),
        five_bar(Drive("left", program=there_and_back), Drive("right", speed=2, limits=(-6, 12))),
    ):
        moment = Moment(study_of(design), time)
        redrawn = moment.subject
        before, after = (simulate(each, steps=40) for each in (design, redrawn))
        for point in design.points:
            assert after.position(point) == pytest.approx(before.position(point), abs=1e-8)
            assert moment.steady.pose.point(point) == pytest.approx(redrawn.at[point])
        assert after.angle("left" if "left" in design.links else "crank") % 360 == pytest.approx(
            before.angle("left" if "left" in design.links else "crank") % 360
        )
        shown = Moment(study_of(redrawn))
        assert shown.pose.points == pytest.approx(redrawn.at)
        assert shown.in_motion.pose.points == pytest.approx(redrawn.at)


def test_a_program_goes_along_with_a_mirror_and_with_other_units():
    design = slider_crank(drives=[Drive(slide="bore", program=[Step(1, -2, "cycloidal")], start=-0.5)])
    assert path(simulate(convert_units(design, "cm"), 9), "A") == pytest.approx(path(simulate(design, 9), "A") / 10)
    design = four_bar(drives=[Drive("crank", program=INDEX, start=10, acceleration=50)])
    mirrored = transform(design, design.points, mirror=True)
    for where in ({"steps": 9}, {"at": [0]}):
        expected = path(simulate(design, **where), "C", "acceleration").conj()
        assert path(simulate(mirrored, **where), "C", "acceleration") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (Step(-1, 5), "Step 2 of drive 1 .on crank. has a negative time"),
        (Step(0, 5), "Step 2 .* takes no time"),
        (Step(1, 5, "cyclodial"), "Step 2 .* unknown law 'cyclodial'; use one of linear"),
        (Step(1, math.nan), "travel of step 2 .* NaN"),
    ],
)
def test_a_bad_step_is_named(step, words):
    with pytest.raises(DesignError, match=words):
        four_bar(drives=[Drive("crank", program=[Step(1), step])])

import math

import numpy as np
import pytest

import linkstudio
from linkstudio import DesignError, Drive, Slide, analyze, simulate
from tests import linkages
from tests.linkages import FOUR_BAR, build, four_bar, meet, path, polar, slider_crank, worst_stretch

RATE = math.tau / 6  # 10 rpm


def test_a_crank_rocker_follows_the_crossing_of_two_circles():
    motion = simulate(four_bar(), 7200)
    assert motion.input == pytest.approx(np.arange(7200) / 20)
    expected = [meet(polar(2, 40 + turn), 7, 6, 5) for turn in motion.input]
    assert path(motion, "B") == pytest.approx(expected, abs=1e-11)
    assert motion.position("C").shape == (7200, 2)


def test_a_rocker_stops_exactly_at_its_dead_points_and_goes_on_round():
    design = four_bar(6, 5, 7, 11)
    limit = math.degrees(math.acos((6**2 + 11**2 - 12**2) / (2 * 6 * 11)))
    low, high = analyze(design)["input_range"]
    assert (low, high) == pytest.approx((-limit - 40, limit - 40), abs=1e-9)
    ends = simulate(design, at=[high, high + 1e-6])
    a = polar(6, limit)
    assert path(ends, "B")[0] == pytest.approx(a + (11 - a) * 5 / 12, abs=1e-7)
    assert np.isnan(ends.position("B")[1]).all()
    assert np.isnan(ends.velocity("B")).all()
    motion = simulate(design)
    elbow = ((path(motion, "B") - path(motion, "A")) / (11 - path(motion, "A"))).imag
    assert np.count_nonzero(np.diff(np.sign(elbow))) == 2


@pytest.mark.parametrize("angle", [90, 53, 0, 180])
@pytest.mark.parametrize("third", [False, True])
def test_a_parallelogram_stays_one(angle, third):
    a = polar(1, angle)
    points = {"O": 0, "G": 4, "H": 2 - 1.5j, "A": a, "B": a + 4, "C": a + 2 - 1.5j}
    design = build(points, {**FOUR_BAR, "ground": "OGH", **({"third": "HC"} if third else {})})
    for motion in (simulate(design, 360), simulate(design, at=[-450, 90, 180, 270.00001, 710])):
        crank = np.exp(1j * np.radians(angle + motion.input))
        assert path(motion, "B") == pytest.approx(4 + crank, abs=1e-9)
        assert path(motion, "B", "velocity") == pytest.approx(1j * RATE * crank, abs=1e-6)
        assert path(motion, "B", "acceleration") == pytest.approx(-(RATE**2) * crank, abs=1e-5)
    assert analyze(design)["dof"] == 1
    assert analyze(design)["gruebler"] == 1 - third


@pytest.mark.parametrize("miss", [1e-3, 1e-5, 1e-7])
def test_a_near_miss_is_not_taken_for_a_change_point(miss):
    motion = simulate(four_bar(1, 4, 1 + miss, 4), 720)
    assert (((path(motion, "B") - path(motion, "A")) / (4 - path(motion, "A"))).imag > 0).all()
    assert worst_stretch(motion) < 1e-12
    limit = math.degrees(math.acos(((3 + miss) ** 2 - 17) / -8))
    assert analyze(four_bar(1, 4, 1 - miss, 4))["input_range"][0] == pytest.approx(limit - 40, abs=1e-6)


def test_a_kite_takes_two_turns_to_come_home():
    motion = simulate(four_bar(2, 5, 5, 2, angle=90), 720)
    assert motion.input[-1] == pytest.approx(719)
    half = np.radians(90 + motion.input) / 2
    reach = 2 * np.cos(half) + np.sqrt(25 - 4 * np.sin(half) ** 2)  # B stays on the axis of symmetry
    assert path(motion, "B") == pytest.approx(reach * np.exp(1j * half), abs=1e-9)


def test_peaucellier_draws_a_line_through_its_dead_points():
    cell = linkstudio.example("peaucellier")
    motion = simulate(build(cell.at, cell.links), 1000)
    assert motion.position("P")[:, 0] == pytest.approx((100**2 - 45**2) / 70, abs=1e-6)
    assert worst_stretch(motion) < 1e-9


@pytest.mark.parametrize(("rod", "turn"), [(6, 1), (6, 1j), (3, 1)])
def test_in_line_slider_cranks(rod, turn):
    motion = simulate(linkages.moved(slider_crank(3, rod, 0, angle=0), turn))
    crank = np.radians(motion.input)
    along = 3 * np.cos(crank) if rod == 3 else np.sqrt(rod**2 - 9 * np.sin(crank) ** 2)
    assert path(motion, "B") == pytest.approx(turn * (3 * np.cos(crank) + along), abs=1e-9)


def test_the_scotch_yoke_makes_a_sine_and_the_oldham_coupling_a_steady_turn():
    yoke = simulate(linkages.scotch_yoke())
    assert path(yoke, "Y") == pytest.approx(3 + math.sqrt(2) * np.cos(np.radians(45 + yoke.input)))
    coupling = simulate(linkages.oldham(), at=[-500, 10, 900])
    assert coupling.angle("shaft") == pytest.approx(90 + coupling.input)
    assert coupling.angular_velocity("shaft") == pytest.approx(60)


def test_a_cylinder_obeys_the_law_of_cosines_within_its_stroke():
    boom = linkstudio.example("boom")
    motion = simulate(boom, at=[-280, 100, 281])
    assert abs(path(motion, "A") - boom.at["G"])[:2] == pytest.approx(boom.distance("G", "A") + motion.input[:2])
    assert np.isnan(path(motion, "A")[2])


def test_drives_keep_pace_by_their_speeds():
    drives = [Drive("crank", speed=10), Drive("forearm", "crank", speed=-15)]
    arm = build({"O": 0, "A": 2, "B": 3}, {"ground": "O", "crank": "OA", "forearm": "AB"}, drives=drives)
    motion = simulate(arm, 720)
    assert motion.input[-1] == pytest.approx(719)
    turn = np.radians(motion.input)
    assert path(motion, "B") == pytest.approx(2 * np.exp(1j * turn) + np.exp(-0.5j * turn))


@pytest.mark.parametrize("drive", [Drive("coupler", "crank"), Drive("coupler"), Drive("ground", "crank")])
def test_any_two_links_can_be_driven_against_each_other(drive):
    motion = simulate(four_bar(drives=[drive]), at=[0, -5, 3])
    between = motion.angle(drive.link) - motion.angle(drive.base)
    assert between - between[0] == pytest.approx([0, -5, 3])
    assert worst_stretch(motion) < 1e-12


def test_a_negative_speed_runs_backwards():
    motion = simulate(four_bar(drives=[Drive("crank", speed=-10)]), 4)
    assert motion.input == pytest.approx([0, -90, -180, -270])
    assert motion.time == pytest.approx([0, 1.5, 3, 4.5])
    assert motion.angular_velocity("crank") == pytest.approx(-60)


def test_an_endless_slide_goes_as_far_as_it_is_asked():
    design = build({"A": 1, "B": 2j}, {"car": "AB"}, {"rail": Slide("A", "car", angle=30)}, [Drive(slide="rail")])
    assert analyze(design)["input_range"] is None
    assert path(simulate(design, at=[-5e4, 7]), "A") == pytest.approx([1 + polar(-5e4, 30), 1 + polar(7, 30)])


@pytest.mark.parametrize("make", [lambda: four_bar(6, 5, 7, 11), linkages.butterfly])
def test_a_design_drawn_at_a_dead_point_has_the_same_circuit(make):
    design = make()
    low, high = analyze(design)["input_range"]
    end = simulate(design, at=[high])
    again = build({name: path(end, name)[0] for name in design.points}, design.links)
    assert analyze(again)["input_range"] == pytest.approx([low - high, 0], abs=1e-6)
    assert worst_stretch(simulate(again)) < 1e-9


@pytest.mark.parametrize(("make", "span"), [(linkages.assur, 382.87), (linkages.butterfly, 47.25)])
def test_larger_groups_have_the_published_branches(make, span):
    low, high = analyze(make())["input_range"]
    assert high - low == pytest.approx(span, abs=0.01)
    assert worst_stretch(simulate(make())) < 1e-9


def test_five_hundred_links():
    motion = simulate(linkages.walker(84), 20)
    assert len(motion.design.links) > 500
    assert worst_stretch(motion) < 1e-12


@pytest.mark.parametrize("name", linkstudio.examples())
def test_every_example_moves(name):
    assert not analyze(linkstudio.example(name))["findings"]
    assert np.ptp(simulate(linkstudio.example(name)).input) > 10


@pytest.mark.parametrize("options", [{"steps": 0}, {"steps": 10**12}, {"steps": 2.5}, {"at": [math.nan]}, {"at": []}])
def test_impossible_requests_are_refused(options):
    with pytest.raises(DesignError, match=r"steps|NaN"):
        simulate(four_bar(), **options)

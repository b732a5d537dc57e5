"""Every analysis is right for gears, curved slots and cams, or says that it does not cover them."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio import DesignError, Drive, LinkStudioWarning, analyze, simulate
from linkstudio.analysis import wording
from linkstudio.analysis.measures.quantities import plottable
from linkstudio.analysis.measures.straightness import Span, span_of, stretch_of
from linkstudio.analysis.measures.wording import groups
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.quantities import Samples
from linkstudio.analysis.study import study_of
from linkstudio.analysis.values import PoseValues, value_tables
from linkstudio.model.units import Units, at_least
from tests import geared
from tests.geared import DESIGNS
from tests.kinematics.test_gears import pair, sketch
from tests.kinematics.test_slots import pairs
from tests.linkages import four_bar, path, polar

ALONE = [name for name in DESIGNS if "beside" not in name]


@pytest.mark.parametrize("name", DESIGNS)
def test_every_number_and_word_can_be_had(name):
    study = study_of(DESIGNS[name])
    words = [json.dumps(analyze(study.design), allow_nan=False, ensure_ascii=False), *wording.headline(study)]
    words += wording.dimensions(study.design)
    words += [
        cell for group in groups(study, True) for table in group.tables for row in table.rows for cell in row.cells
    ]
    assert not any("\0" in each or "\\u0000" in each for each in words)
    samples = Samples(study, np.array([0.05, 0.1]))
    for quantity in plottable(study):
        assert np.isfinite(quantity.values(samples)).all(), quantity
    assert value_tables(Moment(study, 0.1), Units("mm"))


@pytest.mark.parametrize("name", ["five-bar", "differential", "rack", "arc slot", "spline slot", "flat cam"])
def test_without_a_drive_it_is_still_analysed(name):
    assert analyze(replace(DESIGNS[name], drives=()))["findings"][0]["kind"] == "undriven"


@pytest.mark.parametrize("name", ALONE)
def test_what_is_not_covered_is_said(name):
    design = DESIGNS[name]
    study = study_of(design)
    assert (study.architecture, study.arm, study.coupler_curves) == (None, None, {})
    with pytest.raises(DesignError, match="not for gears"):
        linkstudio.assemblies(design)
    with pytest.raises(DesignError, match="not for gears"):
        linkstudio.trace(design, "O.x", -1, 1)
    with pytest.raises(DesignError, match="four pins"):
        linkstudio.cognates(design)
    with pytest.warns(LinkStudioWarning, match="does not cover gears"):
        assert linkstudio.mend(design) == design


@pytest.mark.parametrize("other", ["five-bar", "flat cam", "circular cam", "spline slot"])
def test_a_four_bar_beside_them_keeps_all_its_analyses(other):
    design = geared.beside_a_four_bar(DESIGNS[other])
    assert analyze(design)["grashof"] == "yes"
    assert len(linkstudio.assemblies(design).circuits) == 2
    zones = linkstudio.trace(design, "U,V", 10, 45).zones
    assert zones[0].range[1] == pytest.approx(40)  # 40 + 70 = 60 + 50


def test_a_near_miss_beside_gears_is_mended_and_the_gears_are_left():
    design = geared.beside_a_four_bar(DESIGNS["five-bar"])
    rounded = replace(design, points={**design.points, "W": (270.01, 20.02)})
    with pytest.warns(LinkStudioWarning, match="machine of a, b"):
        mended = linkstudio.mend(rounded)
    assert (analyze(mended)["grashof"], mended.points["C"]) == ("change point", design.points["C"])


def test_a_driving_dyad_swings_a_crank_within_its_slot():
    driven = linkstudio.add_driver(DESIGNS["arc slot"], 25)
    assert analyze(driven)["travel"]["links"]["crank"]["swing"] == pytest.approx(25)


@pytest.mark.parametrize("speed", [10, -10])
def test_a_stretch_of_a_trace_lies_within_its_own_turn(speed):
    design = replace(geared.five_bar((17, 23)), drives=[Drive("a", speed=speed)])
    machine = study_of(design).mechanism
    picked = Span(20 * math.tau + 0.2, 20 * math.tau + 1.1)
    stretch = stretch_of(machine, "C", picked)
    assert (stretch.link, span_of(machine, "C", stretch)[:2]) == ("a", pytest.approx(picked[:2]))


def test_the_turns_after_which_it_closes_are_told_and_all_are_simulated():
    design = DESIGNS["pair"]
    assert analyze(design)["turns"] == 23
    assert "repeats after 23 turns" in wording.headline(study_of(design)).verdict
    assert np.diff(simulate(design).input) == pytest.approx(np.ones(23 * 360 - 1))
    assert (len(simulate(design, 100)), len(simulate(DESIGNS["flat cam"]))) == (100, 360)
    assert analyze(DESIGNS["endless pair"])["repeats"] is False


def test_a_wheel_on_a_rocker_swings_through_more_than_a_turn():
    report = analyze(geared.on_a_rocker(-9))
    rocker, wheel = (report["travel"]["links"][link] for link in ("rocker", "wheel"))
    assert (wheel["swing"], wheel["time_ratio"]) == pytest.approx((9 * rocker["swing"], rocker["time_ratio"]), rel=1e-5)
    assert report["transmission"]["B"] == pytest.approx(analyze(four_bar(30, 80, 65, 90))["transmission"]["B"])


def test_a_slow_wheel_is_a_crank_although_it_is_not_followed_right_round():
    assert [hinge["class"] for hinge in analyze(pair(-1 / 500))["hinges"]] == ["crank", "crank"]


def test_the_turns_of_a_fast_wheel_are_all_counted():
    assert simulate(pair(-400), at=[10, 333]).turn("b") == pytest.approx([-4000, -133200])
    assert analyze(geared.five_bar((401, 67)))["turns"] == 67


def test_a_slot_has_the_transmission_angle_of_the_rocker_that_it_replaces():
    arc = geared.arc_slot((-60, 60))
    centre, pin = 90, arc.at["B"]
    through = pairs(centre + (pin - centre) * polar(1, angle) for angle in range(-80, 81, 2))
    spline = replace(arc, slides={"slot": replace(arc.slides["slot"], centre=None, arc=None, through=through)})
    rocker = analyze(four_bar(30, 80, 65, 90))
    stroke = 65 * math.radians(rocker["travel"]["links"]["rocker"]["swing"])
    assert analyze(arc)["transmission"]["B"] == pytest.approx(rocker["transmission"]["B"])
    assert analyze(spline)["slider_dyads"][0]["transmission"] == pytest.approx(rocker["transmission"]["B"], abs=1e-3)
    for design in (arc, spline):
        assert analyze(design)["travel"]["slides"]["slot"]["stroke"] == pytest.approx(stroke, abs=1e-4)
        motion = simulate(design, at=[0, 40, 200])
        spoke = path(motion, "B") - centre
        assert motion.slide_travel("slot") == pytest.approx(65 * np.angle(spoke / spoke[0]), abs=1e-4)
        for order, rate in ((1, "velocity"), (2, "acceleration")):
            along = (path(motion, "B", rate) / (1j * spoke / 65)).real
            assert motion.slide_travel("slot", order) == pytest.approx(along, abs=1e-3)


def test_the_slot_that_ends_a_motion_is_named():
    assert analyze(DESIGNS["arc slot"])["travel"]["over"][0]["slots"] == ["slot"]
    limited = replace(DESIGNS["arc slot"], drives=[Drive("crank", limits=(-5, 5))])
    assert "slots" not in analyze(limited)["travel"]["over"][0]


@pytest.mark.parametrize(
    ("name", "angle"), [("circular cam", math.asin(0.25)), ("roller cam", math.asin(0.25)), ("flat cam", 0)]
)
def test_the_pressure_angle_of_an_eccentric(name, angle):
    assert analyze(DESIGNS[name])["pressure_angles"] == {"cam": pytest.approx(math.degrees(angle), abs=1e-3)}


def test_a_face_that_misses_its_pivot_has_a_pressure_angle():
    lever = DESIGNS["swinging flat cam"]
    points = {"O": 0j, "G": -70 + 55j, "T": 30 + 40j}
    design = sketch(points, lever.links, slides={"cam": replace(lever.slides["cam"], point="T")}, drives=lever.drives)
    nearest = abs(points["G"]) - 10
    along_face = math.sqrt(nearest**2 - 45**2)
    assert analyze(design)["pressure_angles"]["cam"] == pytest.approx(
        math.degrees(math.atan(15 / along_face)), abs=1e-3
    )


def test_instant_centres_are_at_the_pitch_point_and_on_the_line_of_action():
    assert PoseValues(Moment(study_of(DESIGNS["pair"]), 1.0)).centres()["a", "b"] == pytest.approx(17)
    assert PoseValues(Moment(study_of(DESIGNS["rack"]), 0.3)).centres()["pinion", "rack"] == pytest.approx(-12j)
    centres = PoseValues(Moment(study_of(DESIGNS["flat cam"]), 1.0)).centres()
    assert centres["disc", "follower"] == pytest.approx(-10 * math.sin(1), abs=1e-3)
    fixed, moving = linkstudio.centrodes(DESIGNS["epicyclic"], "wheel")
    assert abs(fixed @ [1, 1j]) == pytest.approx(np.full(720, 50))
    assert abs(moving @ [1, 1j] - 30) == pytest.approx(np.full(720, 20))


def cells_of(design):
    (group,) = groups(study_of(design))
    return {row.cells[0]: row.cells[1] for table in group.tables for row in table.rows}


def test_a_stroke_names_its_moving_guide_and_the_upper_rack_goes_twice_as_far():
    cells = cells_of(linkstudio.example("rack"))
    assert (cells["way on carriage"], cells["R"]) == ("72.00 mm", "144.00 mm")


def test_an_endless_rack_is_shown_over_a_round_amount_which_all_rows_keep_to():
    cells = cells_of(DESIGNS["rack"])
    degrees = float(cells["pinion"].removesuffix("° and on"))
    assert degrees in (90, 180)
    assert float(cells["rail"].removesuffix(" mm")) == pytest.approx(12 * math.radians(degrees), abs=0.01)


@pytest.mark.parametrize(("value", "text"), [(16.29, "16.2"), (16.3, "16.3"), (0.09999, "0.0999"), (-1.231, "−1.24")])
def test_a_lower_bound_is_rounded_down(value, text):
    assert at_least(value, 3) == text

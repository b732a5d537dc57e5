"""Travel, transmission and the user's measures, against closed forms and finely sampled motions."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import linkstudio
from linkstudio import DesignError, Drive, Measure, Stretch, analyze, simulate
from linkstudio.analysis.measures.metrics import Metric, MetricKind, metric_value, metrics
from linkstudio.analysis.measures.own import measured
from linkstudio.analysis.measures.straightness import Span, stretch_of
from linkstudio.analysis.measures.wording import groups, joint_rows
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.analysis.wording import headline
from linkstudio.model import arrange, edits
from linkstudio.model.edits import Part
from linkstudio.model.measures import add_measure, loss_of_measures
from tests import linkages
from tests.linkages import four_bar, path, slider_crank


def opposite(side, first, second):
    """A triangle's angle, in degrees."""
    return math.degrees(math.acos((first**2 + second**2 - side**2) / (2 * first * second)))


@pytest.mark.parametrize("angle", [0, 40, 180, opposite(5, 8, 7), opposite(5, 8, 7) + 0.01, opposite(5, 8, 7) - 0.01])
@pytest.mark.parametrize("size", [1e-6, 1e5])
def test_a_crank_rocker_has_the_textbook_swing_time_ratio_and_transmission(angle, size):
    report = analyze(linkages.moved(four_bar(2, 6, 5, 7, angle), size * 1j, 30 * size))
    skew = abs(opposite(5, 4, 7) - opposite(5, 8, 7))
    rocker = report["travel"]["links"]["rocker"]
    assert rocker["swing"] == pytest.approx(opposite(8, 5, 7) - opposite(4, 5, 7), abs=1e-9)
    assert rocker["time_ratio"] == pytest.approx((180 + skew) / (180 - skew), abs=1e-6)
    assert report["travel"]["links"]["crank"] == {"swing": None, "time_ratio": None}
    assert report["transmission"]["B"] == pytest.approx([opposite(5, 6, 5), opposite(9, 6, 5)], abs=1e-9)
    classes = {hinge["point"]: hinge["class"] for hinge in report["hinges"]}
    assert classes == {"O": "crank", "A": "crank", "B": "rocker", "G": "rocker"}


@pytest.mark.parametrize("offset", [0, -1, 2.5])
def test_a_slider_crank_has_the_textbook_stroke_and_its_quality_s_transmission(offset):
    report = analyze(slider_crank(3, 6, offset))
    skew = abs(math.degrees(math.asin(offset / 3) - math.asin(offset / 9)))
    stroke = math.sqrt(81 - offset**2) - math.sqrt(9 - offset**2)
    assert report["travel"]["slides"]["bore"] == pytest.approx(
        {"stroke": stroke, "time_ratio": (180 + skew) / (180 - skew)}, abs=1e-6
    )
    (dyad,) = report["slider_dyads"]
    assert (dyad["joint"], dyad["kind"]) == ("B", "RRP")
    assert dyad["transmission"] == pytest.approx(report["quality"]["transmission_angle"], abs=1e-4)


@pytest.mark.parametrize("make", [linkages.inverted_slider_crank, linkages.scotch_yoke, linkages.oldham])
def test_every_slider_dyad_has_the_chain_s_transmission_angle(make):
    report = analyze(make())
    ((least, greatest),) = (dyad["transmission"] for dyad in report["slider_dyads"])
    assert [least, greatest] == pytest.approx(report["quality"]["transmission_angle"], abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_extremes_are_just_beyond_those_of_a_fine_sampling(seed):
    design = linkages.random_linkage(seed)
    design = replace(design, traces=tuple(design.points)[-2:])
    study = study_of(design)
    poses = study.mechanism.poses(study.mechanism.circuit.travel_at(np.linspace(0, 1, 4001)))
    for point, size in analyze(design)["travel"]["traces"].items():
        for found, values in ((size["width"], poses.point(point).real), (size["height"], poses.point(point).imag)):
            assert -1e-9 <= found - (np.nanmax(values) - np.nanmin(values)) <= 2e-4 * design.size


def test_a_dyad_under_a_larger_group_or_a_redundant_link_is_found():
    points = {"O": 0, "A": 1 + 2j, "G": 4, "B": 5 + 2j, "H": 2 - 1j, "D": 3 + 1j}
    links = {"ground": "OGH", "crank": "OA", "coupler": "ABD", "rocker": "GB", "third": "HD"}
    (angles,) = analyze(linkages.build(points, links))["transmission"].values()
    assert angles == pytest.approx([0, 180], abs=1e-4)


def test_a_cylinder_is_an_arm_and_the_range_is_named():
    boom = linkstudio.example("boom")
    lengths = [boom.distance("G", "A") + travel for travel in (-280, 280)]
    arm, base = boom.distance("O", "A"), boom.distance("O", "G")
    report = analyze(boom)
    assert report["transmission"]["A"] == pytest.approx(
        [opposite(base, arm, lengths[1]), math.degrees(math.asin(base / arm))]
    )
    swing = opposite(lengths[1], arm, base) - opposite(lengths[0], arm, base)
    assert report["travel"]["links"]["boom"] == {"swing": pytest.approx(swing), "time_ratio": None}
    assert f"from {lengths[0]:.1f} mm to {lengths[1]:.1f} mm, between its stops" in groups(study_of(boom))[0].note


def test_each_machine_is_measured_over_its_own_circuit():
    design = replace(linkages.two_machines((10, 20)), measures={"gap": Measure("distance", ("A", "a"))})
    report = analyze(design)
    limit = opposite(12, 6, 10.3)
    assert report["travel"]["links"]["lever"] == {"swing": pytest.approx(2 * limit), "time_ratio": None}
    assert report["transmission"]["b"] == pytest.approx([opposite(4.3, 5, 7), 180], abs=1e-4)
    assert [each["ends"] for each in report["travel"]["over"]] == [[], ["dead point"]]
    motion = simulate(design, 20000)
    gaps = abs(path(motion, "A") - path(motion, "a"))
    gap = report["measures"]["gap"]
    assert [gap["value"], gap["least"], gap["greatest"]] == pytest.approx([gaps[0], gaps.min(), gaps.max()], abs=2e-3)
    json.dumps(report, allow_nan=False)


def test_an_end_that_is_reached_twice_a_lap_has_no_time_ratio():
    """The slider hangs on a rod from the tip of a rocker that swings to both sides of the slider's line."""
    base = four_bar(2, 6, 5, 7)
    middle = 180 - (opposite(8, 5, 7) + opposite(4, 5, 7)) / 2
    tip = 7 + linkages.polar(14, middle)
    links = {**linkages.FOUR_BAR, "rod": "BE", "ram": "E"}
    design = linkages.build({**base.at, "E": tip}, links, {"way": linkstudio.Slide("E", "ram", angle=middle)})
    assert analyze(design)["travel"]["slides"]["way"]["time_ratio"] is None


MEASURES = {
    "reach": Measure("distance", ("A", "G")),
    "mu": Measure("angle", ("A", "B", "G")),
    "between": Measure("angle", ("O", "G", "O", "A")),
    "height": Measure("y", ("A",)),
    "flat": Measure("straightness", ("C",), Stretch(90, 270, "crank")),
}
HOEKEN = four_bar(2, 5, 5, 4, angle=120, tracer=2, measures=MEASURES)


def ranges(design, names=("reach", "mu", "flat")):
    found = measured(study_of(design))
    return [number for name in names for number in (found[name].least, found[name].greatest)]


def test_own_measures_have_their_closed_forms():
    found = analyze(HOEKEN)["measures"]
    assert [found["reach"][key] for key in ("value", "least", "greatest")] == pytest.approx([math.sqrt(28), 2, 6])
    assert [found["mu"]["least"], found["mu"]["greatest"]] == pytest.approx([opposite(2, 5, 5), opposite(6, 5, 5)])
    assert [found["between"][key] for key in ("value", "least", "greatest")] == pytest.approx([120, 0, 360])
    assert [found["height"]["least"], found["height"]["greatest"]] == pytest.approx([-2, 2])


def test_straightness_is_the_minimax_line_s():
    places = path(simulate(HOEKEN, at=np.linspace(-30, 150, 1500)), "C")
    rows = np.column_stack([places.real, np.ones(len(places))])
    bounds = np.column_stack([np.vstack([rows, -rows]), -np.ones(2 * len(places))])
    slope, _, half = linprog([0, 0, 1], bounds, np.concatenate([places.imag, -places.imag]), bounds=(None, None)).x
    flat = analyze(HOEKEN)["measures"]["flat"]
    assert flat["straightness"] == pytest.approx(2 * half / math.hypot(1, slope), rel=1e-4)
    assert flat["length"] == pytest.approx(8)


def test_measures_follow_redrawing_turning_mirroring_renaming_units_and_saving():
    wanted = ranges(HOEKEN)
    for changed in (
        study_of(HOEKEN).redrawn(3.5, {}),
        replace(HOEKEN, drives=(Drive("crank", speed=-5),)),
        arrange.transform(HOEKEN, HOEKEN.points, 3j, linkages.polar(1, 130), 9),
        arrange.transform(HOEKEN, HOEKEN.points, 1, -1, mirror=True),
        edits.rename(edits.rename(HOEKEN, Part("point", "A"), "Z"), Part("link", "crank"), "input"),
        linkstudio.loads(linkstudio.dumps(HOEKEN)),
    ):
        assert ranges(changed) == pytest.approx(wanted, rel=1e-4)
    in_cm = ranges(arrange.convert_units(HOEKEN, "cm"), ("reach", "flat"))
    assert in_cm == pytest.approx([number / 10 for number in ranges(HOEKEN, ("reach", "flat"))])
    copy = arrange.extract(HOEKEN, [Part("point", name) for name in HOEKEN.points])
    doubled, _ = arrange.merge(HOEKEN, copy, 40)
    assert ranges(doubled, ("reach (2)", "mu (2)", "flat (2)")) == pytest.approx(wanted)
    assert json.loads(linkstudio.dumps(HOEKEN))["version"] == 2
    assert json.loads(linkstudio.dumps(replace(HOEKEN, measures={})))["version"] == 1


@pytest.mark.parametrize("design", [four_bar(6, 5, 7, 10.3), linkstudio.example("boom"), linkages.trammel(), HOEKEN])
@pytest.mark.parametrize("phases", [(0.05, 0.12), (0.15, 0.4), (0.55, 0.62), (0.9, 1.07)])
def test_a_stretch_is_found_again_from_any_drawn_pose(design, phases):
    """Also where the drive rocks, and passes each of its places twice."""
    study = study_of(design)
    circuit = study.mechanism.circuit
    span = Span(*circuit.travel_at(np.array(phases)))
    design = replace(design, measures={"s": Measure("straightness", ("C",), stretch_of(study.mechanism, "C", span))})
    wanted = np.sort_complex(study.mechanism.positions(np.array(span[:2]), ["C"])[0])
    for phase in (0, 0.3, 0.6):
        redrawn = study_of(design).redrawn(float(circuit.travel_at(phase)), {})
        ends = measured(study_of(redrawn))["s"].strip.path[[0, -1]]
        assert np.sort_complex(ends) == pytest.approx(wanted, abs=1e-5 * design.size)


def test_a_stretch_that_the_motion_no_longer_reaches_says_so():
    stopped = replace(HOEKEN, drives=(Drive("crank", limits=(-10, 60)),))
    assert analyze(stopped)["measures"]["flat"]["cut_short"]
    assert "no longer reaches" in groups(study_of(stopped))[-1].tables[0].rows[-1].note


def test_what_names_something_deleted_goes_with_it_and_is_named():
    after = edits.delete(HOEKEN, [Part("point", "C")])
    assert "flat" not in after.measures
    assert "“flat” went with point C" in loss_of_measures(HOEKEN, after)
    with pytest.raises(DesignError, match="Measure gap names the point Z"):
        replace(HOEKEN, measures={"gap": Measure("distance", ("A", "Z"))})
    with pytest.raises(DesignError, match="measured already, as reach"):
        add_measure(HOEKEN, MEASURES["reach"])


def test_in_version_1_the_key_is_the_user_s():
    data = json.loads(linkstudio.dumps(four_bar())) | {"measures": {"mine": 3}}
    design = linkstudio.loads(json.dumps(data))
    assert not design.measures
    assert json.loads(linkstudio.dumps(design)) == data


def test_a_metric_names_one_number():
    study = study_of(slider_crank(3, 6, 0, measures={"x": Measure("x", ("B",))}))
    assert metric_value(study, Metric(MetricKind.STROKE, "bore")) == pytest.approx(6)
    assert metric_value(study, Metric(MetricKind.GREATEST, "x")) == pytest.approx(9)
    assert metrics(study)[Metric(MetricKind.WORST_TRANSMISSION, "B")] == pytest.approx(60)
    assert metric_value(study, Metric(MetricKind.SWING, "crank")) is None


def test_own_measures_and_the_swing_follow_a_program():
    program = (linkstudio.Step(1, 50, "cycloidal"), linkstudio.Step(1), linkstudio.Step(2, 0))
    design = four_bar(drives=[Drive("crank", program=program)], measures={"x": Measure("x", ("A",))})
    report = analyze(design)
    x = report["measures"]["x"]
    assert [x["least"], x["greatest"]] == pytest.approx([0, 2 * math.cos(math.radians(40))], abs=1e-9)
    assert report["travel"]["links"]["crank"] == pytest.approx({"swing": 50, "time_ratio": 2})
    assert report["travel"]["over"][0]["program"] == 4


def excavator(**changes):
    design = linkstudio.load(Path(__file__).parents[2] / "resources" / "examples" / "26-excavator.linkstudio")
    return replace(design, drives=tuple(replace(drive, **changes) for drive in design.drives))


@pytest.mark.parametrize("time", [0, 2.5, 5])
def test_several_drives_are_measured_over_their_program_in_whatever_pose_they_are_drawn(time):
    design = excavator()
    motion = simulate(design, 4000)
    study = study_of(Moment(study_of(design), time).redrawn)
    travel = analyze(study.design)["travel"]
    for link in ("boom", "bucket"):
        assert travel["links"][link]["swing"] == pytest.approx(np.ptp(np.unwrap(motion.angle(link), period=360)), 1e-4)
    assert list(travel["traces"]["T"].values()) == pytest.approx(np.ptp(motion.position("T"), axis=0), 1e-4)
    assert "what the program does" in groups(study)[0].note
    assert "lift: 2000 to 2850 mm." in headline(study).verdict


def test_several_drives_without_a_program_are_stopped_by_the_right_one():
    design = excavator(program=(), start=0.0)
    lift, crowd, curl = design.drives
    design = replace(design, drives=(lift, replace(crowd, limits=(-10, 20)), curl))
    (group,) = groups(study_of(design))
    assert "together at their speeds, from the drawn pose, until a stop of crowd turns" in group.note
    assert group.tables[0].rows[0].cells == ("lift", "2000.0 mm", "2850.0 mm")
    assert analyze(design)["travel"]["over"][0]["stopped_by"] == ["crowd"]


def test_a_four_bar_between_stops_has_no_crank():
    study = study_of(four_bar(drives=[Drive("crank", limits=(-10, 20))]))
    assert not study.runs_free
    assert {row.mobility_class for row in joint_rows(study)} == {"rocker"}
    assert "crank: 30° to 60°." in headline(study).verdict
    assert "rank" not in headline(study).title


def test_the_headline_names_the_links_that_it_does_not_count():
    design = four_bar()
    design = replace(design, points={**design.points, "Z": (9, 9)}, links={**design.links, "flap": ("G", "Z")})
    assert "not counted: flap" in headline(study_of(design)).verdict

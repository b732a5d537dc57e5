"""The summary of forces against closed forms."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import DesignError, Drive, Friction, Load, Mass, Slide, Step, save
from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.quantities import ShakingForce, effort_of
from linkstudio.analysis.forces.sampling import forces_in
from linkstudio.analysis.forces.summary import Summary
from linkstudio.analysis.forces.wording import figure_lines, warning_lines
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.analysis.values import value_tables
from linkstudio.cli import main
from linkstudio.model.units import Units
from linkstudio.render.charts.forces import ForceCurves
from linkstudio.render.charts.readouts import extremes
from tests.analysis.forces.test_forces import loaded
from tests.geared import DESIGNS
from tests.linkages import build, four_bar, polar, slider_crank, two_machines

G = 9.81
SPEED = math.tau  # 60 rpm


def arm(drive=None, **more):
    """2 kg at 0.1 m from the pivot, drawn level."""
    given = {"units": "m", "gravity": (0, -G), "masses": {"crank": Mass(2, (0.1, 0), 0.01)}} | more
    return build(
        {"O": 0, "A": 0.2}, {"ground": "O", "crank": "OA"}, drives=[drive or Drive("crank", speed=60)], **given
    )


def ramp(slope, coefficient):
    return build(
        {"B": 0, "O": -1},
        {"ground": "O", "block": "B"},
        {"way": Slide("B", "block", angle=slope)},
        [Drive(slide="way", speed=0.1, limits=(0, 1))],
        units="m",
        gravity=(0, -G),
        masses={"block": Mass(3, (0, 0))},
        friction={"way": Friction(coefficient)},
    )


def summary_of(design, static=False, **more):
    return Summary(Lap(study_of(design), static), **more)


def words(summary):
    return " ".join([*warning_lines(summary), *figure_lines(summary)])


def test_an_arm_that_turns_under_its_weight():
    summary = summary_of(arm(), fluctuation=0.02)
    moment = 2 * G * 0.1
    (drive,) = summary.drives
    assert (abs(drive.peak.value), drive.rms) == pytest.approx((moment, moment / math.sqrt(2)), rel=1e-5)
    assert (drive.peak_power, drive.mean_power) == pytest.approx((moment * SPEED, 0), abs=1e-4)
    pin, peak = summary.worst_pin
    assert (pin.pin, peak.value) == ("O", pytest.approx(2 * G + 2 * 0.1 * SPEED**2))
    assert summary.flywheel[:2] == pytest.approx((2 * moment, 2 * moment / (0.02 * SPEED**2)), rel=1e-4)
    assert "The worst pin is O, with 27.52 N at crank angle 270°." in figure_lines(summary)
    assert not warning_lines(summary)
    assert summary_of(arm(), static=True).worst_pin[1].value == pytest.approx(2 * G)


def test_a_punch_between_two_steps_is_not_missed():
    table = ((0, 0), (10.1, 0), (10.1, 1), (10.3, 1), (10.3, 0), (360, 0))
    summary = summary_of(arm(gravity=None, loads={"punch": Load("crank", torque=-900, table=table, repeats=True)}))
    share = 0.2 / 360
    assert (summary.drives[0].peak.value, summary.drives[0].rms) == pytest.approx((900, 900 * share**0.5), rel=1e-4)
    assert summary.flywheel.energy == pytest.approx(900 * math.radians(0.2) * (1 - share), rel=1e-3)


def test_a_program_is_averaged_over_its_time():
    summary = summary_of(arm(Drive("crank", program=[Step(2, 360, "cycloidal"), Step(2, 0)]), gravity=None))
    peak = (0.01 + 2 * 0.1**2) * math.tau * math.tau / 2**2
    assert (abs(summary.drives[0].peak.value), summary.drives[0].rms) == pytest.approx((peak, peak / 2), rel=1e-4)
    assert summary.flywheel is None
    assert "at 0.5 s" in words(summary)


@pytest.mark.parametrize(("slope", "coefficient"), [(30, 0.2), (10, 0.17), (10, 0.18), (5, 0.5)])
def test_a_ramp_holds_its_load_within_the_angle_of_friction(slope, coefficient):
    summary = summary_of(ramp(slope, coefficient))
    rise = math.tan(math.radians(slope))
    assert summary.efficiency == pytest.approx(rise / (rise + coefficient))
    assert ("holds the load without the drive throughout" in words(summary)) == (coefficient > rise)
    assert bool(summary.holds) == (coefficient > rise)


def test_a_rough_pivot_holds_an_arm_within_its_friction_circle():
    summary = summary_of(arm(friction={"O": Friction(0.5, 0.1)}))
    assert summary.holds.share == pytest.approx(4 * math.asin(0.5) / math.tau, abs=0.005)


def test_a_steep_rod_jams_its_slider():
    design = slider_crank(3, 3.2, 0, units="m", loads={"gas": Load("piston", point="B", force=(100, 0))})
    summary = summary_of(replace(design, friction={"bore": Friction(1)}))
    steeper_than_45 = 90 - math.degrees(math.asin(3.2 / 3 / math.sqrt(2)))  # either side of the upright crank
    assert summary.jams.share == pytest.approx(2 * steeper_than_45 / 360, abs=0.005)
    assert summary.drives[0].rms is None
    assert "friction jams it" in words(summary)
    assert summary.drives[0].peak.value == math.inf
    assert "without bound towards the jam" in words(summary)
    assert not summary.poles


@pytest.mark.parametrize("static", [True, False])
def test_the_effort_has_no_bound_at_a_dead_point(static):
    design = four_bar(5, 4, 3, 7, units="m", loads={"load": Load("rocker", torque=5)})
    summary = summary_of(design, static)
    limit = math.degrees(math.acos((5**2 + 7**2 - 7**2) / (2 * 5 * 7)))
    assert sorted(map(summary.lap.reading_at, summary.poles)) == pytest.approx([-limit, limit])
    assert summary.drives[0].peak.value == math.inf
    assert "without bound near a dead point" in words(summary)


def test_a_parallelogram_has_a_bounded_torque_but_not_bounded_pins():
    design = four_bar(2, 6, 2, 6, units="m", loads={"load": Load("rocker", torque=5)})
    summary = summary_of(design)
    assert (summary.drives[0].peak.value, summary.drives[0].rms) == pytest.approx((-5, 5), rel=1e-4)
    assert "change point, at crank angle 180° and 0°" in words(summary)


def test_a_third_crank_leaves_pins_undecided():
    up = polar(1, 60)
    points = {"O": 0, "P": 2, "Q": 4 + 1j, "A": up, "B": 2 + up, "C": 4 + 1j + up}
    links = {"ground": "OPQ", "crank": "OA", "second": "PB", "third": "QC", "bar": "ABC"}
    summary = summary_of(build(points, links, units="m", loads={"load": Load("bar", point="B", force=(0, -10))}))
    assert abs(summary.drives[0].peak.value) == pytest.approx(10, rel=1e-4)
    assert "undecided" in words(summary)


@pytest.mark.parametrize("name", ["flat cam", "roller cam", "circular cam"])
def test_a_follower_lifts_off_when_the_cam_falls_away_faster_than_gravity(name):
    def lift_offs(design, radians_a_second):
        (cam,) = (slide for slide in design.slides.values() if slide.turns)
        drive = replace(design.drives[0], speed=radians_a_second * 60 / math.tau)
        masses = {cam.link: Mass(2, design.points[cam.point])}
        return summary_of(replace(design, units="mm", gravity=(0, -G), masses=masses, drives=(drive,))).lift_offs

    design = DESIGNS[name]
    turned_round = {
        key: replace(slide, through=slide.through[::-1]) for key, slide in design.slides.items() if slide.through
    }
    eccentricity = 0.01 if name == "flat cam" else 0.01 * (1 + 10 / 40)  # a roller's is that of a slider-crank
    critical = math.sqrt(G / eccentricity)
    for each in (design, replace(design, slides={**design.slides, **turned_round})):
        assert not lift_offs(each, 0.98 * critical)
        ((_, pull),) = lift_offs(each, 1.2 * critical).values()
        assert pull == pytest.approx(2 * G * (1.2**2 - 1), rel=0.02)


def test_a_lift_off_is_named_where_its_pull_is_greatest():
    design = DESIGNS["flat cam"]
    (cam,) = (slide for slide in design.slides.values() if slide.turns)
    drives = (replace(design.drives[0], speed=600),)
    masses = {cam.link: Mass(2, design.points[cam.point])}
    late = {"pull": Load(cam.link, point=cam.point, force=(0, 500), table=((20, 0), (30, 1), (170, 0)))}
    summary = summary_of(replace(design, units="mm", masses=masses, loads=late, drives=drives), static=True)
    ((stretch, pull),) = summary.lift_offs.values()
    assert (summary.lap.input_at(stretch.travel), pull) == pytest.approx((30, 500), rel=1e-4)


def test_rounding_is_not_shown():
    lap = Lap(study_of(arm(masses={"crank": Mass(2, (0, 0), 0.01)})), static=False)
    assert not lap.values(effort_of(lap.design, 0)).any()
    assert not lap.values(ShakingForce()).any()


@pytest.mark.parametrize("design", [two_machines((10, 25)), *map(DESIGNS.get, ("rack", "programmed differential"))])
def test_every_drive_is_summed_up_and_tabled(design):
    study = study_of(loaded(design))
    summaries = [Summary(Lap(machine, False)) for machine in study.of_each_machine]
    assert sum(len(each.drives) for each in summaries) == len(design.drives)
    assert all(np.isfinite(drive.rms) for drive in summaries[0].drives)
    assert not any(each.jams for each in summaries)
    assert summaries[0].shaking.value < 1e4  # another machine's dead point is not its own
    (table,) = (table for table in value_tables(Moment(study), Units("m")) if table.title == "Effort")
    assert len(table.rows) == len(design.drives)


def test_the_command_speaks_of_the_whole_motion_in_the_design_s_units(tmp_path, capsys):
    save(arm(units="in"), path := str(tmp_path / "arm.linkstudio"))
    assert main(["forces", path, "--at=90", "--static"]) == 0
    assert f"peak torque of {2 / 0.45359237 * G / 9.80665 * 0.1:.4g} lbf·in" in capsys.readouterr().out
    assert main(["forces", path, "--at=90", "--json"]) == 0
    (summary,) = json.loads(capsys.readouterr().out)["summary"]
    assert abs(summary["drives"][0]["peak"]["value"]) == pytest.approx(2 * G * 0.1 * 0.0254)
    with pytest.raises(DesignError, match="fluctuation"):
        summary_of(arm(), fluctuation=5)


def punched(table, drive=None, **more):
    return arm(drive, gravity=None, loads={"punch": Load("crank", torque=-10, table=table, **more)})


SECOND_TURN = ((0, 0), (400, 0), (400, 1), (580, 1), (580, 0), (720, 0))


@pytest.mark.parametrize("repeats", [True, False])
@pytest.mark.parametrize(("over", "scale"), [("input", 1), ("time", 1 / 360)])
def test_a_load_over_two_turns_is_summed_up_over_both(over, scale, repeats):
    summary = summary_of(punched([(at * scale, factor) for at, factor in SECOND_TURN], over=over, repeats=repeats))
    (drive,) = summary.drives
    assert (drive.peak.value, drive.rms, drive.mean_power) == pytest.approx((10, 5, 2.5 * SPEED), rel=1e-4)
    assert summary.flywheel.energy == pytest.approx(7.5 * math.pi, rel=1e-3)
    assert "cycle takes 2 turns" in words(summary)
    assert "at crank angle 400°" in words(summary)
    assert ForceCurves(summary.lap, "drives").charts[0].x.span == (0, 720)


def test_a_load_over_two_runs_of_a_program_is_summed_up_over_both():
    summary = summary_of(punched(SECOND_TURN, Drive("crank", program=[Step(1, 360, "linear")]), repeats=True))
    assert summary.drives[0].rms == pytest.approx(5, rel=1e-3)
    assert not summary.blows


@pytest.mark.parametrize(("period", "laps", "is_cut"), [(180, 1, False), (540, 3, False), (361, 24, True)])
def test_a_cycle_ends_when_load_and_crank_come_round_together(period, laps, is_cut):
    summary = summary_of(punched(((0, 0), (period, 1)), repeats=True))
    assert (summary.lap.cycle.laps, "cut short" in words(summary)) == (laps, is_cut)


def test_the_pose_on_show_and_the_command_go_through_every_turn(tmp_path, capsys):
    design = punched(SECOND_TURN, repeats=True)
    moment = Moment(study_of(design)).laps_later(0.25)
    efforts = [forces_in(moment.laps_later(laps), False).effort()[0] for laps in range(4)]
    assert efforts == pytest.approx([0, 10, 0, 10], abs=1e-9)
    save(design, path := str(tmp_path / "punch.linkstudio"))
    assert main(["forces", path, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["input"] == pytest.approx(range(720))


@pytest.mark.parametrize(("law", "times"), [("linear", [0, 0.5]), ("cycloidal", []), ("harmonic", [])])
def test_a_jump_in_speed_is_named(law, times):
    design = arm(Drive("crank", program=[Step(0.5, 90, law), Step(0.5)]), gravity=None)
    assert summary_of(design).blows[:2] == pytest.approx(times)
    assert not summary_of(design, static=True).blows


def test_a_drive_that_turns_back_at_its_stops_strikes_them_and_plots_each_stroke():
    summary = summary_of(arm(Drive("crank", speed=60, limits=(0, 60))))
    assert sorted(map(summary.lap.reading_at, summary.blows)) == pytest.approx([0, 60])
    assert "not counted" in words(summary)
    _, power = ForceCurves(summary.lap, "drives").charts
    out, back = power.series
    assert out.colour != back.colour
    assert np.nanmin(out.y) > 0 > np.nanmax(back.y)
    labelled = [each.y for each in extremes(power)]
    assert (min(labelled), max(labelled)) == pytest.approx((-2 * G * 0.1 * SPEED, 2 * G * 0.1 * SPEED), rel=1e-4)


def test_friction_in_an_undecided_joint_leaves_the_effort_undecided_and_does_not_jam():
    up = polar(1, 60)
    points = {"O": 0, "P": 2, "Q": 4 + 1j, "A": up, "B": 2 + up, "C": 4 + 1j + up}
    links = {"ground": "OPQ", "crank": "OA", "second": "PB", "third": "QC", "bar": "ABC"}
    loads = {"load": Load("bar", point="B", force=(0, -10))}
    summary = summary_of(build(points, links, units="m", loads=loads, friction={"B": Friction(0.3, 0.1)}))
    assert summary.drives[0].peak is None
    assert not summary.jams
    assert "The friction at B depends" in words(summary)

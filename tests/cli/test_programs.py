"""Programs in files, in the commands and in exports."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from linkstudio import Drive, LinkStudioError, Step, analyze, dumps, export, instant_centres, load, loads, simulate
from linkstudio.analysis.measures.own import measured
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.analysis.values import PoseValues
from linkstudio.cli import main
from linkstudio.model.design import Measure
from tests.linkages import four_bar, slider_crank

SAMPLES = Path(__file__).parents[1] / "files" / "samples"
ARM = SAMPLES / "version-2-programs.linkstudio"


def report(capsys, *words):
    assert main(["simulate", str(ARM), "--json", *words]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_file_with_programs_opens_whole_and_one_without_is_version_1():
    design = load(ARM)
    assert json.loads(dumps(design)) == json.loads(ARM.read_text())
    plain = replace(design, drives=tuple(replace(each, program=(), start=0, acceleration=0) for each in design.drives))
    assert json.loads(dumps(plain))["version"] == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 2', '"version": 1', "Drive 1 has the key 'program', which belongs to format version 2"),
        ('{"seconds": 0.5}', '{"second": 0.5}', "Step 2 of drive 1 .on upper. has the unknown key 'second'"),
        ('{"seconds": 0.5}', '{"seconds": "long"}', "Step 2 of drive 1 .*seconds: expected a number"),
        ('{"seconds": 0.5}', "{}", "Step 2 of drive 1 .*seconds"),
    ],
)
def test_a_bad_program_in_a_file_is_named(old, new, words):
    with pytest.raises(LinkStudioError, match=words):
        loads(ARM.read_text().replace(old, new))


def test_simulate_goes_by_the_clock_or_sets_each_drive(capsys):
    timed = report(capsys, "--times=0,1.25,3.5")
    assert np.array(timed["drives"]) == pytest.approx(np.array([[-10, 30, 10], [0, 0, 0], [0, 15, 10]]))
    assert timed["links"]["fore"]["angular_acceleration"][1] == pytest.approx(45)
    assert report(capsys, "--steps=3")["time"] == pytest.approx([0, 1, 2])
    apart = report(capsys, "--at=90:-90:5,0:0:21")
    assert apart["points"]["T"]["position"] == [pytest.approx([0, 30]), None]


@pytest.mark.parametrize("option", ["--at=1:2", "--at=1:2:3,4", "--at=1:x:3", "--times=-1", "--times=nan"])
def test_bad_poses_are_refused(capsys, option):
    assert main(["simulate", str(ARM), option]) == 2
    assert capsys.readouterr().err.startswith("linkstudio: ")


@pytest.mark.parametrize("lengths", [(2, 6, 5, 7), (6, 5, 7, 11)])
def test_the_analysis_of_the_geometry_ignores_a_program(lengths):
    program = [Step(1, 10), Step(3), Step(0.2, 0)]
    programmed, steady = (
        analyze(four_bar(*lengths, drives=[Drive("crank", program=program)])),
        analyze(four_bar(*lengths)),
    )
    assert {key for key in steady if programmed[key] != steady[key]} <= {"travel", "transmission", "hinges", "turns"}


def test_a_gif_takes_the_time_of_its_program(tmp_path, qapp):
    design = four_bar(drives=[Drive("crank", program=[Step(0.5, 180), Step(0.33)])])
    export(design, tmp_path / "index.gif", steps=7, width=64)
    with Image.open(tmp_path / "index.gif") as gif:
        assert sum(frame.info["duration"] for frame in ImageSequence.Iterator(gif)) == 1660


def test_an_imported_actuator_runs_its_triangle_wave():
    design = load(SAMPLES / "ram.linkage2")  # it pulls first, through an inch, 6 times a minute
    assert design.drives[0].program
    motion = simulate(design, times=[2.5, 5, 9, 11])
    assert motion.drive_travel(0) == pytest.approx(-25.4 * np.array([0.5, 1, 0.2, 0.2]))


def test_the_motion_table_takes_times_or_a_travel_for_each_drive(tmp_path):
    table = tmp_path / "arm.csv"
    for option, column, expected in (("--times=1.25", "input (deg)", 30), ("--at=90:-90:5", "y of T (mm)", 30)):
        assert main(["export", str(ARM), "-o", str(table), option]) == 0
        (row,) = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
        assert float(row[column]) == pytest.approx(expected)
    assert main(["export", str(ARM), "-o", str(tmp_path / "arm.png"), "--times=1"]) == 2


def test_the_values_are_those_of_the_pose_on_show_wherever_the_program_starts():
    for start, speed in ((-20, 40), (10, 60)):  # it passes the drawn pose at 40°/s, or never
        design = four_bar(drives=[Drive("crank", program=[Step(1, 20), Step(1, start)], start=start)])
        values = PoseValues(Moment(study_of(design)))
        assert values.point_vector("C", 0) == pytest.approx(design.at["C"])
        assert values.link_rate("crank", 1) == pytest.approx(speed)


def test_instant_centres_hold_in_a_dwell_and_are_left_out_for_links_that_move_as_one():
    design = four_bar(drives=[Drive("crank", program=[Step(1), Step(1, 360)])])
    centre = PoseValues(Moment(study_of(design), 0.5)).centres()["ground", "coupler"]
    assert (centre.real, centre.imag) == pytest.approx(instant_centres(four_bar())["ground", "coupler"])
    arm = study_of(load(ARM))
    assert PoseValues(Moment(arm, 0.5)).centres()["ground", "fore"] == pytest.approx(0)
    assert PoseValues(Moment(arm, 1.2)).centres()["ground", "fore"] is None


def test_a_measure_covers_just_the_program_even_if_that_does_not_close():
    design = slider_crank(drives=[Drive(slide="bore", program=[Step(1, -2)], start=-0.5, limits=(-2, 0))])
    design = replace(design, measures={"ram": Measure("x", ("B",))})
    ram = measured(study_of(design))["ram"]
    assert np.subtract((ram.least, ram.greatest), design.at["B"].real) == pytest.approx([-2, -0.5])


def test_a_pose_of_the_steady_circuit_is_found_in_the_program():
    movement = study_of(four_bar(drives=[Drive("crank", program=[Step(1, -100), Step(1, 0)])])).movement
    assert movement.from_steady(np.radians(310)) == pytest.approx(0.5)
    assert np.isnan(movement.from_steady(np.radians(90)))


def test_the_table_prints_round_off_as_zero(tmp_path, capsys):
    file = tmp_path / "engine.linkstudio"
    file.write_text(dumps(replace(slider_crank(3, 6, 0), traces=())))
    assert main(["simulate", str(file), "--steps", "36"]) == 0
    assert "e-" not in capsys.readouterr().out

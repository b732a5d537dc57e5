"""The forces in the report, in tables and as pictures."""

import csv
from dataclasses import replace

import numpy as np
import pypdf
import pytest

from linkstudio import Friction, Load, Spring, export
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.views.forces import VIEW
from linkstudio.model.edits import add_point
from linkstudio.render.options import ForceChoice, Options
from tests.analysis.forces.test_forces import loaded
from tests.analysis.forces.test_release import lid
from tests.linkages import four_bar


def sprung_lid():
    design, foot = add_point(lid((0, 90)), -375j, "ground")
    springs = {
        "lift": Spring((foot, "P"), stiffness=100, free_length=900, force=50),
        "coil": Spring(links=("ground", "crank"), stiffness=2, free_angle=30),
    }
    loads = {"snow": Load("crank", point="P", force=(0, -8), table=((0, 1), (90, 0)))}
    return replace(design, springs=springs, loads=loads, friction={"O": Friction(0.1, 4)})


def test_the_report_lists_what_loads_the_design_and_plots_no_joint_against_itself(tmp_path):
    export(sprung_lid(), tmp_path / "lid.pdf", "report")
    words = " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "lid.pdf").pages).split())
    for wanted in (
        "9.81 m/s² towards −90°",
        "2 kg at (500, 0) mm",
        "8 N towards −90° at P on crank",
        "pushes 50 N at a length of 900 mm",
        "625 mm to 875 mm long, a stroke of 250 mm",
        "2 N·m/rad",
        "0.1, on a pin of radius 4 mm",
    ):
        assert wanted in words
    assert "Input-output" not in words


def test_the_table_has_each_spring_and_load(tmp_path):
    export(sprung_lid(), tmp_path / "lid.csv", "forces", at=[0, 90], static=True)
    rows = list(csv.DictReader((tmp_path / "lid.csv").read_text().splitlines()))
    for title, wanted in {
        "lift length (mm)": [625, 875],
        "static lift push (N)": [77.5, 52.5],
        "coil twist (deg)": [-30, 60],
        "static coil torque on crank (N m)": -2 * np.radians([-30, 60]),
        "static load snow y force (N)": [-8, 0],
    }.items():
        assert [float(row[title]) for row in rows] == pytest.approx(wanted)


def test_the_free_body_on_show_is_what_is_exported(monkeypatch):
    monkeypatch.setattr("linkstudio.render.sketch.forces.paint_titled_free_body", lambda _, link, *rest: link)
    options = Options(force_plots=ForceChoice("free body", link="rocker"))
    (page,) = VIEW.pages(Request(Moment(study_of(loaded(four_bar()))), options, Settings(), ""))
    assert page.paint(None, 1, 1) == "rocker"

"""The Forces panel, the arrows, and the forces in the other panels and in exports."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import Load, export, forces
from linkstudio.analysis.forces.sampling import forces_in
from linkstudio.analysis.values import value_tables
from linkstudio.model.edits import Part
from linkstudio.model.units import Units
from tests.analysis.forces.test_forces import loaded
from tests.analysis.forces.test_summary import SECOND_TURN, SPEED, G, arm, punched
from tests.geared import DESIGNS
from tests.linkages import build, four_bar, two_machines

PAGES = ("drives", "joints", "shaking", "polar", "free body")


def test_it_says_how_to_load_a_design_and_then_follows_it(user):
    user.open(four_bar())
    panel = user.panel("forces")
    assert not panel.filled
    assert "mass" in panel.notice.text()

    user.open(arm())
    panel = user.panel("forces")
    assert "peak torque of 1.962 N·m" in panel.summary.text()
    torque = panel.curves.charts[0].series[0]
    assert torque.y == pytest.approx(2 * G * 0.1 * np.cos(np.radians(torque.x)), abs=1e-8)
    user.pick(panel.static, True)
    assert "O, with 19.62 N" in panel.summary.text()
    user.pick(panel.static, False)
    user.pick(panel.shown, "polar")
    assert abs(panel.loci[0].forces - 2j * G) == pytest.approx(2 * 0.1 * SPEED**2)  # a circle about the weight


def test_the_selected_link_s_free_body_is_in_balance(user):
    user.open(loaded(four_bar()))
    panel = user.panel("forces")
    user.pick(panel.shown, "free body")
    user.document.select([Part("link", "rocker")])
    user.document.move_to(1.0)
    (table,) = panel.sheet.tables
    assert table.title == "On rocker"
    assert {"weight", "inertia", "B", "G"} <= {row.name for row in table.rows}
    assert np.sum([row.cells[:2] for row in table.rows], axis=0) == pytest.approx([0, 0], abs=1e-7)


def test_a_pole_does_not_flatten_the_plot(user):
    user.open(four_bar(5, 4, 3, 7, units="m", loads={"load": Load("rocker", torque=5)}))
    panel = user.panel("forces")
    assert "without bound" in panel.warnings.text()
    chart = panel.curves.charts[0]
    assert np.ptp(chart.y.span) < 20 * np.nanmedian(abs(chart.series[0].y))


def test_every_page_paints_for_every_sort_of_design(user):
    truss = build({"O": 0, "A": 1 + 1j, "G": 2}, {"ground": "OG", "left": "OA", "right": "GA"}, drives=())
    user.document.options.switch("forces", True)
    for design in (truss, two_machines(), DESIGNS["flat cam"], DESIGNS["rack"]):
        user.open(loaded(design))
        panel = user.panel("forces")
        assert panel.filled
        for page in PAGES:
            user.pick(panel.shown, page)
            user.window.grab()
    user.open(replace(arm(), drives=()))
    assert "Nothing holds crank" in user.panel("forces").notice.text()


def test_the_table_is_in_inch_pound_units_for_a_design_in_inches(tmp_path):
    design = arm(units="in", gravity=(0, -9.80665))
    export(design, tmp_path / "arm.csv", view="forces", at=[0, 60], static=True)
    rows = list(csv.DictReader((tmp_path / "arm.csv").read_text().splitlines()))
    pounds = 2 / 0.45359237
    assert [float(row["static crank torque (lbf in)"]) for row in rows] == pytest.approx([pounds * 0.1, pounds * 0.05])
    export(design, tmp_path / "plot.csv", view="plot", plot=["static O y force on crank"], steps=2)
    rows = list(csv.DictReader((tmp_path / "plot.csv").read_text().splitlines()))
    assert float(rows[0]["y: static O y force on crank (lbf)"]) == pytest.approx(pounds)


def test_the_summary_follows_a_drag(user):
    user.open(four_bar(40, 120, 100, 140, loads={"load": Load("rocker", torque=5)}))
    panel = user.panel("forces")
    before = panel.summary.text()
    user.drag("A", 1.2 * user.design.at["A"])
    torque = panel.curves.charts[0].series[0].y
    assert panel.summary.text() != before
    assert np.nanmax(abs(torque)) == pytest.approx(np.abs(forces(user.design).effort()).max(), rel=1e-3)


def test_playing_and_clicking_reach_a_load_s_second_turn(user):
    user.open(punched(SECOND_TURN, repeats=True))
    panel = user.panel("forces")
    for _ in range(60):
        user.window.playback.advance(1.25 / 60)
    assert forces_in(user.document.moment, False).effort() == pytest.approx(10)
    panel.go_to(np.radians(90))
    assert forces_in(user.document.moment, False).effort() == pytest.approx(0, abs=1e-9)
    panel.go_to(np.radians(450))
    assert "Effort, lap 2 of 2" in [table.title for table in value_tables(user.document.moment, Units("m"))]

import csv
import math
from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.analysis.values import cell_text, value_tables
from linkstudio.cli import main
from linkstudio.model.design import Design, Drive, Slide
from linkstudio.model.edits import Part, rename
from linkstudio.model.units import Units
from tests.linkages import meet, polar


def homework(crank=40, coupler=120):
    """Norton's worked example, with the rocker drawn towards its pivot."""
    a = polar(crank, 40)
    b = max(meet(a, 100, coupler, 80), meet(100, a, 80, coupler), key=lambda z: z.imag)
    points = {"O": 0, "G": 100, "A": a, "B": b}
    links = {"ground": "OG", "crank": "AO", "coupler": "BA", "rocker": "BG"}
    drive = Drive("crank", speed=25 * 30 / math.pi)
    return Design({name: (z.real, z.imag) for name, z in points.items()}, links, drives=(drive,))


def cells(moment, rates="rad"):
    tables = value_tables(moment, Units("mm", rates))
    return {(table.title, row.name): row.cells for table in tables for row in table.rows}


def test_the_values_of_a_worked_example():
    found = cells(Moment(study_of(homework())))
    assert found["Link", "crank"] == pytest.approx((40, 25, 0))
    assert found["Link", "coupler"][:2] == pytest.approx((20.30, -4.121), abs=5e-3)
    assert found["Link", "rocker"][:2] == pytest.approx((57.325, 6.998), abs=1e-3)
    assert found["Velocity", "A"][2:] == pytest.approx((1000, 130))
    assert found["Acceleration", "A"][2:] == pytest.approx((25_000, 220))
    x, y = found["Instant centre", "crank/rocker"]
    assert (x / (x - 100), y) == pytest.approx((6.998 / 25, 0), abs=1e-4)  # Kennedy's theorem


def test_a_crank_reads_within_one_turn():
    assert cells(Moment(study_of(homework()), math.radians(350)))["Link", "crank"][0] == pytest.approx(30)


def test_a_slider_has_its_place_and_rates_and_a_centre_at_infinity():
    links = {"ground": "O", "crank": "OA", "rod": "AB", "piston": "B"}
    design = Design({"O": (0, 0), "A": (0, 30), "B": (40, 0)}, links, {"bore": Slide("B", "piston")}, (Drive("crank"),))
    found = cells(Moment(study_of(design)))
    omega = math.pi / 3
    assert found["Slide", "bore"] == pytest.approx((40, 0, -30 * omega, 30**2 / 40 * omega**2))
    assert found["Link", "rod"][1] == 0
    assert cell_text(found["Instant centre", "ground/piston"][0]) == "∞"
    assert cell_text(found["Instant centre", "ground/rod"][0]) == "∞"


def test_an_unbounded_rate_is_a_dash():
    study = study_of(homework(crank=70, coupler=60))
    for travel in study.mechanism.circuit.turning_points:
        moment = Moment(study, travel)
        for found in (cells(moment), cells(Moment(study_of(moment.redrawn)))):
            assert [cell_text(cell) for cell in found["Link", "rocker"][1:]] == ["–", "–"]
            assert math.isfinite(found["Link", "rocker"][0])


def test_the_centres_of_a_linkage_that_is_drawn_at_its_stop():
    free = homework()
    stopped = replace(free, drives=(Drive("crank", limits=(0, 30)),))
    expected = cells(Moment(study_of(free)))["Instant centre", "ground/coupler"]
    assert cells(Moment(study_of(stopped)))["Instant centre", "ground/coupler"] == pytest.approx(expected, rel=1e-4)


def test_every_example_has_values_in_any_pose():
    from linkstudio.files.gallery import examples

    for name in examples():
        study = study_of(linkstudio.example(name))
        found = cells(Moment(study, 0.37 * study.movement.circuit.length))
        assert found
        assert not any(cell is not None and math.isnan(cell) for row in found.values() for cell in row), name


def test_an_undriven_sketch_has_no_rates():
    found = cells(Moment(study_of(replace(homework(), drives=()))))
    assert found["Link", "crank"][1:] == (None, None)
    assert ("Velocity", "A") not in found


def read_table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def test_exported_rates_take_a_unit_and_released_columns_keep_their_meaning(tmp_path):
    source, path = tmp_path / "a.linkstudio", tmp_path / "a.csv"
    linkstudio.save(homework(), source)
    linkstudio.export(homework(), path)
    row = dict(zip(*read_table(path)[:2], strict=True))
    assert float(row["angular velocity of crank (deg/s)"]) == pytest.approx(np.degrees(25))
    assert float(row["angle of rocker (deg)"]) == pytest.approx(57.325 - 180, abs=1e-3)
    assert float(row["direction of rocker (deg)"]) == pytest.approx(57.325, abs=1e-3)
    main(["export", str(source), "-o", str(path), "--rates", "rad"])
    row = dict(zip(*read_table(path)[:2], strict=True))
    assert float(row["angular velocity of rocker (rad/s)"]) == pytest.approx(6.998, abs=1e-3)
    assert "angular acceleration of rocker (rad/s^2)" in row
    with pytest.raises(linkstudio.LinkStudioError, match="deg, rad, rpm"):
        linkstudio.export(homework(), path, rates="Hz")


def test_names_stay_text_in_the_exported_values(tmp_path):
    linkstudio.export(rename(homework(), Part("link", "crank"), "=1+1"), tmp_path / "a.csv", "values", rates="rpm")
    headings, crank = read_table(tmp_path / "a.csv")[:2]
    assert headings == ["Link", "angle (deg)", "ω (rpm)", "α (rpm/s)"]
    assert (crank[0], float(crank[2])) == ("link =1+1", pytest.approx(238.732, abs=1e-3))

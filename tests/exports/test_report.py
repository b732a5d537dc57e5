"""The report as something to hand in: its head, its sections, its dimensions and its pages."""

import cmath
import math
from dataclasses import replace

import pypdf
import pytest

from linkstudio import export, simulate
from linkstudio.analysis import wording
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.analysis.values import pose_line, value_tables
from linkstudio.cli import main
from linkstudio.errors import FileError
from linkstudio.exports.loading import loading_lines
from linkstudio.files.designs import save
from linkstudio.model.design import Design, Drive, Load, Mass, Slide
from linkstudio.model.link_shapes import usual_width
from linkstudio.model.units import Units
from linkstudio.render.charts.motion import subjects
from linkstudio.render.figures.figure import Figure
from linkstudio.render.figures.pagination import flexible, paginate, paragraphs, section


def engine(turn=1 + 0j, acceleration=0.0):
    """Its slide passes 10 above O. The rod's centre of mass is at its point M, and the load is 4 from the pin."""
    points = {"O": 0j, "A": 20j, "B": 70 + 10j, "M": 30 + 25j, "F": 74 + 10j}
    at = {name: ((turn * z).real, (turn * z).imag) for name, z in points.items()}
    return Design(
        at,
        {"ground": ("O",), "crank": ("O", "A"), "rod": ("A", "B", "M"), "block": ("B", "F")},
        {"way": Slide("B", "block", "ground", math.degrees(cmath.phase(turn)))},
        (Drive("crank", speed=math.degrees(30) / 6, acceleration=acceleration),),
        masses={"rod": Mass(0.4, at["M"])},
        loads={"push": Load("block", point="F", force=(250, 0))},
    )


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


@pytest.mark.parametrize(("turn", "side"), [(1, "above"), (1j, "left of"), (-1, "below"), (-1j, "right of")])
def test_the_dimensions_have_a_slides_offset(turn, side):
    assert f"way: offset 10 mm, {side} O" in wording.dimensions(engine(turn))


def test_the_command_sets_the_head_the_rates_and_the_sections(tmp_path):
    save(engine(acceleration=math.degrees(120)), tmp_path / "a.linkstudio")
    flags = ["--title", "Homework 4", "--author", "A. Student", "--rates", "rad", "--leave-out", "build, curves"]
    main(["export", str(tmp_path / "a.linkstudio"), "-o", str(tmp_path / "a.pdf"), "--view", "report", *flags])
    words = text_of(tmp_path / "a.pdf")
    assert words.startswith("Homework 4 A. Student")
    for wanted in ("crank angle 90°", "30 rad/s", "120 rad/s²", "Joint class range", "same speed and acceleration"):
        assert wanted in words
    for unwanted in ("Build sheet", "Input-output", "its mean"):
        assert unwanted not in words


def test_an_unknown_section_is_named(tmp_path):
    with pytest.raises(FileError, match="no section 'biuld'"):
        export(engine(), tmp_path / "a.pdf", "report", leave_out=["biuld"])


def test_the_caption_and_the_centres_of_mass_are_of_the_pose_shown():
    study = study_of(engine())
    moment = Moment(study).laps_later(0.25)
    x, y = simulate(engine(), at=[90]).position("M")[0]
    assert pose_line(moment) == "The pose shown: crank angle 180°."
    assert f"({x:.5g}, {y:.5g}) mm".replace("-", "−") in loading_lines(study, moment)[1]


def test_a_centre_of_mass_moves_as_a_point_at_its_place():
    design = engine(acceleration=5000.0)
    tables = {each.title: each for each in value_tables(Moment(study_of(design)).laps_later(0.3), Units())}
    for title in ("Position", "Velocity", "Acceleration"):
        rows = {row.name: row.cells for row in tables[title].rows}
        assert rows["G of rod"] == pytest.approx(rows["M"])


def test_a_section_with_pictures_starts_on_the_page_that_has_room():
    picture = Figure(600, 400, lambda *_: None)
    assert len(paginate([paragraphs(["line"] * 25), section("Plots", [picture] * 3)])) == 2
    assert len(paginate([[picture], section("Plot", [flexible(picture, 700)])])) == 1


def test_a_point_that_only_takes_a_load_sets_neither_the_plot_nor_the_bars():
    design = engine()
    points = {name: at for name, at in design.points.items() if name != "F"}
    without = replace(design, points=points, links={**design.links, "block": ("B",)}, loads={})
    assert usual_width(design) == pytest.approx(usual_width(without), rel=0.15)  # it reaches a little further
    assert next(iter(subjects(study_of(design)))) == next(iter(subjects(study_of(without))))

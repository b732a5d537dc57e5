"""The build sheet, and the cut files that have plates and spacers."""

import csv
import functools
from dataclasses import replace

import ezdxf
import numpy as np
import openpyxl
import pypdf
import pytest
import shapely
from PIL import Image

from linkstudio import example, export
from linkstudio.fabrication.assembly import assembly_of
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.instructions import Move, actions, stages
from linkstudio.fabrication.layout import laid_out
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.fabrication.stacking.stacker import stack_of
from linkstudio.fabrication.timing import timings
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Build, Fit, Shape
from linkstudio.model.edits import renamed
from linkstudio.model.geometry import xy

pytestmark = pytest.mark.usefixtures("qapp")


@functools.cache
def built(name, hardware=None, pressed=""):
    design = replace(
        example(name), build=Build(hardware=hardware), fits={p: Fit(links={"crank": "pressed"}) for p in pressed}
    )
    machines = Machines(design)
    return machines, assembly_of(machines, stack_of(machines, PartSizes()))


def face(prism):
    return shapely.Polygon(xy(prism.outline.points), [xy(cut.points) for cut in prism.cuts])


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


def blocks(moving, fixed, from_the_front):
    """Whether a piece would strike another on its straight way in."""
    return any(
        (there.top > own.bottom + 1e-6 if from_the_front else there.bottom < own.top - 1e-6)
        and face(own).intersection(face(there)).area > 0.05 * min(face(own).area, face(there).area)
        for own in moving.prisms
        for there in fixed.prisms
    )


@pytest.mark.parametrize(
    "case",
    [
        ("drag-link", "m3"),
        ("drag-link", "printed"),
        ("crank-rocker", "printed", "A"),
        ("jansen",),
        ("slider-crank", "m3"),
        ("planetary",),
        ("belt",),
    ],
)
def test_nothing_is_in_the_way_of_any_step(case):
    _, assembly = built(*case)
    order = [piece for stage in stages(assembly, []) for piece in stage.pieces]
    assert sorted(piece.name for piece in order) == sorted(piece.name for piece in assembly.pieces)
    how = {action.piece.name: action for action in actions(assembly)}
    for place, piece in enumerate(order):
        if how[piece.name].move is Move.REACH_BEHIND:
            assert not any(blocks(piece, other, False) for other in order[:place] if other.pin == piece.pin), piece.name
        else:
            assert not [other.name for other in order[:place] if blocks(piece, other, True)], piece.name


def test_a_planets_pin_goes_into_the_planet_and_not_into_the_ring_round_it():
    _, assembly = built("planetary")
    assert {action.part for action in actions(assembly) if action.piece.name == "pin A"} == {"planet1"}


@pytest.mark.parametrize("name", ["geared-five-bar", "planetary", "rack"])
def test_timing_dots_lie_on_their_parts_also_on_the_sheet(name):
    machines, assembly = built(name)
    pieces = {piece.name: piece for piece in assembly.pieces}
    found = timings(elements_of(machines), assembly.pieces)
    assert len(found) == len(machines.design.gears)
    for mark in (mark for timing in found for mark in timing):
        assert face(pieces[mark.part]).contains(shapely.Point(xy(mark.at)).buffer(mark.radius))
    sheet = laid_out(machines, PartSizes(), assembly)
    assert len(sheet.marks) == 2 * len(found)
    assert all(
        any(face(part).contains(shapely.Point(xy(dot.corners[0]))) for part in sheet.parts) for dot in sheet.marks
    )


def test_the_tables_count_every_piece_and_keep_names_as_text(tmp_path):
    design = replace(renamed(example("crank-rocker"), "link", {"crank": "=1+1"}), build=Build(10, 4, hardware="m3"))
    export(design, tmp_path / "bill.csv", "build")
    export(design, tmp_path / "bill.xlsx", "build")
    rows = {row["item"]: row for row in csv.DictReader((tmp_path / "bill.csv").read_text("utf-8-sig").splitlines())}
    crank = rows["part =1+1"]
    sizes = [float(crank[f"{name} (mm)"]) for name in ("length", "width", "thickness")]
    assert sizes == pytest.approx([design.distance("O", "A") + 10, 10, 4], rel=1e-5)
    screws = sum(int(row["count"]) for item, row in rows.items() if item.endswith("screw"))
    assert screws == int(rows["M3 nut"]["count"]) == 3
    assert [row[0].value for row in openpyxl.load_workbook(tmp_path / "bill.xlsx").active.rows][1:] == list(rows)


def test_a_clash_heads_the_sheet(tmp_path):
    jammed = replace(example("crank-rocker"), shapes={link: Shape(layer=1) for link in ("crank", "coupler")})
    export(jammed, tmp_path / "a.pdf", "build")
    assert text_of(tmp_path / "a.pdf").startswith("Build sheet: a This assembly will not turn")


def test_the_report_ends_with_the_sheet_or_says_why_not(tmp_path):
    export(example("crank-rocker"), tmp_path / "a.pdf", "report")
    assert "Step 3. Layer 2" in text_of(tmp_path / "a.pdf")
    export(example("crank-rocker"), tmp_path / "b.pdf", "report", bar_width=3, hole=5)
    assert "Build sheet There is none. The hole" in text_of(tmp_path / "b.pdf")


def test_plates_and_spacers_are_cut_with_the_kerf_from_one_sheet(tmp_path):
    machines, assembly = built("drag-link", "m3")
    export(machines.design, tmp_path / "a.dxf", hardware=True, kerf=0.2)
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    labels = {text.dxf.text: text.dxf.align_point.y for text in space.query('TEXT[layer=="LABELS"]')}
    assert set(labels) >= {piece.name for piece in assembly.pieces if piece.kind in ("part", "plate")}
    posts = [piece for piece in assembly.pieces if piece.kind == "standoff"]
    assert sum(name.startswith("standoff") for name in labels) == sum(piece.height // 3 for piece in posts) > 0
    notes = space.query('TEXT[layer=="NOTES"]')
    assert [text.dxf.text for text in notes if text.dxf.text.endswith("thick:")] == ["3 mm thick:"]
    assert np.allclose([hole.dxf.radius for hole in space.query('CIRCLE[layer=="HOLES"]')], (3.2 - 0.2) / 2)


def test_the_assembly_is_animated(tmp_path):
    export(example("crank-rocker"), tmp_path / "a.webp", "assembly", steps=5, width=120, exploded=True)
    with Image.open(tmp_path / "a.webp") as film:
        assert film.n_frames == 5

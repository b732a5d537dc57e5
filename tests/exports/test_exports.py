"""Every export is read back by another library, and measured."""

import csv
import errno
import itertools
import math
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import openpyxl
import pypdf
import pytest
import svgelements
from ezdxf import bbox
from PIL import Image, ImageSequence

import linkstudio
from linkstudio import Design, Drive, FileError, LinkStudioError, Slide, SphericalDesign, example, export
from linkstudio.exports.view import ANIMATIONS
from linkstudio.exports.view_table import VIEWS
from linkstudio.files.tasks import presets
from linkstudio.model.edits import renamed
from tests import linkages
from tests.linkages import two_machines

pytestmark = pytest.mark.usefixtures("qapp")
ODD = {"crank": "<b>", "coupler": "a&b", "rocker": "=1+1"}


def crank_rocker(**more):
    return linkages.four_bar(20, 60, 50, 70, **more)


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_in_every_type(tmp_path, view):
    design = linkstudio.synthesise(presets("motion")[4]).solutions[0].design
    if view == "forces":
        design = example("wiper")
    for suffix in VIEWS[view].suffixes:
        export(design, path := tmp_path / f"out{suffix}", view, **({"steps": 4} if suffix in ANIMATIONS else {}))
        if suffix == ".pdf":
            assert len(pypdf.PdfReader(path).pages[0].extract_text()) > 1 or view == "assembly"
        elif suffix == ".svg":
            assert ElementTree.parse(path).findall(".//{*}path" if view == "assembly" else ".//{*}text")
            assert not ElementTree.parse(path).findall(".//{*}image")
        elif suffix == ".png":
            picture = Image.open(path).convert("L")
            assert picture.getextrema()[0] < 200 < picture.getextrema()[1] == 255
        else:
            assert path.stat().st_size > 50


@pytest.mark.parametrize(("units", "code"), [("mm", 4), ("in", 1)])
def test_dxf_parts_have_their_hole_distances_and_do_not_overlap(tmp_path, units, code):
    design = crank_rocker(units=units)
    export(design, tmp_path / "parts.dxf", bar_width=10, hole=4, kerf=0.2)
    document = ezdxf.readfile(tmp_path / "parts.dxf")
    space, audit = document.modelspace(), document.audit()
    assert (audit.errors, audit.fixes, document.units) == ([], [], code)
    outlines = space.query("LWPOLYLINE[layer=='OUTLINES']")
    boxes, holes = [bbox.extents([each]) for each in outlines], space.query("CIRCLE[layer=='HOLES']")
    assert all(each.closed for each in outlines)
    assert not any(a.has_overlap(b) for a, b in itertools.combinations(boxes, 2))
    assert [hole.dxf.radius for hole in holes] == pytest.approx([1.9] * 9)
    held = [[hole.dxf.center for hole in holes if box.inside(hole.dxf.center)] for box in boxes]
    gaps = sorted(p.distance(q) for centres in held for p, q in itertools.combinations(centres, 2))
    assert gaps == pytest.approx([20, 30 * math.sqrt(2), 30 * math.sqrt(2), 50, 60, 70])
    assert min(tuple(box.size)[:2] for box in boxes) == pytest.approx((30.2, 10.2), abs=0.02)
    assert {text.dxf.text for text in space.query("TEXT[layer=='LABELS']")} == set(design.links)


def test_a_slot_is_as_long_as_its_stroke_and_the_drawing_has_its_trace(tmp_path):
    export(linkages.slider_crank(30, 90, 0, traces=("A",)), tmp_path / "all.dxf", "drawing", bar_width=10, hole=4)
    space = ezdxf.readfile(tmp_path / "all.dxf").modelspace()
    assert bbox.extents(space.query("LWPOLYLINE[layer=='HOLES']")).size.x == pytest.approx(60 + 10 + 4, abs=0.02)
    assert bbox.extents(space.query("*[layer=='TRACES']")).size.x == pytest.approx(60, abs=0.02)


def test_svg_parts_and_a_drawing_at_true_scale_measure_right(tmp_path):
    export(crank_rocker(units="cm"), tmp_path / "parts.svg", "parts", bar_width=10, hole=4)
    paths = [
        each for each in svgelements.SVG.parse(tmp_path / "parts.svg").elements() if isinstance(each, svgelements.Path)
    ]
    sizes = [np.ptp(np.reshape(each.bbox(), (2, 2)), axis=0) * 25.4 / 96 for each in paths]
    for wanted in ([40, 40], [300, 100], [800, 100]):
        assert abs(np.array(sizes) - wanted).max(1).min() < 0.01
    widths = []
    for factor in (1, 2):
        export(
            linkages.moved(crank_rocker(), factor), tmp_path / "true.pdf", true_scale=True, dimensions=True, ghosts=3
        )
        widths.append(float(pypdf.PdfReader(tmp_path / "true.pdf").pages[0].mediabox.width) * 25.4 / 72)
    assert widths[1] - widths[0] == pytest.approx(20 + 70, abs=0.6)


def test_tables_have_units_and_the_true_motion(tmp_path):
    export(linkages.slider_crank(3, 5, 0, 0), tmp_path / "motion.csv", steps=8)
    rows = list(csv.DictReader((tmp_path / "motion.csv").read_text().splitlines()))
    assert [float(row["x of B (mm)"]) for row in rows[:5:2]] == pytest.approx([8, 4, 2])
    assert float(rows[2]["vx of B (mm/s)"]) == pytest.approx(-3 * math.tau / 6)
    export(crank_rocker(), tmp_path / "io.xlsx", "io")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "io.xlsx").active.values
    assert (header[1], first[1]) == ("theta1 at O (deg)", pytest.approx(40 - 180))


def test_names_stay_text(tmp_path):
    design = renamed(renamed(crank_rocker(), "link", ODD), "point", dict(zip("ABC", ODD.values(), strict=True)))
    for name, view in (
        ("a.svg", "drawing"),
        ("b.svg", "parts"),
        ("c.pdf", "report"),
        ("d.xlsx", None),
        ("e.csv", None),
    ):
        export(design, tmp_path / name, view)
    for name in ("a.svg", "b.svg"):
        assert {*ODD.values()} <= {each.text for each in ElementTree.parse(tmp_path / name).findall(".//{*}text")}
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "c.pdf").pages)
    assert all(words in " ".join(text.split()) for words in (*ODD.values(), "Grashof", "Transmission angle"))
    header = next(openpyxl.load_workbook(tmp_path / "d.xlsx").active.rows)
    assert {cell.data_type for cell in header} == {"s"}
    assert "angle of =1+1 (deg)" in next(csv.reader((tmp_path / "e.csv").read_text().splitlines()))


@pytest.mark.parametrize("name", ["crank-rocker", "triple-rocker", "spherical"])
def test_a_gif_loops_without_a_jump_or_a_pause(tmp_path, name):
    export(example(name), tmp_path / "out.gif", width=300, height=200, steps=24)
    picture = Image.open(tmp_path / "out.gif")
    frames = np.array([np.array(frame.convert("L"), float) for frame in ImageSequence.Iterator(picture)])
    changes = abs(frames - np.roll(frames, 1, 0)).mean((1, 2))
    assert (frames.shape, picture.info["loop"]) == ((24, 200, 300), 0)
    assert 0.5 * changes[1:].min() < changes[0] < 1.3 * changes[1:].max()


@pytest.mark.parametrize(
    ("name", "view", "settings", "reason"),
    [
        ("a.doc", None, {}, "extension"),
        ("a.csv", "atlas", {}, "cannot be a .csv"),
        ("a.pdf", "error", {}, "no synthesis task"),
        ("a.png", None, {"width": 3}, "from 64 to 8000"),
        ("a.dxf", None, {"hole": 25, "bar_width": 40}, "would merge"),
        ("a.dxf", None, {"hole": 5, "bar_width": 4}, "narrower than the bar"),
        ("no/a.svg", None, {}, "Cannot write"),
    ],
)
def test_a_failed_export_says_why_and_leaves_nothing(tmp_path, name, view, settings, reason):
    with pytest.raises(LinkStudioError, match=reason):
        export(crank_rocker(), tmp_path / name, view, **settings)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["old.linkstudio", "old.csv"])
def test_a_disk_that_fills_half_way_leaves_the_old_file(tmp_path, monkeypatch, name):
    def half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (tmp_path / name).write_text("old")
    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(FileError, match="No space"):
        export(crank_rocker(), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


UNFINISHED = {
    "empty": Design(),
    "a point": linkages.build({"O": 1}, {}, drives=()),
    "a loose bar": linkages.build({"O": 0, "A": 1}, {"bar": "OA"}, drives=(), traces=("A",)),
    "a crank": linkages.build({"O": 0, "A": 1}, {"ground": "O", "crank": "OA"}, traces=("A", "O")),
    "a slider": linkages.build({"A": 1}, {"block": "A"}, {"way": Slide("A", "block")}, [Drive(slide="way")]),
    "locked": linkages.build({"O": 0, "A": 1j, "G": 1}, {"ground": "OG", "crank": "OA", "bar": "AG"}, traces=("A",)),
    "stopped": linkages.four_bar(drives=[Drive("crank", speed=0)]),
    "a rhombus": linkages.four_bar(2, 2, 2, 2),
    "microns": linkages.moved(linkages.slider_crank(), 1e-6),
    "an odd task": linkages.four_bar(task={"task": "motion", "poses": 3}),
    "apart": SphericalDesign((10, 10, 10, 90)),
    "flat": SphericalDesign((0, 10, 10, 10)),
}


@pytest.mark.parametrize("name", UNFINISHED)
def test_any_sketch_gives_each_file_or_a_reason(tmp_path, name):
    for view, suffix in ((v, s) for v in VIEWS for s in VIEWS[v].suffixes if s not in (".png", ".xlsx")):
        try:
            export(UNFINISHED[name], path := tmp_path / f"{view}{suffix}", view, steps=3, dimensions=True, ghosts=1)
        except LinkStudioError as error:
            assert str(error).endswith(".") or "It has" in str(error)
        else:
            assert not re.search(rb"[ ,\"]-?(nan|inf)[ ,\"]", path.read_bytes()) or suffix in (".pdf", *ANIMATIONS)


def test_the_report_has_every_machine(tmp_path):
    export(two_machines(), tmp_path / "two.pdf", "report")
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "two.pdf").pages).replace("\t", " ")
    assert "Quality of motion of machine 2" in text
    assert text.index("Grashof: the shortest") < text.index("Not Grashof")


def test_an_animation_has_its_frames_for_each_turn_of_the_fastest_machine(tmp_path):
    """The lever takes about 6 s to come round, and the crank 2 s."""
    export(two_machines((30, 10)), tmp_path / "two.gif", width=120)
    with Image.open(tmp_path / "two.gif") as animation:
        assert animation.n_frames == 3 * 72

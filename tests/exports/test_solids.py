"""STL, 3MF and STEP files, read back: closed, of the right volume, and apart in every pose."""

import io
import itertools
import json
import math
import sys
import zipfile
from collections import Counter
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from manifold3d import Manifold, Mesh64

from linkstudio import export, load, save
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.bundled import RESOURCES
from linkstudio.cli import main
from linkstudio.errors import FileError, LinkStudioWarning
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.solids import assembly_file, stacked_assembly
from linkstudio.fabrication.solids.borders import border, runs
from linkstudio.model.contours import Curve
from linkstudio.model.design import MILLIMETRES, Build, Fit, Shape
from linkstudio.progress import quiet
from linkstudio.render.options import Options
from tests.linkages import four_bar, moved
from tests.machine_elements import wheel_pair

CORE = "{http://schemas.microsoft.com/3dmanufacturing/core/2015/02}"
SIZES = {"bar_width": 8, "hole": 3, "thickness": 3}
ROCKER = four_bar(30, 80, 65, 90)


def example(number, **changes):
    return replace(load(next((RESOURCES / "examples").glob(f"{number:02}-*"))), **changes)


def request(design, travel=0.0, **settings):
    return Request(Moment(study_of(design), travel), Options(), Settings(**settings), "test")


def model_of(data):
    return ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read("3D/3dmodel.model"))


def solids_in(data):
    """Of a 3MF file, by name. Manifold refuses a mesh that is not closed."""
    solids = {}
    for body in model_of(data).iter(f"{CORE}object"):
        vertices = [[float(each.get(axis)) for axis in "xyz"] for each in body.iter(f"{CORE}vertex")]
        triangles = [[int(each.get(f"v{n}")) for n in "123"] for each in body.iter(f"{CORE}triangle")]
        solid = Manifold(Mesh64(np.array(vertices), np.array(triangles, np.uint64)))
        assert solid.volume() > 0 and body.get("name") not in solids
        solids[body.get("name")] = solid
    return solids


def overlaps(solids, pairs=None):
    """The pairs that share more than a thousandth of the smaller one, or than a cubic millimetre."""
    boxes = {name: np.reshape(solid.bounding_box(), (2, 3)) for name, solid in solids.items()}
    found = []
    for a, b in itertools.combinations(solids, 2) if pairs is None else pairs:
        if (np.minimum(boxes[a][1], boxes[b][1]) - np.maximum(boxes[a][0], boxes[b][0])).min() > 1e-7:
            shared = (solids[a] ^ solids[b]).volume()
            if shared > min(1, 1e-3 * solids[a].volume(), 1e-3 * solids[b].volume()):
                found.append((a, b, shared))
    return found


def overlaps_in_motion(design, poses, **settings):
    asked = request(design, **settings)
    links = {piece.name: piece.link for piece in stacked_assembly(asked, quiet).pieces}
    drawn = solids_in(assembly_file(".3mf", asked))
    heights = {name: solid.bounding_box()[2::3] for name, solid in drawn.items()}
    moving = [
        (a, b)
        for a, b in itertools.combinations(drawn, 2)
        if links[a] != links[b] and min(heights[a][1], heights[b][1]) - max(heights[a][0], heights[b][0]) > 1e-7
    ]
    found = overlaps(drawn)
    for number in range(1, poses):
        pose = asked.moment.laps_later(number / poses).pose
        solids = {}
        for name, solid in drawn.items():
            turn, shift = pose.turn(links[name]), pose.carry(links[name], 0j) * MILLIMETRES[design.units]
            solids[name] = solid.rotate((0, 0, np.angle(turn, deg=True))).translate((shift.real, shift.imag, 0))
        found += overlaps(solids, moving)
    return found


def stl_volume(path):
    """Once it is seen to be closed, with its vertices known only by their places."""
    data = path.read_bytes()
    corners = np.frombuffer(data, [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("rest", "<u2")], offset=84)
    assert len(corners) == int.from_bytes(data[80:84], "little")
    corners = corners["corners"].astype(float)
    edges = Counter((tuple(each[n - 1]), tuple(each[n])) for each in corners.tolist() for n in range(3))
    assert all(count == 1 == edges[end, start] and start != end for (start, end), count in edges.items())
    return np.linalg.det(corners).sum() / 6


def plate_volume(design, link, width, hole, thickness):
    """Of a bar or a triangle, by Steiner's formula."""
    corners = np.array([design.at[point] for point in design.links[link]])
    area = abs((corners.conj() * np.roll(corners, 1)).imag.sum()) / 2
    border = abs(corners - np.roll(corners, 1)).sum()
    return thickness * (area + border * width / 2 + math.pi * (width**2 - len(corners) * hole**2) / 4)


@pytest.mark.parametrize(
    ("design", "poses"),
    [
        pytest.param(ROCKER, 24, id="crank-rocker"),
        pytest.param(replace(ROCKER, build=Build(hardware="m3")), 12, id="screws"),
        pytest.param(four_bar(60, 65, 70, 30, build=Build(hardware="printed")), 24, id="drag link"),
        pytest.param(example(5), 12, id="slider-crank"),
        pytest.param(example(12), 8, id="Jansen"),
        pytest.param(example(28), 4, id="gears"),
        pytest.param(example(30), 5, id="belt"),
        pytest.param(example(31), 12, id="cam"),
    ],
)
def test_no_two_solids_overlap_in_any_pose(design, poses):
    assert overlaps_in_motion(design, poses) == []


@pytest.mark.parametrize("hardware", [None, "m3", "printed"])
def test_no_part_can_slide_along_its_pins(hardware):
    design = replace(ROCKER, build=Build(hardware=hardware), shapes={"coupler": Shape(thickness=5)})
    solids = solids_in(assembly_file(".3mf", request(design)))
    for link, rise in itertools.product(("coupler", "rocker"), (-0.6, 0.6)):
        shifted = {**solids, link: solids[link].translate((0, 0, rise))}
        stops = [name for name in solids if name != link and (solids[name] ^ shifted[link]).volume() > 0.1]
        assert len([name for name in stops if name not in design.links]) == 2  # one at each of its pins


def test_screws_are_of_stock_lengths_and_reach_through_their_nuts():
    pieces = stacked_assembly(request(replace(ROCKER, build=Build(hardware="m3"))), quiet).pieces
    screws = {piece.pin: piece for piece in pieces if piece.kind == "screw"}
    nuts = {piece.pin: piece for piece in pieces if piece.kind == "nut"}
    assert sorted(screws) == sorted(nuts) == ["A", "B", "G"]
    for pin, screw in screws.items():
        assert round(screw.height, 9) in (10, 12, 16, 20, 25) and screw.words == f"M3 × {screw.height:.0f} screw"
        assert 0 <= screw.top - nuts[pin].top < 5


def test_a_pressed_end_needs_no_head():
    design = replace(ROCKER, fits={"G": Fit(links={"ground": "pressed"})})
    assembly = stacked_assembly(request(design, **SIZES), quiet)
    pin, cap = (piece for piece in assembly.pieces if piece.pin == "G" and piece.kind != "spacer")
    assert (pin.bottom, pin.heads, pin.top) == (-3, (), cap.top)
    assert overlaps_in_motion(design, 2, **SIZES) == []


def test_the_assembly_is_in_the_pose_on_show():
    asked = request(ROCKER, travel=2.0, **SIZES)
    box = solids_in(assembly_file(".3mf", asked))["pin B"].bounding_box()
    assert complex(box[0] + box[3], box[1] + box[4]) / 2 == pytest.approx(asked.moment.pose.point("B"), abs=0.01)


@pytest.mark.parametrize("units", ["mm", "in"])
def test_the_parts_have_their_volume_whatever_the_kerf(tmp_path, units):
    design = replace(ROCKER, units=units)
    export(design, tmp_path / "parts.stl", kerf=0.3, bed=(3000, 3000), **SIZES)
    wanted = sum(plate_volume(design, link, 8, 3, 3) for link in design.links) * MILLIMETRES[units] ** 3
    assert stl_volume(tmp_path / "parts.stl") == pytest.approx(wanted, rel=1e-3)


def test_all_that_is_printed_lies_apart_on_its_widest_face(tmp_path):
    export(ROCKER, tmp_path / "parts.3mf", hardware=True, **SIZES)
    solids = solids_in((tmp_path / "parts.3mf").read_bytes())
    assert {"back plate", "crank", "pin A", "cap A", "shaft O"} <= set(solids)
    assert overlaps(solids) == []
    for solid in solids.values():
        low_x, low_y, bottom, _, _, top = solid.bounding_box()
        assert bottom == 0 and min(low_x, low_y) >= 0 and len(solid.decompose()) == 1
        assert solid.slice(0.01).area() >= solid.slice(top - 0.01).area() - 1e-6


def test_pieces_that_touch_stay_closed_far_from_the_origin(tmp_path):
    volumes = []
    for shift in (0, 800, 3e7 + 2e7j):
        export(moved(ROCKER, shift=shift), tmp_path / "whole.stl", "assembly", **SIZES)
        volumes.append(stl_volume(tmp_path / "whole.stl"))
    assert volumes == pytest.approx([volumes[0]] * 3, rel=1e-4)


def renamed(name):
    links = {name if link == "coupler" else link: points for link, points in ROCKER.links.items()}
    return replace(ROCKER, links=links, colours={name: "#d64545"})


def test_a_3mf_keeps_names_and_colours(tmp_path):
    name = "<b>\"Kühl\" & 'x'"
    export(renamed(name), tmp_path / "whole.3mf", "assembly", **SIZES)
    model = model_of((tmp_path / "whole.3mf").read_bytes())
    (body,) = (each for each in model.iter(f"{CORE}object") if each.get("name") == name)
    assert list(model.iter(f"{CORE}base"))[int(body.get("pindex"))].get("displaycolor") == "#D64545"
    assert model.get("unit") == "millimeter"
    ids = [each.get("id") for each in model.iter(f"{CORE}object")]
    assert [item.get("objectid") for item in model.iter(f"{CORE}item")] == ids


def test_an_assembly_with_clashes_is_written_with_a_warning(tmp_path, capsys):
    design = replace(ROCKER, shapes={"crank": Shape(layer=1), "coupler": Shape(layer=1)})
    with pytest.warns(LinkStudioWarning, match="will not turn.*coupler"):
        export(design, tmp_path / "whole.stl", "assembly", **SIZES)
    assert stl_volume(tmp_path / "whole.stl") > 0
    save(design, tmp_path / "jam.linkstudio")
    main(["export", str(tmp_path / "jam.linkstudio"), "-o", str(tmp_path / "jam.3mf"), "--view", "assembly"])
    assert "Warning: This assembly will not turn" in capsys.readouterr().out


def test_a_cancel_leaves_the_old_file(tmp_path):
    def cancel(fraction, partial=None):
        if fraction > 0.6:
            raise InterruptedError

    (tmp_path / "whole.stl").write_text("old")
    with pytest.raises(InterruptedError):
        export(ROCKER, tmp_path / "whole.stl", "assembly", progress=cancel)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_without_the_extra_step_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP", None)
    with pytest.raises(FileError, match=r"pip install .*[./][^ ]*\[step\]"):
        export(ROCKER, tmp_path / "whole.step")
    assert not list(tmp_path.iterdir())


def step_volumes(path):
    """By name, of solids that are valid."""
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDF import TDF_ChildIterator
    from OCP.TDocStd import TDocStd_Document
    from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    assert reader.Transfer(document)
    volumes = {}
    labels = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    while labels.More():
        label = labels.Value()
        if not XCAFDoc_ShapeTool.IsAssembly_s(label):
            name, measured, shape = TDataStd_Name(), GProp_GProps(), XCAFDoc_ShapeTool.GetShape_s(label)
            assert label.FindAttribute(TDataStd_Name.GetID_s(), name) and BRepCheck_Analyzer(shape).IsValid()
            BRepGProp.VolumeProperties_s(shape, measured)
            volumes[name.Get().ToExtString()] = measured.Mass()
        labels.Next()
    return volumes


def test_step_has_exact_named_solids_and_prints_nothing(tmp_path, capfd):
    pytest.importorskip("OCP")
    name = "Kühl's <arm>"
    design = replace(renamed(name), units="cm")
    save(design, tmp_path / "in.linkstudio")
    sizes = ["--bar-width", "8", "--hole", "3", "--thickness", "3"]
    main(["export", str(tmp_path / "in.linkstudio"), "-o", str(tmp_path / "whole.step"), "--json", *sizes])
    assert json.loads(capfd.readouterr().out)["output"].endswith("whole.step")
    volumes = step_volumes(tmp_path / "whole.step")
    for link in ("crank", name, "rocker"):
        assert volumes[link] == pytest.approx(1000 * plate_volume(design, link, 8, 3, 3), rel=1e-8)
    text = (tmp_path / "whole.step").read_text(encoding="utf-8")
    assert all(word in text for word in ("CYLINDRICAL_SURFACE", "COLOUR_RGB", ".MILLI.,.METRE."))


@pytest.mark.parametrize(
    "design",
    [replace(ROCKER, build=Build(hardware="m3"), shapes={"coupler": Shape("arms")}), example(31), wheel_pair(-1.5, 30)],
    ids=["arms and screws", "cam", "gears"],
)
def test_step_and_the_meshes_agree(tmp_path, design):
    pytest.importorskip("OCP")
    export(design, tmp_path / "whole.step")
    meshes = {name: solid.volume() for name, solid in solids_in(assembly_file(".3mf", request(design))).items()}
    assert step_volumes(tmp_path / "whole.step") == pytest.approx(meshes, rel=4e-3)


def test_a_drawn_polygon_keeps_its_corners_and_a_fine_curve_is_smooth():
    def faces(corners):
        return len(runs(border(Curve(30 * np.exp(2j * np.pi * np.arange(corners) / corners)))))

    assert faces(24) == 24
    assert faces(720) <= 7

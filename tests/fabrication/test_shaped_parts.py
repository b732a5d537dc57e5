import math
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely

import linkstudio
from linkstudio import Build, Fit, Shape
from linkstudio.errors import FileError
from linkstudio.fabrication.parts import Kit
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.kinematics.machines import Machines
from linkstudio.model.geometry import xy
from tests.model.test_link_shapes import SAMPLE, polygon

SHAPED = linkstudio.load(SAMPLE)


def parts(design=SHAPED, **sizes):
    return {part.name: part for part in Kit(Machines(design), PartSizes(**sizes)).parts}


def with_shape(link, shape):
    return replace(SHAPED, shapes={**SHAPED.shapes, link: shape})


def test_each_hole_is_cut_by_its_fit():
    cut = parts(kerf=0)
    assert [2 * hole.radius for hole in cut["ground"].cuts] == pytest.approx([3.2, 4])
    assert [2 * hole.radius for hole in cut["rocker"].cuts] == pytest.approx([4.2, 3])
    assert [2 * hole.radius for hole in cut["coupler"].cuts] == pytest.approx([3.2] * 3)
    keyed = shapely.Point(0, 0).buffer(1.5, quad_segs=64) & shapely.box(-2, -2, 2, 1)
    assert (polygon(cut["crank"].cuts[0]) ^ keyed).area < 0.01
    assert (polygon(parts()["crank"].cuts[0]) ^ keyed.buffer(-0.1)).area < 0.01


def test_given_sizes_come_before_the_designs_but_not_before_a_links_own():
    cut = parts(bar_width=14, hole=3.5, kerf=0)
    assert cut["ground"].outline.radius == 7
    assert cut["coupler"].cuts[0].radius == 1.75
    assert polygon(cut["coupler"].outline).exterior.distance(shapely.Point(20, 70)) == pytest.approx(4, abs=0.005)


def test_arms_and_bent_bars_are_true_arcs_about_their_points_with_the_kerf(tmp_path):
    linkstudio.export(SHAPED, tmp_path / "parts.dxf", "parts")
    radii = set()
    for outline in ezdxf.readfile(tmp_path / "parts.dxf").query("LWPOLYLINE[layer=='OUTLINES']"):
        radii |= {round(arc.dxf.radius, 9) for arc in outline.virtual_entities() if arc.dxftype() == "ARC"}
    assert radii == {4.1, 5.1}
    centre_line = shapely.LineString([(70, 0), (85, 30), (60, 50)])
    assert shapely.distance(centre_line, shapely.points(xy(parts()["rocker"].outline.points))) == pytest.approx(5.1)


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (Shape("outline", outline=((-9, -9), (9, 29), (-9, 29), (9, -9))), r"crank crosses itself at \(0, 10\)"),
        (Shape("outline", outline=((-9, -9), (9, -9), (9, 9), (-9, 9))), "crank misses the hole for A"),
        (Shape("outline", outline=((-9, -9), (9, -9), (9, 21), (-9, 21))), "crank cuts through the hole for A"),
        (Shape("outline", outline=((-9, -9), (9, -9), (9, 21.8), (-9, 21.8))), "only 0.2 round the hole for A"),
        (Shape("outline", outline=((0, 0), (0, 9), (0, 30))), "crank encloses nothing"),
        (Shape(width=3.1), "for A on crank"),
    ],
)
def test_a_plate_that_cannot_hold_its_holes_is_named_and_nothing_is_written(tmp_path, shape, words):
    with pytest.raises(FileError, match=words):
        linkstudio.export(with_shape("crank", shape), tmp_path / "parts.dxf", "parts")
    assert not list(tmp_path.iterdir())


def test_a_joint_that_is_tight_in_two_links_is_warned_of():
    design = replace(SHAPED, fits={"A": Fit("pressed", {"coupler": "pressed"})})
    assert "At A, crank and coupler are tight" in Kit(Machines(design), PartSizes()).notes[0].text


@pytest.mark.parametrize(("hardware", "pin", "hole"), [("m3", 3, 3.2), ("m3_loose", 3, 3.4), ("printed", 4, 4.4)])
def test_presets_are_in_millimetres(hardware, pin, hole):
    kit = Kit(Machines(replace(SHAPED, units="cm", build=Build(hardware=hardware))), PartSizes())
    assert np.array([kit.pin("A").diameter, kit.bore("A", "crank").diameter]) * 10 == pytest.approx([pin, hole])
    assert math.isclose(kit.thickness("crank"), 0.3)

"""Teeth as they are exported: read back from the file, moved by the simulation, and compared as polygons."""

import itertools
import math
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely

from linkstudio import Drive, Gear, Rack, Slide, export
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.teeth import ToothForm, contact_ratio, wheel_outline
from linkstudio.fabrication.trains import Trains
from linkstudio.kinematics.machines import Machines
from linkstudio.model.geometry import xy
from tests.kinematics.test_gears import sketch
from tests.linkages import polar
from tests.machine_elements import planets, rack_and_pinion, wheel_pair


def exported_teeth(design, folder, **settings):
    """By link, the toothed edge in the assembled drawing, and whether it is a ring's. Links are told by colour."""
    moving = [link for link in design.links if link != "ground"]
    colours = {link: f"#{number:06x}" for number, link in enumerate(moving, 1)}
    export(replace(design, colours=colours), folder / "drawing.dxf", "drawing", **settings)
    found, window = {}, None
    for entity in ezdxf.readfile(folder / "drawing.dxf").modelspace().query("LWPOLYLINE CIRCLE"):
        is_toothed = entity.dxftype() == "LWPOLYLINE" and len(entity) > 16 and not entity.has_arc
        edge = np.array(entity.get_points("xy")) @ [1, 1j] if is_toothed else None
        if entity.dxf.layer == "HOLES":  # a part's cuts come before its outline
            window = edge
        elif is_toothed or window is not None:
            link = ["ground", *moving][entity.dxf.get("true_color", 0)]
            found[link] = (edge, False) if is_toothed else (window, True)
    return found


def gaps(design, teeth, first, second, travels):
    """The distance between two links' teeth at each travel, or minus the root of the area in which they overlap."""
    found = []
    for travel in travels:
        pose = Machines(design).first.pose(travel)
        shapes = []
        for link in (first, second):
            edge, is_ring = teeth[link]
            shape = shapely.Polygon(xy(pose.carry(link, edge)))
            assert shape.is_valid
            shapes.append(shape.envelope.buffer(1).difference(shape) if is_ring else shape)
        if shapes[0].intersects(shapes[1]):
            found.append(-math.sqrt(shapes[0].intersection(shapes[1]).area))
        else:
            near = (shapely.clip_by_rect(a, *b.envelope.buffer(1).bounds) for a, b in (shapes, shapes[::-1]))
            one, other = (shape.boundary for shape in near)
            shapely.prepare(one)
            found.append(shapely.shortest_line(one, other).length)
    return np.array(found)


def through_a_pitch(teeth, steps=13):
    return np.linspace(0, math.tau / teeth, steps, endpoint=False)


@pytest.mark.parametrize(
    ("first", "second", "sign", "angle"),
    [
        *((17, 23, -1, 20), (6, 6, -1, 20), (5, 60, -1, 20), (90, 61, -1, 20), (12, 31, -1, 14.5), (9, 14, -1, 35)),
        *((18, 48, 1, 20), (40, 8, 1, 20), (20, 24, 1, 20), (30, 31, 1, 20), (6, 12, 1, 20), (15, 90, 1, 28)),
    ],
)
def test_a_pair_never_overlaps_and_keeps_its_backlash(tmp_path, first, second, sign, angle):
    distance = abs(second - sign * first)  # for a module of 2
    design = wheel_pair(sign * first / second, distance, teeth=(first, second), pressure_angle=angle, phase=11)
    found = gaps(design, exported_teeth(design, tmp_path, backlash=0.08), "a", "b", through_a_pitch(first))
    on_each_side = 0.04 * math.cos(math.radians(angle))
    assert 0.01 < found.min() < on_each_side + 0.012  # a relieved tip passes nearer than a flank
    trains = Trains(design)
    if contact_ratio(*(wheel.form for wheel in trains.wheels)) >= 1:
        assert found == pytest.approx(on_each_side, abs=0.006)


@pytest.mark.parametrize(("radius", "angle", "teeth"), [(18, 0, None), (-7, 115, 7), (60, -90, 60)])
def test_a_rack_meshes_from_end_to_end(tmp_path, radius, angle, teeth):
    design = rack_and_pinion(radius, angle, limits=(-100, 500), teeth=teeth, phase=40)
    length = Machines(design).first.circuit.length
    found = gaps(design, exported_teeth(design, tmp_path, backlash=0.08), "pinion", "rack", np.linspace(0, length, 41))
    assert 0.03 < found.min() < 0.04
    assert found.max() < (0.2 if teeth == 7 else 0.045)


@pytest.mark.parametrize(
    "design",
    [planets(), planets(8, 8, (0, 90, 180, 270)), planets(40, 26, (10, 130, 250)), planets(20, 20, (0, 72), False)],
)
def test_planets_mesh_with_their_sun_and_their_ring_also_when_redrawn(tmp_path, design):
    later = Moment(study_of(design), 8.3).subject
    teeth = exported_teeth(later, tmp_path, backlash=0.08)
    for mate, planet in itertools.product(("sun", "ground"), (link for link in teeth if link.startswith("p"))):
        found = gaps(later, teeth, mate, planet, np.linspace(0, 0.9, 5))
        assert 0.025 < found.min() < 0.045


def train():
    """A wheel, an idler, a compound wheel, a last wheel, and a rack on that."""
    points = {"A": 0j, "B": polar(30, 20), "C": polar(30, 20) + polar(50, -30)}
    points["D"] = points["C"] + polar(45, 80)
    points["R"] = points["D"] + 40j
    gears = {
        "bc": Gear(("b", "c"), -1 / 4, phase=3),
        "ab": Gear(("a", "b"), -2, phase=50),
        "cd": Gear(("c", "d"), -1 / 2, phase=-20),
        "dr": Rack("d", "rail", -30),
    }
    links = {"ground": "ABCD", "a": "A", "b": "B", "c": "C", "d": "D", "r": "R"}
    return sketch(points, links, gears=gears, slides={"rail": Slide("R", "r")}, drives=[Drive("a", limits=(0, 900))])


def test_a_train_has_one_module_and_a_compound_wheel_two():
    trains = Trains(train())
    assert [(each.link, each.teeth) for each in trains.wheels] == [
        ("b", 17),
        ("c", 68),
        ("a", 34),
        ("c", 17),
        ("d", 34),
    ]
    assert [each.module for each in trains.wheels] == pytest.approx([20 / 17] * 3 + [30 / 17] * 2)
    assert trains.leading == ["bc", "cd"]


@pytest.mark.parametrize("design", [train(), planets(), planets(20, 20, (0, 120, 240), False), wheel_pair(17 / 40)])
def test_teeth_do_not_jump_when_the_design_is_redrawn(design):
    moment = Moment(study_of(design), 9.1)
    before, after = elements_of(moment.study.machines), elements_of(Machines(moment.subject))
    for old, new in zip(before.trains.wheels, after.trains.wheels, strict=True):
        assert abs(new.outline() - moment.pose.carry(old.link, old.outline()[0])).min() < 1e-6
    for old, new in zip(before.racks.values(), after.racks.values(), strict=True):
        assert new.outline() == pytest.approx(moment.pose.carry(old.link, old.outline()))


def test_given_teeth_settle_the_rest_of_their_train():
    design = train()
    design = replace(design, gears={**design.gears, "ab": Gear(("a", "b"), -2, teeth=(22, 11))})
    assert [wheel.teeth for wheel in Trains(design).wheels[:3]] == [11, 44, 22]


@pytest.mark.parametrize("count", [3, 4, 5])
def test_chosen_teeth_let_evenly_spaced_planets_in(count):
    trains = Trains(planets(30, 15, np.arange(count) * 360 / count, counted=False))
    sun, _, ring = trains.wheels[:3]
    assert (sun.teeth + ring.teeth) % count == 0
    assert not any(mesh.clash for mesh in trains.meshes.values())


def test_a_flank_is_the_involute_of_its_base_circle():
    """The span over four of 30 teeth at 20° is 10.7526 modules, in any table of base tangent lengths."""
    outline = wheel_outline(ToothForm(30, 20), 0.0) * np.exp(-1.5j * math.tau / 30)
    four_teeth = outline[abs(np.angle(outline)) < 2 * math.tau / 30]
    assert np.ptp(four_teeth[abs(four_teeth) > 14.5].imag) == pytest.approx(10.7526, abs=1e-3)
    assert [abs(outline).min(), abs(outline).max()] == pytest.approx([13.75, 16])


def test_the_contact_ratio_is_the_textbook_one():
    path = sum(math.sqrt((r + 1) ** 2 - (r * math.cos(math.radians(20))) ** 2) for r in (10, 20))
    expected = (path - 30 * math.sin(math.radians(20))) / (math.pi * math.cos(math.radians(20)))
    assert contact_ratio(ToothForm(20, 20), ToothForm(40, 20)) == pytest.approx(expected, abs=0.01)

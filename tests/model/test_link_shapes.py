import cmath
import json
import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import linkstudio
from linkstudio import Build, Fit, Mass, Obstacle, Shape
from linkstudio.analysis.study import study_of
from linkstudio.errors import DesignError
from linkstudio.kinematics.reshape import set_length
from linkstudio.model import arrange, edits
from linkstudio.model.bars import Bar, border
from linkstudio.model.carrying import loss_of_loading
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from linkstudio.model.fits import bore_of
from linkstudio.model.geometry import xy
from linkstudio.model.link_shapes import given_hole, link_shape
from linkstudio.model.masses import inertia_of
from linkstudio.model.shape_edits import set_shape_kind
from tests.linkages import build, four_bar

SAMPLE = Path(__file__).parents[1] / "files" / "samples" / "version-2-shapes.linkstudio"
MOVING = ("crank", "coupler", "rocker")


@pytest.fixture
def shaped():
    return linkstudio.load(SAMPLE)


def polygon(line):
    return shapely.Polygon(xy(line.points))


def assert_same(first, second, size=1.0):
    assert shapely.hausdorff_distance(first.exterior, second.exterior) < 0.01 * size


def placed(design, link, image):
    return shapely.Polygon(xy(image(link_shape(design, link).points)))


@pytest.mark.parametrize("rounding", [0, 1e-10, 1e-9])
@pytest.mark.parametrize("seed", range(40))
def test_the_border_of_bars_is_that_of_their_buffered_centre_lines(seed, rounding):
    """On a grid, bars lie in line, double back and touch each other."""
    random = np.random.default_rng(seed)
    count = random.integers(3, 8)
    places = random.integers(-3, 4, (count, 2)) if seed % 3 else random.uniform(-3, 3, (count, 2))
    places = places + rounding * random.normal(size=places.shape)
    places = (places @ [1, 1j] * cmath.exp(1j * seed * (seed % 2)) + 1000 * (seed % 5 == 0)).tolist()
    starts = [places[0]] * count if seed % 4 == 0 else places
    bars = [Bar(start, end) for start, end in zip(starts, places[1:], strict=False)]
    radius = random.choice([0.3, 0.5, 1.0, 2.5])
    lines = shapely.union_all([shapely.LineString(xy(bar)).buffer(radius * (1 + 1e-7), quad_segs=64) for bar in bars])
    found = shapely.Polygon(xy(border(bars, radius).points)).buffer(0)
    assert found.buffer(0.003 * radius).covers(lines)
    assert shapely.Polygon(lines.exterior).buffer(0.003 * radius).covers(found)


def test_a_right_angled_bar_has_three_arcs_and_the_area_of_its_formula():
    vertices = border([Bar(10, 0), Bar(0, 10j)], 1).vertices
    assert sorted(sweep for _, sweep in vertices) == pytest.approx([0, 0, 0, 0, math.pi / 2, math.pi, math.pi])
    design = build({"A": 10, "B": 0, "C": 10j}, {"bar": "ABC"}, drives=(), shapes={"bar": Shape("bent", 2, 3)})
    design = replace(design, masses={"bar": Mass(density=1e9, thickness=7, width=5)})
    assert inertia_of(design, "bar").mass == pytest.approx(3 * (40 - 1 + 1.25 * math.pi), rel=3e-4)


def test_a_plate_weighs_as_its_outline_whichever_way_that_is_drawn():
    corners = ((0, 0), (0, 2), (6, 2), (6, 0))
    plate = Mass(density=1e9, thickness=2, width=1)
    design = build({"A": 1 + 1j, "B": 5 + 1j}, {"bar": "AB"}, drives=(), masses={"bar": plate})
    mass, centre, inertia = inertia_of(replace(design, shapes={"bar": Shape("outline", outline=corners)}), "bar")
    assert (mass, centre, inertia) == pytest.approx((24, 3 + 1j, 24 * (36 + 4) / 12 * 1e-6))


def test_the_keys_are_saved_in_version_2_and_are_the_users_in_version_1(shaped):
    assert json.loads(linkstudio.dumps(shaped)) == json.loads(SAMPLE.read_text())
    assert pickle.loads(pickle.dumps(shaped)) == shaped
    old = json.loads(linkstudio.dumps(four_bar())) | {"shapes": "mine", "build": 7, "fit": 1}
    assert old["version"] == 1
    design = linkstudio.loads(json.dumps(old))
    assert json.loads(linkstudio.dumps(design)) == old
    assert linkstudio.loads(linkstudio.dumps(replace(design, build=Build(kerf=0)))).extras == design.extras


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"shapes": {"arm": {}}}, "arm, which is not among the links"),
        ({"shapes": {"crank": {"width": 0}}}, "width of crank"),
        ({"shapes": {"crank": {"bends": [[1, 1]]}}}, 'must be "bent"'),
        ({"shapes": {"crank": {"kind": "outline"}}}, "outline of crank needs 3"),
        ({"shapes": {"crank": {"kind": "arms", "hub": "B"}}}, "hub of crank"),
        ({"fits": {"A": {"links": {"rocker": "pressed"}}}}, "A names rocker"),
        ({"build": {"widht": 3}}, "widht"),
        ({"obstacles": {"box": {"points": [[0, 0], [1, 1]]}}}, "box needs 3"),
    ],
)
def test_bad_keys_are_named(keys, words):
    with pytest.raises(DesignError, match=words):
        linkstudio.loads(json.dumps(json.loads(SAMPLE.read_text()) | keys))


def test_shapes_go_with_their_links_into_another_pose(shaped):
    pose = study_of(shaped).mechanism.pose(2.0)
    redrawn = pose.redrawn()
    for link in MOVING:
        assert_same(polygon(link_shape(redrawn, link)), placed(shaped, link, lambda z, link=link: pose.carry(link, z)))
    assert redrawn.obstacles == shaped.obstacles


@pytest.mark.parametrize("mirror", [False, True])
def test_shapes_and_chosen_obstacles_are_turned_scaled_and_mirrored(shaped, mirror):
    def image(z):
        return 2j * (np.conjugate(z) if mirror else z) + 5

    moved = arrange.transform(shaped, shaped.points, 0, 2j, 5, mirror, ["floor"])
    for link in MOVING:
        assert_same(polygon(link_shape(moved, link)), placed(shaped, link, image), 2)
    assert moved.obstacles["floor"].corners == pytest.approx(image(np.array(shaped.obstacles["floor"].corners)))
    assert moved.obstacles["battery"] == shaped.obstacles["battery"]
    assert (moved.fits, moved.build.kerf) == (shaped.fits, 0.2)


def test_other_units_leave_every_true_size(shaped):
    inches = arrange.convert_units(shaped, "in")
    for link in MOVING:
        assert_same(placed(inches, link, lambda z: 25.4 * z), polygon(link_shape(shaped, link)))
    assert 25.4 * inches.build.kerf == pytest.approx(0.2)
    assert 25.4 * inches.obstacles["floor"].corners[0] == pytest.approx(-60 - 40j)
    assert 25.4 * bore_of(inches, "A", "crank", given_hole(inches)).diameter == pytest.approx(3.2)


@pytest.mark.parametrize("point", "OABC")
@pytest.mark.parametrize("step", [14, -9 + 8j, -11j])
def test_a_dragged_hole_takes_its_wall_along(shaped, point, step):
    design = set_shape_kind(shaped, "coupler", "outline")
    dragged = move_points(design, {point: design.at[point] + step})
    for link in MOVING:
        plate = polygon(link_shape(dragged, link))
        assert plate.is_valid
        assert all(plate.covers(shapely.Point(dragged.points[each]).buffer(2.5)) for each in dragged.links[link])


def test_a_typed_length_stretches_an_outline_between_its_holes(shaped):
    longer = set_length(shaped, "O", "A", 25)
    along = (link_shape(longer, "crank").corners - longer.at["O"]) / (longer.at["A"] - longer.at["O"]) * 25
    assert sorted(along.real) == pytest.approx([-12, -12, 31, 31])


def test_renaming_and_deleting(shaped):
    design = replace(shaped, shapes={**shaped.shapes, "coupler": Shape("arms", hub="B")})
    design = edits.rename(edits.rename(design, Part("point", "B"), "Q"), Part("link", "rocker"), "lever")
    design = edits.rename(design, Part("obstacle", "floor"), "table")
    assert (design.shapes["coupler"].hub, design.fits["Q"]) == ("Q", Fit(links={"lever": "pressed"}))
    assert design.shapes["lever"] == shaped.shapes["rocker"]
    apart = edits.separate(design, "Q")
    assert bore_of(apart, apart.links["lever"][1], "lever", 3.2).kind == "pressed"
    less = edits.delete(design, [Part("point", "Q"), Part("obstacle", "table")])
    assert (list(less.obstacles), less.shapes["coupler"].hub) == (["battery"], None)
    assert "the shape of lever, the fit at Q and table" in loss_of_loading(design, less)


def test_what_is_pasted_keeps_its_sizes_in_a_sketch_with_others(shaped):
    copied = arrange.extract(shaped, [*(Part("link", link) for link in MOVING), Part("obstacle", "floor")])
    sketch = four_bar(units="cm", build=Build(bar_width=2), obstacles={"floor": Obstacle(((0, 0), (1, 0)), False)})
    merged, added = arrange.merge(sketch, copied, 30)
    assert Part("obstacle", "floor1") in added
    assert list(merged.obstacles) == ["floor", "floor1"]
    assert merged.obstacles["floor1"].corners[0] == pytest.approx(24 - 4j)
    for link in MOVING:
        assert_same(placed(merged, f"{link}1", lambda z: 10 * (z - 30)), polygon(link_shape(shaped, link)))
    shaft = bore_of(merged, merged.links["crank1"][0], "crank1", 0.8)
    assert (shaft.diameter, shaft.flat) == pytest.approx((0.3, 0.25))
    assert bore_of(merged, "O", "crank", 0.8).diameter == 0.8

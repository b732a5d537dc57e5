"""Wheels, belts, cams and curved slots as parts, read back from their files."""

import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from scipy.interpolate import CubicSpline

from linkstudio import export, save
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.cli import main
from linkstudio.errors import FileError
from linkstudio.fabrication.belts import belt_of
from linkstudio.fabrication.parts import Kit
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Drive, Slide
from linkstudio.model.geometry import xy
from tests.fabrication.test_teeth import train
from tests.kinematics.test_slots import cam, in_slot, pairs
from tests.linkages import build
from tests.machine_elements import disc_cam, geared_five_bar, lobed, planets, rack_and_pinion, wheel_pair

WAVE = np.linspace(70, 125, 5) + 1j * np.array([0, 6, -3, 5, 0])


def curves(design, folder, layer, view="drawing", **settings):
    """The lines of straight steps on a layer, the largest first."""
    export(design, folder / "cut.dxf", view, **settings)
    lines = ezdxf.readfile(folder / "cut.dxf").modelspace().query(f"LWPOLYLINE[layer=='{layer}']")
    shapes = [shapely.Polygon(line.get_points("xy")) for line in lines if not line.has_arc]
    return sorted(shapes, key=lambda shape: -shape.area)


def notes(design, folder, **settings):
    export(design, folder / "cut.svg", "parts", **settings)
    return " ".join(line.text.strip() for line in ElementTree.parse(folder / "cut.svg").iterfind("*[@id='notes']/*"))


def spline(through, closed=True):
    places = np.append(through, through[0]) if closed else through
    knots = np.append(0, np.cumsum(abs(np.diff(places))))
    cubics = CubicSpline(knots, places, bc_type="periodic" if closed else "natural")
    return xy(cubics(np.linspace(0, knots[-1], 500)))


@pytest.mark.parametrize(("lobes", "way", "kerf"), [(1, 1, 0), (3, -1, 0), (3, 1, 0.3)])
def test_a_cut_cam_keeps_its_rollers_distance_from_the_pitch_curve(tmp_path, lobes, way, kerf):
    design = disc_cam(lobed(lobes, 5, way), roller=7)
    (disc,) = curves(design, tmp_path, "OUTLINES", kerf=kerf)
    distances = shapely.distance(disc, shapely.points(spline(lobed(lobes, 5, way))))
    assert distances == pytest.approx(7 - kerf / 2, abs=0.003)
    assert not notes(design, tmp_path)


def test_an_undercut_cam_is_named_and_never_reaches_into_its_roller(tmp_path):
    design = disc_cam(lobed(5, 8), roller=16)
    (disc,) = curves(design, tmp_path, "OUTLINES")
    distances = shapely.distance(disc, shapely.points(spline(lobed(5, 8))))
    assert disc.is_valid
    assert distances.min() == pytest.approx(16, abs=0.005)
    assert distances.max() > 16.1
    assert "Cam cam is undercut near (" in notes(design, tmp_path)
    with pytest.raises(FileError, match="Cam cam is so undercut"):
        export(cam(40j, centre=(0, 5), roller=36), tmp_path / "none.dxf")


def test_a_flat_face_touches_its_cam_all_the_way_round(tmp_path):
    design = disc_cam(lobed(1, 6), face=0)
    disc, face = (np.array(shape.exterior.coords) @ [1, 1j] for shape in curves(design, tmp_path, "OUTLINES"))
    for travel in np.linspace(0, 6, 13):
        pose = Machines(design).first.pose(travel)
        turned, lifted = pose.carry("disc", disc), pose.carry("follower", face)
        top = turned[turned.imag.argmax()]
        assert top.imag == pytest.approx(lifted.imag.min(), abs=0.002)
        assert lifted.real.min() < top.real < lifted.real.max()


def test_a_slot_and_a_groove_are_as_wide_as_a_hole_less_the_kerf(tmp_path):
    (slot,) = curves(in_slot(40j, WAVE[1], through=pairs(WAVE)), tmp_path, "HOLES", hole=4, kerf=0.2)
    assert shapely.distance(slot.exterior, shapely.points(spline(WAVE, False))) == pytest.approx(1.9, abs=0.02)
    groove = disc_cam(lobed(3, 4))
    (window,) = curves(groove, tmp_path, "HOLES", hole=4, kerf=0.2)
    _, island = curves(groove, tmp_path, "OUTLINES", hole=4, kerf=0.2)
    for wall in (window, island):
        assert shapely.distance(wall.exterior, shapely.points(spline(lobed(3, 4)))) == pytest.approx(1.9, abs=0.02)


def test_the_kerf_grows_a_wheel_and_shrinks_a_rings_window_in_both_files(tmp_path):
    design = wheel_pair(18 / 48, 30, teeth=(18, 48))
    export(design, tmp_path / "cut.svg", "parts", kerf=0.2)
    groups = {group.get("id"): group for group in ElementTree.parse(tmp_path / "cut.svg").getroot()}
    for layer, sign in (("OUTLINES", 1), ("HOLES", -1)):
        (true,), (cut,) = curves(design, tmp_path, layer), curves(design, tmp_path, layer, "parts", kerf=0.2)
        assert cut.area - true.area == pytest.approx(sign * 0.1 * true.length, rel=0.03)
        (path,) = (each.get("d") for each in groups[layer.lower()] if "A" not in each.get("d"))
        assert shapely.Polygon(np.reshape(re.findall(r"[-\d.e]+", path), (-1, 2)).astype(float)).area == pytest.approx(
            cut.area
        )
    assert "Module 2 mm" in groups["notes"][0].text


@pytest.mark.parametrize("ratio", [0.5, 1, 2, -0.5, -1])
def test_a_belt_has_its_textbook_length_and_its_marks_move_with_it(tmp_path, ratio):
    design = wheel_pair(ratio, belt=12, phase=20)
    step = 12 - 12 / ratio
    length = 2 * math.sqrt(60**2 - step**2) + math.pi * (12 + 12 / abs(ratio)) + 2 * step * math.asin(step / 60)
    assert f"Belt pair: {length:.6g} mm long" in notes(design, tmp_path)
    (drawn,) = curves(design, tmp_path, "BELTS")
    assert drawn.length == pytest.approx(length, rel=1e-3)
    assert drawn.is_valid == (ratio > 0)
    belt = belt_of(design, design.gears["pair"])
    moves = belt.marks(np.exp(1e-4j))[:, None] - belt.marks(1)
    assert abs(moves).min(1) == pytest.approx(12e-4, rel=1e-3)
    spoke = belt.marks(1)[abs(belt.marks(1) - belt.at(np.zeros(1))).argmin()] - design.at["O"]
    assert abs(belt.marks(np.exp(0.01j)) - design.at["O"] - spoke * np.exp(0.01j)).min() < 1e-9
    later = Moment(study_of(design), 4.0).subject
    assert belt_of(later, later.gears["pair"]).marks(1) == pytest.approx(belt.marks(np.exp(4j)))


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (geared_five_bar(), "Module 3 mm, 20°, backlash 0.15 mm. a: 17 teeth; b: 23 teeth."),
        (planets(), "p0, p1 and p2: 15 teeth, undercut"),
        (planets(), "ground: 48 internal teeth"),
        (planets(20, 25, (0, 100, 230)), "ground and p2 cannot be assembled at this spacing"),
        (planets(20, 25, (0, 100, 230)), "planets must be a multiple of 4° apart"),
        (planets(20, 25, (0, 60)), "The wheels of p0 and p1 overlap"),
        (wheel_pair(-math.sqrt(0.5)), "suit gear pair and its train: only the pitch circle of a and b is cut"),
        (wheel_pair(-1, teeth=(6, 6)), "Gear pair has a contact ratio of only"),
        (wheel_pair(-1 / 300), "a: 3 teeth, undercut; b: 900 teeth"),
        (rack_and_pinion(), "rack: a rack of"),
    ],
)
def test_the_notes_say_what_the_outlines_cannot(tmp_path, design, words):
    assert words in notes(design, tmp_path)


@pytest.mark.parametrize(
    "design", [train(), planets(), rack_and_pinion(), disc_cam(lobed(3, 4)), disc_cam(lobed(1, 5), face=0)]
)
def test_the_parts_of_one_link_are_pinned_together_by_two_holes_that_lie_inside_them(design):
    kit = Kit(Machines(design), PartSizes())
    assert not any(note.is_warning for note in kit.notes)
    assert len({part.name for part in kit.parts}) == len(kit.parts)
    holes = {part.name: {cut.corners[0] for cut in part.cuts if cut.is_circle} for part in kit.parts}
    for part in kit.parts:
        assert len(holes[part.name] & holes[part.link]) >= 2 or part.name == part.link
        outline = shapely.Polygon(xy(part.outline.points))
        cuts = [shapely.Polygon(xy(cut.points)) for cut in part.cuts]
        assert all(outline.contains(cut) for cut in cuts)
        assert shapely.union_all(cuts).area == pytest.approx(sum(cut.area for cut in cuts))


def test_a_wheel_that_holds_its_crank_pin_is_the_whole_link():
    design = geared_five_bar(-1)
    assert {part.name for part in Kit(Machines(design), PartSizes()).parts} == set(design.links)
    long_crank = replace(design, points={**design.points, "A": (-40, 0)})
    assert {"a", "a wheel"} < {part.name for part in Kit(Machines(long_crank), PartSizes()).parts}


@pytest.mark.parametrize(
    ("design", "sizes", "words"),
    [
        (planets(), {"backlash": 1.5}, r"backlash \(1.5\) is too large for the teeth of sun"),
        (planets(), {"backlash": -1}, "backlash is -1; it must be 0 or more"),
        (planets(), {"kerf": 2.5, "hole": 4}, r"kerf \(2.5\) is too large"),
        (planets(), {"hole": 21}, "wheel of p0 is too small for a hole of 21"),
        (disc_cam(lobed(), roller=3), {"hole": 6}, "roller of cam cam is too small"),
    ],
)
def test_sizes_that_cannot_be_cut_are_refused(tmp_path, design, sizes, words):
    with pytest.raises(FileError, match=words):
        export(design, tmp_path / "cut.dxf", **sizes)
    assert not (tmp_path / "cut.dxf").exists()


def test_the_command_takes_a_backlash_and_prints_the_notes_that_are_on_the_sheet(tmp_path, capsys):
    save(wheel_pair(-1), tmp_path / "pair.linkstudio")
    main(["export", str(tmp_path / "pair.linkstudio"), "-o", str(tmp_path / "cut.dxf"), "--backlash", "0.3"])
    lines = ezdxf.readfile(tmp_path / "cut.dxf").modelspace().query("TEXT[layer=='NOTES']")
    written = " ".join(line.dxf.text.strip() for line in lines)
    assert written == "Module 3.5294 mm, 20°, backlash 0.3 mm. a and b: 17 teeth."
    assert written in capsys.readouterr().out


def tangent_mechanism(limits):
    """A slotted arm pushes a pin up a line 10 mm from its pivot."""
    slides = {"slot": Slide("P", "block", "arm", 0, turns=True), "rail": Slide("P", "block", "ground", 90)}
    links = {"ground": "O", "arm": "O", "block": "P"}
    return Machines(build({"O": 0, "P": 10}, links, slides, [Drive("arm", limits=limits)]))


def test_a_stroke_of_several_times_the_drawing_is_cut_whole():
    machines = tangent_mechanism((-80, 80))
    reach = 10 * math.tan(math.radians(80))
    assert machines.strokes["rail"] == pytest.approx((-reach, reach))
    assert not any("further" in note.text for note in Kit(machines, PartSizes(2, 0.8)).notes)


def test_a_slide_that_runs_off_gets_a_warning_on_the_parts():
    notes = Kit(tangent_mechanism(None), PartSizes(2, 0.8)).notes
    assert any(note.is_warning and "rail runs much further" in note.text for note in notes)

"""Edits keep gears, belts, racks, curved slots and cams as they were, or refuse."""

import math
import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import DesignError, Drive, simulate
from linkstudio.kinematics.pushing import push_freely
from linkstudio.kinematics.reshape import set_angle, set_length, shift_phase
from linkstudio.kinematics.trains import check_trains, locked_gears
from linkstudio.model import arrange, edits, gear_edits, slot_edits
from linkstudio.model.design import Gear, Rack, Slide
from linkstudio.model.dragging import move_points, set_coordinate
from linkstudio.model.edits import Part
from linkstudio.model.ownership import machine_links
from tests.kinematics.test_gears import pair, sketch
from tests.kinematics.test_slots import cam, in_slot, pairs
from tests.linkages import meet, path, polar

AT = np.array([-4.0, 3, 7])
ECCENTRIC = pairs(10j + polar(30, angle) for angle in range(0, 360, 10))


def rack():
    links = {"ground": "O", "pinion": "OA", "bar": "B"}
    keys = {"slides": {"way": Slide("B", "bar", angle=0)}, "gears": {"rack": Rack("pinion", "way", 12)}}
    return sketch({"O": 0j, "A": 8j, "B": 5 - 12j}, links, drives=[Drive("pinion", limits=(-90, 200))], **keys)


def swinging_face():
    slides = {"cam": Slide("G", "lever", "disc", turns=True, through=ECCENTRIC, closed=True, face=0)}
    links = {"ground": "OG", "disc": "O", "lever": "GT"}
    return sketch({"O": 0j, "G": -70 + 40j, "T": 30 + 40j}, links, slides=slides, drives=[Drive("disc")])


DESIGNS = {
    "gears": pair(-17 / 23, teeth=(17, 23), phase=10),
    "belt": pair(0.5, belt=6),
    "rack": rack(),
    "arc": in_slot(30j, meet(30j, 90, 80, 65, 1), centre=(90, 0), arc=(-10, 15)),
    "spline": in_slot(40j, 95 + 4j, through=pairs([70, 82 - 3j, 95 + 4j, 120])),
    "roller": cam(40j, through=ECCENTRIC, closed=True, roller=4),
    "eccentric": cam(40j, centre=(0, 10), roller=4),
    "face": cam(12 + 40j, through=ECCENTRIC, closed=True, face=0),
    "swinging face": swinging_face(),
}
every_design = pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)


def places(design, at=AT):
    motion = simulate(design, at=at)
    return np.array([path(motion, point) for point in design.points])


@every_design
@pytest.mark.parametrize("mirror", [False, True])
def test_an_image_moves_as_the_image_of_the_motion(design, mirror):
    factor = polar(2.5, 70)
    image = arrange.transform(design, design.points, factor=factor, shift=9j, mirror=mirror)
    before = places(design)
    expected = factor * (before.conj() if mirror else before) + 9j
    assert places(image, -AT if mirror else AT) == pytest.approx(expected, abs=1e-4)


@every_design
def test_a_copy_in_other_units_is_a_second_machine_like_the_first(design):
    copy = arrange.extract(design, [Part("link", link) for link in design.links])
    merged, _ = arrange.merge(design, arrange.convert_units(copy, "in"), 300)
    assert len(machine_links(merged)) == 2
    first, second = arrange.parts(merged)
    assert places(second) == pytest.approx(places(first) + 300, abs=1e-4)
    sizes = [[getattr(each, "belt", None) or 0 for each in part.gears.values()] for part in (first, second)]
    assert sizes[0] == pytest.approx(sizes[1])


@every_design
def test_any_part_can_be_renamed_or_deleted(design):
    named = {"point": design.points, "link": list(design.links)[1:], "slide": design.slides, "gear": design.gears}
    renamed = design
    for kind, names in named.items():
        for name in names:
            renamed = edits.rename(renamed, Part(kind, name), name + "'")
            assert not edits.delete(design, [Part(kind, name)]).gears or (kind, name) in [("point", p) for p in "AB"]
    assert places(renamed) == pytest.approx(places(design), abs=1e-6)


def test_a_wheel_outlasts_its_tracer_and_an_axle_cannot_come_off():
    design = DESIGNS["gears"]
    bare = edits.delete(design, [Part("point", "B")])
    assert (bare.links["b"], bare.gears) == (("G",), design.gears)
    assert "b" not in edits.delete(bare, [Part("gear", "pair")]).links
    for change in (lambda: edits.detach(design, "G", "ground"), lambda: edits.separate(design, "G")):
        with pytest.raises(DesignError, match="pair"):
            change()


def test_an_axle_takes_its_wheel_along_and_keeps_the_ratio():
    moved = move_points(DESIGNS["gears"], {"G": 60 + 10j})
    assert (moved.at["B"], moved.gears) == (75 + 10j, DESIGNS["gears"].gears)


@pytest.mark.parametrize("name", ["roller", "eccentric", "face"])
def test_a_follower_stays_on_its_stem_and_on_a_cam_whose_axle_moves(name):
    design = DESIGNS[name]
    height = 13 + (30 if name == "face" else math.sqrt(30**2 - 8**2))
    typed = set_coordinate(set_coordinate(design, "O", 1, 8), "O", 1j, 3)
    turned = arrange.transform(design, ["O"], shift=8 + 3j)
    for moved in (move_points(design, {"O": 8 + 3j}), typed, turned):
        assert moved.at["R"] == pytest.approx(design.at["R"].real + 1j * height, abs=1e-3)


@pytest.mark.parametrize("targets", [{"O": 5 - 9j}, {"G": -60 + 20j}])
def test_a_swinging_face_stays_tangent(targets):
    moved = move_points(swinging_face(), targets)
    along = polar(1, moved.slides["cam"].face)
    assert ((moved.at["G"] - moved.at["O"] - 10j) / along).imag == pytest.approx(30, abs=1e-3)


def test_a_pin_slides_to_the_end_of_its_slot_or_takes_it_along():
    design = DESIGNS["spline"]
    slid = move_points(design, {"B": 200 + 0j})
    assert (slid.at["B"], slid.slides) == (pytest.approx(120), design.slides)
    assert move_points(design, {"B": 95 + 9j}, whole=["slot"]).slides["slot"].through[0] == (70, 5)
    arc = DESIGNS["arc"]
    end = 90 + (arc.at["B"] - 90) * polar(1, 15)
    slid = move_points(arc, {"B": 90 + (end - 90) * polar(2, 20)})
    assert (slid.at["B"], slid.slides["slot"].arc) == (pytest.approx(end), pytest.approx((-25, 0)))


@pytest.mark.parametrize("name", ["spline", "arc"])
def test_a_typed_length_moves_the_pin_in_its_slot_but_not_out_of_it(name):
    design = DESIGNS[name]
    length = design.distance("A", "B") + 4
    longer = set_length(design, "A", "B", length)
    assert longer.distance("A", "B") == pytest.approx(length)
    assert (longer.slides["slot"].through, longer.slides["slot"].centre) == (
        design.slides["slot"].through,
        design.slides["slot"].centre,
    )
    with pytest.raises(DesignError, match="cannot be 190"):
        set_length(design, "A", "B", 190)
    with pytest.raises(DesignError, match="B past the end of slot"):
        set_angle(design, "crank", 180)


def test_a_typed_length_keeps_a_face_on_its_cam():
    moved = set_length(swinging_face(), "O", "G", 95)
    assert ((moved.at["G"] - 10j) / (moved.at["T"] - moved.at["G"])).imag * 100 == pytest.approx(30, abs=1e-3)


@pytest.mark.parametrize("name", ["spline", "arc"])
def test_a_push_stops_at_the_end_of_a_slot(name):
    design = DESIGNS[name]
    free = replace(design, links={"ground": (), "rod": ("A", "B")}, drives=())
    end = 120 if name == "spline" else 90 + (design.at["B"] - 90) * polar(1, -10)
    _, reached = push_freely(free, "rod", design.at["B"], end + 30)
    assert reached == pytest.approx(end, abs=1e-6)


def test_a_phase_turns_one_wheel_alone():
    shifted = shift_phase(DESIGNS["gears"], "pair", 90)
    assert [shifted.at["A"], shifted.at["B"]] == pytest.approx([9, 40 + 15j])
    shifted = shift_phase(rack(), "rack", -90)
    assert [shifted.at["A"], shifted.at["B"]] == pytest.approx([8, 5 - 12j])


@pytest.mark.parametrize("drives", [[], [Drive("a")]])
def test_a_train_that_would_lock_is_named(drives):
    design = replace(pair(-2), drives=drives)
    assert not locked_gears(design)
    check_trains(design, edits.set_gear(design, "twin", Gear(("b", "a"), -0.5)))
    with pytest.raises(DesignError, match="pair and belt"):
        check_trains(design, edits.set_gear(design, "belt", Gear(("a", "b"), 1, belt=5)))
    with pytest.raises(DesignError, match="train of pair"):
        check_trains(design, edits.add_link(design, "AG")[0])


def random_edit(design, chance):
    """On a coarse grid, so that places coincide and lie in line."""

    def place():
        return complex(10 * chance.randint(-6, 6), 10 * chance.randint(-6, 6))

    def pick():
        point = chance.choice(list(design.points))
        picks = [(place(),), (design.at[point], point), (place(), None, link)]
        return gear_edits.Pick(*chance.choice(picks))

    point, link = chance.choice(list(design.points)), chance.choice(list(design.links))
    some = chance.sample(list(design.points), min(2, len(design.points)))
    changes = [
        lambda: move_points(design, {point: place()}),
        lambda: move_points(design, {each: design.at[each] + 10 for each in some}),
        lambda: set_coordinate(design, point, 1j, place().real),
        lambda: arrange.transform(design, some, place(), 1j, mirror=chance.random() < 0.5),
        lambda: edits.separate(design, point),
        lambda: edits.pin(design, some[0], some[-1]),
        lambda: gear_edits.add_gear(design, pick(), pick())[0],
        lambda: gear_edits.add_belt(design, pick(), pick())[0],
        lambda: gear_edits.add_rack(design, pick(), chance.choice([place(), *design.slides]))[0],
        lambda: slot_edits.add_arc_slot(design, point, link, place(), place())[0],
        lambda: slot_edits.add_spline_slot(design, point, link, [place(), place(), place()], chance.random() < 0.5)[0],
    ]
    for name in [name for name, slide in design.slides.items() if slide.is_curved][:1]:
        handle = chance.choice(slot_edits.handles(design, name))
        changes += [
            lambda name=name, handle=handle: slot_edits.move_handle(design, name, handle, place()),
            lambda name=name: slot_edits.insert_point(design, name, place()),
            lambda name=name: slot_edits.set_closed(design, name, chance.random() < 0.5),
        ]
    return chance.choice(changes)()


@pytest.mark.filterwarnings("error")
@every_design
@pytest.mark.parametrize("seed", range(2))
def test_random_edits_lose_no_joint(design, seed):
    chance = random.Random(seed)
    for _ in range(40):
        with suppress(DesignError):
            edited = random_edit(design, chance)
            assert edited.gears.keys() >= design.gears.keys()
            assert edited.slides.keys() >= design.slides.keys()
            design = edited

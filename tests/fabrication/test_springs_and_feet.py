"""Springs take their place in a stack, a task's range is a cure, and plates keep off the floor."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from linkstudio import Drive, Spring, simulate, stack, synthesise
from linkstudio.analysis.study import study_of
from linkstudio.fabrication.assembly import assembly_of
from linkstudio.fabrication.bill import hardware_entries
from linkstudio.fabrication.instructions import stages
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Obstacle, Shape
from linkstudio.model.geometry import xy
from linkstudio.render.three_d.assembly import AssemblyModel
from linkstudio.synthesis.larger.layouts import CRANK, Family
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.sampling import regrown, sampled
from linkstudio.synthesis.stacking import with_layers
from linkstudio.synthesis.verdict import verdict
from tests.linkages import build, meet, path, polar

STRUT = Spring(between=("D", "E"), force=100)
POSES = {"task": "motion", "poses": [[200, 12, 0], [170, 120, 15], [40, 200, 35]]}


def flap(anchor=-40 - 60j, limits=(0, 90), **more):
    design = build({"O": 0, "P": -90, "D": anchor, "E": 100}, {"ground": "OPD", "crank": "OE"})
    return replace(design, drives=(Drive("crank", limits=limits),), **({"springs": {"strut": STRUT}} | more))


def box(at, half=2):
    return Obstacle(tuple(map(tuple, xy(at + half * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])).tolist())))


@pytest.mark.parametrize("seed", range(12))
def test_a_strut_hits_an_obstacle_just_when_the_line_between_its_eyes_comes_near(seed):
    draw = np.random.default_rng(seed)
    anchor = polar(draw.uniform(130, 170), draw.uniform(-50, 0))
    at = anchor + (polar(100, draw.uniform(0, 90)) - anchor) * draw.uniform(0.1, 0.9) + polar(25, draw.uniform(0, 360))
    found = stack(flap(anchor, obstacles={"wall": box(at)}), bar_width=10, hole=3, clearance=1)
    lines = [shapely.LineString(xy([anchor, polar(100, angle)])) for angle in np.linspace(0, 90, 400)]
    gap = shapely.distance(lines, shapely.Polygon(box(at).points)).min() - 5
    hits = [clash for clash in found.clashes if clash.first == "strut"]
    assert len(hits) == (gap < 1)


def test_a_strut_keeps_out_of_the_way_of_a_shaft_that_it_crosses():
    found = stack(flap(-50 - 30j), bar_width=10, hole=3)
    layer, shaft = found.springs["strut"], found.pins["O"]
    assert not found.clashes and not shaft.low <= layer <= shaft.high
    assert all(found.pins[eye].low <= layer <= found.pins[eye].high for eye in "DE")


def test_a_strut_is_bought_fitted_and_shown_between_its_eyes():
    design = flap(150 - 50j)
    machines = Machines(design)
    assembly = assembly_of(machines, stack(design, bar_width=10, hole=3))
    (bought,) = [entry for entry in hardware_entries(assembly) if entry.is_bought]
    assert bought.words == "gas strut, 70.71 to 212.1 mm between eyes, 100 N"
    assert any(words.startswith("Fit strut") for stage in stages(assembly, []) for words in stage.sentences)
    assert not any("knob" in piece.words for piece in assembly.pieces)

    pose = machines.first.pose(0.7)
    eyes = shapely.LineString(xy([pose.point("D"), pose.point("E")]))
    model = AssemblyModel(assembly, machines.lap)
    number = next(number for number, prism in enumerate(model.prisms) if prism.kind == "spring")
    for points in (
        model.points(pose)[model.rings.prism_of_point == number],
        next(each for each in assembly.posed(pose) if each.ends).outline.points,
    ):
        assert shapely.distance(shapely.points(xy(points)), eyes).max() == pytest.approx(5, abs=0.05)


def test_what_is_left_out_is_named_beside_nothing_collides():
    found = stack(flap(springs={"coil": Spring(links=("ground", "crank"), stiffness=1)}))
    assert "nothing collides, leaving out coil" in found.summary


def lid():
    """Its crank turns fully, through a wall that the poses keep clear of."""
    task = POSES | {"fixed_pivots": [[22.142867, -15.278909], [41.240567, -56.987216]]}
    design = synthesise(task).solutions[0].design
    return replace(design, obstacles={"wall": box(-60 - 170j, 30)})


def test_the_first_cure_is_the_range_of_the_task():
    design = lid()
    found = stack(design)
    assert found.clashes and "Within its task's range" in found.summary
    cured = found.cures[0].design
    assert "task's range" in found.cures[0].words and not stack(cured).clashes
    traced = path(simulate(cured, steps=721), "C")
    assert traced[traced.imag.argmin()] == pytest.approx(200 + 12j, abs=0.5)
    assert traced[traced.real.argmin()] == pytest.approx(40 + 200j, abs=0.5)


def test_no_swing_is_offered_to_a_task_that_needs_a_full_turn():
    design = lid()
    found = stack(replace(design, task=design.task | {"full_crank": True}))
    assert found.clashes and not any(cure.kind == "swing" for cure in found.cures)


def test_the_check_and_the_cards_know_what_can_be_stacked():
    design = lid()
    asked = design.task | {"stackable": True}
    assert not verdict(study_of(replace(design, task=asked))).unmet
    assert verdict(study_of(replace(design, task=asked | {"full_crank": True}))).unmet.keys() == {"stackable"}
    found = synthesise(asked)
    details = with_layers(replace(found, solutions=[replace(found.solutions[0], design=design)])).solutions[0].details
    assert details["needs_stops"] and details["layers"] == stack(stack(design).cures[0].design).count


def test_a_search_for_stackable_linkages_puts_one_pin_on_the_crank():
    draw = np.random.default_rng(0)
    limits = Limits(True, 10, 10, one_crank_pin=True)
    with np.errstate(all="ignore"):
        six_bars = sampled(draw, np.full(300, 2 * np.pi), 2, Family(), limits)
        eight_bars = regrown(draw, six_bars, 3, Family(), limits)
    for batch in (six_bars, eight_bars):
        assert len(batch) and CRANK not in batch.hosts[:, 1:]


@pytest.mark.parametrize("rocker", [50, 60])
def test_plates_keep_above_a_foot(rocker):
    crank = polar(20, 90)
    knee = meet(crank, 60, 60, rocker, -1)
    points = {"O": 0, "A": crank, "B": knee, "G": 60, "C": knee - 12j}
    design = replace(build(points, {"ground": "OG", "crank": "OA", "leg": "ABC", "rocker": "GB"}), traces=("C",))
    shapes = {link: Shape(layer=layer) for link, layer in (("rocker", 1), ("leg", 2), ("crank", 3))}
    design = replace(design, shapes=shapes)
    found = stack(design, bar_width=8, hole=3)
    plates = [piece for piece in assembly_of(Machines(design), found).pieces if piece.kind == "plate"]
    assert len(plates) == 2
    assert min(plate.outline.points.imag.min() for plate in plates) > path(simulate(design), "C").imag.min() + 7


def test_a_note_names_a_pin_that_hangs_below_the_foot():
    crank = polar(20, 90)
    knee = meet(crank, 60, 60, 60, -1)
    points = {"O": 0, "A": crank, "B": knee, "G": 60, "C": knee + 0.2 * (crank - knee)}
    design = replace(build(points, {"ground": "OG", "crank": "OA", "leg": "ABC", "rocker": "GB"}), traces=("C",))
    notes = assembly_of(Machines(design), stack(design, bar_width=8, hole=3)).notes
    assert any("pin B will drag" in note.text for note in notes)

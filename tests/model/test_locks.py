"""Locks, typed values and limits, checked with distances and angles of the points alone."""

import cmath
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio import Constraint, DesignError, Drive, Slide, add_constraints, set_length, simulate
from linkstudio.kinematics.reshape import set_angle, set_corner, set_offset
from linkstudio.model import arrange, edits
from linkstudio.model.dragging import move_points, set_coordinate
from linkstudio.model.edits import Part
from linkstudio.model.lockable import offers
from linkstudio.model.locks import conditions, jacobian, kept_length, residuals
from linkstudio.model.shapes import dimensions, slide_offset
from tests.linkages import build, four_bar, meet, path, polar, slider_crank

EQUAL, LINE, SQUARE = Constraint("equal", "OAGB"), Constraint("line", "AMB"), Constraint("angle", "BAC", 90)


def exactly(value):
    return pytest.approx(value, abs=1e-11, rel=1e-12)


def angle(design, first, corner, last):
    z = design.at
    return math.degrees(cmath.phase((z[last] - z[corner]) / (z[first] - z[corner])))


def lengths(design):
    return {pair: design.distance(*pair) for held in design.links.values() for pair in itertools.combinations(held, 2)}


def assert_locks_hold(design, count=3):
    assert len(design.constraints) == count
    for lock in design.constraints:
        if lock.kind == "equal":
            assert design.distance(*lock.points[:2]) == exactly(design.distance(*lock.points[2:]))
        elif lock.kind == "line":
            assert math.sin(math.radians(angle(design, *lock.points))) == exactly(0)
        else:
            assert angle(design, *lock.points) == pytest.approx(lock.angle, abs=1e-9)


def locked(**more):
    a = polar(3, 70)
    b = meet(a, 7, 6, 3)
    points = {"O": 0, "A": a, "B": b, "G": 7, "M": a + (b - a) / 3, "C": a + 0.4j * (b - a)}
    links = {"ground": "OG", "crank": "OA", "coupler": "ABMC", "rocker": "GB"}
    return build(points, links, constraints=(EQUAL, LINE, SQUARE), **more)


def test_residuals_are_lengths_and_their_derivatives_are_right():
    design = locked(locks=[("A", "B")])
    assert residuals(design, {}) == exactly([0, 0, 0, 0])
    along = (design.at["B"] - design.at["A"]) / 6
    assert residuals(design, {"O": -polar(1, 70)})[1] == exactly(1)
    assert abs(residuals(design, {"M": design.at["M"] + 0.5j * along})[2]) == exactly(0.5 * 6 / 6)
    places = {name: z + complex(*np.random.default_rng(ord(name)).normal(size=2)) for name, z in design.at.items()}
    slopes = [
        (residuals(design, places | {name: z + step}) - residuals(design, places | {name: z - step})) / 2e-6
        for name, z in places.items()
        for step in (1e-6, 1e-6j)
    ]
    assert jacobian(conditions(design), places, list(places)) == pytest.approx(np.transpose(slopes), abs=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_any_run_of_drags_and_typed_values_keeps_the_locks(seed):
    rng, design, done = np.random.default_rng(seed), locked(), 0
    for _ in range(12):
        point = str(rng.choice(list(design.points)))
        place = design.at[point] + complex(*rng.normal(0, 0.4, 2))
        pair = list(lengths(design))[rng.integers(len(lengths(design)))]
        length = design.distance(*pair) * rng.uniform(0.9, 1.1)
        design = move_points(design, {point: place})
        assert design.at[point] == place
        assert_locks_hold(design)
        design = set_coordinate(design, point, 1j, place.imag + 0.1)
        assert design.points[point] == (place.real, place.imag + 0.1)
        try:
            design = set_length(design, *pair, length)
            assert design.distance(*pair) == exactly(length)
            design = set_angle(design, "crank", math.degrees(cmath.phase(design.at["A"] - design.at["O"])) + 3)
            done += 1
        except DesignError:
            pass
        assert_locks_hold(design)
    assert done > 6


def test_a_typed_length_takes_its_equal_along():
    result = set_length(locked(), "G", "B", 3.5)
    assert lengths(result) == exactly(lengths(locked()) | {("O", "A"): 3.5, ("G", "B"): 3.5})


def test_a_conflict_names_the_locks():
    design = locked(locks=[("G", "B")])
    with pytest.raises(DesignError, match="padlock on G–B and the lock O–A = G–B"):
        set_length(design, "O", "A", 4)
    with pytest.raises(DesignError, match=r"x of A cannot be 5 mm.*O–A = G–B"):
        set_coordinate(design, "A", 1, 5)
    with pytest.raises(DesignError, match="A–M–B in line"):
        set_corner(design, ("B", "A", "M"), 20)
    with pytest.raises(DesignError, match=r"O–A = G–B cannot be added.*padlock on O–A"):
        add_constraints(four_bar(locks=[("O", "A"), ("G", "B")]), [EQUAL])


def test_a_typed_coordinate_moves_the_other_only_if_it_must():
    assert set_coordinate(four_bar(locks=[("O", "A")]), "A", 1, 1.2).points["A"] == exactly((1.2, 1.6))


def test_a_slider_that_a_lock_pulls_stays_on_its_line():
    result = move_points(slider_crank(locks=[("A", "B")]), {"A": 1 + 3j})
    assert result.at["B"] == exactly(1 + math.sqrt(36 - 16) - 1j)


def test_adding_a_lock_changes_one_value():
    start = four_bar(crank=4)
    assert lengths(add_constraints(start, [EQUAL])) == exactly(lengths(start) | {("G", "B"): 4})
    assert add_constraints(replace(start, locks=[("G", "B")]), [EQUAL]).distance("O", "A") == exactly(5)
    for lock, direction in ((Constraint("line", "ABC"), 1), (SQUARE, 1j)):
        z = add_constraints(start, [lock]).at
        assert z["B"] == exactly(start.at["B"])
        assert z["C"] == exactly(z["A"] + direction * (z["B"] - z["A"]) * math.sqrt(0.5))


@pytest.mark.parametrize("points", ["ACBC", "CBCA"])
def test_equal_parts_of_a_bar_are_its_halves(points):
    z = set_length(add_constraints(four_bar(tracer=0.3), [Constraint("equal", points)]), "A", "B", 7).at
    assert (abs(z["B"] - z["A"]), z["C"]) == exactly((7, (z["A"] + z["B"]) / 2))


def test_a_lock_never_holds_by_putting_two_points_together():
    design = add_constraints(four_bar(tracer=0.3), [Constraint("line", "ACB")])
    with pytest.raises(DesignError, match="would put B on C"):
        add_constraints(design, [Constraint("equal", "ABAC")])


def test_a_lock_across_links_is_refused():
    with pytest.raises(DesignError, match="not on one link"):
        add_constraints(four_bar(), [Constraint("angle", "OAB", 90)])
    with pytest.raises(DesignError, match="changes as the mechanism moves"):
        offers(four_bar(), [Part("point", name) for name in "OAB"], "line")


def test_locks_survive_every_arrangement():
    design = locked()
    assert_locks_hold(edits.rename(design, Part("point", "A"), "Z"))
    assert_locks_hold(arrange.convert_units(design, "in"))
    assert_locks_hold(arrange.merge(design, design, 20j)[0], 6)
    assert_locks_hold(arrange.extract(design, [Part("link", "coupler")]), 2)
    assert edits.delete(design, [Part("point", "M")]).constraints == (EQUAL, SQUARE)
    assert edits.delete(design, [Part("link", "rocker")]).constraints == (LINE, SQUARE)
    for points in (design.points, "ABMC", "OA", "AC"):
        for factor, mirror in ((1.1, False), (1, True), (polar(1, 10), False)):
            assert_locks_hold(arrange.transform(design, points, design.at["A"], factor, mirror=mirror))


@pytest.mark.parametrize("pin", "OABG")
def test_locks_follow_their_links_when_a_pin_is_separated_and_joined(pin):
    apart = edits.separate(locked(), pin)
    assert_locks_hold(apart)
    joined = edits.pin(apart, "D", pin)
    assert joined.constraints == locked().constraints
    assert_locks_hold(joined)
    padlocked = edits.separate(four_bar(locks=[("G", "B")]), "B")
    assert (padlocked.locks, padlocked.distance("G", "D")) == ((("G", "D"),), exactly(5))
    assert padlocked.distance("B", "D") > 0.5


def test_a_point_on_a_bar_stays_on_it_unless_its_other_distance_is_kept():
    design = set_length(four_bar(tracer=0.5), "A", "C", 4)
    assert design.distance("B", "C") == exactly(2)
    kept = [kept_length(design, "A", "C", "A–C")]
    z = set_length(design, "B", "C", 3, kept).at
    assert z["C"] == exactly(meet(z["A"], z["B"], 4, 3))
    z = set_length(design, "B", "C", 10, kept).at
    assert z["C"] == exactly(z["A"] - (z["B"] - z["A"]) * 4 / 6)
    with pytest.raises(DesignError, match="conflicts with A–C"):
        set_length(design, "B", "C", 1, kept)


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e5 + 1e5j)])
def test_size_and_place_do_not_matter(scale, shift):
    design = arrange.transform(locked(), "OABGMC", factor=scale, shift=shift)
    expected = set_length(move_points(locked(), {"B": 7 + 3.3j}), "A", "C", 2)
    result = set_length(move_points(design, {"B": (7 + 3.3j) * scale + shift}), "A", "C", 2 * scale)
    assert {name: (z - shift) / scale for name, z in result.at.items()} == pytest.approx(expected.at, abs=1e-6)


def test_a_slider_is_placed_by_its_offset():
    assert slide_offset(slider_crank(), "bore") == ("O", -1)
    result = set_offset(slider_crank(), "bore", 2)
    assert result.at == exactly(slider_crank(offset=2).at)
    with pytest.raises(DesignError, match="would not reach"):
        set_offset(slider_crank(), "bore", 10)
    start = linkstudio.example("inverted-slider-crank")
    ((name, slide),) = start.slides.items()
    result = set_offset(start, name, 0.05 * start.size)
    arm = result.at[slide.point] - result.at[start.links[slide.guide][0]]
    assert (arm / polar(1, result.slides[name].angle)).imag == exactly(0.05 * start.size)
    assert lengths(result) == exactly(lengths(start))


def test_a_typed_angle_stops_at_the_limits_or_goes_the_other_way_round():
    design = four_bar(drives=[Drive("crank", limits=(-30, 250))])
    assert set_angle(design, "crank", 280).drives[0].limits == exactly((-270, 10))
    assert set_angle(design, "crank", 10).drives[0].limits == exactly((0, 280))
    with pytest.raises(DesignError, match="drive on crank past its limits"):
        set_angle(design, "crank", 0)
    with pytest.raises(DesignError, match="past its limits"):
        set_angle(four_bar(drives=[Drive("crank", limits=(-5, 5))]), "rocker", 120)


def test_a_typed_length_stops_at_the_limits():
    with pytest.raises(DesignError, match="drive on crank past its limits"):
        set_length(four_bar(drives=[Drive("crank", limits=(-5, 5))]), "G", "B", 12.5)
    result = set_length(four_bar(drives=[Drive("crank", limits=(-90, 90))]), "G", "B", 12.5)
    turned = math.degrees(cmath.phase(result.at["A"])) - 40
    assert result.drives[0].limits == exactly((-90 - turned, 90 - turned))


def test_other_joints_take_over_from_a_drive_at_its_limit():
    drives = [Drive("upper", limits=(-90, 90)), Drive("fore", "upper", limits=(-10, 10))]
    arm = build({"O": 0, "A": 2, "B": 4}, {"ground": "O", "upper": "OA", "fore": "AB"}, drives=drives)
    result = set_angle(arm, "fore", 60)
    assert (result.at["A"], result.at["B"]) == exactly((polar(2, 50), polar(2, 50) + polar(2, 60)))
    with pytest.raises(DesignError, match="past"):
        set_angle(arm, "fore", 101)


def block_on_its_slide():
    links = {"ground": "O", "crank": "OA", "rod": "AB", "block": "BS"}
    return build({"O": 0, "A": 20j, "B": 60, "S": 60}, links, {"way": Slide("S", "block")})


def test_a_block_may_have_its_pin_on_its_slide():
    design = block_on_its_slide()
    motion = simulate(design, 24)
    crank = path(motion, "A")
    assert path(motion, "S") == pytest.approx(crank.real + np.sqrt(4000 - crank.imag**2))
    assert dimensions(design, "block") == []
    assert set_length(design, "A", "B", 29).at["S"] == exactly(21)
    assert set_offset(design, "way", 20).at["B"] == exactly(math.sqrt(4000) + 20j)
    assert "block" not in edits.delete(design, [Part("slide", "way")]).links
    assert edits.detach(design, "S", "block").links["block"] == ("B",)
    with pytest.raises(DesignError, match="block has zero length"):
        replace(design, slides={})

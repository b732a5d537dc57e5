"""Tuning, against geometry that is known: a sketch's true proportions, or a formula."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from linkstudio import load, simulate, synthesise
from linkstudio.analysis.measures.stride import stride
from linkstudio.analysis.study import study_of
from linkstudio.errors import TaskError
from linkstudio.model.design import Constraint, Design, Drive, Load, Mass, Slide
from linkstudio.model.locks import residuals
from linkstudio.model.schema import from_data, to_data
from linkstudio.synthesis.carried import carried_tasks
from linkstudio.synthesis.tune_task.measures import tunable_measures
from linkstudio.synthesis.tuner import search
from linkstudio.synthesis.tuner.loading import tuned_loading

EXAMPLES = Path(__file__).parents[2] / "resources" / "examples"
ROCKER = Design(
    points={"O": (0, 0), "A": (12, 16), "B": (70, 50), "G": (80, 0), "C": (30, 60)},
    links={"ground": ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "rocker": ("G", "B")},
    drives=(Drive("crank"),),
    traces=("C",),
)
SLIDER = Design(
    points={"O": (0, 0), "A": (0, 20), "B": (80, 0)},
    links={"ground": ("O",), "crank": ("O", "A"), "rod": ("A", "B"), "ram": ("B",)},
    slides={"way": Slide("B", "ram")},
    drives=(Drive("crank"),),
)


@pytest.fixture(autouse=True)
def small_search(monkeypatch):
    monkeypatch.setattr(search, "_USUAL_WORK", 4)
    monkeypatch.setattr(search, "_POLISH_STEPS", 25)
    monkeypatch.setattr(search, "_ENGINE_READINGS", 60)


def example(number):
    return load(next(EXAMPLES.glob(f"{number}-*")))


def tune(design, measure, of, aim, **more):
    goal = {"measure": measure, "of": of} | ({"aim": aim} if isinstance(aim, str) else {"value": aim})
    return {"task": "tune", "sketch": to_data(design), "goal": goal, **more}


def tuned(task):
    (solution,) = synthesise(task).solutions
    assert not solution.unmet
    return solution.design


def poses_of(design, inputs):
    machine = study_of(design).mechanism
    return machine.poses(machine.travel_to(np.array(inputs, float)))


def trace(design, point, inputs=range(0, 360, 4)):
    return poses_of(design, inputs).point(point)


def pairs(places):
    return [[z.real, z.imag] for z in places.tolist()]


def rough(design, **shifts):
    places = {point: place + shifts.get(point, 0) for point, place in design.at.items()}
    return replace(design, points={point: (z.real, z.imag) for point, z in places.items()})


def test_a_leg_that_does_not_turn_is_tuned_back_to_jansens_lengths():
    true = example("12")
    sketch = rough(true, A=2 + 2j, B=-2, D=-2 - 2j, E=1.5, F=-2j)
    assert study_of(sketch).mechanism.input_range
    task = {"task": "path", "closed": True, "points": pairs(trace(true, "F")), "sketch": to_data(sketch)}
    leg = tuned(task | {"keep": ["O", "G"]})
    assert leg.links == true.links
    assert [leg.points[point] for point in "OG"] == [true.points[point] for point in "OG"]
    assert [leg.distance(*bar) for bar in ("OA", "AB", "AD", "DF")] == pytest.approx([15, 50, 61.9, 49], abs=0.5)


def test_a_timed_path_may_start_away_from_the_drawn_pose():
    inputs = list(range(100, 220, 10))
    task = {"task": "path", "points": pairs(trace(ROCKER, "C", inputs)), "timing": inputs, "keep": ["O", "G"]}
    found = tuned(task | {"sketch": to_data(rough(ROCKER, A=2, B=-3j, C=2 + 2j))})
    for bar in ("OA", "AB", "BG", "AC"):
        assert found.distance(*bar) == pytest.approx(ROCKER.distance(*bar), abs=1e-3)


def test_poses_are_met_by_a_body_at_any_angle_to_its_link():
    poses = poses_of(ROCKER, [30, 90, 150])
    wanted = np.column_stack([pairs(poses.point("C")), np.angle(poses.turn("coupler"), deg=True) + 25])
    task = {"task": "motion", "poses": wanted.tolist(), "sketch": to_data(rough(ROCKER, A=2, B=-3j, C=2 + 2j))}
    (solution,) = synthesise(task).solutions
    assert not solution.unmet
    assert solution.error["max"] < 1e-3


def test_a_slider_follows_the_function_of_a_known_slider_crank():
    angles = np.radians(np.arange(30, 151, 5))
    places = 23 * np.cos(angles) + np.sqrt(85**2 - (23 * np.sin(angles)) ** 2)
    table = np.column_stack([np.degrees(angles), places]).tolist()
    task = {"task": "function", "functions": [{"table": table}], "output": "way", "sketch": to_data(SLIDER)}
    (solution,) = synthesise(task).solutions
    assert not solution.unmet
    assert solution.error["max"] < 0.01


def test_a_stroke_is_reached_by_the_least_change_and_in_the_tasks_units():
    found = tuned(tune(SLIDER, "stroke", "way", 4.4, units="cm", keep=["O", "B"]))
    assert found.at["A"] == pytest.approx(22j, abs=0.01)


def test_a_slide_turns_only_as_far_as_it_may():
    task = tune(SLIDER, "time ratio", "way", "raise", keep=["O", "A", "B"], slide_reach={"way": 10})
    sketch = replace(SLIDER, slides={"way": Slide("B", "ram", angle=1)})
    found = tuned(task | {"sketch": to_data(sketch)})
    assert found.points == SLIDER.points
    assert 10.9 < found.slides["way"].angle <= 11


def test_jansens_stride_grows_and_its_lift_stays():
    leg = example("12")
    partials = []
    task = tune(leg, "stride", "F", "raise", keep=["O"], limits=[{"measure": "lift", "of": "F", "at_least": "now"}])
    (solution,) = synthesise(task, lambda fraction, partial=None: partials.append(partial)).solutions
    before, after = (trace(each, "F", range(361)) for each in (leg, solution.design))
    assert not solution.unmet
    assert any(partials)
    assert np.ptp(after.imag) > np.ptp(before.imag) - 0.01
    assert np.ptp(after.real[after.imag < after.imag.min() + 2]) > 1.2 * np.ptp(before.real)
    assert max(solution.details["moved"].values()) <= 0.05 * leg.size


def test_the_stride_of_a_circle_is_a_chord_and_a_line_has_none():
    circle = np.exp(1j * np.linspace(0, math.tau, 2001))
    assert stride(circle) == pytest.approx(2 * math.sqrt(1 - 0.95**2), abs=1e-4)
    assert stride(circle.real + 0j) == 0


def test_locks_and_loads_come_through_and_the_same_task_gives_the_same_result():
    sketch = replace(
        rough(ROCKER, C=11 - 27j),
        locks=(("A", "B"),),
        constraints=(Constraint("line", ("A", "C", "B")),),
        masses={"rocker": Mass(1.0, (75, 25))},
        loads={"work": Load("rocker", torque=2.0)},
    )
    task = tune(sketch, "swing", "rocker", 55, point_reach={"G": 0.5})
    found = tuned(task)
    assert found.distance("A", "B") == pytest.approx(sketch.distance("A", "B"), abs=1e-9)
    assert abs(residuals(found, {})).max() < 1e-9
    assert abs(found.at["G"] - 80) <= 0.5
    assert complex(*found.masses["rocker"].centre) == pytest.approx((found.at["G"] + found.at["B"]) / 2)
    assert found.loads == sketch.loads
    assert np.ptp(np.angle(poses_of(found, range(360)).turn("rocker"), deg=True)) == pytest.approx(55, abs=0.02)
    assert tuned(task) == found


def test_peak_torque_is_lowered_by_a_shorter_crank():
    sketch = replace(SLIDER, loads={"push": Load("ram", point="B", force=(100, 0))})
    found = tuned(tune(sketch, "peak torque", "crank", "lower", keep=["O", "B"], reach=3))
    assert found.distance("O", "A") == pytest.approx(17, abs=0.1)


def test_redundant_parallelograms_stay_special():
    points = {"O": (0, 0), "G": (50, 0), "H": (20, -30), "A": (6, 8), "B": (56, 8), "D": (26, -22), "C": (30, 20)}
    links = {"ground": tuple("OGH"), "plate": tuple("ABDC"), "a": ("O", "A"), "b": ("G", "B"), "d": ("H", "D")}
    found = tuned(tune(Design(points, links, drives=(Drive("a"),)), "width", "C", 24))
    cranks = [found.at[pin] - found.at[pivot] for pivot, pin in ("OA", "GB", "HD")]
    assert cranks == pytest.approx([cranks[0]] * 3, abs=1e-9)
    assert abs(cranks[0]) == pytest.approx(12, abs=0.01)


def test_a_rocking_sketch_is_made_to_turn_with_good_angles():
    sketch = rough(ROCKER, A=14 + 19j)
    assert study_of(sketch).mechanism.input_range
    found = tuned(tune(sketch, "worst transmission angle", "", 25, reach=15))
    a, b, c, d = (found.distance(*bar) for bar in ("OA", "AB", "BG", "GO"))
    cosines = [(b**2 + c**2 - (d + way * a) ** 2) / (2 * b * c) for way in (1, -1)]
    assert max(map(abs, cosines)) == pytest.approx(math.cos(math.radians(25)), abs=1e-3)


def test_the_second_of_two_machines_is_tuned_alone():
    points = {**ROCKER.points, "P": (0, -60), "Q": (0, -40), "R": (80, -60)}
    links = {**ROCKER.links, "ground": ("O", "G", "P"), "arm": ("P", "Q"), "rod": ("Q", "R"), "ram": ("R",)}
    sketch = Design(points, links, {"way": Slide("R", "ram")}, (Drive("crank"), Drive("arm")))
    found = tuned(tune(sketch, "stroke", "way", 44, keep=["P", "R"]))
    assert found.distance("P", "Q") == pytest.approx(22, abs=0.01)
    assert all(found.points[point] == place for point, place in ROCKER.points.items())
    (carried,) = carried_tasks(study_of(from_data(to_data(found))))
    assert carried.verdict.summary == "The stroke of way is 44 mm."
    assert simulate(found)


def test_a_goal_beyond_reach_is_said_to_be_unmet():
    found = synthesise(tune(SLIDER, "stroke", "way", 70, keep=["O", "B"], reach=2))
    assert "the goal is 70 mm" in found.solutions[0].unmet["goal"]
    assert "A moved as far as allowed" in found.message


def limit(measure, of, **bounds):
    return {"measure": measure, "of": of, **bounds}


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"keep": list("OABG"), "limits": [limit("width", "C", at_most=99)]}, "(C) affects the swing of rocker"),
        ({"keep": list("OABGC")}, "Nothing that matters"),
        ({"limits": [limit("lift", "C", at_least=50), limit("height", "C", at_most=40)]}, "at least 50 mm by a limit"),
        ({"limits": [limit("swing", "rocker", at_most="now")]}, "a limit holds it as it is"),
        ({"limits": [limit("worst transmission angle", "B", at_least=95)]}, "at most 90° by its nature"),
        ({"limits": [limit("peak torque", "crank", at_most=1)]}, "no mass, load or spring"),
        ({"regions": [[-5, -5, 20, 5]]}, "G is 60 mm outside the regions"),
    ],
)
def test_what_cannot_be_done_is_named_before_the_search(more, words):
    found = synthesise(tune(ROCKER, "swing", "rocker", "raise", **more))
    assert not found.solutions
    assert words in found.message


@pytest.mark.parametrize(
    ("task", "words"),
    [
        (tune(ROCKER, "grace", "C", "raise"), "no measure 'grace'"),
        (tune(ROCKER, "swing", "C", "raise"), "that of a link"),
        (tune(ROCKER, "width", "C", "raise", keep=["Z"]), "names Z"),
        (tune(ROCKER, "width", "C", "reach"), 'needs a "value"'),
        (tune(ROCKER, "width", "C", "raise", sketch={"points": 3}), "cannot be read"),
        (tune(ROCKER, "width", "C", "raise", sketch=None), 'needs the "sketch"'),
    ],
)
def test_bad_input_is_named(task, words):
    with pytest.raises(TaskError, match=words):
        synthesise(task)


def test_measures_are_listed_with_their_units():
    listed = {each.label: each for each in tunable_measures(SLIDER)}
    assert listed["stroke of way"].unit == "mm"
    assert listed["stroke of way"].value == pytest.approx(40)


def test_a_sketch_that_already_draws_its_path_is_left_alone():
    found = synthesise({"task": "path", "closed": True, "points": pairs(trace(ROCKER, "C")), "sketch": to_data(ROCKER)})
    assert found.solutions[0].design.points == ROCKER.points
    assert "unchanged" in found.message


def test_a_force_and_a_mass_stay_with_the_long_arm_when_the_short_one_swings():
    wiper = example("32")
    wiper = replace(wiper, masses={"left": Mass(1.0, (250, 200))})
    loading = tuned_loading(wiper, {**wiper.at, "B": wiper.at["G"] - 65})
    assert loading["loads"]["left blade"].force == pytest.approx((8, 0))
    assert loading["masses"]["left"].centre == pytest.approx((250, 200), abs=25)


def test_a_curve_keeps_near_the_outline_of_few_points_and_its_stray_is_told():
    corners = np.array([20 + 60j, 35 + 52j, 48 + 60j, 42 + 76j, 26 + 76j])
    found = synthesise({"task": "path", "closed": True, "points": pairs(corners), "sketch": to_data(ROCKER)})
    (tuned,) = found.solutions
    outline = np.concatenate([np.linspace(*side, 200) for side in zip(corners, np.roll(corners, 1), strict=True)])
    stray = abs(trace(tuned.design, "C")[:, None] - outline).min(1).max()
    (figure,) = [each for each in tuned.details["figures"] if "stray" in each["label"]]
    assert figure["after"] == pytest.approx(stray, rel=0.1)
    assert stray < 6
    assert "stray" in found.message


def test_a_failure_is_told_first_and_blames_the_reach():
    rocking = replace(ROCKER, points={"O": (0, 0), "A": (25, 42), "B": (75, 45), "G": (92, -4), "C": (40, 70)})
    found = synthesise(tune(rocking, "worst transmission angle", "", "raise", keep=["O", "G"], reach=2))
    assert found.message.startswith("Nothing better")
    assert "try a larger reach than 2 mm" in found.message


def test_poses_keep_a_sound_transmission_angle_or_warn():
    sketch = replace(ROCKER, points={"O": (0, 0), "A": (12, 21), "B": (85, 62), "G": (92, -4), "C": (40, 70)})
    poses = [[40, 70, 0], [20, 62, 8], [8, 45, 22]]
    found = synthesise({"task": "motion", "poses": poses, "sketch": to_data(sketch), "keep": ["O"], "full_crank": True})
    at = found.solutions[0].design.at
    crank, coupler, rocker, ground = (abs(at[p] - at[q]) for p, q in ("OA", "AB", "BG", "GO"))
    cosines = [(coupler**2 + rocker**2 - span**2) / (2 * coupler * rocker) for span in (ground - crank, ground + crank)]
    assert (math.degrees(math.acos(max(map(abs, cosines)))) < 30) == ("may jam" in found.message)

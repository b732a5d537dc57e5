import numpy as np
import pytest

from linkstudio import TaskError, analyze, simulate, synthesise
from linkstudio.files.tasks import presets
from tests.linkages import meet
from tests.synthesis.motion_tasks import Linkage, faults, known_linkage, solvable

LID, FOUR, *_ = presets("motion")


def task_of(linkage, inputs, **keys):
    pin, turn, _ = linkage.move(np.array(inputs, float))
    origins = pin + turn * (linkage.c - linkage.a)
    return {"task": "motion", "poses": np.column_stack([origins.real, origins.imag, np.angle(turn, deg=True)]), **keys}


def boxes_round(pivots, reach):
    return [[at.real - 0.4 * reach, at.imag - reach, at.real + reach, at.imag + 0.7 * reach] for at in pivots]


def best(task):
    solution = synthesise(task).solutions[0]
    assert not solution.defects
    return solution


@pytest.mark.parametrize("seed", range(5, 21))
def test_any_mix_of_options(seed):
    task = solvable(seed)
    assert not faults(best(task), task)


@pytest.mark.parametrize("count", [2, 3, 4, 5, 8])
@pytest.mark.parametrize("seed", range(3))
def test_the_origin_may_be_anywhere_on_the_body(count, seed):
    """Also on a pin, far off, and at the pole of the first two poses, where it stands still."""
    linkage, inputs = known_linkage(np.random.default_rng([seed, count]), "4R", count)
    length = np.mean(linkage.lengths)
    pins, turns, _ = linkage.move(inputs)
    pole = (pins[1] - turns[1] * linkage.a) / (1 - turns[1])
    limits = {"min_transmission_angle": 15, "regions": boxes_round(linkage.fixed, length / 4) if seed else []}
    for origin in (linkage.c, linkage.a, pole, linkage.c + 30j * length):
        task = task_of(linkage._replace(c=origin), inputs, **limits)
        assert not faults(best(task), task)


@pytest.mark.parametrize("seed", range(10))
def test_four_poses_with_small_regions(seed):
    linkage, inputs = known_linkage(np.random.default_rng(seed), "4R", 4)
    task = task_of(linkage, inputs, regions=boxes_round(linkage.fixed, min(linkage.lengths) / 100))
    assert not faults(best(task), task)


def test_a_pivot_that_is_moved_to_its_curve_is_reported():
    result = synthesise(FOUR | {"fixed_pivots": [[90, 20]]})
    for solution in result.solutions:
        distance = min(abs(solution.design.at[name] - (90 + 20j)) for name in "OG")
        assert solution.details["snapped"][0]["distance"] == pytest.approx(distance)
    assert f"(90, 20) was moved {distance:.3g} mm" in result.message


@pytest.mark.parametrize("count", [3, 4, 5, 7])
def test_repair_keeps_chosen_pivots(count):
    random = np.random.default_rng(count)
    linkage, inputs = known_linkage(random, "4R", count)
    reach = min(linkage.lengths) / 30
    task = task_of(linkage, inputs, fixed_pivots=[[at.real, at.imag] for at in linkage.fixed])
    task["poses"] += random.uniform(-0.5, 0.5, (count, 3)) * [reach, reach, 2]
    task |= {
        "tolerances": [[reach, 2]] * count,
        "link_lengths": [0.95 * min(linkage.lengths), 1.05 * max(linkage.lengths)],
    }
    solutions = synthesise(task).solutions
    assert solutions
    assert all(not faults(each, task) for each in solutions if not each.defects)


@pytest.mark.parametrize(("angles", "defects"), [([0, 120, 240], ("branch",)), ([0, 60, 120], ())])
def test_a_parallelogram_folds_in_a_half_turn(angles, defects):
    places = 50 * np.exp(1j * np.radians(angles))
    solutions = synthesise({"task": "motion", "poses": [[at.real, at.imag, 0] for at in places]}).solutions
    assert {each.defects for each in solutions} == {defects}


@pytest.mark.parametrize(("inputs", "defects"), [([0, 20, 45, 70, 100], ()), ([0, 60, 120, 200, 250], ("branch",))])
def test_a_change_point_between_the_poses_is_a_branch_defect(inputs, defects):
    """The links are 2, 5, 4 and 3 long, and fall in line when the crank, drawn upright, has turned by 270°."""
    linkage = Linkage(0j, 2j, meet(2j, 3, 5, 4, 1), 3 + 0j, 1 + 3j)
    task = task_of(linkage, np.add(inputs, 100 * bool(defects)))
    own = [each for each in synthesise(task).solutions if np.allclose(sorted(each.details["dh"]), [2, 3, 4, 5])]
    assert [each.defects for each in own] == [defects]


SLIDER = Linkage(0j, 10 + 25j, 95 - 12j, None, 40 + 45j, along=np.exp(0.2j))
INVERTED = Linkage(0j, 10 + 25j, None, 80 + 0j, 40 + 45j, along=np.exp(-0.2j))


@pytest.mark.parametrize(("linkage", "architecture"), [(SLIDER, "RRRP"), (INVERTED, "RRPR")])
@pytest.mark.parametrize(("count", "decimals"), [(5, 1), (5, 4), (8, 2)])
def test_rounded_poses_of_a_slider(linkage, architecture, count, decimals):
    task = task_of(linkage, np.linspace(0, 260, count))
    task["poses"] = task["poses"].round(decimals)
    slider = next(each for each in synthesise(task).solutions if each.details["architecture"] == architecture)
    assert not faults(slider, task | {"tolerances": [[2 * 10**-decimals] * 2] * count})


@pytest.mark.parametrize("architecture", ["4R", "RRRP", "RRPR", "PRRP"])
@pytest.mark.parametrize("count", [2, 3])
def test_an_architecture_is_asked_for(architecture, count):
    poses = np.array(LID["poses"][:count])
    solution = best({"task": "motion", "poses": poses, "architecture": architecture})
    assert analyze(solution.design)["architecture"] == architecture
    motion = simulate(solution.design, at=[0, solution.details["input_swing"]])
    assert motion.position("C") == pytest.approx(poses[[0, -1], :2], abs=1e-6)
    assert np.diff(motion.angle("coupler")) == pytest.approx(poses[-1, 2])


def test_many_poses_of_a_trammel():
    angles = np.radians(np.linspace(110, 165, 7))
    origins = -100 * np.cos(angles) + (30 + 20j) * np.exp(1j * angles)
    poses = np.column_stack([origins.real, origins.imag, np.degrees(angles)]).round(3)
    assert best({"task": "motion", "poses": poses, "architecture": "PRRP"}).error["max"] < 2e-3


@pytest.mark.parametrize("timing", [[0, 70], [10, -30, -80], [0, 30, 65, 100]])
def test_timing_is_exact_up_to_three_poses_and_then_fitted(timing):
    poses = np.array(FOUR["poses"][: len(timing)])
    solution = best({"task": "motion", "poses": poses, "timing": timing})
    reached = simulate(solution.design, at=np.subtract(timing, timing[0])).position("C")
    assert np.hypot(*(reached - poses[:, :2]).T).max() == pytest.approx(solution.error["max"], abs=1e-6)
    assert solution.error["max"] < (1e-6 if len(timing) < 4 else 2)


def test_a_full_crank_keeps_its_transmission_angle_all_round():
    task = LID | {"full_crank": True, "min_transmission_angle": 40}
    assert all(not faults(each, task) for each in synthesise(task).solutions if not each.defects)
    best(task)


def test_the_size_counts_a_driving_dyad():
    solution = best(LID | {"driver": True, "max_size": 190, "link_lengths": [20, 90]})
    motion = simulate(solution.design, steps=720)
    places = np.concatenate([motion.position(name) for name in solution.design.points])
    assert analyze(solution.design)["input_range"] is None
    assert np.hypot(*np.ptp(places, axis=0)) <= 190


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"max_size": 60}, "the size"),
        ({"link_lengths": [1, 2]}, "the link lengths"),
        ({"fixed_pivots": [[-40, 10]], "regions": [[0, 0, 50, 50]]}, "the pivot region"),
    ],
)
def test_the_limit_that_binds_is_named(limit, words):
    result = synthesise(LID | limit)
    assert not result.solutions
    assert words in result.message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"timing": [0, 10]}, "2 timings for 3 poses"),
        ({"timing": [0, 50, 20]}, "must rise, or fall"),
        ({"architecture": "RRRP", "fixed_pivots": [[0, 0], [9, 9]]}, "fixed_pivots"),
        ({"architecture": "PRRP", "full_crank": True}, "full_crank"),
        ({"moving_pivots": [[1, 1], [1, 1]]}, "same place"),
    ],
)
def test_keys_that_contradict_each_other(keys, words):
    with pytest.raises(TaskError, match=words):
        synthesise(LID | keys)

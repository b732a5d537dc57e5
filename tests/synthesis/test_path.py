import numpy as np
import pytest

from linkstudio import TaskError, cognates, simulate, synthesise
from linkstudio.files.tasks import presets
from tests.linkages import four_bar, path, slider_crank
from tests.synthesis.path_tasks import Linkage, extent, faults, misses, solvable
from tests.synthesis.tasks import coupler_poses, curve_points, distances_to_line, squared_distances

_, LOOP, EIGHT, *_ = presets("path")
ROUND = np.linspace(0, 2 * np.pi, 16, endpoint=False)
SQUARE = [0, 25, 50, 50 + 25j, 50 + 50j, 25 + 50j, 50j, 25j]


def through(points, **keys):
    return {"task": "path", "points": [[z.real, z.imag] for z in np.array(points, complex)], **keys}


def stray_of(task, solution):
    line = np.array(task["points"]) @ [1, 1j]
    swing = 360 if task.get("closed") else solution.details["input_swing"]
    curve = Linkage.of(solution.design).moved(np.linspace(0, swing, 2000))[2]
    return distances_to_line(curve, np.append(line, line[0]) if task.get("closed") else line).max()


@pytest.mark.parametrize(("task", "most"), [(LOOP, 0.0033), (EIGHT, 8e-5), (curve_points(0), 0.01)])
def test_closed_paths(task, most):
    solutions = synthesise(task).solutions
    assert len(solutions) > 2
    assert solutions[0].error["sum_of_squares"] <= squared_distances(solutions[0], task["points"]) < most


def test_a_timed_open_path_is_met_at_its_inputs():
    timing = [0, -20, -50, -70, -100, -140]
    points = simulate(four_bar(6, 5, 7, 11, angle=70), at=timing).position("C") * 1e-3 + 50
    design = synthesise({"task": "path", "points": points, "timing": timing}).solutions[0].design
    assert coupler_poses(design, timing)[0] == pytest.approx(points @ [1, 1j], abs=1e-6)


def test_a_slider_cranks_curve_is_found_with_the_pivot_in_its_region():
    motion = simulate(slider_crank(), at=np.linspace(0, 200, 9))
    points = path(motion, "A") + (0.4 + 0.5j) * (path(motion, "B") - path(motion, "A"))
    task = {
        "task": "path",
        "points": np.column_stack([points.real, points.imag]),
        "architecture": "RRRP",
        "regions": [[-1, -1, 1, 1]],
    }
    solution = synthesise(task).solutions[0]
    assert abs(path(simulate(solution.design, 20000), "C") - points[:, None]).min(1).max() < 0.01
    assert abs(np.array(solution.design.points["O"])).max() < 1.01


def test_cognates_draw_the_same_curve():
    curve = path(simulate(four_bar(), 20000), "C")
    for other in cognates(four_bar()):
        assert abs(path(simulate(other, 40), "C")[:, None] - curve).min(1).max() < 1e-3


def test_few_or_collinear_points():
    with pytest.raises(TaskError, match="three different"):
        synthesise({"task": "path", "points": [[0, 0], [1, 1], [0, 0]]})
    assert "collinear" in synthesise({"task": "path", "points": [[0, 0], [1, 1], [2, 2], [4, 4]]}).message


@pytest.mark.parametrize("seed", range(12))
def test_a_known_linkages_task_is_solved_within_every_limit(seed):
    task = solvable(seed)
    solutions = synthesise(task).solutions
    assert misses(task, solutions[0]).max() < 0.005 * extent(task)
    assert not solutions[0].defects
    assert not solutions[0].unmet
    for each in solutions:
        assert not faults(task, each)
        assert list(each.unmet) == (["points"] if each.defects else [])


@pytest.mark.parametrize(
    ("points", "closed", "most"),
    [
        (SQUARE, True, 10),
        ([0, 50, 25 + 40j], True, 8),
        (25 * np.exp(1j * np.linspace(0, np.pi, 60)), True, 2),  # a D, whose flat side has no points
        (30 * np.sin(ROUND) + 12j * np.sin(2 * ROUND), True, 3.5),
        (20 * np.exp(1j * ROUND), True, 0.4),
        ([0, 25, 50], False, 0.05),
        ([40j, 20j, 0, 20, 40], False, 2),
    ],
)
def test_an_outline_is_followed_between_its_points_too(points, closed, most):
    task = through(points, closed=closed, min_transmission_angle=15)
    solutions = synthesise(task).solutions
    assert max(stray_of(task, solutions[0]), misses(task, solutions[0]).max()) < most
    assert not solutions[0].defects
    for each in solutions[:3]:
        assert each.error["stray"] == pytest.approx(stray_of(task, each), abs=0.1)
        assert each.error["max"] == pytest.approx(misses(task, each).max(), abs=1e-3)


def test_exact_fits_are_ranked_by_stray_then_transmission():
    solutions = synthesise(through([0, 25, 50])).solutions
    assert all(each.error["max"] < 0.005 and each.error["stray"] < 0.1 for each in solutions)
    angles = [each.details["min_transmission_angle"] for each in solutions]
    assert angles == sorted(angles, reverse=True)


@pytest.mark.parametrize("timed", [False, True])
def test_every_one_of_many_noisy_points_counts(timed):
    """The noise averages out over them all, which it would not over a few dozen."""
    turns = np.linspace(0, 360, 3000, endpoint=False)
    curve = Linkage.of(four_bar()).moved(turns)[2]
    noise = 0.004 * np.ptp(curve.real)
    points = curve + np.random.default_rng(0).normal(0, noise, (3000, 2)) @ [1, 1j]
    best = synthesise(through(points, closed=True, **({"timing": turns} if timed else {}))).solutions[0]
    assert not best.defects
    assert distances_to_line(curve[::10], Linkage.of(best.design).moved(np.arange(721) / 2)[2]).max() < 0.25 * noise


def test_a_repeated_timed_point_is_a_dwell():
    task = through([0, 20 + 5j, 40, 40, 20 - 10j], closed=True, timing=[0, 60, 120, 200, 280])
    assert (misses(task, synthesise(task).solutions[0]) ** 2).sum() < 4.1


def test_a_timed_loop_may_end_where_it_began():
    timing = np.linspace(0, 360, 10)
    points = Linkage.of(four_bar()).moved(timing)[2]
    task = through([*points[:-1], points[0]], closed=True, timing=timing)
    assert misses(task, synthesise(task).solutions[0]).max() < 1e-4 * extent(task)


def test_points_beyond_a_dead_point_do_not_count_as_reached():
    rocker = Linkage(0, 40j, 30 + 45j, 10 + 70j, 50)
    out = rocker.reach()[2000:-500:2500]
    task = through([*rocker.moved(out)[2], *rocker.moved(out[::-1], side=-1)[2][:4]])
    for each in synthesise(task).solutions[:3]:
        assert each.error["max"] == pytest.approx(misses(task, each).max(), abs=0.02)


def test_a_loop_keeps_the_order_of_its_points_or_says_so():
    ellipse = 30 * np.cos(ROUND) + 15j * np.sin(ROUND)
    points = ellipse[[0, 1, 2, 6, 4, 5, 3, *range(7, 16)]]
    for each in synthesise(through(points, closed=True)).solutions:
        curve = Linkage.of(each.design).moved(np.arange(0, 360, 0.1))[2]
        passed = abs(curve - points[:, None]).argmin(1)
        laps = {(way * (np.roll(passed, -1) - passed) % len(curve)).sum() // len(curve) for way in (1, -1)}
        assert (1 in laps) != ("order" in each.defects)


def test_a_full_crank_keeps_the_transmission_angle_all_round():
    task = through([0, 10 + 4j, 20 + 5j, 30 + 3j, 40 - 2j, 45 - 10j], full_crank=True, min_transmission_angle=40)
    for each in synthesise(task).solutions:
        worst = Linkage.of(each.design).transmission(np.arange(3600) / 10)
        assert 40 <= worst == pytest.approx(each.details["min_transmission_angle"], abs=0.01)


def test_a_driving_dyad_counts_towards_the_size():
    task = through([0, 10 + 4j, 20 + 5j, 30 + 3j, 40 - 2j], driver=True, max_size=75)
    solutions = synthesise(task).solutions
    assert any(len(each.design.links) == 6 for each in solutions)
    for each in solutions:
        motion = simulate(each.design, 720)
        swept = np.hstack([path(motion, name) for name in each.design.points])
        assert np.hypot(np.ptp(swept.real), np.ptp(swept.imag)) <= 75


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"fixed_pivots": [[0, -30], [90, -30]], "link_lengths": [5, 60]}, "link_lengths"),
        ({"fixed_pivots": [[0, -30]], "regions": [[100, 0, 120, 20]]}, "regions"),
    ],
)
def test_limits_that_cannot_be_kept_are_named(keys, named):
    result = synthesise(through(SQUARE, closed=True, **keys))
    assert not result.solutions
    assert named in result.message


def test_limits_that_keep_a_linkage_far_from_the_path_are_named():
    message = synthesise(through(SQUARE, closed=True, fixed_pivots=[[0, -300]], link_lengths=[0, 3])).message
    assert "far from the path" in message
    assert "link_lengths" in message


def test_a_slider_crank_has_one_fixed_pivot():
    with pytest.raises(TaskError, match="fixed_pivots"):
        synthesise(through(SQUARE, architecture="RRRP", fixed_pivots=[[0, 0], [1, 1]]))


@pytest.mark.parametrize("seed", [15, 93])
def test_a_coupler_curve_is_recovered_although_it_bulges_across_its_widest_gap(seed):
    task = curve_points(seed)
    assert squared_distances(synthesise(task).solutions[0], task["points"]) < 1e-3

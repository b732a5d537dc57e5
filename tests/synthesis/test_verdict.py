"""The check, on linkages that no wizard made, with figures from plain geometry."""

from dataclasses import replace

import numpy as np
import pytest

from linkstudio import synthesise
from linkstudio.analysis.study import study_of
from linkstudio.model.arrange import convert_units
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.related_linkages import add_driver, four_bar
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.verdict import verdict
from tests.linkages import meet, polar


def joints(angle, crank=40):
    """Ground 100, coupler 120 and rocker 80."""
    a = polar(crank, angle)
    b = meet(a, 100, 120, 80, 1)
    return {"O": 0j, "A": a, "B": b, "G": 100 + 0j, "C": a + (b - a) * (0.4 + 0.3j)}


def pose(angle, crank=40):
    at = joints(angle, crank)
    return [at["C"].real, at["C"].imag, np.angle(at["B"] - at["A"], deg=True)]


def judged(task, crank=40, change=lambda design: design):
    return verdict(study_of(replace(change(four_bar(joints(60, crank), "mm")), task=task)))


def motion(*angles, crank=40, **keys):
    return {"task": "motion", "poses": [pose(angle, crank) for angle in angles], **keys}


def transmission(angle):
    return np.degrees(np.arccos((120**2 + 80**2 - abs(100 - polar(40, angle)) ** 2) / (2 * 120 * 80)))


def size():
    swept = np.array([list(joints(angle).values()) for angle in range(360)])
    return np.hypot(np.ptp(swept.real), np.ptp(swept.imag))


def box(place, half=1):
    return [place.real - half, place.imag - half, place.real + half, place.imag + half]


START = joints(60)


@pytest.mark.parametrize("units", ["mm", "in"])
@pytest.mark.parametrize(
    ("key", "kept", "broken"),
    [
        ("max_link_ratio", 3, 2.99),
        ("min_transmission_angle", transmission(60) - 0.02, transmission(60) + 0.02),
        ("link_lengths", [40, 120], [40.1, 120]),
        ("link_lengths", [0, 120], [0, 119.9]),
        ("max_size", size() + 0.1, size() - 0.1),
        ("fixed_pivots", [[100, 0], [0, 0]], [[100, 0.01]]),
        ("moving_pivots", [[-48, -36], [72, -36]], [[-48, -35.9]]),
        ("regions", [box(100), box(0)], [box(0, 50)]),
        ("moving_regions", [box(START["B"]), box(START["A"])], [box(START["A"]), box(START["B"] + 1.1)]),
    ],
)
def test_each_limit_is_judged_at_its_edge(key, kept, broken, units):
    def change(design):
        return convert_units(design, units)

    assert not judged(motion(60, 90, 130, **{key: kept}), change=change).unmet
    assert list(judged(motion(60, 90, 130, **{key: broken}), change=change).unmet) == [key]


def test_a_full_crank_holds_the_transmission_angle_over_the_whole_turn():
    found = judged(motion(60, 90, 130, full_crank=True, min_transmission_angle=40))
    assert f"falls to {transmission(0):.2f}°" in found.unmet["min_transmission_angle"]
    assert list(judged(motion(60, 90, crank=70, full_crank=True), crank=70).unmet) == ["full_crank"]


def test_the_span_runs_from_the_first_pose_to_the_last():
    assert np.degrees(judged(motion(60, 150, 300)).span) == pytest.approx([0, 240], abs=1e-4)
    assert np.degrees(judged(motion(60, 20, -70)).span) == pytest.approx([-130, 0], abs=1e-4)


@pytest.mark.parametrize(
    "angles", [(60, 90, 280, 340), (60, 70, 300), (60, 260, 300), (60, -150, -170, -230), (60, 160, 260, 360, 415)]
)
def test_a_paths_span_passes_its_points_in_order_wherever_the_widest_gap_is(angles):
    found = judged({"task": "path", "points": [pose(angle)[:2] for angle in angles]})
    assert np.degrees(found.span) == pytest.approx(sorted([0, angles[-1] - 60]), abs=1e-3)


def test_a_timed_fit_is_measured_from_its_drawn_pose_and_reports_one_error():
    poses = [[0, 0, 0], [20, 10, 10], [40, 15, 20], [60, 10, 35]]
    for solution in synthesise({"task": "motion", "poses": poses, "timing": [0, 30, 60, 90]}).solutions:
        mechanism = study_of(solution.design).mechanism
        reached = mechanism.poses(mechanism.travel_to(np.array([0.0, 30, 60, 90]))).point("C")
        miss = abs(reached - [complex(x, y) for x, y, _ in poses]).max()
        assert solution.error["max"] == pytest.approx(miss)
        assert f"{miss:.3g} mm and {solution.error['max_angle']:.3g}°" in solution.unmet["poses"]
        assert "meets" not in solution.details["verdict"]
        assert list(solution.design.links) == ["ground", "crank", "coupler", "rocker"]


def test_a_result_reports_the_checks_figures_where_the_search_had_others():
    task = {"task": "path", "points": [pose(angle)[:2] for angle in (60, 90, 130)], "min_transmission_angle": 60}
    design = replace(four_bar(START, "mm"), task=task)
    error = {"max": 3.0, "rms": 2.0, "unit": "mm", "stray": 99.0}
    result = checked(Solution(design, error, (), {"min_transmission_angle": 61.0}))
    assert result.details["min_transmission_angle"] == pytest.approx(transmission(60), abs=1e-3)
    assert result.error["max"] == 0
    assert f"strays up to {result.error['stray']:.3g} mm" in judged(task).summary


def test_poses_out_of_order_or_missed_are_named():
    assert judged(motion(60, 200, 130, 300)).defects == ("order",)
    task = motion(60, 90, 130)
    task["poses"][1][2] += 1
    assert judged(task).unmet["poses"].startswith("Pose 2 is missed")
    assert not judged(task | {"tolerances": [[0, 0], [0, 1], [0, 0]]}).unmet
    assert list(judged(task | {"tolerances": [[0, 0], [0, 0.9], [0, 0]]}).unmet) == ["tolerances"]


def test_timing_is_judged_at_the_given_inputs():
    assert not judged(motion(60, 90, 130, timing=[10, 40, 80])).unmet
    assert "missed at the given inputs" in judged(motion(60, 90, 130, timing=[10, 40, 81])).unmet["poses"]


@pytest.mark.parametrize("crank", [40, 70])
@pytest.mark.parametrize("kind", ["motion", "path"])
def test_the_task_starts_where_it_did_when_the_design_is_drawn_in_another_pose(kind, crank):
    start = joints(60, crank)
    task = motion(60, 90, 130, crank=crank, timing=[0, 30, 70], moving_regions=[box(start["A"]), box(start["B"])])
    if kind == "path":
        task |= {"task": "path", "points": [each[:2] for each in task.pop("poses")]}
    found = judged(task, change=lambda _: four_bar(joints(107, crank), "mm"))
    assert not found.unmet
    assert not found.misses[0].any()


def test_an_open_path_counts_only_what_the_input_reaches():
    """The third point is on the circuit, but beyond a dead point."""
    a = polar(70, 100)
    beyond = a + (meet(a, 100, 120, 80, -1) - a) * (0.4 + 0.3j)
    task = {"task": "path", "points": [pose(60, 70)[:2], pose(90, 70)[:2], [beyond.real, beyond.imag]]}
    nearest = min(abs(joints(angle, 70)["C"] - beyond) for angle in np.arange(18.3, 341.7, 0.05))
    assert judged(task, crank=70).misses[0] == pytest.approx([0, 0, nearest], abs=0.1)
    assert nearest > 1


def test_a_driving_dyad_is_no_part_of_the_four_bar():
    task = motion(60, 90, 130, crank=70, driver=True, link_lengths=[70, 120], timing=[0, 30, 70])
    assert list(judged(task, crank=70).unmet) == ["driver"]
    assert not judged(task, crank=70, change=lambda design: add_driver(design, 70)).unmet

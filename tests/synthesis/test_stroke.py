import numpy as np
import pytest

from linkstudio import TaskError, simulate, synthesise
from tests.linkages import path, polar
from tests.synthesis.stroke_tasks import solvable, swept


def stroke(**keys):
    return synthesise({"task": "stroke", **keys})


def figures(design):
    at, way = design.at, polar(1, design.slides["way"].angle) if design.slides else None
    return swept(at["O"], at["A"], at["B"], at.get("G"), way)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_result_meets_a_task_made_from_a_known_linkage(seed):
    task = solvable(seed)
    best = synthesise(task).solutions[0]
    found = figures(best.design)
    assert not best.unmet
    assert found.transmission == pytest.approx(best.details["min_transmission_angle"], abs=1e-3)
    assert found.travel == pytest.approx(task.get("swing") or task.get("stroke") or found.travel, rel=1e-5)
    assert found.ratio == pytest.approx(task.get("time_ratio", found.ratio), abs=1e-3)
    assert found.transmission >= task.get("min_transmission_angle", 0) - 1e-3
    assert found.size <= task.get("max_size", np.inf)
    assert max(found.lengths) / min(found.lengths) <= task.get("max_link_ratio", 10) + 1e-4
    for x, y in task.get("positions", ()):
        assert abs(found.pins - complex(x, y)).min() < 1e-4
    for (x, y), name in zip(task.get("fixed_pivots", ()), "OG", strict=False):
        assert best.design.at[name] == pytest.approx(complex(x, y), abs=1e-3)


def test_the_transmission_angle_is_the_best_that_the_swing_allows():
    """With equal times, a long coupler approaches 90° less half the swing."""
    angles = [each.details["min_transmission_angle"] for each in stroke(swing=60, max_link_ratio=200).solutions]
    assert angles == sorted(angles, reverse=True)
    assert angles[0] == pytest.approx(60, abs=0.02)


@pytest.mark.parametrize("keys", [{"swing": 50}, {"stroke": 80}, {"positions": [[9, 9], [-20, 14]]}])
def test_the_slow_stroke_comes_first(keys):
    for each in stroke(time_ratio=1.4, **keys).solutions:
        pin = path(simulate(each.design, 1200), "B")
        assert abs(pin - pin[0]).argmax() == pytest.approx(700, abs=1)


def test_a_lone_pivot_that_is_equally_far_from_both_positions_is_the_rockers():
    design = stroke(positions=[[0, 0], [40, 0]], fixed_pivots=[[20, -50]]).solutions[0].design
    assert design.at["G"] == pytest.approx(20 - 50j, abs=1e-4)


def test_dead_centres_are_where_they_were_asked_for():
    design = stroke(angles=[60, 120], dead_centres=[20, 220]).solutions[0].design
    motion = simulate(design, 36000)
    rocker = np.angle(path(motion, "B") - design.at["G"], deg=True)
    crank = np.angle(path(motion, "A") - design.at["O"], deg=True) % 360
    assert [rocker.min(), rocker.max()] == pytest.approx([60, 120], abs=1e-3)
    assert [crank[rocker.argmin()], crank[rocker.argmax()]] == pytest.approx([20, 220], abs=0.02)


def test_what_cannot_be_met_is_said():
    result = stroke(swing=45, time_ratio=1.25, min_transmission_angle=60)
    assert all(list(each.unmet) == ["min_transmission_angle"] for each in result.solutions)
    assert "No linkage meets all" in result.message
    assert "must be under 3.5" in stroke(swing=20, time_ratio=5).message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "needs a rocker's"),
        ({"swing": 40, "stroke": 5}, "one or the other"),
        ({"swing": 200}, "swing"),
        ({"swing": 40, "time_ratio": 0.8}, "time_ratio"),
        ({"swing": 40, "angles": [0, 50]}, "50° apart"),
        ({"stroke": 5, "positions": [[0, 0], [3, 0]]}, "3 apart"),
        ({"positions": [[1, 1], [1, 1]]}, "are the same"),
        ({"swing": 40, "time_ratio": 2, "dead_centres": [0, 200]}, "time ratio of 1.25"),
        ({"swing": 40, "regions": [[0, 0, 1, 1]]}, 'need "positions"'),
        ({"positions": [[0, 0], [30, 0]], "rocker_length": 10}, "cannot reach"),
    ],
)
def test_a_task_that_contradicts_itself_is_named(keys, words):
    with pytest.raises(TaskError, match=words):
        stroke(**keys)


def test_no_alternative_is_far_worse_and_hardly_more_compact():
    assert min(each.details["min_transmission_angle"] for each in stroke(swing=30, time_ratio=2).solutions) > 8

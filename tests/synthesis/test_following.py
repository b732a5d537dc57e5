"""Results that follow a dragged point, judged by the general engine."""

import math
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import synthesise
from linkstudio.progress import quiet
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.following import finished, followed
from linkstudio.synthesis.larger.path_solve import goals_of, solution_of
from linkstudio.synthesis.larger.rounds import glance
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.task import read
from linkstudio.synthesis.related_linkages import cognate_solutions

EGG = [[50 * math.cos(t) + 10 * math.cos(2 * t), 25 * math.sin(t)] for t in np.arange(8) * math.tau / 8]
LOOP = {"task": "path", "closed": True, "points": EGG, "min_transmission_angle": 30}


def best(task):
    if "links" not in task:
        return synthesise(task).solutions[0]
    outline = Outline(read(task))
    (goal,) = goals_of(outline)
    return solution_of(task, outline, goal, min(glance(goal, 0, quiet), key=lambda each: each.score).linkage)


def assert_follows(task, first):
    solution, points = first, np.array(task["points"])
    for _ in range(10):
        points[2, 1] += 0.6
        solution = followed(task | {"points": points.tolist()}, solution) or solution
    unmoved = replace(first, design=replace(first.design, task=task | {"points": points.tolist()}))
    solution = finished(unmoved.design.task, solution)
    assert not solution.unmet
    assert solution.error["rms"] < 0.9 * checked(unmoved).error["rms"]


@pytest.mark.parametrize(
    "keys",
    [
        {"fixed_pivots": [[0, 80]], "max_size": 400},
        {"architecture": "RRRP"},
        {"closed": False, "points": EGG[:5], "driver": True},
        {"timing": list(range(0, -360, -45))},
        {"links": 6},
        {"links": 6, "architecture": "RRRP"},
    ],
    ids=lambda keys: "-".join(keys),
)
def test_a_result_follows_a_point_within_the_limits(keys):
    assert_follows(LOOP | keys, best(LOOP | keys))


def test_a_cognate_follows_too():
    task = LOOP | {"closed": False, "points": EGG[:5], "min_transmission_angle": 0, "max_link_ratio": 100}
    (cognate, *_) = sorted(cognate_solutions(best(task)), key=lambda each: -each.details["min_transmission_angle"])
    assert_follows(task, cognate)

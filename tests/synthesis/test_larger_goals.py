"""Functions and motions with more than four links. Results are measured by the general engine, not by the search."""

import math

import numpy as np
import pytest

from linkstudio import synthesise
from linkstudio.analysis.study import PlanarStudy
from linkstudio.synthesis.function.task import read as read_function
from linkstudio.synthesis.larger import rounds, side_by_side
from linkstudio.synthesis.larger.function_goal import FunctionGoal
from linkstudio.synthesis.larger.function_wanted import Wanted
from linkstudio.synthesis.larger.motion_goal import MotionGoal
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.larger.sampling import sampled
from linkstudio.synthesis.motion.task import read as read_motion

DWELL = {"steps": [{"degrees": 100}, {"degrees": 130, "to": 30}, {"degrees": 130, "to": 0}]}
OWN_ANGLES = {"table": [[30 + 10 * row, 80 + 25 * math.sin(row / 3)] for row in range(15)]}
LOG = {"expression": "log10(x)", "range": [1, 2], "input_sweep": 60, "output_sweep": 60}
POSES = [[0, 0, 0], [20, 45, 25], [15, 85, 70], [-20, 100, 80], [-60, 90, 60]]


@pytest.fixture(autouse=True)
def one_round(monkeypatch):
    monkeypatch.setattr(side_by_side, "GENERATIONS", 1)
    monkeypatch.setattr(rounds, "_sizes", lambda generation, links: (links,))


def function(*functions, **keys):
    return {"task": "function", "links": 6, "min_transmission_angle": 20, "functions": list(functions), **keys}


def motion(**keys):
    return {"task": "motion", "links": 6, "poses": POSES, **keys}


def driven(design, inputs):
    mechanism = PlanarStudy(design).mechanism
    return mechanism.poses(mechanism.travel_to(np.array(inputs, float)))


def assert_gradient_of_cost(goal, stage):
    random = np.random.default_rng(1)

    def cost_and_gradient(batch):
        blocks = goal.residuals(goal.limits.swept(batch, stage.poses), stage)
        cost = sum((values**2).sum(1) for values, _ in blocks)
        return cost, sum(2 * np.einsum("ijk,ik->ij", slopes, values) for values, slopes in blocks)

    with np.errstate(all="ignore"):
        batch, misfits = goal.aligned(sampled(random, goal.sweeps(random, 200), 2, goal.family, goal.limits), random)
        batch = batch[np.argsort(misfits)[:3]].in_precision(np.float64)
        _, gradient = cost_and_gradient(batch)
        steps = 1e-6 * np.eye(batch.unknowns.shape[1])
        ahead, behind = (
            np.column_stack([cost_and_gradient(batch.with_unknowns(batch.unknowns + step))[0] for step in each])
            for each in (steps, -steps)
        )
    assert gradient == pytest.approx((ahead - behind) / 2e-6, abs=1e-5 * abs(gradient).max())


@pytest.mark.parametrize(
    "data",
    [
        function(DWELL),
        function(DWELL, architecture="RRRP", max_size=300, requirements=[{"input": 230, "output": 30}]),
        function(OWN_ANGLES, offsets=False, fixed_pivots=[[0, 0], [30, 40]], link_lengths=[5, 200]),
        function(OWN_ANGLES, offsets=False, architecture="RRRP"),
    ],
)
def test_a_function_goal_has_the_gradient_of_its_cost(data):
    task = read_function(data)
    goal = FunctionGoal(task, Wanted(task, task.architectures[0]))
    assert_gradient_of_cost(goal, goal.stages[-2])


@pytest.mark.parametrize(
    "keys", [{}, {"timing": [0, 30, 60, 90, 120], "moving_pivots": [[5, 0], [0, 9]]}, {"tolerances": [[4, 3]] * 5}]
)
def test_a_motion_goal_has_the_gradient_of_its_cost(keys):
    goal = MotionGoal(read_motion(motion(**keys)), Frame(50j, 60), np.arange(5), has_slider=False)
    assert_gradient_of_cost(goal, goal.stages[-2])


def test_a_six_bar_dwells_between_its_pivots_and_meets_a_requirement():
    partials = []
    task = function(DWELL, fixed_pivots=[[10, 10], [40, 90]], requirements=[{"input": 230, "output": 30}])
    found = synthesise(task, lambda fraction, partial=None: partials.append(partial)).solutions
    best, four_bar = found[0], found[-1]
    assert (best.details["links"], four_bar.details["links"], best.unmet) == (6, 4, {})
    assert best.error["max"] < four_bar.error["max"] / 4
    assert next(filter(None, partials)).solutions[0].details["layout"] == "Four-bar"
    assert [best.design.points[name] for name in ("O", best.design.links["output"][0])] == [(10, 10), (40, 90)]
    outputs = np.angle(driven(best.design, [*range(0, 101, 10), 230]).turn("output"), deg=True)
    assert np.ptp(outputs[:-1]) <= 2 * best.error["max"]
    assert outputs[-1] == pytest.approx(30, abs=0.002)


def test_a_slider_keeps_its_own_places_and_a_missed_cap_is_said():
    found = synthesise(function(OWN_ANGLES | {"max_error": 1e-7}, offsets=False, architecture="RRRP"))
    design = found.solutions[0].design
    inputs, places = np.array(OWN_ANGLES["table"]).T
    (slide,) = design.slides.values()
    assert np.angle(design.at["A"], deg=True) == pytest.approx(30, abs=0.01)
    assert driven(design, inputs - 30).point(slide.point).real == pytest.approx(places, abs=0.1)
    assert {each.details["links"] for each in found.solutions if "max_error" in each.unmet} == {4, 6}
    assert "max_error" in found.message


@pytest.mark.parametrize(
    ("task", "words"),
    [
        (function(LOG, method="precision"), "the method precision"),
        (function(LOG, architecture="RRPP"), "is no RRPP"),
        (function({"expression": "x", "range": [0.5, 1], "pair": "v1-v3"}), "v1-v4"),
        (motion(poses=POSES[:3], architecture="RRPR"), "is no RRPR"),
    ],
)
def test_what_only_a_four_bar_can_do_is_said(task, words):
    found = synthesise(task)
    assert found.message.startswith("Only four-bars were sought")
    assert words in found.message
    assert all(each.details["links"] == 4 for each in found.solutions)


def test_a_six_bar_passes_poses_that_no_four_bar_can():
    assert "allow six links" in synthesise(motion(links=4)).message
    best = synthesise(motion()).solutions[0]
    assert (best.details["links"], best.unmet, best.defects) == (6, {}, ())
    inputs = best.details["inputs"]
    assert len(set(np.sign(np.diff(inputs)))) == 1
    poses = driven(best.design, inputs)
    (body,) = best.design.holders["C"]
    x, y, degrees = np.array(POSES).T
    assert poses.point("C") == pytest.approx(x + 1j * y, abs=1e-3)
    assert np.angle(poses.turn(body), deg=True) == pytest.approx(degrees, abs=1e-3)


def test_a_sound_four_bar_comes_before_six_bars():
    found = synthesise(motion(poses=POSES[:3])).solutions
    assert (found[0].details["links"], found[-1].details["links"]) == (4, 6)

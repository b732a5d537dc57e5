"""Paths for six- and eight-bars, with one short generation of the search. The general engine measures the results."""

import math
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import synthesise
from linkstudio.progress import quiet
from linkstudio.synthesis.comparing import miss
from linkstudio.synthesis.larger import path_solve, side_by_side
from linkstudio.synthesis.larger.batch import pins_of
from linkstudio.synthesis.larger.goal import STAGES
from linkstudio.synthesis.larger.layouts import Family
from linkstudio.synthesis.larger.path_goal import PathGoal
from linkstudio.synthesis.larger.path_target import Target
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.larger.rounds import search
from linkstudio.synthesis.larger.sampling import sampled
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.task import read
from linkstudio.synthesis.result import Synthesis
from tests.synthesis.outlines import outline_error, rows, traced

SHORT = tuple(stage._replace(linkages=max(stage.linkages // 8, 3), steps=min(stage.steps, 12)) for stage in STAGES)


def bean(count):
    turn = np.exp(1j * np.linspace(0, math.tau, count, endpoint=False))
    return 40 * turn.real + 20j * turn.imag + 12j * turn.real**2


def task(points, **keys):
    return {"task": "path", "points": rows(points), "links": 6, "min_transmission_angle": 20, **keys}


def goal_of(data, has_slider=False):
    outline = Outline(read(data))
    limits = Limits.of(outline.task, Frame(outline.middle, outline.size))
    return PathGoal.of(Target(outline), Family(has_slider=has_slider), limits, SHORT)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(side_by_side, "GENERATIONS", 1)
    whole = PathGoal.of
    monkeypatch.setattr(
        PathGoal, "of", lambda target, family, limits, stages=SHORT: whole(target, family, limits, SHORT)
    )


def of_size(synthesis, links):
    return next(each for each in synthesis.solutions if each.details["links"] == links)


def test_each_size_is_offered_within_the_limits_and_shown_meanwhile():
    shown = []
    data = task(bean(48), closed=True, links=8, max_size=400, link_lengths=[10, 150], fixed_pivots=[[0, 90]])
    found = synthesise(data, lambda fraction, partial=None: shown.append((fraction, partial)))

    assert not any(each.unmet or each.defects for each in found.solutions)
    for links in (4, 6, 8):
        assert len(of_size(found, links).design.links) == links
    assert outline_error(found.solutions[0].design, bean(48)) < 0.5
    assert abs(found.solutions[0].design.at["C"] - bean(48)[0]) < 1
    assert [fraction for fraction, _ in shown] == sorted(fraction for fraction, _ in shown)
    assert shown[-1][1] is None or shown[-1][1].solutions[0].design == found.solutions[0].design


def test_a_few_points_of_an_open_path_are_met_and_not_their_polygon():
    along = np.linspace(0, 1, 7)
    points = 30 * np.sin(math.tau * along) + 80j * along
    best = of_size(synthesise(task(points)), 6)
    curve = traced(best.design, abs(best.details["input_swing"]), 4000)
    gaps = abs(curve[:, None] - points)
    assert gaps.min(0).max() < 0.1
    assert (np.diff(gaps.argmin(0)) > 0).all()


def test_a_timed_path_with_a_slider():
    points = bean(12)
    best = of_size(synthesise(task(points, closed=True, timing=list(range(0, -360, -30)), architecture="RRRP")), 6)
    misses = abs(traced(best.design, 330, 12) - points)
    assert len(best.design.slides) == 1
    assert misses.max() == pytest.approx(best.error["max"], abs=0.05)
    assert misses.max() < 2


def test_a_shaky_hand_does_not_lengthen_the_outline():
    shakes = np.random.default_rng(0).normal(0, 0.4, (3000, 2)) @ [1, 1j]
    steady, shaky = (Outline(read(task(points, closed=True))) for points in (bean(3000), bean(3000) + shakes))
    assert Target(shaky).length * shaky.size == pytest.approx(Target(steady).length * steady.size, rel=0.02)


def test_more_effort_begins_with_the_same_rounds_even_without_processes(monkeypatch):
    goal = goal_of(task(bean(48), closed=True))
    (once,) = search(goal, 6, 0, 1, quiet, generations=1)
    monkeypatch.setattr("sys.frozen", True, raising=False)
    first, second = search(goal, 6, 0, 1, quiet, generations=2)
    assert first.best(6) == pytest.approx(once.best(6))
    assert second.best(6) <= first.best(6)

    monkeypatch.setattr("linkstudio.synthesis.larger.rounds._round", None)  # none is run again
    (resumed,) = search(goal, 6, 0, 2, quiet, generations=1)
    assert resumed.best(6) == second.best(6)


@pytest.mark.parametrize("count", [9, 48])
def test_the_figure_that_compares_is_the_one_that_ranks(count):
    found = synthesise(task(bean(count), closed=True, max_size=500))
    misses = [miss(each) for each in found.solutions if not (each.unmet or each.defects)]
    assert misses == sorted(misses)
    assert "turns fully" not in found.message
    if count == 48:
        four_bar = of_size(found, 4)
        assert miss(four_bar) == pytest.approx(outline_error(four_bar.design, bean(48)), rel=0.3)


def test_a_crank_that_only_the_size_calls_for_is_named():
    assert "only with a crank that turns fully" in synthesise(task(bean(12)[:7], max_size=500)).message


def test_without_four_bars_a_glance_is_shown_before_the_search(monkeypatch):
    shown = []

    def search(*_):
        raise InterruptedError

    monkeypatch.setattr(path_solve.four_bars, "solve", lambda data, progress: Synthesis([]))
    monkeypatch.setattr(side_by_side, "search", search)
    with pytest.raises(InterruptedError):
        synthesise(task(bean(48), closed=True), lambda fraction, partial=None: shown.append(partial))
    (glance,) = filter(None, shown)
    assert len(glance.solutions[0].design.links) == 6


def test_moving_regions_leave_the_pins_of_other_links_free():
    box = [-200, 40, 200, 200]
    goal = goal_of(task(bean(48), closed=True, moving_regions=[box]))
    batch = sampled(np.random.default_rng(0), np.full(50, math.tau), 2, goal.family, goal.limits)
    last = pins_of(1)
    moved = batch.points.copy()
    moved[:, [last.first, last.middle]] = 1j
    assert goal.limits.misplacement(batch).any()
    assert not goal.limits.misplacement(replace(batch, points=moved)).any()

"""Errors are measured again here by moving each design with the general engine."""

import numpy as np
import pytest

from linkstudio import TaskError, dumps, loads, simulate, synthesise
from linkstudio.analysis.fourbar.chains import CHAINS
from linkstudio.analysis.study import study_of
from linkstudio.files.tasks import presets
from linkstudio.synthesis.function.measuring import requirement_misses, wanted_travels

LOG, SINE, SQUARE, EXACT, CONTINUOUS, MULTI, PUNCH, _, SLIDER, SLIDER_MULTI, *_ = presets("function")
X = np.linspace(-0.5, 2, 2001)
PAPER = (np.degrees(2 * np.arctan(X)), -np.degrees(2 * np.arctan(2 + np.tan(X / (X**2 + 1)))))
T = np.linspace(0, 1, 2001)


def best(task, **changes):
    return synthesise(task | changes).solutions[0]


def swept(expression, ends, given, taken, **more):
    return {
        "task": "function",
        "functions": [{"expression": expression, "range": ends, "input_sweep": given, "output_sweep": taken}],
        **more,
    }


def errors(solution, given, wanted):
    return simulate(solution.design, at=given - given[0]).angle("rocker") - wanted


@pytest.mark.parametrize(
    ("task", "curve", "most"),
    [
        (CONTINUOUS | {"method": "minimax", "offsets": True}, PAPER, 0.078),
        (LOG, (60 * T, 60 * np.log2(1 + T)), 0.0038),
        (SINE, (90 * T, 90 * np.sin(T * np.pi / 2)), 0.195),
        (SQUARE, (90 * T, 90 * T**2), 0.068),
        (swept("7 ln(x/1000)", [1000, 2000], -60, -60), (-60 * T, -60 * np.log2(1 + T)), 0.0038),
        (swept("log10(x)", [1, 2], 60, -60), (60 * T, -60 * np.log2(1 + T)), 0.0011),
    ],
)
def test_minimax_with_free_offsets(task, curve, most):
    solution = best(task)
    assert np.ptp(errors(solution, *curve)) / 2 == pytest.approx(solution.error["max"], rel=0.01)
    assert solution.error["max"] < most
    assert loads(dumps(solution.design)) == solution.design


@pytest.mark.parametrize(("task", "most"), [(CONTINUOUS | {"method": "minimax"}, 0.84), (PUNCH, 1.22)])
def test_minimax_without_offsets(task, most):
    solution = best(task)
    assert abs((errors(solution, *PAPER) + 90) % 180 - 90).max() == pytest.approx(solution.error["max"], rel=1e-3)
    assert solution.error["max"] < most
    if task is PUNCH:
        motion = simulate(solution.design, at=np.array([0, 90]) - PAPER[0][0])
        assert 180 - abs(motion.angle("rocker") - motion.angle("coupler")) == pytest.approx([145.25, 135.25], abs=0.05)


def test_the_slider_crank():
    solution, x = best(SLIDER), np.linspace(0.1, 6, 500)
    travel = simulate(solution.design, at=np.degrees(2 * np.arctan(x) - 2 * np.arctan(0.1))).position("B")[:, 0]
    assert abs(travel - 2 + np.log(x**2 / (x**2 + 1))).max() < 0.28


@pytest.mark.parametrize(
    ("task", "dh"),
    [
        (EXACT, [-0.193679, 1.155254, 1.409815, 1]),
        (CONTINUOUS, [-0.181008, 1.157536, 1.432798, 1]),
        (MULTI, [-0.184051, 1.158973, 1.430962, 1]),
        (SLIDER | {"method": "continuous"}, [-1.025489, 6.052399, 4.596124]),
        (SLIDER_MULTI, [-1.108811, 6.337226, 4.817173]),
    ],
)
def test_the_papers_linkages(task, dh):
    assert best(task).details["dh"] == pytest.approx(dh, abs=2e-5)


def test_the_signed_area_is_the_papers_structural_error():
    assert best(EXACT).error["signed_area"] == pytest.approx(0.054643, abs=1e-5)


@pytest.mark.parametrize("count", [4, 5])
def test_more_precision_points_with_free_offsets(count):
    result = synthesise(CONTINUOUS | {"method": "precision", "offsets": True, "points": count, "max_link_ratio": 1000})
    assert 2 <= len(result.solutions) + len(result.details.get("rejected", [])) <= 3
    for solution in (each for each in result.solutions if not each.defects):
        x = np.array([-0.5, *solution.details["precision_points"][0]])
        wanted = -np.degrees(2 * np.arctan(2 + np.tan(x / (x**2 + 1))))
        assert np.ptp(errors(solution, np.degrees(2 * np.arctan(x)), wanted)[1:]) < 1e-6


@pytest.mark.parametrize(("kind", "pair"), [(kind, pair) for kind, chain in CHAINS.items() for pair in chain.pairs()])
def test_a_linkages_own_function_is_recovered_on_every_pair(kind, pair):
    chain = CHAINS[kind]({"RRRP": (1, 3, 0.5), "PRRP": (3, 1.1)}.get(kind, (0.5, 1.2, 1.0, 1.3)))
    values = chain.close(np.linspace(0.3, 0.9, 9), -1).values
    table = np.column_stack([np.tan(values[j] / 2) if chain.turns(j) else values[j] for j in chain.joints_of(pair)])
    task = {
        "task": "function",
        "architecture": kind,
        "method": "discrete",
        "functions": [{"pair": pair, "table": table}],
    }
    assert best(task).error["max"] < 1e-3


def test_hard_limits_hold_or_the_binding_one_is_named():
    solution = best(SINE, min_transmission_angle=45, full_crank=True, max_link_ratio=5)
    a1, a2, a3, a4 = lengths = np.abs(solution.details["dh"])
    assert lengths.max() / lengths.min() <= 5
    assert abs(a2 - a3) < abs(a1 - a4) < a1 + a4 < a2 + a3
    motion = simulate(solution.design, at=90 * T)
    assert abs(np.sin(np.radians(motion.angle("rocker") - motion.angle("coupler")))).min() >= 0.5**0.5
    refused = synthesise(SINE | {"min_transmission_angle": 89.9})
    assert not refused.solutions
    assert "the transmission angle falls to" in refused.message


def test_any_architecture_is_ranked_together_and_the_answer_repeats():
    task = LOG | {"architecture": "any", "method": "continuous"}
    first = synthesise(task)
    assert len({each.details["architecture"] for each in first.solutions}) > 2
    assert first == synthesise(task)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"architecture": "RRRP"}, "v1-d4"),
        ({"metod": 1}, "metod"),
        ({"functions": []}, "functions"),
        ({"method": "precision", "points": 5}, "takes 3"),
    ],
)
def test_bad_tasks(changes, words):
    with pytest.raises(TaskError, match=words):
        synthesise(CONTINUOUS | changes)


def test_the_drives_travels_and_the_requirements_misses():
    design = best(CONTINUOUS).design
    task = design.task | {"requirements": [{"pair": "v1-v3", "input": 90, "output": 135}]}
    travels = wanted_travels(task, study_of(design), [-0.5, 1])
    assert travels == pytest.approx([0, 90 - PAPER[0][0]], abs=1e-9)
    motion = simulate(design, at=travels)
    between = 180 - abs(motion.angle("rocker") - motion.angle("coupler"))[1]
    assert requirement_misses(task, study_of(design)) == pytest.approx([abs(between - 135)], abs=1e-6)

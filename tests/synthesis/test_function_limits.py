"""Function tasks with limits, tables and sliders. Results are moved with the general engine."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from linkstudio import TaskError, dumps, loads, synthesise
from linkstudio.analysis.study import study_of
from linkstudio.files.tasks import presets
from linkstudio.model.arrange import convert_units
from linkstudio.synthesis.function.measuring import fits, wanted_travels
from linkstudio.synthesis.verdict import verdict
from tests.synthesis.function_tasks import PLANAR, faults, run, solvable

LOG, _, _, EXACT, CONTINUOUS, _, _, COMPETING, *_ = presets("function")
QUICK = LOG | {"method": "continuous"}
ROWS = [[20, 35], [35, 45], [50, 60]]


def table(rows, **more):
    return {"task": "function", "functions": [{"table": rows}], **more}


@pytest.mark.parametrize("seed", range(12))
def test_a_known_linkages_task_is_solved_and_no_result_breaks_a_limit(seed):
    task = solvable(seed)
    first, *others = synthesise(task).solutions
    assert (faults(task, first.design), first.unmet) == ([], {})
    assert all(set(faults(task, each.design)) <= {"error"} for each in others)


@pytest.mark.parametrize("count", [3, 4, 5])
def test_a_short_table_is_met_at_its_rows(count):
    rows = [[0, 0], [10, 14], [35, 41], [50, 53], [80, 70]][:count]
    solution = synthesise(table(rows, method="precision", max_link_ratio=30)).solutions[0]
    x, y = np.array(rows).T
    assert np.ptp(run("4R", solution.design, x).outputs - y) < 1e-6


@pytest.mark.parametrize("method", ["precision", "discrete", "minimax"])
def test_own_angles_count_from_the_line_between_the_fixed_pivots(method):
    task = table(ROWS, method=method, offsets=False, fixed_pivots=[[3, 4], [-5, 10]], units="in")
    design = synthesise(task).solutions[0].design
    moved = run("4R", design, [0, 15, 30])
    assert np.column_stack([moved.inputs, moved.outputs]) == pytest.approx(np.array(ROWS), abs=1e-5)
    assert (design.points["O"], design.points["G"], design.units) == ((3, 4), (-5, 10), "in")


def test_a_table_without_the_key_starts_anywhere_and_its_saved_design_is_still_measured_so():
    design = synthesise(table(ROWS, method="precision")).solutions[0].design
    assert abs(run("4R", design, [0]).inputs[0] - 20) > 1
    (fit,) = fits(design.task | {"offsets": False}, study_of(design))  # as the first release's wizard saved it
    assert abs(fit.error).max() < 1e-6


def test_own_angles_that_need_a_link_turned_round_are_refused():
    result = synthesise(table([[x + 180, y] for x, y in ROWS], method="precision", offsets=False))
    assert not result.solutions
    assert "half a turn" in result.message


@pytest.mark.parametrize("kind", PLANAR)
def test_each_architecture_is_driven_through_its_function_in_any_units(kind):
    solution = synthesise(QUICK | {"architecture": kind, "units": "cm"}).solutions[0]
    design = loads(dumps(solution.design))
    x = np.linspace(1, 2, 101)
    errors = run(kind, design, 60 * (x - 1)).outputs - 60 * np.log2(x)
    assert np.ptp(errors) <= 2 * solution.error["max"] < 3
    study = study_of(convert_units(design, "mm"))
    assert abs(fits(design.task, study)[0].error).max() == pytest.approx(solution.error["max"])
    assert wanted_travels(design.task, study, [1, 2]) == pytest.approx([0, 600 if kind[0] == "P" else 60], abs=1e-9)


def test_a_pair_that_starts_with_the_slide_asks_for_the_slider_to_drive():
    function = {"pair": "d4-v1", "expression": "x / 4", "range": [2, 3]}
    solution = synthesise(CONTINUOUS | {"architecture": "RRRP", "functions": [function]}).solutions[0]
    x = np.linspace(2, 3, 20)
    turned = run("PRRR", solution.design, x - 2).outputs - np.degrees(2 * np.arctan(x / 4))
    assert np.ptp(turned) <= 2 * solution.error["max"] < 1


def test_a_full_crank_keeps_its_transmission_angle_all_the_way_round():
    function = {"expression": "sin(x)", "range": [0, 1.57], "input_sweep": 60, "output_sweep": 30}
    result = synthesise(QUICK | {"functions": [function], "full_crank": True, "min_transmission_angle": 40})
    assert result.solutions
    for solution in result.solutions:
        worst = run("4R", solution.design, np.linspace(0, 360, 1441)).transmission.min()
        assert 40 <= worst == pytest.approx(solution.details["min_transmission_angle"], abs=0.01)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"link_lengths": [1, 5], "fixed_pivots": [[0, 0], [9, 0]]}, "the link lengths are"),
        ({"max_size": 8, "fixed_pivots": [[0, 0], [9, 0]]}, "the size is"),
        ({"points": 4}, 'no use for "points"'),
        (table([*ROWS, [70, 85]], method="precision", offsets=False), "3 of the table's 4 rows"),
    ],
)
def test_what_is_not_done_is_said(changes, words):
    assert words in synthesise(QUICK | changes).message


@pytest.mark.parametrize(
    ("kind", "key", "value"),
    [
        ("spherical", "fixed_pivots", [[0, 0]]),
        ("spherical", "link_lengths", [1, 2]),
        ("spherical", "max_size", 9),
        ("RRRP", "fixed_pivots", [[0, 0], [1, 0]]),
    ],
)
def test_a_key_that_makes_no_sense_is_named(kind, key, value):
    with pytest.raises(TaskError, match=key):
        synthesise(QUICK | {"architecture": kind, key: value})


@pytest.mark.parametrize("kind", ["PRRP", "PRRR"])
def test_a_slider_that_is_asked_to_turn_still_gives_results_and_they_say_so(kind):
    task = QUICK | {"architecture": kind, "min_transmission_angle": 10}
    best = synthesise(task | {"full_crank": True}).solutions[0]
    assert best.unmet == {"full_crank": "The input is a slider, so it cannot turn."}
    assert best.design.points == synthesise(task).solutions[0].design.points


def test_a_requirement_in_travels_holds_from_the_drawn_pose():
    square = {"expression": "x^2", "range": [0, 1], "input_sweep": 90, "output_sweep": 90}
    task = QUICK | {"functions": [square], "max_link_ratio": 3}
    need = {"input": 90, "output": 90, "tolerance": 0.05}
    solutions = synthesise(task | {"requirements": [need]}).solutions
    assert solutions
    for solution in solutions:
        assert np.diff(run("4R", solution.design, [0, 90]).outputs) == pytest.approx(90, abs=0.05)
        assert not solution.unmet

    free = synthesise(task).solutions[0].design
    (fit,) = fits(free.task, study_of(free))
    assert abs(fit.error[0]) > 0.1
    from_wanted_start = need | {"output": 90 + fit.error[-1] * fit.target.joint_changes(0, 1).outputs / np.radians(1)}
    judged = verdict(study_of(replace(free, task=free.task | {"requirements": [from_wanted_start]})))
    assert f"off by {abs(fit.error[0]):.3g}" in judged.unmet["requirements"]


@pytest.mark.parametrize("rows", [[[45, 60], [90, 90], [135, 120]], [[30, 60], [60, 80], [90, 105]]])
def test_no_limit_is_blamed_where_none_binds(rows):
    result = synthesise(table(rows, method="precision", offsets=False))
    assert not result.solutions
    assert "limit" not in result.message


def test_freudensteins_equation_holds_as_the_result_moves():
    solution = synthesise(QUICK).solutions[0]
    k1, k2, k3 = solution.details["freudenstein"]["k"]
    psi, phi, _ = np.radians(run("4R", solution.design, [0, 20, 45, 60]))
    assert k1 + k2 * np.cos(phi) - k3 * np.cos(psi) == pytest.approx(np.cos(psi - phi))


def test_the_design_error_is_the_papers_integral():
    def squared(x, a1, a2, a3, a4):
        y = 2 + np.tan(x / (x**2 + 1))
        gap = a4 + a1 * np.exp(2j * np.arctan(x)) + a3 * np.exp(-2j * np.arctan(y))
        return ((1 + x**2) * (1 + y**2) * (abs(gap) ** 2 - a2**2)) ** 2

    exact, continuous = (synthesise(task).solutions[0].details for task in (EXACT, CONTINUOUS))
    for details in (exact, continuous):
        assert details["design_error"] == pytest.approx(quad(squared, -0.5, 2, tuple(details["dh"]))[0], rel=1e-6)
    assert continuous["design_error"] < exact["design_error"]


def test_an_angle_whose_size_alone_is_asked_for_may_have_either_sign():
    assert not any(solution.unmet for solution in synthesise(COMPETING).solutions)

"""The exact slopes of a function's errors, and the minimax steps that use them."""

import numpy as np
import pytest

from linkstudio.progress import quiet
from linkstudio.synthesis.function.candidates import starts
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.function.slopes import errors_then_slacks
from linkstudio.synthesis.function.task import read
from linkstudio.synthesis.minimax import lower
from linkstudio.synthesis.search import with_slopes


def test_exact_slopes_are_the_differences_also_where_the_loop_does_not_close():
    function = {"expression": "x^2", "range": [0, 1], "input_sweep": 80, "output_sweep": -50, "weight": 2}
    task = read({"task": "function", "functions": [function]})
    problem = Problem(task, task.architectures[0])
    rows = starts(problem, 100)
    with np.errstate(all="ignore"):
        exact = errors_then_slacks(problem, rows)
    differenced = with_slopes(lambda rows: np.concatenate(problem.errors_and_slacks(rows), -1), rows)
    for found, wanted in zip(exact, differenced, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-2, atol=1e-4)


@pytest.mark.parametrize(("most_slope", "line"), [(5, [1, -1 / 8]), (0.5, [0.5, 7 / 32])])
def test_the_nearest_line_to_a_parabola_is_found_within_a_limit(most_slope, line):
    x = np.linspace(0, 1, 41)

    def errors_then_slack(rows):
        slope, height = rows[..., :1], rows[..., 1:]
        return np.concatenate([slope * x + height - x**2, most_slope - slope], -1)

    rows = np.array([[0.0, 0.0], [3.0, -2.0]])
    found = lower(lambda rows: with_slopes(errors_then_slack, rows), len(x), rows, [40, 40], quiet)
    np.testing.assert_allclose(found, [line, line], atol=1e-5)

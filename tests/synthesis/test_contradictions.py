"""Tasks that no linkage can do are told so before any search; those at the very edge are let through."""

import pytest

from linkstudio import TaskError, synthesise
from linkstudio.synthesis.contradictions import contradictions
from linkstudio.synthesis.kinds import read_task_data

PATH = {"task": "path", "closed": True, "points": [[0, 0], [30, 0], [30, 40], [0, 40]]}
MOTION = {"task": "motion", "poses": [[0, 0, 0], [20, 10, 20], [30, 40, 50]]}
STROKE = {"task": "stroke", "stroke": 50}
ROWS = [[0, 0], [90, 20], [180, 40], [270, 20], [360, 0]]
SWING = {"task": "function", "full_crank": True, "functions": [{"table": ROWS}]}
STEPS = [{"degrees": 90}, {"degrees": 180, "to": 30, "law": "linear"}, {"degrees": 90, "to": 0}]


def required(*rows):
    return [dict(zip(("input", "output", "tolerance"), row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("task", "key", "possible", "impossible", "other"),
    [
        (PATH | {"links": 8}, "max_size", 50, 49, "path"),
        (MOTION, "max_size", 50, 49, "poses"),
        (STROKE, "max_size", 50, 49, "stroke"),
        (SWING | {"architecture": "RRRP"}, "max_size", 40, 39, "stroke"),
        (PATH | {"fixed_pivots": [[60, 80]]}, "max_size", 100, 99, "fixed_pivots"),
        (PATH | {"regions": [[90, 90, 60, 80]]}, "max_size", 100, 99, "regions"),
        (PATH | {"link_lengths": [100, 900]}, "max_size", 283, 282, "link_lengths"),
        (PATH | {"regions": [[0, 0, 9, 9]]}, "fixed_pivots", [[9, 9]], [[9, 10]], "regions"),
        (PATH | {"link_lengths": [9, 50]}, "fixed_pivots", [[0, 0], [50, 0]], [[0, 0], [51, 0]], "link_lengths"),
        (PATH | {"fixed_pivots": [[0, 0], [9, 0]], "regions": [[0, 0, 9, 9], [20, 0, 29, 9]]}, "links", 6, 4, "each"),
        (MOTION | {"moving_regions": [[0, 0, 9, 9]]}, "moving_pivots", [[9, 9]], [[9, 10]], "moving_regions"),
        (PATH | {"min_transmission_angle": 60}, "max_link_ratio", 1.42, 1.4, "min_transmission_angle"),
        (SWING, "requirements", required((9, 5, 1), (369, 7, 1)), required((9, 5, 1), (369, 8, 1)), "1 and 2"),
        (SWING, "requirements", required((0, 1, 1)), required((0, 2, 1)), "travelled"),
        (
            SWING | {"functions": [{"table": ROWS, "max_error": 1}]},
            "requirements",
            required((90, 22, 1)),
            required((90, 23, 1)),
            "max_error",
        ),
        (
            SWING | {"links": 6},
            "functions",
            [{"table": [*ROWS[:-1], [360, 360]]}],
            [{"table": [*ROWS[:-1], [360, 15]]}],
            "full_crank",
        ),
    ],
)
def test_a_contradiction_is_named_with_no_search(task, key, possible, impossible, other):
    assert not contradictions(read_task_data(task | {key: possible}))
    calls = []
    result = synthesise(task | {key: impossible}, lambda *call: calls.append(call))
    assert not result.solutions
    assert not calls
    assert other in result.message
    assert key in result.message or key in ("links", "functions")


def test_steps_read_as_a_table_over_a_full_turn():
    task = read_task_data({"task": "function", "functions": [{"steps": STEPS}]})
    table = dict(task.functions[0].table)
    assert [table[x] for x in (0, 90, 150, 270, 315, 360)] == pytest.approx([0, 0, 10, 30, 15, 0])
    assert task.full_crank


@pytest.mark.parametrize(
    ("task", "words"),
    [
        (SWING | {"functions": [{"steps": STEPS[1:]}]}, "90° less than a turn"),
        (SWING | {"functions": [{"steps": [*STEPS[:2], {"degrees": 90}]}]}, "does not return"),
        (SWING | {"functions": [{"steps": STEPS, "table": ROWS}]}, "whole function"),
        (PATH | {"links": 7}, "4, 6 or 8"),
        (MOTION | {"links": 8}, "4 or 6"),
    ],
)
def test_bad_keys_are_refused(task, words):
    with pytest.raises(TaskError, match=words):
        synthesise(task)

"""How often the searches succeed on seeded tasks that are feasible by construction. This takes some minutes."""

import numpy as np

from linkstudio import synthesise
from tests.synthesis import function_tasks, motion_tasks, path_tasks, stroke_tasks
from tests.synthesis.tasks import curve_points, disturbed_poses, meets_in_order, squared_distances


def repaired(task):
    return any(not best.defects and meets_in_order(best, task) for best in synthesise(task).solutions[:1])


def recovered(task):
    """The RMS distance of the points from the curve is under a thousandth of the curve's extent."""
    most = len(task["points"]) * (1e-3 * np.ptp(task["points"], axis=0).max()) ** 2
    return any(squared_distances(best, task["points"]) < most for best in synthesise(task).solutions[:1])


def with_random_options(kind, make, count=100):
    """A result that breaks a requirement is ranked last, so the first tells whether the task is solved."""
    results = [synthesise(make(seed)).solutions for seed in range(1000, 1000 + count)]
    solved = sum(bool(found) and not found[0].unmet and not found[0].defects for found in results)
    return f"{kind} tasks with random options, solved", f"{solved} of {count}", "at least 98%"


def measure():
    yield with_random_options("function", function_tasks.solvable)
    yield with_random_options("motion", motion_tasks.solvable)
    yield with_random_options("path", path_tasks.solvable, 50)
    yield with_random_options("stroke", stroke_tasks.solvable)
    yield (
        "disturbed poses repaired",
        f"{sum(repaired(disturbed_poses(seed)) for seed in range(100))} of 100",
        "at least 95",
    )
    yield (
        "coupler curves recovered",
        f"{sum(recovered(curve_points(seed)) for seed in range(100))} of 100",
        "at least 95",
    )

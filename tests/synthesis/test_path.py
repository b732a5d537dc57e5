import numpy as np
import pytest

from linkstudio import TaskError, cognates, simulate, synthesise
from linkstudio.files.tasks import presets
from tests.linkages import four_bar, path, slider_crank
from tests.synthesis.tasks import coupler_poses, curve_points, squared_distances

_, LOOP, EIGHT = presets("path")


@pytest.mark.parametrize(("task", "most"), [(LOOP, 0.0033), (EIGHT, 8e-5), (curve_points(0), 0.01)])
def test_closed_paths(task, most):
    solutions = synthesise(task).solutions
    assert len(solutions) > 2
    assert solutions[0].error["sum_of_squares"] <= squared_distances(solutions[0], task["points"]) < most


def test_a_timed_open_path_is_met_at_its_inputs():
    timing = [0, -20, -50, -70, -100, -140]
    points = simulate(four_bar(6, 5, 7, 11, angle=70), at=timing).position("C") * 1e-3 + 50
    design = synthesise({"task": "path", "points": points, "timing": timing}).solutions[0].design
    assert coupler_poses(design, timing)[0] == pytest.approx(points @ [1, 1j], abs=1e-6)


def test_a_slider_cranks_curve_is_found_with_the_pivot_in_its_region():
    motion = simulate(slider_crank(), at=np.linspace(0, 200, 9))
    points = path(motion, "A") + (0.4 + 0.5j) * (path(motion, "B") - path(motion, "A"))
    task = {
        "task": "path",
        "points": np.column_stack([points.real, points.imag]),
        "architecture": "RRRP",
        "regions": [[-1, -1, 1, 1]],
    }
    solution = synthesise(task).solutions[0]
    assert abs(path(simulate(solution.design, 20000), "C") - points[:, None]).min(1).max() < 0.01
    assert abs(np.array(solution.design.points["O"])).max() < 1.01


def test_cognates_draw_the_same_curve():
    curve = path(simulate(four_bar(), 20000), "C")
    for other in cognates(four_bar()):
        assert abs(path(simulate(other, 40), "C")[:, None] - curve).min(1).max() < 1e-3


def test_few_or_collinear_points():
    with pytest.raises(TaskError, match="three different"):
        synthesise({"task": "path", "points": [[0, 0], [1, 1], [0, 0]]})
    assert "collinear" in synthesise({"task": "path", "points": [[0, 0], [1, 1], [2, 2], [4, 4]]}).message

import numpy as np
import pytest

from linkstudio.synthesis.stray import feet_on_line, stray
from tests.synthesis.tasks import distances_to_line

SQUARE = np.array([0, 2, 2 + 2j, 2j])


def test_a_circle_strays_from_its_inscribed_square_by_the_sagitta():
    circle = 1 + 1j + 2**0.5 * np.exp(1j * np.radians(np.arange(360)))
    assert stray(circle, SQUARE, closed=True) == pytest.approx(2**0.5 - 1)
    assert stray(circle, SQUARE, closed=False) == pytest.approx(abs(1 - 2**0.5 + 1j))


@pytest.mark.parametrize("count", [2, 3, 5, 17, 400])
def test_feet_are_the_nearest_of_all_segments(count):
    random = np.random.default_rng(count)
    line = np.cumsum(random.integers(-1, 2, (count, 2)) @ [1, 1j])  # on a grid, with repeats and crossings
    points = np.append(random.normal(0, 5, (2500, 2)) @ [1, 1j], line)
    feet = feet_on_line(points, line)
    assert feet.distances == pytest.approx(distances_to_line(points, line), abs=1e-12)
    assert abs(np.interp(feet.along, np.arange(count), line) - points) == pytest.approx(feet.distances, abs=1e-9)

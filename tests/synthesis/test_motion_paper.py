"""The examples of Schröcker, Husty and McCarthy (2005)."""

import numpy as np
import pytest

from linkstudio import synthesise
from linkstudio.files.tasks import presets

_, _, FIRST, SECOND, THIRD = presets("motion")

# The first rows of H1 and H2 as printed, and their second diagonal entries and last ones, in the order (1, z, x, y).
PRINTED = [
    [[0, 0.1805, -0.1538, 0.0126, -0.3901, -0.1784], [0, 0.2419, -0.1278, 0.0832, -0.3462, -0.1783]],
    [[0, 0.2561, -0.0787, 0.0044, -0.5055, -0.0486], [0, 0.1584, 0.0855, 0.1166, -0.5008, -0.0794]],
    [[0, 0.1953, -0.0793, 0.0107, -0.5405, -0.0541], [0, -0.0891, 0.0186, 0.0859, -0.7017, -0.0481]],
]


@pytest.mark.parametrize(
    ("task", "printed", "planes", "circuits"),
    [
        (FIRST, PRINTED[0], [-2.930, -2.591], [0, 0, 0, 0, 0]),
        (SECOND, PRINTED[1], [-0.732, -0.408, 1.587, 2.035], [0, 0, 0, 1, 1]),
        (THIRD, PRINTED[2], [-8.138, 0.279], [0, 0, 0, 0, 0]),
    ],
)
def test_the_presets_have_the_printed_hyperboloids(task, printed, planes, circuits):
    (solution,) = synthesise(task).solutions
    test = solution.details["image_space"]
    matrices = np.array(test["matrices"])
    entries = np.column_stack([matrices[:, 0, [0, 3, 1, 2]], matrices[:, 3, 3], matrices[:, 2, 2]])
    for wanted in printed:
        assert abs(entries * wanted[-1] - wanted).max(1).min() < 1e-3
    points = np.column_stack([np.ones(5), test["points"]])
    assert np.einsum("pi,hij,pj->hp", points, matrices, points) == pytest.approx(0, abs=1e-7)
    assert test["planes"] == pytest.approx(planes, abs=1e-3)
    assert np.polyval(test["tangency_quartic"], test["planes"]) == pytest.approx(0, abs=1e-6)
    assert np.polyval(test["pencil_quartic"], 0.7) == pytest.approx(np.linalg.det(0.7 * matrices[0] + matrices[1]))
    assert solution.details["pose_circuits"] == circuits


def as_listed(*poses):
    return synthesise(
        {"task": "motion", "max_link_ratio": 1000, "poses": [[0, 0, 0], *poses] * np.array([1, 1, 180 / np.pi])}
    )


def test_the_poses_as_they_are_listed():
    first = as_listed(
        [4.0276, 1.418, -2.0649], [0.6052, 1.6476, -2.6106], [3.7734, 2.2547, -2.7802], [2.0937, 3.6112, -2.3712]
    )
    assert "no real dyad" in first.message
    third = as_listed(
        [4.4892, 1.2967, -2.5628], [2.9454, 1.2849, -2.0002], [3.6948, 4.6181, -0.8284], [3.192, 2.5861, 0.0993]
    )
    radii = [dyad["radius"] for dyad in third.details["dyads"]]
    assert radii == pytest.approx([3.2456, 2.3097, 3.1367, 7.6718], abs=1e-4)
    splits = sorted(each.details["pose_circuits"] for each in third.solutions)
    assert splits[3:] == [[0, 0, 0, 1, 1], [0, 0, 0, 1, 1], [0, 1, 0, 1, 1]]

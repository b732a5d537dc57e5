import numpy as np
import pytest

import linkstudio
from linkstudio import analyze, simulate
from linkstudio.analysis.fourbar.typeset import polynomial
from tests.linkages import FOUR_BAR, build, four_bar, moved, path, trammel

PUBLISHED = {
    "crunode": [("crunode", -0.416419, 2.304837)],
    "acnode": [("crunode", 0.691070, -0.987332), ("crunode", 2.459729, 9.419476), ("acnode", 12.807534, 2.176668)],
    "pivot-node": [("crunode", 0, 0)],
}


def curve(design):
    return analyze(design)["coupler_curves"]["C"]


def value(report, z):
    return eval(polynomial(report["sextic"]), {"x": np.real(z), "y": np.imag(z)})


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_textbook_examples(name):
    report = curve(linkstudio.example(name))
    assert [(node["type"], *np.round(node["at"], 6)) for node in report["nodes"]] == PUBLISHED[name]
    assert list(report["components"][0].values()) == [6, 9, 0, 12, 18, 36, 1]
    for node in report["nodes"]:
        assert np.hypot(*np.subtract(node["at"], report["circle_of_foci"]["centre"])) == pytest.approx(
            report["circle_of_foci"]["radius"]
        )


@pytest.mark.parametrize("lengths", [(2, 6, 5, 7), (6, 5, 7, 11), (2, 5, 4, 3), (2, 5, 2, 5), (2, 5, 5, 2)])
@pytest.mark.parametrize("tracer", [0.3 + 0.6j, 0.4, 1.7])
def test_the_sextic_holds_the_trace_and_is_singular_at_its_nodes(lengths, tracer):
    design = moved(four_bar(*lengths, angle=80, tracer=tracer), 0.2 + 0.1j, 0.3j)
    report = curve(design)
    assert abs(value(report, path(simulate(design), "C"))).max() < 1e-9
    for node in report["nodes"]:
        z = complex(*node["at"])
        assert abs(value(report, z + 1e-6 * np.array([1, 1j]))).max() < 1e-8 * (1 + abs(z)) ** 4


def test_folding_linkages():
    assert list(curve(four_bar(2, 5, 4, 3))["components"][0].values()) == [6, 10, 0, 10, 12, 24, 0]
    assert [part["order"] for part in curve(four_bar(2, 5, 2, 5))["components"]] == [4, 2]


def test_a_point_at_the_instant_centre_draws_a_cusp():
    design = build({"O": 0, "A": 1 + 1j, "B": 4 + 2j, "G": 6, "C": 3 + 3j}, FOUR_BAR, traces=("C",))
    assert linkstudio.instant_centres(design)["ground", "coupler"] == pytest.approx((3, 3))
    assert {"type": "cusp", "at": pytest.approx([3, 3])} in curve(design)["nodes"]
    assert curve(design)["components"][0]["class"] == 11


def test_the_trammel_envelops_an_astroid_and_rolls_one_circle_in_another():
    x, y = abs(linkstudio.envelope(trammel(), "A", "B").T)
    assert x ** (2 / 3) + y ** (2 / 3) == pytest.approx(5 ** (2 / 3))
    fixed, moving = linkstudio.centrodes(trammel(), "bar")
    assert np.hypot(*fixed.T) == pytest.approx(5, abs=1e-3)
    assert np.hypot(*(moving - [1.5, 2]).T) == pytest.approx(2.5, abs=1e-3)

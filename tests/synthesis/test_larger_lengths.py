"""The lengths that limits hold in a larger linkage, and the crank angles of its poses."""

from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio.analysis.study import study_of
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.drawing import drawn
from linkstudio.synthesis.larger.layouts import CRANK, GROUND, Family
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.verdict import verdict
from tests.synthesis.test_verdict_larger import path, six_bar, track

COUPLER = 2


@pytest.mark.parametrize(
    ("pin", "broken"),
    [(-30j, set()), (-5j, {"max_link_ratio", "link_lengths"}), (5 + 40j, {"link_lengths"})],
)
def test_search_and_check_agree_on_a_cranks_second_pin(pin, broken):
    points = np.array([[0, 40j, 100, 90 + 80j, 50 + 90j, pin, -60 + 50j, 100j]])
    hosts = np.array([[[CRANK, GROUND], [COUPLER, CRANK]]])
    linkage = Batch(hosts, points, np.array([0.01]), np.zeros((1, 0)))
    assert Limits(False, 3, 10, (20, 200)).broken(linkage) == [broken]
    design = replace(drawn(linkage, Frame(), Family()), task=path(link_lengths=[20, 200]))
    assert verdict(study_of(design)).unmet.keys() & {"max_link_ratio", "link_lengths"} == broken


def test_one_set_of_crank_angles_rules_a_motions_figures():
    def poses_at(inputs):
        origins, along = track("C", inputs), track("F", inputs) - track("D", inputs)
        return np.column_stack([origins.real, origins.imag, np.angle(along, deg=True)])

    inputs = [0, 50, 100, 150, 200, 250]
    wanted = poses_at(np.add(inputs, [0, 2, -2, 1, 3, 0])) + np.array([0.3, 0, 0.2])
    design = replace(six_bar(), task={"task": "motion", "links": 6, "poses": wanted.tolist()})
    error = {"max": 9.0, "rms": 9.0, "max_angle": 9.0, "unit": "mm"}
    found = checked(Solution(design, error, details={"links": 6, "inputs": inputs}))
    assert found.details["inputs"] == pytest.approx(inputs, abs=6)
    reached = poses_at(found.details["inputs"])
    moved = np.column_stack([np.hypot(*(reached - wanted).T[:2]), (reached - wanted)[:, 2]])
    assert found.details["poses"] == pytest.approx(reached, abs=1e-6)
    assert found.details["moved"] == pytest.approx(moved, abs=1e-6)
    assert [found.error["max"], found.error["max_angle"]] == pytest.approx(abs(moved).max(0))


def test_far_too_short_links_are_named_before_the_search():
    def stop(fraction, partial=None):
        raise InterruptedError(partial.message)

    with pytest.raises(InterruptedError, match=r"at most 2 mm .*link_lengths"):
        linkstudio.synthesise(path(link_lengths=[1, 2]), stop)

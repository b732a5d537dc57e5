import pytest

import linkstudio
from linkstudio import Arm, DesignError


@pytest.mark.parametrize(
    ("name", "angles", "end"), [("arm-2r", (90, -90), (50, 80, 0)), ("arm-3r", (90, -90, -90), (60, 50, -90))]
)
def test_forward_and_both_elbows(name, angles, end):
    arm = Arm.of(linkstudio.example(name))
    assert arm.forward(angles) == pytest.approx(end)
    left, right = arm.inverse(*end)
    assert right == pytest.approx(angles)
    assert left[1] == pytest.approx(90)
    assert arm.posed(left).points["E"] == pytest.approx(end[:2])


@pytest.mark.parametrize(("x", "reason"), [(131, "reach only 130"), (29, "no closer than 30")])
def test_unreachable_targets_are_explained(x, reason):
    with pytest.raises(DesignError, match=reason):
        Arm.of(linkstudio.example("arm-2r")).inverse(x, 0)


def test_a_closed_chain_is_no_arm():
    assert Arm.of(linkstudio.example("crank-rocker")) is None

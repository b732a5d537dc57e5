"""The working of the mobility classes, against swept geometry and the definition in Hayes et al."""

import itertools

import numpy as np
import pytest
import sympy

from linkstudio import analyze, example
from linkstudio.analysis.fourbar.chains import RRRP, Planar4R, Spherical4R
from linkstudio.analysis.fourbar.discriminants import deciding_factors, working
from tests import linkages

SWEEP = np.radians(np.arange(0, 361))  # holds the extremes, which are at 0° and 180°


def planar_room(lengths, joint, angle):
    """How far the other two links are from being unable to span the diagonal."""
    after, second, third, before = np.roll(lengths, -joint)
    diagonal = abs(before + after * np.exp(1j * angle))
    return min(abs(second) + abs(third) - diagonal, diagonal - abs(abs(second) - abs(third)))


def spherical_room(twists, joint, angle):
    """The arc across the joint, among those that the opposite joint sweeps."""
    after, second, third, before = np.roll(twists, -joint)
    own = np.cos(before) * np.cos(after) - np.sin(before) * np.sin(after) * np.cos(angle)
    swept = np.cos(second) * np.cos(third) - np.sin(second) * np.sin(third) * np.cos(SWEEP)
    return min(swept.max() - own, own - swept.min())


def slider_room(lengths, joint, angle):
    """With one joint held and another swept, the rod's end must get to the line x = -a4."""
    crank, rod, offset = lengths
    turn = np.cos(angle)
    across = {
        0: crank * turn + rod * np.cos(SWEEP),
        1: (crank + rod * turn) * np.cos(SWEEP),
        2: crank * np.cos(SWEEP) + rod * turn,
    }[joint]
    return min(across.max() + offset, -offset - across.min())


def chains():
    rng = np.random.default_rng(1)
    for lengths in [*itertools.product((1, 2, 3), repeat=4), *rng.uniform(-5, 5, (60, 4))]:
        yield Planar4R(tuple(map(float, lengths))), planar_room
    for twists in [*itertools.product((30, 60, 120), repeat=4), *rng.uniform(5, 175, (60, 4))]:
        yield Spherical4R(tuple(np.radians(twists))), spherical_room
    for lengths in [*itertools.product((1, 2, 3), (1, 2, 4), (-2, -1, 0, 1)), *rng.uniform(-5, 5, (60, 3))]:
        yield RRRP(tuple(map(float, lengths))), slider_room


def test_each_sign_says_whether_the_links_close_with_the_joint_there():
    seen = set()
    for chain, room in chains():
        for joint, each in working(chain).items():
            if not chain.turns(joint):
                assert each.double_point == "acnode"
                continue
            half, zero = (np.sign(round(room(chain.parameters, joint, angle), 9)) for angle in (np.pi, 0))
            assert each.double_point == {1: "crunode", 0: "cusp", -1: "acnode"}[half], (chain, joint)
            assert each.omega_squared.sign == zero, (chain, joint)
            assert ("cannot reach 180°" in each.conclusion) == (half < 0)
            assert ("turns fully" in each.conclusion) == (min(half, zero) >= 0)
            seen.add((chain.kind, each.double_point))
    assert len(seen) == 9


@pytest.mark.parametrize(
    ("chain", "pairs"),
    [
        (Planar4R((2.0, 6.5, -5.0, 7.0)), ["v1-v4", "v2-v3", "v3-v4"]),
        (Spherical4R((0.4, 1.1, 0.9, 1.3)), ["v1-v4", "v2-v3", "v3-v4"]),
        (RRRP((3.0, 6.0, 1.0)), ["v1-d4", "v2-d4", "v3-d4"]),
    ],
)
def test_delta_is_the_discriminant_of_the_homogenised_equation(chain, pairs):
    *axes, w = symbols = sympy.symbols("x y w")
    for pair in pairs:
        curve = sum(k * axes[0] ** i * axes[1] ** j * w ** (4 - i - j) for (i, j), k in chain.equation(pair).items())
        for joint, own, other in zip(chain.joints_of(pair), axes, axes[::-1], strict=True):
            delta = curve.diff(other, w) ** 2 - curve.diff(other, 2) * curve.diff(w, 2)
            found = working(chain)[joint].delta
            assert found.value == pytest.approx(float(delta.subs({each: int(each == own) for each in symbols})))
            assert eval(found.formula, deciding_factors(chain)) == pytest.approx(found.value)


def test_analyze_reports_the_working():
    report = analyze(linkages.four_bar(2, 6, 5, 7))
    crank = report["discriminants"]["theta1"]
    assert crank["delta"] == {"formula": "-4*A1*A2*B1*B2", "value": pytest.approx(-4 * -6 * 6 * -4 * -16)}
    assert crank["omega_squared"] == {"formula": "-C1*C2*D1*D2", "value": pytest.approx(2 * 10 * 20 * 8)}
    assert report["factors"]["D1"] == pytest.approx(20)
    assert report["discriminants"]["theta4"]["double_point"] == "acnode"
    assert analyze(example("inverted-slider-crank"))["discriminants"]["d4"]["omega_squared"] is None
    assert analyze(example("trammel"))["discriminants"] == {}
    assert analyze(example("watt"))["discriminants"] is None

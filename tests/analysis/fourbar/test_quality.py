import math
from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio import analyze, simulate
from linkstudio.analysis.fourbar import spaces
from linkstudio.analysis.fourbar.chains import Planar4R, Spherical4R
from linkstudio.analysis.fourbar.equations import factors
from linkstudio.analysis.fourbar.resizing import resized
from linkstudio.analysis.study import study_of
from tests.linkages import four_bar, moved, slider_crank


def angle(p, q, opposite):
    return math.degrees(math.acos((p * p + q * q - opposite**2) / (2 * p * q)))


def test_a_crank_rocker_against_the_law_of_cosines():
    quality = analyze(four_bar())["quality"]
    assert quality["transmission_angle"] == pytest.approx([angle(6, 5, 5), angle(6, 5, 9)], abs=1e-4)
    stretched, folded = angle(8, 7, 5), angle(4, 7, 5) + 180
    assert quality["toggles"] == pytest.approx([folded - 40, stretched + 320], abs=1e-5)
    assert quality["time_ratio"] == pytest.approx((folded - stretched) / (360 - folded + stretched))
    motion = simulate(four_bar(), at=quality["curves"]["input"])
    assert quality["curves"]["velocity_ratio"] == pytest.approx(motion.angular_velocity("rocker") / 60, abs=1e-7)


def test_sliders():
    quality = analyze(slider_crank())["quality"]
    assert quality["worst_transmission_angle"] == pytest.approx(math.degrees(math.acos(4 / 6)), abs=1e-4)
    lag = math.asin(1 / 3) - math.asin(1 / 9)
    assert quality["time_ratio"] == pytest.approx((math.pi + lag) / (math.pi - lag))
    quick = 2 * math.acos(0.35)
    assert analyze(linkstudio.example("inverted-slider-crank"))["quality"]["time_ratio"] == pytest.approx(
        math.tau / quick - 1
    )


def test_the_margin_is_how_far_a_length_can_change():
    assert analyze(four_bar())["class_margin"]["distance"] == pytest.approx(2)
    assert [analyze(four_bar(crank))["grashof"] for crank in (3.99, 4, 4.01)] == ["yes", "change point", "no"]
    name, distance = spaces.margin(Spherical4R(tuple(np.radians([25, 70, 60, 80]))))
    assert distance == pytest.approx(25)
    assert factors("spherical", tuple(np.tan(np.radians([50, 70, 60, 80]) / 2)))[name] == pytest.approx(0, abs=1e-12)


def test_each_plane_holds_a_face_of_the_stellated_octahedron():
    for name in spaces.NAMES["4R"]:
        on = [
            np.isclose(spaces.height(Planar4R((1, 1, 1, 1)), name, *t.T[:2]), t.T[2]).sum() for t in spaces.tetrahedra()
        ]
        assert sorted(on) == [0, 3]


@pytest.mark.parametrize("design", [four_bar(side=-1), slider_crank(), linkstudio.example("inverted-slider-crank")])
def test_resizing_gives_the_lengths_and_leaves_the_pivot(design):
    study = study_of(design := moved(design, 1 + 1j, 3))
    first, second, *rest = study.chain.parameters
    chain = replace(study.chain, parameters=(1.9 * first, 0.8 * second, *rest))
    result = resized(study.four_bar, chain)
    assert analyze(result)["dh"] == pytest.approx(chain.parameters)
    assert any(result.at[pivot] == pytest.approx(design.at[pivot]) for pivot in design.links["ground"])

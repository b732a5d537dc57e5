import math

from linkstudio import SphericalDesign
from linkstudio.analysis import wording
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from tests.linkages import four_bar


def corner(first, second, opposite):
    return math.degrees(math.acos((first**2 + second**2 - opposite**2) / (2 * first * second)))


def test_a_crank_rocker_is_described_by_its_triangles():
    crank, coupler, rocker, ground = 2, 6, 5, 7
    study = study_of(four_bar(crank, coupler, rocker, ground))
    assert wording.headline(study).title == "Crank-rocker"

    least, greatest = (corner(coupler, rocker, ground + side * crank) for side in (-1, 1))
    assert f"Transmission angle at B: {least:.1f}° to {greatest:.1f}°" in wording.quality_summary(study)

    low, high = (180 - corner(rocker, ground, coupler + side * crank) for side in (1, -1))
    rows = wording.joint_rows(study, Moment(study).joint_values, textbook=True)
    assert (rows[0].joint, rows[0].span) == ("ψ O", "full turn")
    assert (rows[3].joint, rows[3].span) == ("φ G", f"{low:.1f}° to {high:.1f}°")


def test_a_spherical_design_says_nothing_of_planar_links():
    design = SphericalDesign((10, 10, 10, 120))
    verdict = wording.headline(study_of(design)).verdict
    assert verdict.startswith("It cannot be assembled")
    assert "Gruebler" not in verdict
    assert wording.dimensions(design) == ["Twist 1: 10°", "Twist 2: 10°", "Twist 3: 10°", "Twist 4: 120°"]

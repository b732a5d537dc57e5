import pytest

import linkstudio
from linkstudio import DesignError, simulate
from linkstudio.model import arrange, edits
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing
from tests.linkages import four_bar, path, slider_crank


def test_deleting_a_joint_takes_what_depended_on_it():
    design = edits.delete(four_bar(), [Part("point", "A")])
    assert dict(design.links) == {"ground": ("O", "G"), "coupler": ("B", "C"), "rocker": ("G", "B")}
    assert not design.drives
    assert "piston" not in edits.delete(slider_crank(), [Part("slide", "bore")]).links


def test_a_mirrored_mechanism_moves_as_the_mirror_image():
    design = linkstudio.example("quick-return")
    image = arrange.transform(design, design.points, factor=2j, mirror=True)
    assert path(simulate(image), "R") == pytest.approx(2j * path(simulate(design), "R").conj())


def test_other_units_keep_the_true_size_and_speed():
    boom = linkstudio.example("boom")
    inches = arrange.convert_units(boom, "in")
    assert simulate(inches).velocity("C") * 25.4 == pytest.approx(simulate(boom).velocity("C"))


def test_a_cylinder_keeps_its_aim_when_an_end_is_dragged():
    design = move_points(linkstudio.example("boom"), {"G": -300j})
    assert design.slides["ram"].angle == pytest.approx(bearing(900 + 800j))


def test_clashes_are_refused():
    with pytest.raises(DesignError, match="named B already"):
        edits.rename(four_bar(), Part("point", "A"), "B")
    with pytest.raises(DesignError, match="pinned to itself"):
        edits.pin(four_bar(), "A", "B")

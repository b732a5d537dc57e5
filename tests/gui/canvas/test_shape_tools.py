import cmath
from dataclasses import replace

import ezdxf
import numpy as np
import pytest

import linkstudio
from linkstudio.gui.canvas.tool import Cursor
from linkstudio.model.design import Build, Design, Drive
from linkstudio.model.edits import Part

COUPLER = Part("link", "coupler")


def linkage():
    return Design(
        points={"O": (0, 0), "A": (0, 30), "B": (80, 90), "G": (100, 0)},
        links={"ground": ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B"), "rocker": ("G", "B")},
        drives=(Drive(link="crank", base="ground"),),
    )


@pytest.fixture
def maker(user):
    user.open(linkage())
    user.document.options.switch("snap", False)
    user.canvas.fit([-60 - 60j, 160 + 140j])
    return user


def under(user, place):
    return user.canvas.scene.part_at(user.canvas.camera.screen(place))


def double_click(user, place):
    user.click(place)
    user.canvas.tool.double_click(Cursor(user.canvas.camera.screen(place)))


def fields(user):
    return user.panel("inspector").form.fields


def outline(user):
    return [complex(*place) for place in user.design.shapes["coupler"].outline]


def test_a_link_is_hit_in_its_true_width_in_make_and_wherever_the_design_has_sizes(maker):
    beside = 40 + 60j + 4.5 * (-0.6 + 0.8j)  # the usual bar is 10 wide
    assert under(maker, beside) is None
    maker.do("workspace_make")
    assert under(maker, beside) == COUPLER
    maker.fill(maker.panel("parts").sizes.fields["Bar width"], "2 cm")
    maker.do("workspace_sketch")
    assert maker.design.build == Build(bar_width=20)
    assert [under(maker, 40 + 60j + aside * (-0.6 + 0.8j)) for aside in (9.5, 10.5)] == [COUPLER, None]
    maker.do("undo")
    assert maker.design == linkage()


def test_a_bar_is_bent_in_the_inspector_and_its_bend_dragged_in_any_pose(maker):
    maker.document.select([COUPLER])
    maker.pick(fields(maker)["Shape"], "bent")
    (bend,) = maker.design.shapes["coupler"].bends
    assert (under(maker, complex(*bend)), under(maker, 40 + 60j)) == (COUPLER, None)
    maker.document.move_to(1.0)
    posed = maker.document.moment.pose.carry("coupler", complex(*bend))
    maker.drag(posed, posed + 10j)
    assert complex(*maker.design.shapes["coupler"].bends[0]) == pytest.approx(posed + 10j)
    assert maker.design.distance("A", "B") == pytest.approx(100)


def test_an_obstacle_is_drawn_moved_reshaped_renamed_and_deleted(maker):
    maker.do("obstacle")
    maker.drag(120 + 20j, 150 + 60j)
    maker.do("select")
    maker.drag(135 + 40j, 135 + 50j)
    maker.drag(150 + 70j, 155 + 80j)
    double_click(maker, 135 + 30j)
    (obstacle,) = maker.design.obstacles.values()
    assert obstacle.corners == pytest.approx([120 + 30j, 135 + 30j, 150 + 30j, 155 + 80j, 120 + 70j])
    maker.fill(fields(maker)["Width"], "70")
    maker.fill(fields(maker)["Name"], "<b>case")
    assert maker.design.obstacles["<b>case"].corners[3] == pytest.approx(190 + 80j)
    maker.do("mirror")
    assert maker.design.points == linkage().points
    maker.canvas.grab()
    maker.do("delete")
    assert maker.design == linkage()


def test_clicks_make_a_wall_or_a_polygon(maker):
    maker.do("wall")
    maker.click(-50 - 50j, 50 - 50j, 150 - 40j)
    maker.keys("\n")
    maker.click(130 + 0j, 150 + 0j, 150 + 40j, 130 + 0j)
    assert [(len(each.points), each.closed) for each in maker.design.obstacles.values()] == [(3, False), (3, True)]


def test_a_faulty_outline_is_kept_and_named_until_it_is_mended(maker):
    maker.do("outline")
    maker.click(40 + 60j, -15 + 15j, 70 + 50j, 60 + 110j, -15 + 50j)
    maker.keys("\n")
    assert "misses the hole for B" in maker.canvas.notice.text()
    maker.drag(60 + 110j, 20 - 20j)
    assert "crosses itself" in maker.canvas.notice.text()
    maker.canvas.grab()
    maker.drag(20 - 20j, 100 + 125j)
    assert not maker.canvas.notice.text()
    double_click(maker, -15.5 + 25j)  # just outside
    assert outline(maker)[-1] == pytest.approx(-15 + 25j)
    double_click(maker, -15 + 25j)
    assert len(outline(maker)) == 4


def test_several_links_and_pins_are_set_in_one_step(maker):
    maker.document.select([COUPLER, Part("link", "crank"), Part("point", "A"), Part("point", "B")])
    maker.fill(fields(maker)["Bar width"], "14")
    maker.fill(fields(maker)["Layer"], "2")
    maker.fill(fields(maker)["Layer"], "1.5")
    assert "whole number" in maker.canvas.notice.text()
    assert [(shape.width, shape.layer) for shape in maker.design.shapes.values()] == [(14, 2)] * 2
    maker.fill(fields(maker)["Layer"], "automatic")
    maker.pick(fields(maker)["Fit"], "pressed")
    assert [fit.kind for fit in maker.design.fits.values()] == ["pressed"] * 2
    assert (maker.design.shapes["crank"].layer, maker.document.history.count()) == (None, 4)
    maker.document.select([Part("point", "A")])
    maker.pick(fields(maker)["In crank"], "running")
    maker.fill(fields(maker)["Pin diameter"], "5")
    assert (maker.design.fits["A"].links, maker.design.fits["A"].pin) == ({"crank": "running"}, 5)


PLATE = np.array([-1 - 1j, 11 - 1j, 11 + 1j, 5 + 3j, -1 + 1j])  # cm


def drawn(path, circles):
    """Turned, and far from the origin."""
    drawing = ezdxf.new(units=ezdxf.units.CM)
    turn = cmath.rect(1, 0.3)
    drawing.modelspace().add_lwpolyline([(z.real, z.imag) for z in PLATE * turn + 50], close=True)
    for centre in np.array(circles) * turn + 50:
        drawing.modelspace().add_circle((centre.real, centre.imag), 0.2)
    drawing.saveas(path)
    return str(path)


def same_corners(found, wanted):
    return len(found) == len(wanted) and abs(np.array(found)[:, None] - wanted).min(axis=0).max() < 0.01


def test_an_imported_outline_is_placed_by_its_circles_even_turned_over(maker, tmp_path):
    design = linkage()
    third = 30j + (30 - 12j) * (0.8 + 0.6j)
    points = {**design.points, "C": (third.real, third.imag)}
    maker.open(replace(design, points=points, links={**design.links, "coupler": ("A", "B", "C")}))
    maker.document.select([COUPLER])
    maker.window.imports.import_outline(drawn(tmp_path / "plate.dxf", [0, 10, 3 + 1.2j]))
    assert same_corners(outline(maker), 30j + 10 * PLATE.conjugate() * (0.8 + 0.6j))
    assert "3 of its circles, turned over" in maker.canvas.notice.text()


def test_an_outline_whose_circles_do_not_fit_is_centred_and_can_be_turned(maker, tmp_path):
    maker.document.select([COUPLER])
    maker.window.imports.import_outline(drawn(tmp_path / "plate.dxf", [0, 9]))
    assert "No two of its circles" in maker.canvas.notice.text()
    centred = 30j + 10 * (PLATE - 1j) * (0.8 + 0.6j)
    assert same_corners(outline(maker), centred)
    maker.drag(40 + 60j, 45 + 60j)
    assert same_corners(outline(maker), centred + 5)
    before = np.diff(outline(maker))
    maker.keys("90\n")
    assert np.diff(outline(maker)) == pytest.approx(1j * before)


def test_obstacles_are_imported_in_their_units_and_other_files_refused(maker, tmp_path):
    (path := tmp_path / "case.svg").write_text("no drawing")
    maker.window.imports.import_obstacles(str(path))
    assert "no SVG or DXF" in maker.canvas.notice.text()
    maker.window.imports.import_obstacles(drawn(tmp_path / "case.dxf", [0]))
    (obstacle,) = maker.design.obstacles.values()
    assert same_corners(obstacle.corners, 10 * (PLATE * cmath.rect(1, 0.3) + 50))


def test_the_box_example_clears_its_rim_only_because_the_hook_is_bent(tmp_path):
    box = linkstudio.example("box")
    straight = replace(box, shapes={"lid": box.shapes["lid"]})
    for design, is_hit in ((box, False), (straight, True)):
        linkstudio.export(design, tmp_path / "box.svg", "drawing")
        assert ("hook hits box" in (tmp_path / "box.svg").read_text()) == is_hit


def test_an_svg_outline_is_placed_and_says_that_its_cut_out_is_not_kept(maker, tmp_path):
    (path := tmp_path / "plate.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="140mm" height="50mm" viewBox="0 0 140 50">'
        '<path fill-rule="evenodd" d="M2 15 L60 5 L118 15 V35 H2 Z M40 15 h30 v10 h-30 Z"/>'
        '<g fill="white" stroke="black"><circle cx="10" cy="25" r="2"/><circle cx="110" cy="25" r="2"/></g></svg>'
    )
    maker.document.select([COUPLER])
    maker.window.imports.import_outline(str(path))
    corners = np.array([-8 + 10j, 50 + 20j, 108 + 10j, 108 - 10j, -8 - 10j])
    assert same_corners(outline(maker), 30j + corners * (0.8 + 0.6j))
    notice = maker.canvas.notice.text()
    assert "Its inner cut-out is not kept" in notice and "Other lines" not in notice

"""Masses, loads and springs are added, typed, dragged and deleted in the window."""

import math
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import physical_amount
from linkstudio.gui.panels.load_table import typed_rows
from linkstudio.model import edits
from linkstudio.model.design import Friction, Load, Spring
from linkstudio.model.edits import Part
from linkstudio.model.units import Kind, physical_unit
from tests.gui.user import drag_pixels
from tests.linkages import four_bar


@pytest.fixture
def said(user):
    user.open(four_bar(20, 60, 50, 70))
    heard = []
    user.document.refused.connect(heard.append)
    return heard


def field(user, name):
    return user.panel("inspector").form.fields[name]


def middle(user, first, second):
    return (user.design.at[first] + user.design.at[second]) / 2


def test_a_mass_is_placed_typed_dragged_and_worked_out(user, said):
    user.do("mass")
    user.click(middle(user, "G", "B"))
    (link,) = user.design.masses
    user.fill(field(user, "Mass"), "2 lb")
    user.fill(field(user, "Mass"), "-1")
    assert user.design.masses[link].mass == pytest.approx(0.90718474)
    assert "negative mass" in said[-1]
    user.do("select")
    centre = complex(*user.design.masses[link].centre)
    user.drag(centre, centre + 5, centre + 10)
    assert complex(*user.design.masses[link].centre) == pytest.approx(centre + 10)
    user.pick(field(user, "Given"), "shape")
    user.pick(field(user, "Material"), "aluminium")
    user.press(user.panel("inspector"), "The same for every link")
    assert [mass.density for mass in user.design.masses.values()] == [2700] * 3
    user.do("gravity")
    assert user.design.gravity[1] == pytest.approx(-9.81, abs=0.01)
    user.do("delete")
    assert link in user.design.links.keys() - user.design.masses.keys()


def test_a_force_is_aimed_and_takes_a_pasted_table(user, said):
    user.do("force")
    user.click("C", user.design.at["C"] + 20)
    user.fill(field(user, "Force"), "2 kN")
    assert user.design.loads["force1"].force == pytest.approx((2000, 0))
    user.do("select")
    start = user.canvas.scene.points["C"]
    drag_pixels(user.canvas, start + 40, start + 20 - 20j, start - 50j)
    assert user.design.loads["force1"].force == pytest.approx((0, 2000))
    user.pick(field(user, "Varies"), "input")
    for text in ("angle\tfactor\n0\t0\n180\t1,5\n360\t0\n", "0 1\n90 x"):
        QApplication.clipboard().setText(text)
        field(user, "Table").paste()
    QApplication.clipboard().clear()
    assert user.design.loads["force1"].table == ((0, 0), (180, 1.5), (360, 0))
    assert "line 2" in said[-1]


def test_springs_torques_and_friction(user, said):
    for tool, anchor in (("spring", 90 + 50j), ("strut", 90 + 20j), ("damper", 70 + 60j)):
        user.do(tool)
        user.click("B", anchor)
        assert user.design.springs[f"{tool}1"].between[1] in user.design.links["ground"]
    user.click("A", "B")
    assert "nothing between them would stretch" in said[-1]
    user.do("torsion")
    user.click("G")
    user.fill(field(user, "Stiffness"), "0.1 N m/deg")
    assert user.design.springs["torsion1"].stiffness == pytest.approx(5.729578)
    user.do("torque")
    user.click(middle(user, "O", "A"))
    assert user.design.loads["torque1"].link == "crank"
    user.document.select([Part("point", "A")])
    user.fill(field(user, "Coefficient"), "0.2")
    user.fill(field(user, "Pin radius"), "3")
    assert user.design.friction == {"A": Friction(0.2, 3)}
    user.do("delete")
    assert "torque1 and the friction at A" in said[-1]


def test_a_pose_in_which_a_spring_has_no_length_is_named(user, said):
    design, anchor = edits.add_point(four_bar(20, 60, 50, 70, angle=90), -20 + 0j, "ground")
    user.open(replace(design, springs={"coil": Spring((anchor, "A"), stiffness=5)}))
    user.document.move_to(math.pi / 2)
    user.click("B")
    assert "coil would have no length" in said[-1]


def test_a_symbol_moves_with_the_mechanism(user):
    user.open(linkstudio.example("lid"))
    user.document.move_to(0.3)
    points = user.canvas.scene.points
    assert user.canvas.scene.part_at((points["O"] + points["H"]) / 2) == Part("mass", "lid")
    assert user.canvas.scene.part_at((points["S"] + points["A"]) / 2) == Part("spring", "strut")


@pytest.mark.parametrize(
    ("text", "kind", "si"),
    [
        ("1e3", Kind.FORCE, 1000),
        ("500*9.81 N", Kind.FORCE, 4905),
        ("1 ft-lb", Kind.TORQUE, 1.355818),
        ("1 lbf/in", Kind.STIFFNESS, 175.1268),
        ("2.7 g/cm³", Kind.DENSITY, 2700),
        ("1 lb·in²", Kind.INERTIA, 2.926397e-4),
    ],
)
def test_a_field_takes_either_system_of_units(text, kind, si):
    assert physical_amount(text, kind, physical_unit(kind, "mm"), "It") == pytest.approx(si)


def test_bad_entries_are_named():
    for text in ("3 kg", "5 mN m"):
        with pytest.raises(LinkStudioError, match="Push is a force"):
            physical_amount(text, Kind.FORCE, physical_unit(Kind.FORCE, "mm"), "Push")
    with pytest.raises(LinkStudioError, match="Line 2 of the table"):
        typed_rows("0,1\n1,2,3", "s")


def test_a_force_near_a_pin_acts_on_the_pin(user, said):
    before = set(user.design.points)
    towards = user.design.at["G"] - user.design.at["B"]
    near = user.design.at["B"] + 14 / user.canvas.camera.scale * towards / abs(towards)
    user.do("force")
    user.click(near, near + 30)
    (load,) = user.design.loads.values()
    assert (load.point, set(user.design.points)) == ("B", before)


def test_a_centre_of_mass_snaps_to_the_middle_and_is_typed_along_and_across(user, said):
    pivot, pin = user.design.at["G"], user.design.at["B"]
    along = (pin - pivot) / abs(pin - pivot)
    user.do("mass")
    user.click(middle(user, "G", "B") + 12 / user.canvas.camera.scale * along)
    (link,) = user.design.masses
    assert complex(*user.design.masses[link].centre) == pytest.approx(middle(user, "G", "B"))
    user.fill(field(user, "Along"), "10")
    user.fill(field(user, "Across"), "3")
    assert complex(*user.design.masses[link].centre) == pytest.approx(pivot + (10 + 3j) * along)


def test_the_fitted_view_has_room_for_a_forces_label(user):
    design = four_bar(20, 60, 50, 70)
    link = design.holders["B"][0]
    user.open(replace(design, loads={"push": Load(link, point="B", force=(-250, 0))}))
    leftmost = user.canvas.camera.screen(user.document.study.machines.lap.point("B")).real.min()
    assert leftmost > 110


def test_a_narrower_canvas_keeps_an_edited_design_in_view(user, said):
    user.document.edit("Weigh", lambda design: replace(design, gravity=(0, -9.81)))
    user.canvas.resize(user.canvas.width() // 2, user.canvas.height())
    assert all(0 < pixel.real < user.canvas.width() for pixel in user.canvas.scene.points.values())

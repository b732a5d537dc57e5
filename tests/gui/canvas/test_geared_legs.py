"""Two linkages, each with its task, are geared to one motor."""

from dataclasses import replace

import pytest

from linkstudio import Drive, simulate
from linkstudio.analysis.study import study_of
from linkstudio.fabrication.stacking.stacker import stack_of
from linkstudio.gui.editing import weigh_every_link
from linkstudio.kinematics.machines import Machines
from linkstudio.model.arrange import merge
from linkstudio.model.gear_edits import Pick, Proportion, add_gear, module_of, remark_on, respaced
from linkstudio.model.ownership import owners_kept
from linkstudio.synthesis.carried import carried_tasks
from tests.linkages import four_bar, path


def legs(apart=100):
    leg = replace(four_bar(20, 60, 50, 70), traces=())
    tracer = next(point for point in leg.links["coupler"] if len(leg.holders[point]) == 1)
    points = [[at.real, at.imag] for at in path(simulate(leg, steps=12), tracer)[:-1]]
    task = {"task": "path", "points": points, "closed": True, "links": 4, "regions": [[-5, -5, 75, 5]]}
    leg = replace(leg, traces=(tracer,), task=task)
    design, _ = merge(leg, leg, apart)
    design, _ = add_gear(design, crank(design, "crank"), Pick(30 + 40j), Proportion.of_teeth(36, 18))
    return design


def crank(design, link):
    (axle,) = design.shared_points(link, "ground")
    return Pick(design.at[axle], axle, link)


def geared(design):
    return add_gear(design, crank(design, "wheel1"), crank(design, "crank1"))


@pytest.mark.parametrize(("apart", "remark"), [(90, "has moved"), (200, "two sets of teeth")])
def test_the_second_leg_keeps_in_step(apart, remark):
    before = legs(apart)
    design, name = geared(before)
    assert design.gears[name].teeth == (18, 36)
    assert remark in remark_on(before, design, name)
    assert (module_of(design, name) == pytest.approx(module_of(design, "gear1"))) == (remark == "has moved")
    assert all(design.at[point] == before.at[point] for point in design.points if point not in design.links["wheel1"])


def test_a_new_module_moves_only_the_lone_wheel():
    before, name = geared(legs(90))
    design = respaced(before, "gear1", 1.25)
    assert [module_of(design, each) / module_of(before, each) for each in ("gear1", name)] == pytest.approx([1.25] * 2)
    assert {point for point in design.points if design.at[point] != before.at[point]} == set(design.links["wheel1"])


def test_each_task_is_judged_on_its_own_leg():
    before = legs(90)
    design = replace(owners_kept(before, geared(before)[0]), drives=(Drive("wheel1", speed=-20),))
    tasks = carried_tasks(study_of(design))
    assert [each.verdict.unmet for each in tasks] == [{}, {}]
    assert {each.alone.design.drives for each in tasks} == {(Drive(link, speed=10),) for link in ("crank", "crank1")}


def test_a_button_removes_the_drive_that_is_too_many(user):
    user.open(geared(legs(90))[0])
    assert "Too many drives" in user.canvas.banner.notice.text()
    user.press(user.canvas, "Remove that drive")
    assert [drive.link for drive in user.design.drives] == ["crank"]
    assert user.canvas.banner.remove_drive.isHidden()


def test_links_are_weighed_at_the_sizes_of_their_parts(user):
    user.open(four_bar(20, 60, 50, 70))
    sizes = stack_of(Machines(user.design)).kit.sizes
    weigh_every_link(user.document)
    assert {(mass.width, mass.thickness) for mass in user.design.masses.values()} == {
        (sizes.bar_width, sizes.thickness)
    }

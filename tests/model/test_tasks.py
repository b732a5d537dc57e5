"""Each machine keeps its task. The tasks here are points of the machines' own coupler curves."""

import cmath
import random
from dataclasses import replace

import pytest

import linkstudio
from linkstudio import DesignError, simulate
from linkstudio.analysis.study import study_of
from linkstudio.files.tasks import read_task
from linkstudio.model import arrange, edits
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from linkstudio.model.ownership import machine_points, owned_tasks, owners_kept
from linkstudio.model.schema import from_data, to_data
from linkstudio.model.tasks import tasks_of
from linkstudio.synthesis.carried import carried_tasks, own_task
from tests.linkages import four_bar, path, slider_crank


def with_own_path(design, name):
    points = path(simulate(design, at=[0, 20, 40, 60, 80]), "C")
    return replace(design, task={"task": "path", "name": name, "points": [[z.real, z.imag] for z in points.tolist()]})


FIRST = with_own_path(four_bar(), "first")
SECOND = with_own_path(four_bar(crank=3, tracer=0.3 + 0.8j), "second")
BOTH, _ = arrange.merge(FIRST, SECOND, 30 + 5j)


def misses(design):
    return {each.task["name"]: each.verdict.misses[0].max() for each in carried_tasks(study_of(design))}


def parts_of(design, name):
    (owned,) = (each for each in owned_tasks(design) if each.task["name"] == name)
    return [Part("link", link) for link in owned.links], sorted(machine_points(design, owned.links))


def test_one_task_is_still_version_1_and_two_need_version_2():
    assert to_data(FIRST)["version"] == 1
    data = to_data(BOTH)
    assert (data["version"], data["task"]["name"]) == (2, "first")
    assert data["machine_tasks"] == [
        {"links": ["crank1", "coupler1", "rocker1"], "origin": [30, 5], "task": SECOND.task}
    ]
    assert from_data(data) == BOTH
    assert to_data(edits.delete(BOTH, parts_of(BOTH, "second")[0]))["version"] == 1


def test_in_version_1_the_key_is_the_users():
    design = from_data(to_data(FIRST) | {"machine_tasks": "mine"})
    assert (design.machine_tasks, design.extras) == ((), {"machine_tasks": "mine"})
    both, _ = arrange.merge(design, SECOND, 30)
    assert from_data(to_data(both)) == both


@pytest.mark.parametrize(
    ("change", "words"),
    [({"links": ["lost"]}, "link lost"), ({"links": []}, "a link of its"), ({"orgin": [1, 2]}, "unknown key 'orgin'")],
)
def test_a_bad_entry_is_named(change, words):
    data = to_data(BOTH)
    data["machine_tasks"][0] |= change
    with pytest.raises(DesignError, match=words):
        from_data(data)


@pytest.mark.parametrize("seed", range(12))
def test_tasks_are_met_after_any_edits_that_keep_the_shapes(seed):
    draw = random.Random(seed)
    design = BOTH
    for step in range(6):
        links, points = parts_of(design, draw.choice(["first", "second"]))
        place = complex(draw.uniform(-50, 50), draw.uniform(-50, 50))
        turn = draw.choice([1, -1, 1j, cmath.exp(1j * draw.uniform(0, 6))])
        copy = from_data(to_data(arrange.extract(design, links)))
        design = draw.choice(
            [
                arrange.transform(design, points, place, turn, mirror=draw.random() < 0.5),
                arrange.transform(design, design.points, place, turn, place),
                move_points(design, {point: design.at[point] + place for point in points}),
                arrange.convert_units(design, draw.choice(["mm", "cm", "in"])),
                edits.rename(design, draw.choice(links), f"renamed{step}"),
                arrange.merge(edits.delete(design, links), copy, place)[0],
                from_data(to_data(design)),
            ]
        )
    assert misses(design) == pytest.approx({"first": 0, "second": 0}, abs=1e-5)


def test_a_task_stays_when_its_machine_is_reshaped_or_scaled():
    _, points = parts_of(BOTH, "second")
    tracer = BOTH.traces[-1]
    for changed in (move_points(BOTH, {tracer: BOTH.at[tracer] + 1}), arrange.transform(BOTH, points, 30, 1.5)):
        assert misses(changed)["first"] < 1e-6
        assert misses(changed)["second"] > 0.1


def test_a_task_goes_with_its_machine_and_never_to_another():
    links, _ = parts_of(BOTH, "first")
    assert list(misses(edits.delete(BOTH, links))) == ["second"]
    assert len(tasks_of(edits.delete(BOTH, links[:1]))) == 2
    assert not tasks_of(arrange.extract(BOTH, links[:1]))
    drawn, _ = arrange.merge(replace(FIRST, task=None), slider_crank(), 40)
    assert misses(owners_kept(FIRST, replace(drawn, task=FIRST.task))) == pytest.approx({"first": 0}, abs=1e-6)


def test_the_first_releases_merged_sketch_gives_its_task_to_the_last_machine():
    merged, _ = arrange.merge(four_bar(crank=1), replace(SECOND, task=None))
    merged = replace(merged, task=SECOND.task)
    assert misses(merged) == pytest.approx({"second": 0}, abs=1e-6)
    assert own_task(study_of(merged)) is None
    assert own_task(study_of(merged, "crank1")).task == SECOND.task


def test_a_moved_machines_task_can_be_solved_again(tmp_path):
    linkstudio.save(arrange.transform(FIRST, FIRST.points, shift=9), file := tmp_path / "moved.linkstudio")
    assert read_task(file).task == FIRST.task

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

import linkstudio
from linkstudio import Build, Obstacle
from linkstudio.analysis.measures.clearance import clearances
from linkstudio.analysis.measures.wording import groups
from linkstudio.analysis.study import study_of
from linkstudio.bundled import RESOURCES
from linkstudio.fabrication.parts import Kit
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.model.geometry import xy
from linkstudio.model.link_shapes import link_shape
from tests.linkages import build, polar
from tests.model.test_link_shapes import MOVING, SAMPLE

SHAPED = linkstudio.load(SAMPLE)


def crank_and(*corners, closed=False, width=2):
    obstacle = Obstacle(tuple(map(tuple, xy(corners))), closed)
    links = {"ground": "O", "crank": "OA"}
    return build({"O": 0, "A": 10}, links, build=Build(bar_width=width), obstacles={"wall": obstacle})


@pytest.mark.parametrize("distance", [15, 11.01, 10.5, 8])
def test_a_crank_is_nearest_to_a_wall_when_it_points_at_it(distance):
    design = crank_and(*(polar(1, 37.3) * complex(distance, along) for along in (-50, 50)))
    found = json.loads(json.dumps(linkstudio.analyze(design)))["clearances"]["wall"]
    assert found == {"least": pytest.approx(distance - 11), "link": "crank", "input": pytest.approx(37.3, abs=0.01)}
    (row,) = groups(study_of(design))[0].tables[-1].rows
    assert row.cells[:3] == ("wall", "crank", "37.30°")
    assert row.is_poor == (distance < 11)


def test_a_thin_bar_that_passes_a_speck_between_two_poses_hits_it():
    design = crank_and(*(polar(9, 100.37) + polar(0.002, turn) for turn in (0, 120, 240)), closed=True, width=0.01)
    assert clearances(study_of(design))["wall"].least < 0


def test_a_link_wholly_inside_an_obstacle_overlaps_it():
    design = crank_and(-20 - 20j, 20 - 20j, 20 + 20j, -20 + 20j, closed=True)
    assert clearances(study_of(design))["wall"].least == pytest.approx(-21)


@pytest.mark.parametrize("seed", range(6))
def test_the_clearance_is_the_least_distance_of_the_placed_outlines(seed):
    random = np.random.default_rng(seed)
    corners = 30 + 30j + polar(85, 60 * seed) + random.uniform(5, 20, 7) * np.exp(2j * np.pi * np.arange(7) / 7)
    study = study_of(replace(SHAPED, obstacles={"rock": Obstacle(tuple(map(tuple, xy(corners))))}))
    found = clearances(study)["rock"]
    poses = study.mechanism.poses(np.append(np.linspace(0, 2 * np.pi, 500), found.travel))
    distances = {}
    for link in MOVING:
        outlines = np.array([poses.carry(link, corner) for corner in link_shape(SHAPED, link).points.tolist()]).T
        distances[link] = shapely.distance(shapely.polygons(xy(outlines)), shapely.Polygon(xy(corners)))
    assert max(found.least, 0) == pytest.approx(np.min(list(distances.values())), abs=0.005)
    assert max(found.least, 0) == pytest.approx(distances[found.link][-1], abs=0.005)


def test_tuning_moves_a_mechanism_clear_of_an_obstacle():
    design = replace(SHAPED, obstacles={"lid": Obstacle(((-99, 74), (199, 74)), False)})
    assert clearances(study_of(design))["lid"].least < 0
    goal = {"measure": "clearance", "of": "lid", "value": 2}
    task = {"task": "tune", "sketch": json.loads(linkstudio.dumps(design)), "goal": goal, "reach": 10}
    tuned = linkstudio.synthesise(task).solutions[0].design
    poses = study_of(tuned).mechanism.poses(np.linspace(0, 2 * np.pi, 2000))
    tops = [poses.carry(link, at).imag.max() for link in MOVING for at in link_shape(tuned, link).points.tolist()]
    assert max(tops) == pytest.approx(72, abs=0.02)


@pytest.mark.parametrize("name", ["06-quick-return", "27-planetary", "29-rack", "30-belt", "31-cam"])
def test_the_clearance_is_that_of_the_parts_that_are_cut(name):
    design = linkstudio.load(RESOURCES / "examples" / f"{name}.linkstudio")
    height = design.centre.imag + 3 * design.size
    study = study_of(replace(design, obstacles={"lid": Obstacle(((-1e5, height), (1e5, height)), False)}))
    kit = Kit(study.machines, PartSizes())
    moving = [part for part in kit.parts if part.link != "ground"]
    top = max(study.machines.lap.carry(part.link, part.outline.points[:, None]).imag.max() for part in moving)
    assert clearances(study)["lid"].least == pytest.approx(height - top, abs=0.01 * kit.width)

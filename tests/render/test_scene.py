"""Links are painted whole in every pose."""

import itertools

import numpy as np
import pytest
from PySide6.QtCore import QPointF

import linkstudio
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.layers import extent
from linkstudio.render.sketch.outlines import Piece, Shape
from linkstudio.render.sketch.scene import Scene


@pytest.mark.parametrize(("width", "height"), [(800, 600), (116, 76)])
@pytest.mark.parametrize("name", ["quick-return", "inverted-slider-crank", "scotch-yoke", "oldham"])
def test_a_link_covers_its_points_and_its_guide_in_every_pose(qapp, name, width, height):
    study = study_of(linkstudio.example(name))
    camera = Camera.fitting(extent(study), width, height, height / 8)
    for travel in np.linspace(0, study.movement.circuit.length, 240):
        scene = Scene(Moment(study, travel), camera)
        for link, shape in scene.shapes.items():
            covered = [scene.points[point] for point in study.design.links[link]]
            for slide, rail in scene.rails.items():
                if study.design.slides[slide].guide == link:
                    covered += np.linspace(rail.start, rail.end, 7).tolist()
            assert all(shape.area.contains(QPointF(z.real, z.imag)) for z in covered)


@pytest.mark.parametrize(("start", "end"), [(0, 100), (20, 70), (40, 160), (100, 160), (-30, 100), (50, 50)])
def test_two_bars_in_line_have_the_outline_of_one(start, end):
    low, high = min(start, 0), max(end, 100)
    for degrees in [0, 45, 90, 180, *np.random.default_rng(0).uniform(0, 360, 20)]:
        along = complex(np.exp(1j * np.radians(degrees)))
        shape = Shape([Piece([0j, 100 * along], 7), Piece([start * along, end * along], 7)])
        lines = [np.array([complex(p.x(), p.y()) for p in line]) / along for line in shape.outline.toSubpathPolygons()]
        drawn = np.concatenate([np.linspace(line[:-1], line[1:], 400).ravel() for line in lines])
        assert abs(abs(drawn - np.clip(drawn.real, low, high)) - 7).max() < 0.03
        sides = np.linspace(low, high, 30)
        wanted = np.concatenate([sides + 7j, sides - 7j, [low - 7, high + 7]])
        assert abs(wanted[:, None] - drawn).min(axis=1).max() < 0.3


def test_an_upright_bar_of_three_points_keeps_its_length():
    for noise in itertools.permutations([0, 1e-14, 2e-14]):
        bar = Piece([complex(x, y) for x, y in zip(noise, (0, 50, 100), strict=True)], 5)
        box = Shape([bar]).area.boundingRect()
        assert (box.top(), box.bottom()) == pytest.approx((-5, 105), abs=0.01)


def test_crossed_bars_have_no_line_inside():
    shape = Shape([Piece([-50 + 0j, 50 + 0j], 5), Piece([-50j, 50j], 5)])
    assert shape.outline.length() == pytest.approx(8 * 45 + 4 * np.pi * 5, abs=0.1)
    assert shape.area.contains(QPointF(1, 1))
    assert not shape.area.contains(QPointF(7, 7))

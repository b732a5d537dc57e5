"""Gears, belts, racks, curved slots and cams on the canvas: what is picked where, and what a fitted view holds."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.model.edits import Part
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from tests.kinematics.test_slots import cam, in_slot
from tests.linkages import polar
from tests.machine_elements import disc_cam, geared_five_bar, lobed, planets, rack_and_pinion, wheel_pair

BELT = wheel_pair(1, belt=12)
ARC = in_slot(30j, 70 + 0j, centre=(70, -40), arc=(-60, 60))


def scene_of(design, travel=0.0):
    study = study_of(design)
    return Scene(Moment(study, travel), Camera.fitting(layers.extent(study), 800, 600, margin=2))


@pytest.mark.parametrize(
    ("design", "place", "part"),
    [
        (planets(), polar(48, 10), Part("gear", "ring0")),
        (planets(), polar(48, 130), Part("gear", "ring1")),
        (planets(), 33 + 9j, Part("link", "p0")),
        (planets(), polar(33, 60), None),
        (geared_five_bar(), -25.5j, Part("gear", "pair")),
        (geared_five_bar(), 60 - 20j, Part("link", "b")),
        (BELT, 5 + 3j + (30 + 12j) * polar(1, 25), Part("gear", "pair")),
        (rack_and_pinion(), -40 - 18j, Part("gear", "mesh")),
        (rack_and_pinion(), -40 - 23j, Part("link", "rack")),
        (disc_cam(lobed(), roller=7), -49j, Part("slide", "cam")),
        (disc_cam(lobed(), roller=7), -30j, Part("link", "disc")),
        (disc_cam(lobed()), -56j, Part("slide", "cam")),
        (ARC, 70 - 40j + polar(40, 50), Part("slide", "slot")),
        (ARC, 70 - 40j + polar(40, 0), None),
    ],
)
def test_what_is_picked(qapp, design, place, part):
    scene = scene_of(design)
    assert scene.part_at(scene.camera.screen(place)) == part


@pytest.mark.parametrize(
    "design",
    [planets(), geared_five_bar(), BELT, rack_and_pinion(-9, 70, (0, 900)), cam(40j, centre=(9, 8), roller=5)],
)
def test_a_fitted_view_holds_every_body_in_every_pose_and_paints_it(qapp, design):
    for travel in np.linspace(0, 6, 5):
        scene = scene_of(design, travel)
        assert all(QRectF(0, 0, 800, 600).contains(body.area.boundingRect()) for body in scene.bodies)
    picture = QImage(800, 600, QImage.Format.Format_ARGB32)
    picture.fill(0)
    with QPainter(picture) as painter:
        layers.paint_drawing(painter, scene, Options(), [Part("gear", name) for name in design.gears])
    for body in scene.bodies:
        edge = body.area.pointAtPercent(0.3)
        assert picture.pixelColor(int(edge.x()), int(edge.y())).alpha()


def test_a_trace_shows_the_whole_figure_of_many_turns_smoothly(qapp):
    lap = study_of(geared_five_bar(-17 / 23)).machines.lap
    steps = np.angle(lap.turn("a")[1:] / lap.turn("a")[:-1], deg=True)
    assert steps.sum() == pytest.approx(23 * 360)
    assert steps.max() < 5

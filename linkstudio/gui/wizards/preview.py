"""A wizard's result on the canvas, before it is inserted."""

from PySide6.QtGui import QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.model.design import Design
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme
from linkstudio.render.three_d.eye import SPHERE_EYE
from linkstudio.render.three_d.projection import paint_solid
from linkstudio.render.three_d.sphere import sphere


def paint_result(painter: QPainter, moment: Moment, camera: Camera, units: str, theme: Theme) -> None:
    """`units` are the camera's. A spherical four-bar fills the view."""
    design = moment.study.subject
    if isinstance(design, Design):
        plain = Options(dark=theme.dark, ranges=False, task=False)
        layers.paint_drawing(painter, Scene(moment, camera.converted(units, design.units), 5), plain)
    else:
        paint_solid(painter, sphere(moment), SPHERE_EYE, theme, camera.width, camera.height)

"""A wizard's result on the canvas, before it is inserted."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.gui.canvas.tool import Tool
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.geometry import Complexes
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme
from linkstudio.render.three_d.eye import SPHERE_EYE
from linkstudio.render.three_d.projection import paint_solid
from linkstudio.render.three_d.sphere import sphere


class Watching(Tool):
    """The mouse on a page that has no use for it. The faded sketch is not to be edited by mistake."""

    purpose = "The wizard's linkage is shown over the sketch. Close the wizard to go on drawing."
    pointer = Qt.CursorShape.ArrowCursor


def swept_points(study: Study, units: str) -> Complexes:
    """What a view must hold to show a result's whole motion, in these units."""
    own_units = study.subject.units if isinstance(study.subject, Design) else units
    return layers.extent(study) * (MILLIMETRES[own_units] / MILLIMETRES[units])


def paint_result(painter: QPainter, moment: Moment, camera: Camera, units: str, theme: Theme) -> None:
    """`units` are the camera's. A spherical four-bar fills the view."""
    design = moment.study.subject
    if isinstance(design, Design):
        plain = Options(dark=theme.dark, ranges=False, task=False)
        layers.paint_drawing(painter, Scene(moment, camera.converted(units, design.units), 5), plain)
    else:
        paint_solid(painter, sphere(moment), SPHERE_EYE, theme, camera.width, camera.height)

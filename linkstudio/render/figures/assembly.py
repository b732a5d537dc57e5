"""An assembly as figures: in space, and from the side."""

from PySide6.QtGui import QPainter

from linkstudio.kinematics.pose import Pose
from linkstudio.render.figures.figure import Figure
from linkstudio.render.theme import LIGHT
from linkstudio.render.three_d.assembly import AssemblyModel, AssemblyPicture
from linkstudio.render.three_d.eye import ASSEMBLY_EYE, Eye
from linkstudio.render.three_d.side import SideDiagram, SidePicture


def assembly_figure(
    model: AssemblyModel, pose: Pose[complex], eye: Eye = ASSEMBLY_EYE, explosion: float = 0.0
) -> Figure:
    """It is framed for the whole motion, so the figures of several poses make an animation. `explosion` is 0 to 1."""

    def paint(painter: QPainter, width: float, height: float) -> None:
        framing = model.framing(eye, explosion, width, height)
        AssemblyPicture(model, pose, eye, explosion, framing).paint(painter, LIGHT)

    return Figure(width=680, height=520, paint=paint)


def side_figure(diagram: SideDiagram, explosion: float = 0.0) -> Figure:
    def paint(painter: QPainter, width: float, height: float) -> None:
        SidePicture(diagram, explosion, width, height).paint(painter, LIGHT)

    rows = sum(diagram.rows.values()) + explosion * len(diagram.rows)
    return Figure(width=max(680, 32 * len(diagram.columns)), height=70 + 34 * rows, paint=paint)

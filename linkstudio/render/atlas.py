"""A grid of points on the coupler, each with the curve it draws."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.render import painting
from linkstudio.render.sketch.analysis_layers import coupler_of
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.theme import Theme

COLUMNS, ROWS = 5, 7
# Each cell's point, row by row, on a coupler whose joints are at 0 and 1
_PLACES = (np.linspace(-0.5, 1.5, COLUMNS) + 1j * np.linspace(1.2, -1.2, ROWS)[:, None]).ravel()
NOTHING = "Curves of points all over the coupler appear here when a link with two joints floats between others."


class Atlas:
    """The cells lie as the points do on the coupler, with its first joint on the left and its second on the right."""

    def __init__(self, study: PlanarStudy, link: str) -> None:
        design = study.design
        riders = {slide.point for slide in design.slides.values()}
        joints_first = sorted(design.links[link], key=lambda name: len(design.holders[name]) < 2 and name not in riders)
        self.link = link
        self.joints = joints_first[:2]
        first, second = (design.at[name] for name in self.joints)
        self.points = first + (second - first) * _PLACES
        self.curves = study.mechanism.lap.carry(link, self.points[:, None])

    @classmethod
    def of(cls, study: Study) -> "Atlas | None":
        if not isinstance(study, PlanarStudy):
            return None
        study = study.steady
        link = coupler_of(study)
        if not link or len(study.design.links[link]) < 2 or not study.mechanism.circuit.moves:
            return None
        return cls(study, link)

    def paint(self, painter: QPainter, theme: Theme, width: float, height: float, lit: int | None = None) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(11, bold=True))
        cell_width = width / COLUMNS
        cell_height = height / ROWS
        for cell, (place, curve) in enumerate(zip(_PLACES, self.curves, strict=True)):
            row, column = divmod(cell, COLUMNS)
            corner = complex(column * cell_width, row * cell_height)
            painter.setPen(theme.pen("axis"))
            painter.setBrush(theme.colour("accent", 0.12 if cell == lit else 0.0))
            painter.drawRect(QRectF(corner.real, corner.imag, cell_width, cell_height))
            camera = Camera.fitting(curve, cell_width, cell_height, margin=7)
            painter.setPen(theme.pen("red"))
            painting.curve(painter, corner + camera.screen(curve))
            if place in (0, 1):
                painting.text(painter, theme, corner + 4 + 9j, self.joints[int(place.real)], side=1)

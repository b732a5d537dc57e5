"""A grid of points on the coupler, each with the curve it draws."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.analysis.study import Study
from linkstudio.render import painting
from linkstudio.render.sketch.analysis_layers import coupler_of
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.theme import Theme

COLUMNS, ROWS = 5, 7
NOTHING = "Curves of points all over the coupler appear here when a link with two joints floats between others."


class Atlas:
    """The cells lie as the points do on the coupler, with its first joint on the left and its second on the right."""

    def __init__(self, study: Study, link: str) -> None:
        design, self.link = study.design, link
        riders = {slide.point for slide in design.slides.values()}
        self.joints = sorted(design.links[link], key=lambda p: len(design.holders[p]) < 2 and p not in riders)[:2]
        first, second = (design.at[name] for name in self.joints)
        self.shares = np.linspace(-0.5, 1.5, COLUMNS) + 1j * np.linspace(1.2, -1.2, ROWS)[:, None]
        self.points = (first + (second - first) * self.shares).ravel()
        self.curves = study.mechanism.lap.carry(link, self.points[:, None])

    @classmethod
    def of(cls, study: Study) -> "Atlas | None":
        link = coupler_of(study)
        return (
            cls(study, link) if link and len(study.design.links[link]) > 1 and study.mechanism.circuit.moves else None
        )

    def paint(self, painter: QPainter, theme: Theme, width: float, height: float, lit: int | None = None) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(11, bold=True))
        across, down = width / COLUMNS, height / ROWS
        for i, curve in enumerate(self.curves):
            corner = complex(i % COLUMNS * across, i // COLUMNS * down)
            painter.setPen(theme.pen("axis"))
            painter.setBrush(theme.colour("accent", 0.12 * (i == lit)))
            painter.drawRect(QRectF(corner.real, corner.imag, across, down))
            painter.setPen(theme.pen("red"))
            painting.curve(painter, corner + Camera.fitting(curve, across, down, 7).screen(curve))
            if self.shares.flat[i] in (0, 1):
                painting.text(painter, theme, corner + 4 + 9j, self.joints[int(self.shares.flat[i].real)], side=1)

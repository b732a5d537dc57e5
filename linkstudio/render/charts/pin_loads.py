"""Polar plots of the pins' loads: how hard, and from which side, each bearing is pressed."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.quantities import COMPONENTS, PinForce, PinLoad, pinned_links
from linkstudio.model.geometry import Complexes
from linkstudio.model.units import Kind, Unit, Units, figure
from linkstudio.render import painting
from linkstudio.render.charts.forces import most_loaded
from linkstudio.render.charts.style import TEXT
from linkstudio.render.theme import Theme

MOST_PLOTS = 6
_TITLE, _GAP = 20, 8  # pixels above each plot, and round it
_MOST_RINGS = 4


class PinLocus(NamedTuple):
    """A pin's force at each of a lap's travels, in `unit`. The plot must `reach` so far to hold all but its poles."""

    title: str
    forces: Complexes
    reach: float
    unit: Unit


def pin_loci(lap: Lap, link: str | None = None) -> list[PinLocus]:
    """Of the most loaded pins, in the ground's axes; or of those of one `link`, in axes that turn with it."""
    design = lap.design
    unit = Units(design.units).of(Kind.FORCE)
    pins = [each for each in lap.pins if link is None or link in design.holders[each.pin]]
    loci = []
    for each in most_loaded(lap, pins, MOST_PLOTS):
        on = link or max(pinned_links(design, each.pin), key=lambda held: _peak(lap, each, held))
        x, y = (lap.values(PinForce(each.pin, on, axis)) for axis in COMPONENTS[1:])
        forces: Complexes = np.asarray((x + 1j * y) / unit.size, complex)
        if link:
            forces = forces * lap.forces.state.bodies[link].turn.conjugate()
        reach = float(np.fmax.reduce(abs(forces[lap.is_tame(each)]), initial=0))
        beside_poles = np.minimum(np.searchsorted(lap.travel, lap.poles(each)), len(forces) - 1)
        forces[beside_poles] = np.nan
        loci.append(PinLocus(f"{each.pin} on {on}", forces, reach, unit))
    return loci


def _peak(lap: Lap, load: PinLoad, link: str) -> float:
    return float(np.fmax.reduce(lap.values(PinForce(load.pin, link, "magnitude"))))


def paint_pin_loads(
    painter: QPainter, loci: list[PinLocus], theme: Theme, width: float, height: float, marked: int | None = None
) -> None:
    """As large as they fit. `marked` is the place of the pose on show among the lap's travels."""
    if not loci:
        return

    def radius(columns: int) -> float:
        return min(width / columns, height / math.ceil(len(loci) / columns) - _TITLE) / 2 - _GAP

    columns = max(range(1, len(loci) + 1), key=radius)
    cell_width, cell_height = width / columns, height / math.ceil(len(loci) / columns)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for number, locus in enumerate(loci):
        row, column = divmod(number, columns)
        centre = complex((column + 0.5) * cell_width, (row + 0.5) * cell_height + _TITLE / 2)
        painter.setFont(painting.font(TEXT, bold=True))
        title = QFontMetricsF(painter.font()).elidedText(locus.title, Qt.TextElideMode.ElideRight, cell_width - _GAP)
        painting.text(painter, theme, centre - 1j * (radius(columns) + _TITLE / 2), title)
        _paint_locus(painter, locus, theme, centre, radius(columns), marked)


def _rings(reach: float) -> list[float]:
    """Round values, of which the last holds the reach."""
    power = 10.0 ** math.floor(math.log10(reach / _MOST_RINGS))
    step = next(power * digit for digit in (1, 2, 5, 10, 20) if power * digit * _MOST_RINGS >= reach)
    return [step * count for count in range(1, math.ceil(reach / step) + 1)]


def _paint_locus(
    painter: QPainter, locus: PinLocus, theme: Theme, centre: complex, radius: float, marked: int | None
) -> None:
    rings = _rings(locus.reach or 1.0)
    scale = radius / rings[-1]
    painter.setPen(theme.pen("line"))
    painter.setBrush(painting.NO_BRUSH)
    for ring in rings:
        painting.circle(painter, centre, ring * scale)
    for way in (1, 1j):
        painting.line(painter, centre - radius * way, centre + radius * way)
    pixels = centre + locus.forces.conjugate() * scale
    edge = radius + _GAP / 2
    box = QRectF(centre.real - edge, centre.imag - edge, 2 * edge, 2 * edge)
    painter.save()
    painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
    painter.setPen(theme.pen("blue", 1.8))
    painting.curve(painter, pixels)
    painter.restore()
    if marked is not None and np.isfinite(pixels[marked]) and box.contains(painting.at(pixels[marked])):
        painter.setPen(theme.pen("text", 1.2))
        painting.line(painter, centre, pixels[marked])
        painting.mark(painter, theme, pixels[marked], "dot", "text")
    painter.setFont(painting.font(TEXT - 1))
    words = locus.unit.after(figure(rings[-1]))
    painting.text(painter, theme, centre + radius * (0.7 + 0.8j), words, "muted", boxed=True)

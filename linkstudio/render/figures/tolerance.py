"""A tolerance analysis on a page: its words, its ranked bars and its charts."""

import math
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.analysis.tolerance import wording
from linkstudio.analysis.tolerance.public import ToleranceAnalysis
from linkstudio.render.charts.tolerance import WORST_CASE_HUE, tolerance_charts
from linkstudio.render.figures.figure import Figure, chart_figure
from linkstudio.render.figures.pagination import Blocks, clipped, paragraphs, text_row
from linkstudio.render.theme import LIGHT

_MOST_BARS = 16
_LONGEST_NAME = 24  # letters
_CHART_HEIGHT = 200  # pixels
_MARGIN = 16  # pixels
_WIDTH = 720  # pixels


def _with_bar(row: Figure, share: float, painter: QPainter, width: float, height: float) -> None:
    """In the last quarter of a row, under its text."""
    painter.fillRect(QRectF(0.75 * width - 3, 1, share * width / 4, height - 2), LIGHT.colour(WORST_CASE_HUE, 0.4))
    row.paint(painter, width, height)


def blocks(found: ToleranceAnalysis, magnification: float) -> Blocks:
    lines = paragraphs([*found.summary, *found.warnings])
    if charts := tolerance_charts(found, magnification):
        lines.append(clipped(chart_figure(charts))._replace(height=_CHART_HEIGHT * len(charts) + 30))
    lines.append(text_row("Dimension", "Tolerance", "Sensitivity", "Effect", bold=True))
    greatest = found.ranking[0].effect
    count = _MOST_BARS + (len(found.ranking) == _MOST_BARS + 1)  # the last row takes no more room than a word of it
    for each in found.ranking[:count]:
        name, *numbers = wording.ranking_row(found.variation, each)
        row = text_row(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…", *numbers)
        share = each.effect / greatest if greatest > 0 and math.isfinite(each.effect) else 0.0
        lines.append(row._replace(paint=partial(_with_bar, row, share)))
    if (more := len(found.ranking) - count) > 0:
        lines += paragraphs([f"And {more} with less effect."])
    return lines + paragraphs([wording.STATISTICS, *wording.remarks(found.variation)])


def figure(found: ToleranceAnalysis, magnification: float) -> Figure:
    lines = blocks(found, magnification)
    natural = sum(line.height for line in lines) + 2 * _MARGIN

    def paint(painter: QPainter, width: float, height: float) -> None:
        scale = min(width / _WIDTH, height / natural)
        painter.save()
        painter.scale(scale, scale)
        painter.translate(_MARGIN, _MARGIN)
        for line in lines:
            painter.save()
            line.paint(painter, width / scale - 2 * _MARGIN, line.height)
            painter.restore()
            painter.translate(0, line.height)
        painter.restore()

    return Figure(width=_WIDTH, height=math.ceil(natural), paint=paint)

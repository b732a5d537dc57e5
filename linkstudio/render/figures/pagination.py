"""Text and figures, flowed onto A4 pages."""

import textwrap
from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from linkstudio.render import painting
from linkstudio.render.figures.figure import Figure
from linkstudio.render.theme import LIGHT

Blocks = list[Figure]  # one below the other, each as wide as the text

_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = 794, 1123, 60  # pixels
_TEXT_WIDTH = _PAGE_WIDTH - 2 * _MARGIN
_TEXT_HEIGHT = _PAGE_HEIGHT - 2 * _MARGIN
_LINE_LETTERS = 98
_COLUMN_LETTERS = 47  # in each of two columns
_SHORT_SECTION = 15  # blocks; so many stay together on one page


def text_row(*cells: str, size: int = 12, bold: bool = False) -> Figure:
    """One line, in columns of equal width."""

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.setFont(painting.font(size, bold))
        for place, cell in enumerate(cells):
            painting.text(painter, LIGHT, complex(place * width / len(cells), height - 0.8 * size), cell, side=1)

    return Figure(_TEXT_WIDTH, size * (2.6 if bold else 1.5), paint)


def paragraphs(texts: Iterable[str]) -> Blocks:
    lines = [line for text in texts for line in text.split("\n")]
    return [text_row(piece) for line in lines for piece in textwrap.wrap(line, _LINE_LETTERS)]


def two_columns(lines: Sequence[str]) -> Blocks:
    """Or one, if a line is too long."""
    if any(len(line) > _COLUMN_LETTERS for line in lines):
        return [text_row(line) for line in lines]
    return [text_row(left, right) for left, right in zip(lines[::2], [*lines[1::2], ""], strict=False)]


def section(title: str, blocks: Blocks) -> Blocks:
    """Nothing, if there is nothing to put under the title."""
    return [text_row(title, size=15, bold=True), *blocks] if blocks else []


def clipped(figure: Figure) -> Figure:
    """For a page that it shares: curves such as centrodes run on far beyond a figure's edge."""

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.save()
        painter.setClipRect(QRectF(0, 0, width, height), Qt.ClipOperation.IntersectClip)
        figure.paint(painter, width, height)
        painter.restore()

    return figure._replace(paint=paint)


def paginate(sections: Iterable[Blocks]) -> list[Figure]:
    pages: list[Blocks] = [[]]
    for blocks in sections:
        for place, block in enumerate(blocks):
            if place > 0:
                together = [block]
            elif len(blocks) <= _SHORT_SECTION:
                together = blocks
            else:
                together = blocks[:2]  # a title is never the last thing on a page
            needed = sum(each.height for each in pages[-1] + together)
            if pages[-1] and needed > _TEXT_HEIGHT:
                pages.append([])
            pages[-1].append(block)
    painters = [partial(_paint_page, page, f"{number} of {len(pages)}") for number, page in enumerate(pages, 1)]
    return [Figure(_PAGE_WIDTH, _PAGE_HEIGHT, paint, to_scale=True) for paint in painters]


def _paint_page(blocks: Blocks, footer: str, painter: QPainter, width: float, height: float) -> None:
    top = float(_MARGIN)
    for block in blocks:
        painter.save()
        painter.translate(_MARGIN, top)
        block.paint(painter, _TEXT_WIDTH, block.height)
        painter.restore()
        top += block.height
    painter.setFont(painting.font(10))
    painting.text(painter, LIGHT, complex(width / 2, height - _MARGIN / 2), footer, "muted")

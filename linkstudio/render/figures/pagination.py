"""Text and figures, flowed onto A4 pages."""

import itertools
import math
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
_LINE_HEIGHT, _GUTTER = 18, 12  # pixels
_LINE_LETTERS = 98
_COLUMN_LETTERS = 47  # in each of two columns
_SHORT_SECTION = 15  # blocks; so many stay together on one page


class _TableLine(Figure):
    """Its table's `headings` are repeated above it if it opens a page."""

    headings: Figure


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


def warnings(texts: Iterable[str]) -> Blocks:
    """In red, behind a bar."""

    def paint(line: str, painter: QPainter, width: float, height: float) -> None:
        painter.fillRect(QRectF(0, 0, 3, height), LIGHT.colour("red"))
        painter.setFont(painting.font(12))
        painting.text(painter, LIGHT, complex(10, height / 2), line, "red", side=1)

    lines = [line for text in texts for line in textwrap.wrap(text, _LINE_LETTERS - 2)]
    return [Figure(_TEXT_WIDTH, _LINE_HEIGHT, partial(paint, line)) for line in lines]


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], shares: Sequence[float]) -> Blocks:
    """Its columns have these `shares` of the width. A long cell runs on over further lines."""
    lefts = list(itertools.accumulate(shares, initial=0.0))

    def paint(cells: Sequence[str], is_first: bool, painter: QPainter, width: float, height: float) -> None:
        if is_first:
            painter.setPen(LIGHT.pen("muted", 0.5, 0.5))
            painting.line(painter, 0j, complex(width, 0))
        painter.setFont(painting.font(11, bold=cells is headings))
        for left, cell in zip(lefts, cells, strict=False):
            painting.text(painter, LIGHT, complex(left * width, height / 2), cell, side=1)

    blocks = [Figure(_TEXT_WIDTH, _LINE_HEIGHT, partial(paint, headings, False))]
    for row in rows:
        wrapped = [textwrap.wrap(cell, int(share * _LINE_LETTERS)) for cell, share in zip(row, shares, strict=True)]
        for number, cells in enumerate(itertools.zip_longest(*wrapped, fillvalue="")):
            line = _TableLine(_TEXT_WIDTH, _LINE_HEIGHT, partial(paint, cells, number == 0))
            line.headings = blocks[0]
            blocks.append(line)
    return blocks


def illustrated(picture: Figure, texts: Iterable[str]) -> Blocks:
    """A list to the right of a picture, and on below it if it is long."""
    left = picture.width + _GUTTER
    letters = int(_LINE_LETTERS * (1 - left / _TEXT_WIDTH))
    lines = [line for text in texts for line in textwrap.wrap(f"• {text}", letters, subsequent_indent="   ")]

    def paint_line(number: int, top: float, painter: QPainter, width: float, height: float) -> None:
        painter.setFont(painting.font(12))
        painting.text(painter, LIGHT, complex(left, top + _LINE_HEIGHT / 2), lines[number], side=1)

    beside = min(len(lines), math.ceil(picture.height / _LINE_HEIGHT))

    def paint(painter: QPainter, width: float, height: float) -> None:
        for number in range(beside):
            paint_line(number, number * _LINE_HEIGHT, painter, width, height)
        picture.paint(painter, picture.width, picture.height)

    below = [Figure(_TEXT_WIDTH, _LINE_HEIGHT, partial(paint_line, number, 0)) for number in range(beside, len(lines))]
    return [Figure(_TEXT_WIDTH, max(picture.height, beside * _LINE_HEIGHT), paint), *below]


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
                pages.append([block.headings] if isinstance(block, _TableLine) else [])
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

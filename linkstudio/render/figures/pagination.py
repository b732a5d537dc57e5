"""Text and figures, flowed onto A4 pages."""

import itertools
import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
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
_SHORT_SECTION = 220  # pixels; so much stays together on one page
_LEAST_SHRUNK = 0.7  # of a flexible picture's height, to fit into the rest of a page
_SQUEEZES = (1.0, 0.85)  # of all flexible pictures: the second is used if it saves a page


class _TableLine(Figure):
    """Its table's `headings` are repeated above it if it opens a page."""

    headings: Figure


class _Heading(Figure):
    """It is never the last thing on a page."""


class _Flexible(Figure):
    """A picture that may be made lower."""


def text_row(*cells: str, size: int = 12, bold: bool = False) -> Figure:
    """One line, in columns of equal width."""

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.setFont(painting.font(size, bold))
        for place, cell in enumerate(cells):
            painting.text(painter, LIGHT, complex(place * width / len(cells), height - 0.8 * size), cell, side=1)

    return _Heading(_TEXT_WIDTH, size * 2.6, paint) if bold else Figure(_TEXT_WIDTH, size * 1.5, paint)


def headed(headings: Figure, lines: Iterable[Figure]) -> Blocks:
    """The lines of a table, whose headings stand again at the top of each further page."""
    blocks: Blocks = [_Heading(*headings)]
    for each in lines:
        line = _TableLine(*each)
        line.headings = headings
        blocks.append(line)
    return blocks


def flexible(picture: Figure, height: float) -> Figure:
    """So high, or a little lower where that spares a page's empty foot."""
    return _Flexible(picture.width, height, clipped(picture).paint)


def paragraphs(texts: Iterable[str]) -> Blocks:
    lines = [line for text in texts for line in text.split("\n")]
    return [text_row(piece) for line in lines for piece in textwrap.wrap(line, _LINE_LETTERS)]


def two_columns(lines: Sequence[str]) -> Blocks:
    """A line that is too long for a column has the whole width."""
    blocks = []
    for is_long, group in itertools.groupby(lines, key=lambda line: len(line) > _COLUMN_LETTERS):
        run = list(group)
        half = math.ceil(len(run) / 2)
        pairs = itertools.zip_longest(run[:half], run[half:], fillvalue="")
        blocks += paragraphs(run) if is_long else [text_row(*pair) for pair in pairs]
    return blocks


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

    lines = []
    for row in rows:
        wrapped = [textwrap.wrap(cell, int(share * _LINE_LETTERS)) for cell, share in zip(row, shares, strict=True)]
        for number, cells in enumerate(itertools.zip_longest(*wrapped, fillvalue="")):
            lines.append(Figure(_TEXT_WIDTH, _LINE_HEIGHT, partial(paint, cells, number == 0)))
    return headed(Figure(_TEXT_WIDTH, _LINE_HEIGHT, partial(paint, headings, False)), lines)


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


def _unbroken_runs(blocks: Blocks) -> Iterator[Blocks]:
    """A short section whole; of a long one, each block with the headings above it."""
    is_short = sum(block.height for block in blocks) <= _SHORT_SECTION
    run = []
    for block in blocks:
        run.append(block)
        if not is_short and not isinstance(block, _Heading):
            yield run
            run = []
    if run:
        yield run


def _flow(runs: Iterable[Blocks], squeeze: float) -> list[Blocks]:
    pages: list[Blocks] = [[]]
    for *above, last in runs:
        room = _TEXT_HEIGHT - sum(block.height for block in pages[-1] + above)
        height = last.height
        if isinstance(last, _Flexible):
            height *= squeeze
            if room >= _LEAST_SHRUNK * last.height:
                height = min(height, room)
        if pages[-1] and height > room:
            pages.append([last.headings] if isinstance(last, _TableLine) and not above else [])
        pages[-1] += [*above, last._replace(height=height)]
    return pages


def paginate(sections: Iterable[Blocks]) -> list[Figure]:
    runs = [run for blocks in sections for run in _unbroken_runs(blocks)]
    pages = min((_flow(runs, squeeze) for squeeze in _SQUEEZES), key=len)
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

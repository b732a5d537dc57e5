"""Parts laid out on a sheet, for cutting."""

import math
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.parts import LETTER_WIDTH, Kit, Part
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.kinematics.machines import Machines

_ROW_LENGTH = 1.3  # sides of the square that has the parts' area; rows leave gaps, so the sheet comes out about square
_LINE_SPACING = 1.6  # heights of a letter
_SHORTEST_LINE = 40  # letters


class Caption(NamedTuple):
    """A line of a note, as high as a part's name. `at` is the middle of its left end."""

    text: str
    at: complex


class Sheet(NamedTuple):
    """Its lower left corner is the origin. The `notes` are written above the parts, as `captions`."""

    parts: list[Part]
    size: complex
    notes: tuple[Note, ...] = ()
    captions: tuple[Caption, ...] = ()


def laid_out(machines: Machines, sizes: PartSizes) -> Sheet:
    kit = Kit(machines, sizes)
    return in_rows(kit, kit.parts)


def in_rows(kit: Kit, loose: Iterable[Part]) -> Sheet:
    """Parts of a kit, or others that go with it, the tallest first."""
    parts = sorted(map(_levelled, loose), key=lambda part: -part.box.size.imag)
    gap = (kit.width + kit.sizes.kerf) / 2 * (1 + 1j)
    cells = [part.box.size + gap for part in parts]
    area = sum(cell.real * cell.imag for cell in cells)
    row_length = max(*(cell.real for cell in cells), _ROW_LENGTH * math.sqrt(area))
    placed = []
    x = y = width = height = 0.0
    for part, cell in zip(parts, cells, strict=True):
        if x > 0 and x + cell.real > row_length:
            x = 0.0
            y = height
        placed.append(part.moved(1, complex(x, y) + gap - part.box.lower_left))
        x += cell.real
        width = max(width, x)
        height = max(height, y + cell.imag)
    letter = parts[0].label_height
    line_length = max(_SHORTEST_LINE, int((width - gap.real) / (LETTER_WIDTH * letter)))
    lines = [line for note in kit.notes for line in textwrap.wrap(note.text, line_length, subsequent_indent="  ")]
    if lines:
        width = max(width, gap.real + LETTER_WIDTH * letter * max(map(len, lines)))
        height += gap.imag + _LINE_SPACING * letter * len(lines)
    tops = (height - _LINE_SPACING * letter * number for number in range(len(lines)))
    captions = [Caption(line, complex(gap.real, top - letter / 2)) for line, top in zip(lines, tops, strict=True)]
    return Sheet(placed, complex(width, height) + gap, tuple(kit.notes), tuple(captions))


def _levelled(part: Part) -> Part:
    """Lying on its longest edge, with its name below it unless it is a plate or a disc with room for it."""
    corners = np.asarray(part.outline.corners)
    edges = np.roll(corners, -1) - corners
    longest = complex(edges[abs(edges).argmax()]) or 1
    part = part.moved(abs(longest) / longest, 0)
    rooms = (abs(cut.corners[0] - part.label_at) - cut.radius if cut.is_circle else 0 for cut in part.cuts)
    room = min(rooms, default=0)
    if part.outline.radius and room > part.label_height * (LETTER_WIDTH * len(part.name) + 1) / 2:
        return part
    bottom = float(np.imag(part.outline.corners).min()) - part.outline.radius
    return part._replace(label_at=complex(part.label_at.real, bottom - part.label_height))

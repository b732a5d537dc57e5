"""Parts laid out on a sheet, for cutting."""

import itertools
import math
from typing import NamedTuple

from linkstudio.fabrication.parts import LETTER_WIDTH, Part, PartSizes, in_place
from linkstudio.kinematics.machines import Machines

_ROW_LENGTH = 1.3  # sides of the square that has the parts' area; rows leave gaps, so the sheet comes out about square


class Sheet(NamedTuple):
    """Its lower left corner is the origin."""

    parts: list[Part]
    size: complex


def laid_out(machines: Machines, sizes: PartSizes) -> Sheet:
    """The parts in rows, the tallest first."""
    parts = sorted(map(_levelled, in_place(machines, sizes)), key=lambda part: -part.box.size.imag)
    gap = parts[0].outline.radius * (1 + 1j)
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
    return Sheet(placed, complex(width, height) + gap)


def _levelled(part: Part) -> Part:
    """Lying on its longest edge, with its name below it unless there is room on it."""
    corners = part.outline.corners
    edges = [end - start for start, end in itertools.pairwise([*corners, corners[0]])]
    longest = max(edges, key=abs) or 1
    part = part.moved(abs(longest) / longest, 0)
    room = min(abs(cut.corners[0] - part.label_at) - cut.radius if cut.is_circle else 0 for cut in part.cuts)
    if room > part.label_height * (LETTER_WIDTH * len(part.name) + 1) / 2:
        return part
    bottom = min(corner.imag for corner in part.outline.corners) - part.outline.radius
    return part._replace(label_at=complex(part.label_at.real, bottom - part.label_height))

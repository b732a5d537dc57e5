"""Parts laid out on a sheet, for cutting."""

from __future__ import annotations

import math
import textwrap
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.offsets import offset
from linkstudio.fabrication.parts import LETTER_WIDTH, Kit, Part
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.kinematics.machines import Machines
from linkstudio.model.contours import Contour, Line
from linkstudio.model.units import figure

if TYPE_CHECKING:
    from linkstudio.fabrication.assembly import Assembly

_ROW_LENGTH = 1.3  # sides of the square that has the parts' area; rows leave gaps, so the sheet comes out about square
_LINE_SPACING = 1.6  # heights of a letter
_SHORTEST_LINE = 40  # letters


class Caption(NamedTuple):
    """A line of a note, as high as a part's name. `at` is the middle of its left end."""

    text: str
    at: complex


class Sheet(NamedTuple):
    """Its lower left corner is the origin. The `notes` are written above the parts, as `captions`.

    `marks` are to be engraved, and not cut.
    """

    parts: list[Part]
    size: complex
    notes: tuple[Note, ...] = ()
    captions: tuple[Caption, ...] = ()
    marks: tuple[Line, ...] = ()


class _Item(NamedTuple):
    part: Part
    thickness: float
    marks: tuple[Line, ...] = ()

    def moved(self, turn: complex, shift: complex) -> _Item:
        marks = tuple(mark.moved(turn, shift) for mark in self.marks)
        return _Item(self.part.moved(turn, shift), self.thickness, marks)


def laid_out(machines: Machines, sizes: PartSizes, assembly: Assembly | None = None) -> Sheet:
    """The parts in rows, the tallest first, and each thickness under a heading if there are several.

    With an `assembly`, its plates take the place of the frame, and its spacers, caps and timing marks are added.
    """
    kit = Kit(machines, sizes)
    items = [_Item(part, kit.thickness(part.link)) for part in kit.parts]
    notes = kit.notes
    if assembly:
        from linkstudio.fabrication.rings import from_sheet

        assembly = from_sheet(assembly, kit.sizes.thickness)
        items = _with_hardware(machines, kit, assembly)
        notes = [*assembly.notes, *_not_cut(assembly)]
    groups = defaultdict(list)
    for item in sorted(items, key=lambda item: item.thickness):
        groups[f"{figure(item.thickness, 4)} {machines.design.units} thick:"].append(item)
    return _sheet(kit, groups if assembly or len(groups) > 1 else {"": items}, notes)


def _sheet(kit: Kit, by_heading: dict[str, list[_Item]], notes: list[Note]) -> Sheet:
    groups = {heading: list(map(_levelled, items)) for heading, items in by_heading.items()}
    gap = (kit.width + kit.sizes.kerf) / 2 * (1 + 1j)
    letter = kit.parts[0].label_height
    cells = [item.part.box.size + gap for group in groups.values() for item in group]
    area = sum(cell.real * cell.imag for cell in cells)
    row_length = max(*(cell.real for cell in cells), _ROW_LENGTH * math.sqrt(area))
    placed: list[_Item] = []
    captions: list[Caption] = []
    height = 0.0
    for heading, group in groups.items():
        placed += _placed(group, 1j * height, row_length, gap)
        height = max(item.part.box.upper_right.imag for item in placed)
        if heading:
            height += _LINE_SPACING * letter
            captions.append(Caption(heading, complex(gap.real, height)))
            height += letter
    width = max(item.part.box.upper_right.real for item in placed)
    line_length = max(_SHORTEST_LINE, int((width - gap.real) / (LETTER_WIDTH * letter)))
    lines = [line for note in notes for line in textwrap.wrap(note.text, line_length, subsequent_indent="  ")]
    if lines:
        height += gap.imag + _LINE_SPACING * letter * len(lines)
    tops = (height - _LINE_SPACING * letter * number for number in range(len(lines)))
    captions += [Caption(line, complex(gap.real, top - letter / 2)) for line, top in zip(lines, tops, strict=True)]
    width = max([width, *(gap.real + LETTER_WIDTH * letter * len(caption.text) for caption in captions)])
    marks = tuple(mark for item in placed for mark in item.marks)
    return Sheet([item.part for item in placed], complex(width, height) + gap, tuple(notes), tuple(captions), marks)


def _placed(items: list[_Item], start: complex, row_length: float, gap: complex) -> list[_Item]:
    placed = []
    x = y = height = 0.0
    for item in sorted(items, key=lambda item: -item.part.box.size.imag):
        box = item.part.box
        cell = box.size + gap
        if x > 0 and x + cell.real > row_length:
            x = 0.0
            y = height
        placed.append(item.moved(1, start + complex(x, y) + gap - box.lower_left))
        x += cell.real
        height = max(height, y + cell.imag)
    return placed


def _with_hardware(machines: Machines, kit: Kit, assembly: Assembly) -> list[_Item]:
    """The assembly has the sizes of finished pieces, so the kerf is added here."""
    from linkstudio.fabrication.instructions import centre_of
    from linkstudio.fabrication.timing import timings

    marks = defaultdict(list)
    for timing in timings(elements_of(machines), assembly.pieces):
        for mark in timing:
            marks[mark.part].append(Contour([mark.at], mark.radius))
    parts = {part.name: part for part in kit.parts}
    items = []
    for piece in assembly.pieces:
        if piece.kind == "part":
            items.append(_Item(parts[piece.name], piece.height, tuple(marks[piece.name])))
        elif piece.is_cut:
            outline = offset(piece.outline, kit.sizes.kerf / 2)
            cuts = [offset(cut, -kit.sizes.kerf / 2) for cut in piece.cuts]
            part = Part(piece.name, piece.link, outline, cuts, centre_of(piece), kit.parts[0].label_height)
            items.append(_Item(part, piece.height))
    return items


def _not_cut(assembly: Assembly) -> list[Note]:
    counts = Counter(piece.words for piece in assembly.pieces if not piece.is_cut)
    listed = "; ".join(f"{words} ({count})" for words, count in counts.items())
    return [Note(f"Not on this sheet: {listed}.")] if counts else []


def _levelled(item: _Item) -> _Item:
    """Lying on its longest edge, with its name below it unless it is a plate or a disc with room for it."""
    corners = np.asarray(item.part.outline.corners)
    edges = np.roll(corners, -1) - corners
    longest = complex(edges[abs(edges).argmax()]) or 1
    item = item.moved(abs(longest) / longest, 0)
    part = item.part
    rooms = (abs(cut.corners[0] - part.label_at) - cut.radius if cut.is_circle else 0 for cut in part.cuts)
    room = min(rooms, default=0)
    if part.outline.radius and room > part.label_height * (LETTER_WIDTH * len(part.name) + 1) / 2:
        return item
    bottom = float(np.imag(part.outline.corners).min()) - part.outline.radius
    return item._replace(part=part._replace(label_at=complex(part.label_at.real, bottom - part.label_height)))

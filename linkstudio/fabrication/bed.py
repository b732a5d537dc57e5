"""Pieces laid apart on a printer's bed, or on several side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.errors import listing
from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.pieces import Head, Piece
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Complexes
from linkstudio.model.units import figure

_GAP = 2.0  # mm between two pieces, so that their first layers do not join
_BETWEEN_BEDS = 0.2  # of a bed's width
_TRIED_TURNS = np.exp(1j * np.radians(np.arange(180)))
_ROUNDING = 1e-9  # of a bed's size


class Beds(NamedTuple):
    """The `pieces` lie on so many beds, from the origin to the right. Any that fit no bed come after those."""

    pieces: list[Piece]
    bed_count: int
    notes: list[Note]


class _Room(NamedTuple):
    """An upright rectangle."""

    left: float
    bottom: float
    right: float
    top: float

    def takes(self, size: complex) -> bool:
        return self.left + size.real <= self.right and self.bottom + size.imag <= self.top

    def holds(self, other: "_Room") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.bottom <= other.bottom and other.top <= self.top

    def without(self, taken: "_Room") -> list["_Room"]:
        """The largest rectangles that are left, which overlap each other."""
        if taken.left >= self.right or taken.right <= self.left or taken.bottom >= self.top or taken.top <= self.bottom:
            return [self]
        sides = (
            self._replace(right=taken.left),
            self._replace(left=taken.right),
            self._replace(top=taken.bottom),
            self._replace(bottom=taken.top),
        )
        return [side for side in sides if side.left < side.right and side.bottom < side.top]


class _Bed:
    """Filled by maximal rectangles (Jylänki 2010): each piece goes as low, and then as far left, as it can."""

    def __init__(self, left: float, size: complex, gap: float) -> None:
        self._gap = gap * (1 + 1j)
        self._rooms = [_Room(left, 0, left + size.real + gap, size.imag + gap)]

    def place(self, piece: Piece) -> Piece | None:
        cell = _size(piece) + self._gap
        ways = ((1 + 0j, cell), (1j, complex(cell.imag, cell.real)))
        choices = [
            (_Room(room.left, room.bottom, room.left + size.real, room.bottom + size.imag), turn)
            for room in self._rooms
            for turn, size in ways
            if room.takes(size)
        ]
        if not choices:
            return None
        taken, turn = min(choices, key=lambda choice: (choice[0].top, choice[0].left))
        rooms = list(dict.fromkeys(rest for room in self._rooms for rest in room.without(taken)))
        old = set(self._rooms)
        self._rooms = [
            room for room in rooms if room in old or not any(other != room and other.holds(room) for other in rooms)
        ]
        return _put(piece.moved(turn, 0), complex(taken.left, taken.bottom))


def laid_for_printing(pieces: Sequence[Piece], bed: tuple[float, float], units: str) -> Beds:
    """Each lies flat at height 0, and a pin stands on its head. The `bed` is in millimetres."""
    size = complex(*bed) / MILLIMETRES[units]
    gap = _GAP / MILLIMETRES[units]
    pitch = size.real * (1 + _BETWEEN_BEDS) + gap
    flat = [_squared(_lowered(piece), size) for piece in pieces]
    beds: list[_Bed] = []
    laid = {}
    too_large = []
    for piece in sorted(flat, key=lambda piece: -_size(piece).real * _size(piece).imag):
        placed = next(filter(None, (each.place(piece) for each in beds)), None)
        if placed is None:
            fresh = _Bed(pitch * len(beds), size * (1 + _ROUNDING), gap)
            placed = fresh.place(piece)
            if placed is None:
                too_large.append(piece)
                continue
            beds.append(fresh)
        laid[piece.name] = placed
    corner = complex(pitch * len(beds))
    for piece in too_large:
        laid[piece.name] = _put(piece, corner)
        corner += 1j * (_size(piece).imag + gap)
    return Beds([laid[piece.name] for piece in pieces], len(beds), _notes(bed, len(beds), too_large, units))


def _notes(bed: tuple[float, float], count: int, too_large: list[Piece], units: str) -> list[Note]:
    bed_words = _words(complex(*bed))
    notes = []
    if count > 1:
        notes.append(Note(f"The pieces need {count} beds of {bed_words}, and lie in as many groups, side by side."))
    if too_large:
        names = listing(f"{piece.name} ({_words(_size(piece) * MILLIMETRES[units])})" for piece in too_large)
        notes.append(Note(f"Larger than the bed of {bed_words}, and laid beside it: {names}.", is_warning=True))
    return notes


def _words(size: complex) -> str:
    return f"{figure(size.real, 4)} × {figure(size.imag, 4)} mm"


def _points(piece: Piece) -> Complexes:
    return np.concatenate([prism.outline.points for prism in piece.prisms])


def _size(piece: Piece) -> complex:
    points = _points(piece)
    return complex(np.ptp(points.real), np.ptp(points.imag))


def _put(piece: Piece, lower_left: complex) -> Piece:
    points = _points(piece)
    return piece.moved(1, lower_left - complex(points.real.min(), points.imag.min()))


def _squared(piece: Piece, bed: complex) -> Piece:
    """Turned to need the least rectangle, of those that fit the bed if any does: a long bar may lie aslant."""
    points = _points(piece)
    edges = np.diff(points)
    longest = edges[abs(edges).argmax()]
    turns = _TRIED_TURNS * abs(longest) / longest
    turned = turns[:, None] * points
    widths, depths = np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1)
    overhangs = (widths > bed.real) | (depths > bed.imag)
    best = np.lexsort((widths * depths, overhangs))[0]
    return piece.moved(complex(turns[best]), 0)


def _lowered(piece: Piece) -> Piece:
    if piece.heads:
        piece = _head_down(piece)
    return piece.raised(-min(prism.bottom for prism in piece.prisms))


def _head_down(piece: Piece) -> Piece:
    head = piece.heads[0]
    if head.bottom + head.top < piece.bottom + piece.top:
        return piece
    heads = tuple(Head(each.outline, -each.top, -each.bottom) for each in piece.heads)
    return piece._replace(bottom=-piece.top, top=-piece.bottom, heads=heads)

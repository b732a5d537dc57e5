"""The bill of materials of an assembly: alike pieces counted together."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from linkstudio.fabrication.assembly import Assembly
from linkstudio.fabrication.instructions import centre_of, counted
from linkstudio.fabrication.pieces import Piece, PieceKind
from linkstudio.model.contours import Arcs
from linkstudio.model.geometry import hull

_HARDWARE: tuple[PieceKind, ...] = (
    "shaft",
    "pin",
    "screw",
    "dowel",
    "spacer",
    "standoff",
    "cap",
    "nut",
    "belt",
    "spring",
)


class PartEntry(NamedTuple):
    """`length` and `width` are those of the narrowest box round it."""

    name: str
    layer: int
    length: float
    width: float
    thickness: float
    holes: int


class HardwareEntry(NamedTuple):
    """`length` is along the pin, without a head, or between a spring's eyes as drawn. A belt has no `diameter`."""

    words: str
    quantity: int
    diameter: float | None
    length: float
    is_bought: bool
    places: str


def part_entries(assembly: Assembly) -> list[PartEntry]:
    return [
        PartEntry(piece.name, piece.layer, *_length_and_width(piece), piece.height, len(piece.cuts))
        for piece in assembly.pieces
        if piece.kind in ("part", "plate")
    ]


def hardware_entries(assembly: Assembly) -> list[HardwareEntry]:
    hardware = [piece for piece in assembly.pieces if piece.kind in _HARDWARE]
    alike = defaultdict(list)
    for piece in sorted(hardware, key=lambda piece: (_HARDWARE.index(piece.kind), piece.height)):
        alike[piece.words].append(piece)
    entries = []
    for words, pieces in alike.items():
        first = pieces[0]
        diameter = None if first.kind == "belt" else _diameter(first)
        length = assembly.design.distance(*first.ends) if first.ends else first.height
        places = counted(Counter(piece.pin or piece.name for piece in pieces))
        entries.append(HardwareEntry(words, len(pieces), diameter, length, first.is_bought, places))
    return entries


def _diameter(piece: Piece) -> float:
    outline = piece.outline
    if outline.is_circle or piece.ends:
        return 2 * outline.radius
    if isinstance(outline, Arcs):  # a D, which starts with an arc
        start, end, *_ = outline.vertices
        return abs(end.at - start.at) / math.sin(start.sweep / 2)
    return 2 * float(abs(outline.points - centre_of(piece)).max())


def _length_and_width(piece: Piece) -> tuple[float, float]:
    """One side of the narrowest box lies along an edge of the hull."""
    corners = np.array(hull([complex(corner) for corner in piece.outline.corners]))
    edges = np.roll(corners, -1) - corners
    turned = np.outer(np.exp(-1j * np.angle(edges)), corners - corners[0])
    narrowest = turned[np.ptp(turned.imag, axis=1).argmin()]
    rim = 2 * piece.outline.radius
    return float(np.ptp(narrowest.real)) + rim, float(np.ptp(narrowest.imag)) + rim

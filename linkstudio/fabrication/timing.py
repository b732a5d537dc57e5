"""Timing marks: a dot on each of two toothed parts. The dots face each other when the parts mesh as drawn."""

import cmath
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linkstudio.fabrication.elements import Elements
from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.pieces import Piece

_DEPTH = 2.0  # modules from the pitch line, which is below the teeth's roots
_RADIUS = 0.4  # modules
_ON_THE_EDGE = 2.0  # modules: the edge of a toothed part is nearer than this to its pitch point


class Mark(NamedTuple):
    """On the piece named `part`, as drawn."""

    part: str
    at: complex
    radius: float


class Timing(NamedTuple):
    first: Mark
    second: Mark


class _Contact(NamedTuple):
    """Of two `links` at a pitch point. `across` points from the first into the second."""

    links: tuple[str, str]
    at: complex
    across: complex
    module: float


def timings(elements: Elements, pieces: Sequence[Piece]) -> list[Timing]:
    found = []
    for contact in _contacts(elements):
        firsts, seconds = (_toothed_parts(pieces, link, contact) for link in contact.links)
        depth = _DEPTH * contact.module * contact.across
        radius = _RADIUS * contact.module
        pairs = [(first, second) for first in firsts for second in seconds]
        if pairs:
            first, second = min(pairs, key=lambda pair: abs(pair[0].layer - pair[1].layer))
            marks = Mark(first.name, contact.at - depth, radius), Mark(second.name, contact.at + depth, radius)
            found.append(Timing(*marks))
    return found


def _contacts(elements: Elements) -> Iterator[_Contact]:
    for mesh in elements.trains.meshes.values():
        if mesh.is_toothed:
            wheel = mesh.first
            outwards = cmath.rect(1, mesh.contact(wheel))
            across = -outwards if wheel.internal else outwards
            yield _Contact((wheel.link, mesh.second.link), wheel.centre + wheel.radius * outwards, across, wheel.module)
    for rack in elements.racks.values():
        if rack.pinion.teeth:
            yield _Contact((rack.link, rack.pinion.link), rack.pitch_point, rack.up, rack.pinion.module)


def _toothed_parts(pieces: Sequence[Piece], link: str, contact: _Contact) -> list[Piece]:
    """Those of a link with an edge at the pitch point. The finest edge is first, since a plate may pass there too."""
    pitch_point = Area.along([contact.at])
    edges = [
        (len(line.vertices), piece)
        for piece in pieces
        if piece.link == link and piece.kind == "part"
        for line in (piece.outline, *piece.cuts)
        if Area.along(line.points.tolist()).distance(pitch_point) < _ON_THE_EDGE * contact.module
    ]
    return [piece for _, piece in sorted(edges, key=lambda edge: -edge[0])]

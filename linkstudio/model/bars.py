"""The border of straight bars with round ends, all of one width, in lines and true arcs.

The border lies at half the width from the nearest centre line. So it is made of the bars' sides and of the circles
about their ends. These are cut wherever two of them meet, the pieces that lie inside a bar are dropped, and the rest
are joined end to start. Every piece has the material on its left.
"""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.model.contours import Arcs, Vertex
from linkstudio.model.geometry import Complexes, Floats, cross, dot

# All in half widths.
_SAME_PLACE = 1e-5
_SAME_END = 10 * _SAME_PLACE
_CLOSED = 1e-3  # the widest gap in a loop that has lost no more than slivers
# How deep a piece may lie and be on the border. One of length e beside a tangent point is only e²/2 deep, so the first
# is small. The others are for bars that all but touch, or all but lie along each other.
_DEPTHS = (1e-11, 1e-9, 1e-7, 1e-13)
_NO_KINK = 1e-8  # radians


class Bar(NamedTuple):
    """A centre line. It may have no length."""

    start: complex
    end: complex

    def nearest(self, place: complex) -> complex:
        along = self.end - self.start
        share = dot(along, place - self.start) / abs(along) ** 2 if along else 0.0
        return self.start + min(max(share, 0.0), 1.0) * along


class _Piece(NamedTuple):
    start: complex
    middle: complex
    end: complex
    sweep: float


def distances(places: Complexes, bars: Sequence[Bar]) -> Floats:
    """From each place to the nearest centre line."""
    starts, ends = np.array(bars, complex).T
    along = ends - starts
    offsets = places[:, None] - starts
    shares = np.clip(dot(along, offsets) / np.where(along == 0, 1, abs(along) ** 2), 0, 1)
    return abs(offsets - shares * along).min(axis=1)


def border(bars: Sequence[Bar], radius: float) -> Arcs:
    """Counter-clockwise round bars that hang together. A window that they enclose is filled."""
    origin = bars[0].start
    ends: list[complex] = []

    def welded(place: complex) -> complex:
        """In half widths from the origin. Ends that all but coincide are one."""
        scaled = (place - origin) / radius
        same = next((end for end in ends if abs(end - scaled) < _SAME_END), None)
        if same is None:
            ends.append(scaled)
        return scaled if same is None else same

    lines = [Bar(welded(bar.start), welded(bar.end)) for bar in bars]
    sides = []
    for start, end in lines:
        if start != end:
            right = -1j * (end - start) / abs(end - start)
            sides += [Bar(start + right, end + right), Bar(end - right, start - right)]
    pieces = [piece for side in sides for piece in _side_pieces(side, sides, ends)]
    pieces += [piece for centre in ends for piece in _circle_pieces(centre, sides, ends)]
    depths = (1 - distances(np.array([piece.middle for piece in pieces]), lines)) / max(1, *map(abs, ends))
    loops = []
    for deepest in _DEPTHS:
        loops.append(_outer_loop(list(itertools.compress(pieces, depths < deepest))))
        if _widest_gap(loops[-1]) < _CLOSED:
            break
    return Arcs(_vertices(min(loops, key=_widest_gap))).moved(radius, origin)


def _meetings(side: Bar, centre: complex) -> list[complex]:
    """Where a side's line meets or touches a unit circle."""
    direction = (side.end - side.start) / abs(side.end - side.start)
    local = (centre - side.start) / direction
    half_chord_squared = 1 - local.imag**2
    if half_chord_squared < -(_SAME_PLACE**2):
        return []
    half_chord = math.sqrt(half_chord_squared) if half_chord_squared > _SAME_PLACE**2 else 0.0
    return [side.start + (local.real + step) * direction for step in (-half_chord, half_chord)]


def _spans(cuts: list[float], first: float, last: float) -> list[tuple[float, float]]:
    kept = [first]
    for cut in sorted(cuts):
        if kept[-1] + _SAME_PLACE < cut < last - _SAME_PLACE:
            kept.append(cut)
    return list(itertools.pairwise([*kept, last]))


def _side_pieces(side: Bar, sides: list[Bar], centres: list[complex]) -> list[_Piece]:
    length = abs(side.end - side.start)
    direction = (side.end - side.start) / length
    cuts = [dot(direction, place - side.start) for centre in centres for place in _meetings(side, centre)]
    for other in sides:
        before, after = (cross(direction, end - side.start) for end in other)
        if before * after < 0:
            crossing = other.start + (other.end - other.start) * before / (before - after)
            cuts.append(dot(direction, crossing - side.start))

    def at(travel: float) -> complex:
        return side.start + travel * direction

    return [_Piece(at(low), at((low + high) / 2), at(high), 0.0) for low, high in _spans(cuts, 0.0, length)]


def _circle_pieces(centre: complex, sides: list[Bar], centres: list[complex]) -> list[_Piece]:
    cuts = [cmath.phase(place - centre) for side in sides for place in _meetings(side, centre)]
    for other in centres:
        if 0 < abs(other - centre) <= 2:
            spread = math.acos(abs(other - centre) / 2)
            cuts += [cmath.phase(other - centre) + turn for turn in (-spread, spread)]
    first = cuts[0] if cuts else 0.0
    cuts = [first + (cut - first) % math.tau for cut in [*cuts, first + math.pi]]

    def at(angle: float) -> complex:
        return centre + cmath.exp(1j * angle)

    spans = _spans(cuts, first, first + math.tau)
    return [_Piece(at(low), at((low + high) / 2), at(high), high - low) for low, high in spans]


def _outer_loop(pieces: list[_Piece]) -> list[_Piece]:
    """From the piece that reaches furthest, which is on the outside."""
    starts, middles = np.array([(piece.start, piece.middle) for piece in pieces]).T
    first = int(np.argmax(np.maximum(abs(starts), abs(middles))))
    is_used = np.zeros(len(pieces), bool)
    loop = [pieces[first]]
    while True:
        last = loop[-1]
        is_used |= abs(middles - last.middle) < _SAME_PLACE / 2  # bars in line have sides in common
        gaps = np.where(is_used, np.inf, abs(starts - last.end))
        following = int(np.argmin(gaps))
        if abs(loop[0].start - last.end) <= gaps[following]:
            return loop
        loop.append(pieces[following])


def _widest_gap(loop: list[_Piece]) -> float:
    return max(abs(following.start - piece.end) for piece, following in itertools.pairwise([*loop, loop[0]]))


def _vertices(loop: list[_Piece]) -> list[Vertex]:
    """With the pieces of one line or arc joined."""
    joined = [loop[0]]
    for piece in loop[1:]:
        if _continues(joined[-1], piece):
            joined[-1] = joined[-1]._replace(end=piece.end, sweep=joined[-1].sweep + piece.sweep)
        else:
            joined.append(piece)
    if len(joined) > 2 and _continues(joined[-1], joined[0]):
        last = joined.pop()
        joined[0] = last._replace(end=joined[0].end, sweep=last.sweep + joined[0].sweep)
    return [Vertex(piece.start, piece.sweep) for piece in joined]


def _continues(piece: _Piece, following: _Piece) -> bool:
    """Whether the two are one straight line, or one arc of at most a half turn."""
    if bool(piece.sweep) != bool(following.sweep) or piece.sweep + following.sweep > math.pi + _SAME_PLACE:
        return False
    kink = cmath.phase((following.end - following.start) / (piece.end - piece.start))
    return abs(kink - (piece.sweep + following.sweep) / 2) < _NO_KINK

"""Each link's name, written on the link itself. A name that has no room there is left out, so none crowds another."""

import cmath
import itertools
import math
from collections.abc import Collection, Mapping, Sequence

from PySide6.QtGui import QFontMetricsF, QPainter

from linkstudio.model.geometry import cross, dot, hull
from linkstudio.render import painting
from linkstudio.render.sketch.outlines import Piece
from linkstudio.render.sketch.placing import Room
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import DARK, LIGHT, Theme

# In pixels
_FONT = 11
_NARROWEST = 5.0  # half the width of a bar that holds a line of text
_CLEAR_OF_JOINT = 9.0
_CLEAR_OF_MOTOR = 20.0
_CLEAR_OF_LENGTH = 26.0  # either side of a bar's middle, where its length or a lock's ticks are shown

_UPRIGHT = 1e-6  # a bar that leans by less reads upwards, however it is rounded
_DARK_FILL = 0.46  # the brightness under which white letters read better than black
_NEIGHBOURS = [complex(across, down) for across in (0, -1, 1) for down in (0, -1, 1)]


def paint_link_names(
    painter: QPainter, scene: Scene, theme: Theme, measured: Collection[str], taken: Sequence[complex]
) -> None:
    """The `measured` links have something else in their middles, and other letters are at the `taken` pixels."""
    if scene.radius < _NARROWEST:
        return
    painter.setFont(painting.font(_FONT))
    metrics = QFontMetricsF(painter.font())
    motors = {scene.drive_place(drive) for drive in scene.design.drives if drive.link}
    written = _Written()
    written.add(taken)
    for link, pieces in scene.pieces.items():
        if link not in scene.shown.links:
            continue
        places = [scene.points[point] for point in scene.design.links[link]]
        on_bodies = [body.room for body in scene.bodies if body.link == link and body.room]
        if places and not on_bodies and scene.camera.misses(*places):
            continue
        joints = {place: _CLEAR_OF_MOTOR if place in motors else _CLEAR_OF_JOINT for place in places}
        rooms = [room for piece in pieces for room in _rooms(piece, joints, link in measured)]
        if link in scene.parts.links:  # an outline may be hollow where its hull has room
            rooms = [room for room in rooms if scene.shapes[link].area.contains(painting.at(room.centre))]
        width = metrics.horizontalAdvance(link)
        long_enough = (room for room in (*rooms, *on_bodies) if room.length >= width)
        room = next((room for room in long_enough if written.is_clear(_letters(room, width))), None)
        if room:
            written.add(_letters(room, width))
            painter.save()
            painter.translate(painting.at(room.centre))
            painter.rotate(math.degrees(cmath.phase(room.along)))
            painting.text(painter, theme, -0.5j, link, _lettering(scene, theme, link) if room in rooms else "text")
            painter.restore()


def _letters(room: Room, width: float) -> list[complex]:
    """Places along a name, closer together than its letters are high."""
    steps = 1 + int(2 * width / _FONT)
    return [room.centre + room.along * width * (step / steps - 0.5) for step in range(steps + 1)]


class _Written:
    """The places of letters, sorted into squares as wide as a letter is high."""

    def __init__(self) -> None:
        self._squares: dict[complex, list[complex]] = {}

    def add(self, letters: Sequence[complex]) -> None:
        for letter in letters:
            self._squares.setdefault(_square(letter), []).append(letter)

    def is_clear(self, letters: Sequence[complex]) -> bool:
        """Of the names that are there already, where links cross or lie over each other."""
        for letter in letters:
            square = _square(letter)
            for step in _NEIGHBOURS:
                for other in self._squares.get(square + step, ()):
                    if abs(other - letter) <= _FONT:
                        return False
        return True


def _square(pixel: complex) -> complex:
    return complex(pixel.real // _FONT, pixel.imag // _FONT)


def _rooms(piece: Piece, joints: Mapping[complex, float], is_measured: bool) -> list[Room]:
    """The best first: level in a plate, or else along it, between its joints. Each joint needs some room round it."""
    corners = hull(piece.points)
    if len(corners) < 2:
        return []
    edges = [end - start for start, end in itertools.pairwise([*corners, corners[0]])]
    longest = max(edges, key=abs)
    along = longest / abs(longest)
    if along.real < -_UPRIGHT or (along.real <= _UPRIGHT and along.imag > 0):
        along = -along
    centre = sum(corners) / len(corners)
    inset = min(abs(cross(edge, centre - corner)) / abs(edge) for corner, edge in zip(corners, edges, strict=True))
    if inset + piece.radius < _NARROWEST:
        return []
    rooms = []
    if inset > _FONT and all(abs(joint - centre) >= inset for joint in joints):
        rooms.append(Room(centre, 1, 2 * inset))

    # Stretches that are taken, as distances along the line through the centre.
    reaches = [dot(along, corner - centre) for corner in corners]
    taken = [(min(reaches), min(reaches)), (max(reaches), max(reaches))]
    for joint, clear in joints.items():
        place = dot(along, joint - centre)
        if abs(cross(along, joint - centre)) < clear + _FONT and min(reaches) - clear < place < max(reaches) + clear:
            taken.append((place - clear, place + clear))
    if is_measured and inset < _FONT:
        taken.append((-_CLEAR_OF_LENGTH, _CLEAR_OF_LENGTH))
    taken.sort()
    gaps = []
    start = taken[0][1]
    for end, next_start in taken[1:]:
        gaps.append(Room(centre + along * (start + end) / 2, along, end - start))
        start = max(start, next_start)
    return rooms + sorted(gaps, key=lambda gap: -round(gap.length, 3))


def _lettering(scene: Scene, theme: Theme, link: str) -> str:
    """Dark letters on a bright link, and bright ones on a dark link. The weights are those of ITU-R BT.601."""
    fill = scene.fill(theme, link)
    own = 0.299 * fill.redF() + 0.587 * fill.greenF() + 0.114 * fill.blueF()
    brightness = fill.alphaF() * own + (1 - fill.alphaF()) * theme.colour("paper").lightnessF()
    return (LIGHT if brightness < _DARK_FILL else DARK).colours["paper"]

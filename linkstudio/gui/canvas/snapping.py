"""Where a click lands: on a joint, on a link, on the grid, at a round angle, or in a relation to other links."""

import itertools
import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

from linkstudio.gui.canvas.relations import Anchor, Locus, Relating, crossings, halfway, line, loci_near
from linkstudio.model.geometry import bearing, dot, heading
from linkstudio.model.locks import HOLDS
from linkstudio.render.sketch.scene import Scene

ANGLE_STEP = 15  # degrees
_PULL = 5.0  # pixels within which the grid attracts
_LINE_PULL = 3.5  # less for a line or a circle, which the cursor meets more often
_CROSSING_ADVANTAGE = 2  # two relations cross more rarely than the grid's lines, so they win from this much further
_MOST_LOCI = 10  # the nearest; each pair of them is tried


class Target(NamedTuple):
    """A place in the design's plane, the point or link that is there, and the relations that hold there."""

    at: complex
    point: str | None = None
    link: str | None = None
    snapped: bool = False
    relations: tuple[Locus, ...] = ()
    typed: bool = False  # whether its distance from the target before was typed


class _Bar(NamedTuple):
    start: Anchor
    end: Anchor

    @property
    def axis(self) -> Locus:
        return line(self.start.at, self.end.at)


def round_angle(degrees: float) -> int:
    return ANGLE_STEP * round(degrees / ANGLE_STEP)


def snap(
    scene: Scene,
    pixel: complex,
    origin: complex | None = None,
    *,
    magnetic: bool = True,
    force_angle: bool = False,
    ignored_points: Collection[str] = (),
    onto_links: bool = True,
    relating: Relating | None = None,
) -> Target:
    """`origin` is where a line is drawn from. Joints and links always catch; all else only if `magnetic`.

    A joint comes first, and then a bar's axis or a forced angle, along which a relation may choose the place. Next
    are the grid and the places where two relations hold, and last a single relation or a round angle.
    """
    point = scene.point_at(pixel, ignored_points)
    if point:
        return Target(scene.pose.points[point], point, snapped=True)
    at = scene.camera.world(pixel)
    link = scene.link_at(pixel) if onto_links else None
    bar = _bar_near(scene, link, at) if link else None
    ray = _round_ray(origin, at)

    track = None  # a line that the target cannot leave
    if bar:
        track = bar.axis
    elif force_angle:
        track = ray
    if track:
        at = track.nearest(at)

    magnets = _Magnets(scene, at, relating if magnetic else None, bar)
    place = None
    if track:
        place = magnets.crossing_on(track)
        if place is None:
            place = at if bar else magnets.rounded_on(track)
    elif magnetic:
        place = magnets.strongest(ray)
    if place is None:
        return Target(at, link=link)
    relations = sorted(magnets.holding_at(place), key=lambda locus: not locus.attracts)
    return Target(place, link=link, snapped=True, relations=tuple(relations))


def _round_ray(origin: complex | None, at: complex) -> Locus | None:
    """The line from the origin, at the round angle that comes nearest."""
    if origin is None or at == origin:
        return None
    return Locus(origin, heading(round_angle(bearing(at - origin))), ends=(origin,))


def _bar_near(scene: Scene, link: str, at: complex) -> _Bar | None:
    """The link, if it is a bar and its axis is near."""
    held = scene.design.links[link]
    if len(held) != 2 or scene.design.coincide(*held):
        return None
    bar = _Bar(*(Anchor(scene.pose.points[name], name) for name in held))
    return bar if bar.axis.distance(at) * scene.camera.scale <= scene.radius else None


class _Magnets:
    """What attracts a cursor that is at `at`: the grid, and the loci within its reach, nearest first."""

    def __init__(self, scene: Scene, at: complex, relating: Relating | None, bar: _Bar | None) -> None:
        self._at = at
        self._camera = scene.camera
        self._reach = _PULL / scene.camera.scale
        self._tolerance = HOLDS * scene.design.size
        loci: list[Locus] = []
        if relating:
            loci += relating.locked
            loci += loci_near(scene.design, scene.pose.points, at, self._reach, relating)
            if bar:
                loci.append(halfway(bar.start, bar.end))
        within_reach = [locus for locus in loci if locus.distance(at) <= self._reach]
        self._loci = sorted(within_reach, key=lambda locus: locus.distance(at))[:_MOST_LOCI]

    def holding_at(self, place: complex) -> list[Locus]:
        return [locus for locus in self._loci if locus.distance(place) <= self._tolerance]

    def crossing_on(self, track: Locus) -> complex | None:
        return self._best_crossing((track, locus) for locus in self._loci if locus.attracts)

    def rounded_on(self, locus: Locus) -> complex:
        """The nearest place on a circle; on a line, the nearest that is a round distance along it."""
        if not locus.is_line:
            return locus.nearest(self._at)
        digits = -math.floor(math.log10(2 / self._camera.scale))  # as many as two pixels have
        return locus.origin + locus.along * round(dot(locus.along, self._at - locus.origin), digits)

    def strongest(self, ray: Locus | None) -> complex | None:
        """The place that attracts most, if any does. `ray` is the nearest round angle."""
        at = self._at
        grid = self._grid_point()
        pairs = itertools.combinations(self._loci, 2)
        crossing = self._best_crossing((first, second) for first, second in pairs if first.attracts or second.attracts)
        if crossing is not None:
            off_grid = abs(crossing - grid) > self._tolerance
            if off_grid and abs(crossing - at) < _CROSSING_ADVANTAGE * abs(grid - at):
                return crossing
        if abs(grid - at) <= self._reach:
            return grid
        if crossing is not None:
            return crossing

        near = [locus for locus in self._loci if locus.attracts and self._pulls(locus)]
        if ray and self._pulls(ray):
            crossing = self.crossing_on(ray)
            if crossing is not None:
                return crossing
            near.append(ray)
        if not near:
            return None
        return self.rounded_on(min(near, key=lambda locus: locus.distance(at)))

    def _pulls(self, locus: Locus) -> bool:
        return locus.distance(self._at) * self._camera.scale <= _LINE_PULL

    def _grid_point(self) -> complex:
        step = self._camera.grid_step

        def nearest(value: float) -> float:
            return float(f"{round(value / step) * step:.14g}")  # 0.3, not 0.30000000000000004

        return complex(nearest(self._at.real), nearest(self._at.imag))

    def _best_crossing(self, pairs: Iterable[tuple[Locus, Locus]]) -> complex | None:
        """Of the crossings within reach, that at which most relations hold, and then the nearest."""

        def rank(place: complex) -> tuple[int, float]:
            return -len(self.holding_at(place)), abs(place - self._at)

        found = [place for pair in pairs for place in crossings(*pair) if abs(place - self._at) <= self._reach]
        return min(found, key=rank, default=None)

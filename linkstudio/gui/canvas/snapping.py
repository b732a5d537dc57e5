"""Where a click lands: on a joint, on a link, on the grid, at a round angle, or in a relation to other links."""

import itertools
import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from linkstudio.gui.canvas.relations import Anchor, Locus, crossings, halfway, line, loci_near
from linkstudio.model.geometry import bearing, dot, heading
from linkstudio.model.locks import HOLDS
from linkstudio.render.sketch.scene import Scene

_PULL = 5.0  # pixels within which the grid attracts
_LINE_PULL = 3.5  # less for a line or a circle, which the cursor meets more often
_MOST_LOCI = 10  # the nearest; each pair of them is tried
ANGLE_STEP = 15


class Target(NamedTuple):
    """A place in the design's plane, the point or link that is there, and the relations that hold there."""

    at: complex
    point: str | None = None
    link: str | None = None
    snapped: bool = False
    relations: tuple[Locus, ...] = ()
    typed: bool = False  # whether its distance from the target before was typed


class Relating(NamedTuple):
    """What relations are sought for, as `loci_near` takes it. `locked` are circles that the point cannot leave."""

    anchors: Sequence[Anchor] = ()
    moving: Collection[str] = ()
    stretching: Collection[str] = ()
    locked: Sequence[Locus] = ()


def snap(
    scene: Scene,
    pixel: complex,
    origin: complex | None = None,
    magnetic: bool = True,
    force_angle: bool = False,
    but: Collection[str] = (),
    links: bool = True,
    relating: Relating | None = None,
) -> Target:
    """`origin` is where a line is drawn from. Joints and links always catch; all else only if `magnetic`.

    A joint comes first, and then a bar's axis or a forced angle, along which a relation may choose the place. Next
    are the grid and the places where two relations hold, and last a single relation or a round angle.
    """
    camera = scene.camera
    at, pull = camera.world(pixel), _PULL / camera.scale
    if point := scene.point_at(pixel, but):
        return Target(scene.pose.points[point], point, snapped=True)
    link = scene.link_at(pixel) if links else None
    ray = None
    if origin is not None and at != origin:
        ray = Locus(origin, heading(ANGLE_STEP * round(bearing(at - origin) / ANGLE_STEP)), ends=(origin,))
    bar = _bar(scene, link, at)
    track = ray if force_angle else None
    if bar:
        track = line(bar[0].at, bar[1].at)
    if track:
        at = track.nearest(at)
    loci: list[Locus] = []
    if magnetic and relating:
        anchors, moving, stretching, locked = relating
        loci = loci_near(scene.design, scene.pose.points, at, pull, anchors, moving, stretching)
        loci = [*locked, *loci, *([halfway(*bar)] if bar else [])]
        loci = sorted((each for each in loci if each.distance(at) <= pull), key=lambda each: each.distance(at))
        del loci[_MOST_LOCI:]
    tolerance = HOLDS * scene.design.size
    if track:
        place = _best_crossing([(track, each) for each in loci if each.attracts], loci, at, pull, tolerance)
        if place is None:
            place = at if bar else _rounded(track, at, camera.scale)
    else:
        place = _attracted(scene, at, loci, ray, tolerance) if magnetic else None
    if place is None:
        return Target(at, link=link)
    holding = [each for each in loci if each.distance(place) <= tolerance]
    return Target(place, link=link, snapped=True, relations=tuple(sorted(holding, key=lambda each: not each.attracts)))


def _bar(scene: Scene, link: str | None, at: complex) -> tuple[Anchor, Anchor] | None:
    """The ends of the link, if it is a bar and its axis is near."""
    held = scene.design.links[link] if link else ()
    if len(held) != 2 or scene.design.coincide(*held):
        return None
    first, second = (Anchor(scene.pose.points[name], name) for name in held)
    return (first, second) if line(first.at, second.at).distance(at) * scene.camera.scale <= scene.radius else None


def _attracted(scene: Scene, at: complex, loci: list[Locus], ray: Locus | None, tolerance: float) -> complex | None:
    camera = scene.camera
    pull, step = _PULL / camera.scale, camera.grid_step
    grid = complex(*(float(f"{round(value / step) * step:.14g}") for value in (at.real, at.imag)))
    pairs = [(first, second) for first, second in itertools.combinations(loci, 2) if first.attracts or second.attracts]
    both = _best_crossing(pairs, loci, at, pull, tolerance)
    if both is not None and abs(both - grid) > tolerance and abs(both - at) < 2 * abs(grid - at):
        return both  # it is rarer than a crossing of the grid, so it wins from twice as far
    if abs(grid - at) <= pull:
        return grid
    if both is not None:
        return both
    near = [each for each in (*loci, ray) if each and each.attracts and each.distance(at) * camera.scale <= _LINE_PULL]
    if ray and ray in near:
        place = _best_crossing([(ray, each) for each in loci if each.attracts], loci, at, pull, tolerance)
        if place is not None:
            return place
    nearest = min(near, key=lambda each: each.distance(at), default=None)
    return None if nearest is None else _rounded(nearest, at, camera.scale)


def _best_crossing(
    pairs: list[tuple[Locus, Locus]], loci: list[Locus], at: complex, pull: float, tolerance: float
) -> complex | None:
    """Of the crossings within reach, that at which most relations hold, and then the nearest."""

    def rank(place: complex) -> tuple[int, float]:
        return -sum(each.distance(place) <= tolerance for each in loci), abs(place - at)

    found = [place for pair in pairs for place in crossings(*pair) if abs(place - at) <= pull]
    return min(found, key=rank, default=None)


def _rounded(locus: Locus, at: complex, scale: float) -> complex:
    """The nearest place on a circle; on a line, the nearest that is a round distance along it."""
    if not locus.along:
        return locus.nearest(at)
    digits = -math.floor(math.log10(2 / scale))
    return locus.origin + locus.along * round(dot(locus.along, at - locus.origin), digits)

"""Where a click lands: on a joint, on a link, on the grid or at a round angle."""

import math
from collections.abc import Collection
from typing import NamedTuple

from linkstudio.gui.canvas.scene import Scene
from linkstudio.model.geometry import bearing, foot, heading

_PULL = 5.0  # pixels
ANGLE_STEP = 15


class Target(NamedTuple):
    """A place in the design's plane, and the point or link that is there."""

    at: complex
    point: str | None = None
    link: str | None = None
    snapped: bool = False


def snap(
    scene: Scene,
    pixel: complex,
    origin: complex | None = None,
    magnetic: bool = True,
    force_angle: bool = False,
    but: Collection[str] = (),
    links: bool = True,
) -> Target:
    """`origin` is where a line is drawn from. Joints and links always catch; grid and angles only if `magnetic`."""
    camera = scene.camera
    at, pull = camera.world(pixel), _PULL / camera.scale
    if point := scene.point_at(pixel, but):
        return Target(scene.pose.points[point], point, snapped=True)
    link = scene.link_at(pixel) if links else None
    if link and len(held := scene.design.links[link]) == 2:
        first, second = (scene.pose.points[name] for name in held)
        if abs((centred := foot(at, first, second - first)) - at) * camera.scale <= scene.radius:
            return Target(centred, link=link, snapped=True)
    step = camera.grid_step
    crossing = complex(round(at.real / step), round(at.imag / step)) * step
    if magnetic and abs(crossing - at) <= pull and not force_angle:
        return Target(complex(float(f"{crossing.real:.14g}"), float(f"{crossing.imag:.14g}")), link=link, snapped=True)
    if origin is not None and at != origin:
        along = heading(ANGLE_STEP * round(bearing(at - origin) / ANGLE_STEP))
        ray = foot(at, origin, along)
        if force_angle or (magnetic and abs(ray - at) <= 0.7 * pull):
            digits = -math.floor(math.log10(2 / camera.scale))
            return Target(origin + along * round(abs(ray - origin), digits), link=link, snapped=True)
    return Target(at, link=link)

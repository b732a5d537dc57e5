"""A task, drawn on the canvas: its poses or path, and the places for its pivots."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.model.geometry import Complexes, heading
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme
from linkstudio.synthesis.verdict import verdict

HANDLE = 46.0  # pixels from a pose's origin to the handle that turns it
_MOST_VERTICES, _MOST_DOTS = 2000, 120  # of a path; a longer one is thinned out


def paint_poses(
    painter: QPainter, camera: Camera, theme: Theme, poses: Sequence[Sequence[float]], colours: Sequence[str]
) -> None:
    painter.setFont(painting.font(12, bold=True))
    for number, ((x, y, angle), colour) in enumerate(zip(poses, colours, strict=False), 1):
        origin = camera.screen(complex(x, y))
        along = heading(-angle)  # the screen's y runs down
        painter.setPen(theme.pen(colour, 1.5))
        painter.setBrush(theme.colour(colour, 0.2))
        painting.polygon(painter, [origin + along * corner for corner in (0, HANDLE, -18j)])
        painting.mark(painter, theme, origin, "dot", colour)
        painting.mark(painter, theme, origin + HANDLE * along, "ring", colour, 3.5)
        painting.text(painter, theme, origin + along * (-9 + 11j), str(number), colour)


def paint_task(
    painter: QPainter, camera: Camera, theme: Theme, task: Mapping[str, Any], apart: Sequence[int] = ()
) -> None:
    """`apart` flags the poses that are on another circuit."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _paint_boxes(painter, camera, theme, task.get("regions", ()), "green", "fixed")
    _paint_boxes(painter, camera, theme, task.get("moving_regions", ()), "orange", "moving")
    for x, y in task.get("fixed_pivots", ()):
        painting.mark(painter, theme, camera.screen(complex(x, y)), "cross", "green", 7)
    poses = task.get("poses", ())
    colours = ["red" if is_apart else "accent" for is_apart in apart] or ["accent"] * len(poses)
    paint_poses(painter, camera, theme, poses, colours)
    if task["task"] == "path" and len(task["points"]):
        _paint_path(painter, camera, theme, task["points"], bool(task.get("closed")))


def task_points(task: Mapping[str, Any]) -> Complexes:
    """What a view must hold to show the task."""
    rows = [*task.get("poses", ()), *task.get("fixed_pivots", ())]
    if task["task"] == "path":
        rows += task["points"]
    return np.array([complex(x, y) for x, y, *_ in rows], complex)


def _paint_boxes(
    painter: QPainter, camera: Camera, theme: Theme, boxes: Sequence[Sequence[float]], colour: str, pivots: str
) -> None:
    painter.setFont(painting.font(11))
    for x0, y0, x1, y1 in boxes:
        corner = painting.at(camera.screen(complex(x0, y0)))
        opposite = painting.at(camera.screen(complex(x1, y1)))
        box = QRectF(corner, opposite).normalized()
        painter.setPen(theme.pen(colour, 1.2, dashed=True))
        painter.setBrush(theme.colour(colour, 0.07))
        painter.drawRect(box)
        words = f"{pivots} pivots" if len(boxes) == 1 else f"{pivots} pivot"
        painting.text(painter, theme, complex(box.left(), box.top() - 8), words, colour, side=1)


def _paint_path(
    painter: QPainter, camera: Camera, theme: Theme, points: Sequence[Sequence[float]], closed: bool
) -> None:
    x, y = np.array(points[:: len(points) // _MOST_VERTICES + 1]).T
    pixels = camera.screen(np.asarray(x + 1j * y))
    painter.setPen(theme.pen("accent", 1.0, 0.7, dashed=True))
    painting.curve(painter, np.append(pixels, pixels[0]) if closed else pixels)
    dot_size = 4 if len(pixels) < 40 else 2.5
    for pixel in pixels[:: len(pixels) // _MOST_DOTS + 1].tolist():
        painting.mark(painter, theme, pixel, "dot", "accent", dot_size)
    painting.mark(painter, theme, complex(pixels[0]), "ring", "accent", 5)


def carried_task(painter: QPainter, scene: Scene, options: Options) -> None:
    task = scene.design.task
    found = verdict(scene.study)
    if found and task and found.kind in ("motion", "path"):
        camera = scene.camera.converted(scene.design.units, task.get("units", "mm"))
        paint_task(painter, camera, options.theme, task)

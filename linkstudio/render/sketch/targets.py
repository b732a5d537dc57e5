"""A motion or path task, drawn on the canvas."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.model.geometry import heading
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme
from linkstudio.synthesis.verdict import verdict

HANDLE = 46.0  # pixels from a pose's origin to the handle that turns it


def paint_poses(
    painter: QPainter, camera: Camera, theme: Theme, poses: Sequence[Sequence[float]], colours: Sequence[str]
) -> None:
    painter.setFont(painting.font(12, bold=True))
    for number, ((x, y, angle), colour) in enumerate(zip(poses, colours, strict=False), 1):
        origin, along = camera.screen(complex(x, y)), heading(-angle)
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
    painter.setPen(theme.pen("green", 1.2, dashed=True))
    painter.setBrush(theme.colour("green", 0.07))
    for x0, y0, x1, y1 in task.get("regions", ()):
        painter.drawRect(
            QRectF(
                painting.at(camera.screen(complex(x0, y0))), painting.at(camera.screen(complex(x1, y1)))
            ).normalized()
        )
    poses = task.get("poses", ())
    paint_poses(painter, camera, theme, poses, ["red" if flag else "accent" for flag in apart or [0] * len(poses)])
    if task["task"] == "path" and len(task["points"]):
        points = camera.screen(np.array(task["points"][:: len(task["points"]) // 2000 + 1]) @ [1, 1j])
        painter.setPen(theme.pen("accent", 1.0, 0.7, dashed=True))
        painting.curve(painter, np.append(points, points[: bool(task.get("closed"))]))
        for point in points[:: len(points) // 120 + 1].tolist():
            painting.mark(painter, theme, point, "dot", "accent", 4 if len(points) < 40 else 2.5)
        painting.mark(painter, theme, complex(points[0]), "ring", "accent", 5)


def carried_task(painter: QPainter, scene: Scene, options: Options) -> None:
    found, task = verdict(scene.moment.study), scene.design.task
    if found and task and found.kind in ("motion", "path"):
        paint_task(painter, scene.camera.converted(scene.design.units, task.get("units", "mm")), options.theme, task)

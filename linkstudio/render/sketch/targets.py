"""A task, drawn on the canvas: its poses or path, and the places for its pivots."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.model.design import MILLIMETRES, MachineTask
from linkstudio.model.geometry import Complexes, heading
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme
from linkstudio.synthesis.carried import shown_task

HANDLE = 46.0  # pixels from a pose's origin to the handle that turns it
_MOST_VERTICES, _MOST_DOTS = 2000, 120  # of a path; a longer one is thinned out


Z = TypeVar("Z", complex, Complexes)


class TaskView(NamedTuple):
    """A camera for a task that may have been turned or mirrored with its machine. `origin` is a pixel."""

    origin: complex
    scale: float
    angle: float
    mirrored: bool

    def screen(self, z: Z) -> Z:
        return self.origin + self.scale * heading(-self.angle) * (z if self.mirrored else z.conjugate())


def _on_screen(camera: Camera | TaskView, angle: float) -> float:
    if isinstance(camera, Camera):
        return angle
    return camera.angle + (-angle if camera.mirrored else angle)


def paint_poses(
    painter: QPainter, camera: Camera | TaskView, theme: Theme, poses: Sequence[Sequence[float]], colours: Sequence[str]
) -> None:
    painter.setFont(painting.font(12, bold=True))
    for number, ((x, y, angle), colour) in enumerate(zip(poses, colours, strict=False), 1):
        origin = camera.screen(complex(x, y))
        along = heading(-_on_screen(camera, angle))  # the screen's y runs down
        painter.setPen(theme.pen(colour, 1.5))
        painter.setBrush(theme.colour(colour, 0.2))
        painting.polygon(painter, [origin + along * corner for corner in (0, HANDLE, -18j)])
        painting.mark(painter, theme, origin, "dot", colour)
        painting.mark(painter, theme, origin + HANDLE * along, "ring", colour, 3.5)
        painting.text(painter, theme, origin + along * (-9 + 11j), str(number), colour)


def paint_task(
    painter: QPainter,
    camera: Camera | TaskView,
    theme: Theme,
    task: Mapping[str, Any],
    apart: Sequence[int] = (),
    joints: Sequence[complex] = (),
) -> None:
    """`apart` flags the poses that are on another circuit. Captions keep away from the pixels `joints`."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _paint_boxes(painter, camera, theme, task.get("regions", ()), "green", "fixed", joints)
    _paint_boxes(painter, camera, theme, task.get("moving_regions", ()), "orange", "moving", joints)
    for x, y in task.get("fixed_pivots", ()):
        painting.mark(painter, theme, camera.screen(complex(x, y)), "cross", "green", 7)
    painter.setFont(painting.font(12, bold=True))
    for number, (x, y) in enumerate(task.get("positions") or (), 1):
        pixel = camera.screen(complex(x, y))
        painting.mark(painter, theme, pixel, "ring", "accent", 8)
        painting.text(painter, theme, pixel - 17j, str(number), "accent")
    poses = task.get("poses", ())
    colours = ["red" if is_apart else "accent" for is_apart in apart] or ["accent"] * len(poses)
    paint_poses(painter, camera, theme, poses, colours)
    if task["task"] == "path" and len(task["points"]):
        _paint_path(painter, camera, theme, task["points"], bool(task.get("closed")))


def task_points(task: Mapping[str, Any]) -> Complexes:
    """What a view must hold to show the task."""
    rows = [*task.get("poses", ()), *task.get("fixed_pivots", ()), *(task.get("positions") or ())]
    if task["task"] == "path":
        rows += task["points"]
    return np.array([complex(x, y) for x, y, *_ in rows], complex)


def _paint_boxes(
    painter: QPainter,
    camera: Camera | TaskView,
    theme: Theme,
    boxes: Sequence[Sequence[float]],
    colour: str,
    pivots: str,
    joints: Sequence[complex],
) -> None:
    painter.setFont(painting.font(11))
    for x0, y0, x1, y1 in boxes:
        corners = [camera.screen(complex(x, y)) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
        painter.setPen(theme.pen(colour, 1.2, dashed=True))
        painter.setBrush(theme.colour(colour, 0.07))
        painting.polygon(painter, corners)
        middle = sum(corners) / len(corners)
        corners.sort(key=lambda corner: (round(corner.imag), corner.real))
        corner = max(corners, key=lambda corner: min((abs(corner - joint) for joint in joints), default=0.0))
        place = corner + (8j if corner.imag > middle.imag else -8j)
        words = f"{pivots} pivots" if len(boxes) == 1 else f"{pivots} pivot"
        painting.text(painter, theme, place, words, colour, side=-1 if corner.real > middle.real else 1)


def _paint_path(
    painter: QPainter, camera: Camera | TaskView, theme: Theme, points: Sequence[Sequence[float]], closed: bool
) -> None:
    x, y = np.array(points[:: len(points) // _MOST_VERTICES + 1]).T
    pixels = camera.screen(np.asarray(x + 1j * y))
    painter.setPen(theme.pen("accent", 1.0, 0.7, dashed=True))
    painting.curve(painter, np.append(pixels, pixels[0]) if closed else pixels)
    dots = pixels[:: len(pixels) // _MOST_DOTS + 1]
    gap = float(np.median(abs(np.diff(dots)))) if len(dots) > 1 else np.inf
    dot_size = min(4 if len(pixels) < 40 else 2.5, max(gap / 5, 1))  # crowded dots would hide the trace
    for pixel in dots.tolist():
        painting.mark(painter, theme, pixel, "dot", "accent", dot_size)
    painting.mark(painter, theme, complex(pixels[0]), "ring", "accent", 5)


def carried_task(painter: QPainter, scene: Scene, options: Options) -> None:
    """That of the selected machine, wherever the machine has taken it."""
    carried = shown_task(scene.study)
    if not carried or not carried.verdict.kind:
        return
    joints = [scene.camera.screen(at) for at in scene.design.at.values()]  # as drawn, so that captions stand still
    paint_placed_task(painter, scene.camera, options.theme, carried.owned, scene.design.units, joints)


def paint_placed_task(
    painter: QPainter, camera: Camera, theme: Theme, placed: MachineTask, units: str, joints: Sequence[complex] = ()
) -> None:
    """`units` are the sketch's."""
    origin = camera.screen(complex(*placed.origin))
    scale = camera.converted(units, placed.task.get("units", "mm")).scale
    paint_task(painter, TaskView(origin, scale, placed.angle, placed.mirrored), theme, placed.task, joints=joints)


def placed_task_points(placed: MachineTask, units: str) -> Complexes:
    """The `task_points` in a sketch with these units."""
    points = task_points(placed.task) * MILLIMETRES[placed.task.get("units", "mm")] / MILLIMETRES[units]
    return complex(*placed.origin) + heading(placed.angle) * (points.conjugate() if placed.mirrored else points)

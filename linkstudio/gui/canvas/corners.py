"""The corners that the canvas offers to drag: an obstacle's, an outline's, a bent bar's bends, or a hub of arms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.model import shape_edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import Part
from linkstudio.model.link_shapes import bent_path, shape_of
from linkstudio.model.shapes import axis
from linkstudio.render.sketch.placing import nearest_on


def carrier_of(part: Part) -> str:
    return part.name if part.kind == "link" else GROUND


def corners_of(design: Design, part: Part) -> list[complex]:
    if part.kind == "obstacle":
        return design.obstacles[part.name].corners
    if part.kind != "link":
        return []
    shape = shape_of(design, part.name)
    places = (shape.hub,) if isinstance(shape.hub, tuple) else shape.bends or shape.outline
    return [complex(x, y) for x, y in places]


def with_corners(design: Design, part: Part, corners: Sequence[complex]) -> Design:
    places = shape_edits.places_of(corners)
    if part.kind == "obstacle":
        return shape_edits.set_obstacle(design, part.name, replace(design.obstacles[part.name], points=places))
    shape = shape_of(design, part.name)
    if shape.kind == "arms":
        return shape_edits.set_shape(design, part.name, replace(shape, hub=places[0] if places else None))
    if shape.kind == "bent":
        return shape_edits.set_bends(design, part.name, corners)
    return shape_edits.set_outline(design, part.name, corners)


def move_corner(design: Design, part: Part, number: int, place: complex) -> Design:
    corners = corners_of(design, part)
    corners[number] = place
    return with_corners(design, part, corners)


def remove_corner(design: Design, part: Part, number: int) -> Design:
    corners = corners_of(design, part)
    del corners[number]
    return with_corners(design, part, corners)


def line_of(design: Design, part: Part) -> list[complex]:
    """The line on which a corner can be added, if there is one. A loop ends where it starts."""
    corners = corners_of(design, part)
    if part.kind == "obstacle":
        return [*corners, corners[0]] if design.obstacles[part.name].closed else corners
    kind = shape_of(design, part.name).kind if part.kind == "link" else None
    if kind == "bent" and axis(design, part.name):
        return bent_path(design, part.name)
    return [*corners, corners[0]] if kind == "outline" else []


def insert_corner(design: Design, part: Part, place: complex) -> Design:
    """On the nearest edge."""
    line = line_of(design, part)
    if not line:
        raise DesignError(f"{part.name} has no outline and no bends.")
    edge = min(
        range(len(line) - 1), key=lambda start: abs(nearest_on(np.array(line[start : start + 2]), place) - place)
    )
    corners = corners_of(design, part)
    is_bent = part.kind == "link" and shape_of(design, part.name).kind == "bent"
    corners.insert(edge if is_bent else edge + 1, place)  # a bent bar's line starts at a joint
    return with_corners(design, part, corners)


def shifted_obstacles(design: Design, names: Sequence[str], shift: complex) -> Design:
    for name in names:
        design = shape_edits.set_obstacle(design, name, design.obstacles[name].carried(lambda place: place + shift))
    return design

"""Where a drag takes the selected points: what snaps, to what, and what comes along."""

from typing import NamedTuple

from linkstudio.gui.canvas.relations import Anchor, Locus, Relating
from linkstudio.gui.canvas.snapping import Target, snap
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.dragging import followers
from linkstudio.model.locks import HOLDS

_MOST_ANCHORS = 4  # of the points that links join to a dragged one
_MOST_PIVOTS = 2  # of the other ground pivots, when one is dragged


class PointDrag(NamedTuple):
    handle: str  # the selected point that is nearest to the press
    target: Target  # where that is wanted
    places: dict[str, complex]  # and each of the points that move


def point_drag(tool: Tool, start: Design, selected: list[str], pressed_at: complex, cursor: Cursor) -> PointDrag:
    """The handle snaps, and the other points keep beside it."""
    camera = tool.canvas.camera
    handle = min(selected, key=lambda name: abs(camera.screen(start.at[name]) - pressed_at))
    joined = _joined_points(start, handle, selected)
    coincident = [p for p in joined if start.coincide(p, handle)]  # such as a block's pin and its slide's point
    moving = selected + coincident
    neighbours = [p for p in joined if p not in coincident]
    alone = len(selected) == 1

    origin = None  # from which round angles are measured
    if alone and neighbours:
        origin = start.at[neighbours[0]]
    elif cursor.shift:
        origin = start.at[handle]
    relating = None
    if alone and tool.document.options.current.relations:
        relating = _relating(tool, start, moving, neighbours)
    may_pin = alone and not cursor.free
    target = snap(
        tool.canvas.scene,
        camera.screen(start.at[handle]) + cursor.pixel - pressed_at,
        origin,
        magnetic=tool.magnetic(cursor),
        force_angle=cursor.shift,
        ignored_points=[*moving, *neighbours] if may_pin else list(start.points),
        onto_links=False,
        relating=relating,
    )

    shift = target.at - start.at[handle]
    places = {name: start.at[name] + shift for name in moving}
    places[handle] = target.at  # exactly, without the round-off of the shift
    return PointDrag(handle, target, places)


def _relating(tool: Tool, start: Design, moving: list[str], neighbours: list[str]) -> Relating:
    """For a drag of the first of the `moving` points."""
    handle = moving[0]
    places = tool.canvas.scene.pose.points
    stretching = followers(start, moving)
    anchors = [Anchor(places[p], p) for p in neighbours[:_MOST_ANCHORS]]
    if GROUND in start.holders[handle]:
        pivots = set(start.links[GROUND]) - {*moving, *neighbours}
        nearest_first = sorted(pivots, key=lambda p: (start.distance(handle, p), p))
        anchors += [Anchor(places[p], p, joined=False) for p in nearest_first[:_MOST_PIVOTS]]
    locked = [
        Locus(places[p], radius=start.distance(handle, p), words=f"{p}–{handle} is locked")
        for p in neighbours
        if p not in stretching and edits.is_locked(start, handle, p)
    ]
    return Relating(anchors, moving, stretching, locked)


def _joined_points(design: Design, point: str, but: list[str]) -> list[str]:
    """Those that share a moving link with a point, each once."""
    links = [link for link in design.holders[point] if link != GROUND]
    return list(dict.fromkeys(p for link in links for p in design.links[link] if p not in but))


def as_reached(target: Target, design: Design, point: str) -> Target:
    """The target with only what is true of it, now that locks may have held the point back or moved others."""
    tolerance = HOLDS * design.size
    if abs(design.at[point] - target.at) > tolerance:
        return Target(design.at[point])

    def has_point(place: complex) -> bool:
        return any(abs(at - place) <= tolerance for at in design.at.values())

    def is_true(relation: Locus) -> bool:
        side_ends = [end for side in relation.sides for end in (side.start, side.end)]
        return all(has_point(place) for place in (*relation.ends, *side_ends))

    return target._replace(relations=tuple(filter(is_true, target.relations)))

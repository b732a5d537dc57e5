"""A design's obstacles as prisms that stand in every layer. They are only for show, and in no file of solids."""

import numpy as np

from linkstudio.fabrication.assembly import Assembly
from linkstudio.fabrication.pieces import Piece
from linkstudio.model.contours import Curve
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Complexes

_WALL = 0.004  # of the mechanism's width: half the thickness with which a line is shown
_SURROUNDINGS = 0.5  # likewise: so much is shown round it, or a long floor would shrink it to a dot


def obstacle_pieces(assembly: Assembly, swept: Complexes) -> list[Piece]:
    """`swept` are points all round the room that the mechanism needs."""
    import shapely

    width = float(max(np.ptp(swept.real), np.ptp(swept.imag)))
    box = shapely.box(swept.real.min(), swept.imag.min(), swept.real.max(), swept.imag.max())
    near = box.buffer(_SURROUNDINGS * width, join_style="mitre")
    bottom = assembly.levels[min(assembly.levels)].top
    top = max(level.top for level in assembly.levels.values())
    pieces = []
    for name, obstacle in assembly.design.obstacles.items():
        if obstacle.closed:
            area = shapely.make_valid(shapely.Polygon(obstacle.points)).buffer(0)
        else:
            area = shapely.LineString(obstacle.points).buffer(_WALL * width, quad_segs=1)
        for patch in shapely.get_parts(area.intersection(near)):
            if patch.area:
                outline, *cuts = (_curve(shapely.get_coordinates(ring)) for ring in shapely.get_rings(patch))
                pieces.append(Piece(name, "obstacle", GROUND, outline, list(cuts), bottom, top, 1))
    return pieces


def _curve(ring: np.ndarray) -> Curve:
    """Counter-clockwise."""
    points = ring[:, 0] + 1j * ring[:, 1]
    is_clockwise = (points[:-1].conjugate() * points[1:]).imag.sum() < 0
    return Curve(points[:0:-1] if is_clockwise else points[:-1])

"""The strokes of a DXF that a CAD program shows, with each block in its place."""

import io
import logging
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from linkstudio.errors import FileError
from linkstudio.files.curves.strokes import MOST_PIECES, POINTS_A_PIECE, Role, Strokes, too_many_pieces
from linkstudio.files.reading import DEEPEST_NESTING, decode
from linkstudio.model.geometry import Floats

DXF_UNITS = {"in": 1, "mm": 4, "cm": 5, "m": 6}
BINARY_DXF = b"AutoCAD Binary DXF"
# The units that a design cannot have, by their code: the one that they become, and how many of it each is.
_CONVERTED = {
    2: ("in", 12.0),
    7: ("m", 1e3),
    8: ("in", 1e-6),
    9: ("in", 1e-3),
    10: ("in", 36.0),
    13: ("mm", 1e-3),
    14: ("cm", 10.0),
    21: ("in", 12.000024),
}
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_IGNORED = {"TEXT": "text", "MTEXT": "text", "ATTDEF": "text", "DIMENSION": "dimensions", "HATCH": "hatches"}
_NAME_CODES = ("2", "6", "8")  # of blocks and table entries, of line types and of layers
_UNSAFE_IN_A_NAME = re.compile(r"(?!^\*)[^\w $.-]", re.ASCII)
_CENTRE_LINE_TYPE = re.compile(r"cent(er|re)|dash_?dot|phantom|mitte|iso(04|08|10)", re.IGNORECASE)
_CONSTRUCTION_LAYER = re.compile(r"defpoints|construction|cent(er|re)[ _-]?(line|mark)", re.IGNORECASE)
_FRAME_LAYER = re.compile(r"border|title[ _-]?block", re.IGNORECASE)
_FLATNESS = 1e-4  # of a curve's size; how far its chords may stray, and how far it may leave its plane
_SILENT = logging.NullHandler()


class _Layer(NamedTuple):
    is_off: bool = False
    is_frozen: bool = False
    line_type: str = ""
    name: str = ""


class _Place(NamedTuple):
    """What an entity takes from the blocks round it. Those on layer 0 are on the `layer` of their block."""

    matrix: Floats
    layer: _Layer
    blocks: tuple[str, ...]


def read_dxf(data: bytes, strokes: Strokes) -> str | None:
    """Add the drawing's strokes, and return their units."""
    document = _document(data)
    units = next((name for name, code in DXF_UNITS.items() if code == document.units), None)
    units, scale = _CONVERTED.get(document.units, (units, 1.0))
    if units is None and document.units:
        strokes.remark(f"The drawing's unit (code {document.units}) is unknown, so its numbers were taken as they are.")
    walk = _Walk(document, strokes)
    entities = document.modelspace()
    if not len(entities):
        entities = document.active_layout()
    walk.visit(entities, _Place(np.diag([scale, scale, scale, 1]), walk.layer("0"), ()))
    if not walk.curves and len(walk.points) > 1:
        strokes.remark("The drawing has only points, which were taken in the order in which they were drawn.")
        walk.curves.append((np.array(walk.points), Role.POINTS))
    elif walk.points:
        strokes.ignore("points", len(walk.points))
    across, up = _plane([points for points, _ in walk.curves], strokes)
    for points, role in walk.curves:
        strokes.add(points[:, across] + 1j * points[:, up], role)
    return units


def _document(data: bytes) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    logging.getLogger("ezdxf").addHandler(_SILENT)
    if data.startswith(BINARY_DXF):
        return Drawing.load(binary_tags_loader(data))
    lines = [line.strip() for line in decode(data, "cp1252").lstrip().split("\n")]
    start = lines.index("ENTITIES") if "ENTITIES" in lines else 0
    if sum(map(lines[start:].count, _CURVES)) > MOST_PIECES:  # before the slow work
        raise too_many_pieces()
    for i in range(1, len(lines), 2):
        if lines[i - 1] in _NAME_CODES:  # whatever their code page, names need only stay distinct
            lines[i] = _UNSAFE_IN_A_NAME.sub(lambda found: f"_{ord(found[0].lower()[0]):x}", lines[i])
    return recover.read(io.BytesIO("\n".join(lines).encode("ascii", "replace")))[0]


class _Walk:
    """Finds the `curves` and single `points` that are shown, as rows of x, y and z."""

    def __init__(self, document: Any, strokes: Strokes) -> None:
        self.curves: list[tuple[Floats, Role]] = []
        self.points: list[Floats] = []
        self._strokes = strokes
        self._flattened: dict[Any, Floats] = {}
        self._layers = {
            layer.dxf.name.lower(): _Layer(layer.is_off(), layer.is_frozen(), layer.dxf.linetype, layer.dxf.name)
            for layer in document.layers
        }

    def layer(self, name: str) -> _Layer:
        return self._layers.get(name.lower(), _Layer(name=name))

    def visit(self, entities: Iterable[Any], place: _Place) -> None:
        for entity in entities:
            self._strokes.visit()
            kind = entity.dxftype()
            is_mesh = kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
            if kind not in (*_CURVES, "INSERT", "POINT") or is_mesh:
                self._strokes.ignore(_IGNORED.get(kind, f"{kind[:20]} entities"))
                continue
            layer = place.layer if entity.dxf.layer == "0" else self.layer(entity.dxf.layer)
            is_off = layer.is_off and kind != "INSERT"  # a block on such a layer still shows what is on others
            if is_off or layer.is_frozen or entity.dxf.invisible:
                self._strokes.ignore("entities that are invisible, or on layers that are off or frozen")
            elif kind == "INSERT":
                self._visit_block(entity, place._replace(layer=layer))
            elif kind == "POINT":
                if _role(entity, layer) is Role.CURVE:
                    self.points.append(entity.dxf.location.xyz @ place.matrix[:3, :3] + place.matrix[3, :3])
            else:
                points = self._points(entity) @ place.matrix[:3, :3] + place.matrix[3, :3]
                self._strokes.count(1 + len(points) // POINTS_A_PIECE)
                self.curves.append((points, _role(entity, layer)))

    def _points(self, entity: Any) -> Floats:
        """Each is flattened once, however often its block is shown."""
        if entity not in self._flattened:
            self._flattened[entity] = _flattened(entity)
        return self._flattened[entity]

    def _visit_block(self, insert: Any, place: _Place) -> None:
        block = insert.block()
        if block is None or block.name in place.blocks or block.block_record.is_xref:
            self._strokes.ignore("blocks that are not in the file")
            return
        if len(place.blocks) > DEEPEST_NESTING:
            raise FileError(f"The blocks are nested deeper than the limit of {DEEPEST_NESTING} levels.")
        if insert.mcount > MOST_PIECES:
            raise too_many_pieces()
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self._strokes.visit()
            matrix = np.array(list(copy.matrix44().rows())) @ place.matrix
            self.visit(block, _Place(matrix, place.layer, (*place.blocks, block.name)))


def _role(entity: Any, layer: _Layer) -> Role:
    line_type = entity.dxf.linetype
    if line_type.upper() == "BYLAYER":
        line_type = layer.line_type
    if _CENTRE_LINE_TYPE.search(line_type) or _CONSTRUCTION_LAYER.search(layer.name):
        return Role.CONSTRUCTION
    return Role.FRAME if _FRAME_LAYER.search(layer.name) else Role.CURVE


def _flattened(entity: Any) -> Floats:
    from ezdxf import path

    if entity.dxftype() == "LINE":
        return np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    if entity.dxftype() == "SPLINE" and entity.closed and not len(entity.control_points):
        return _loop_through(np.array(entity.fit_points))
    outline = path.make_path(entity)
    reach = max((corner - outline.start).magnitude for corner in outline.control_vertices() or [outline.start])
    if not 1e-9 * outline.start.magnitude < reach < 1e12:  # flattening would never end
        return np.empty((0, 3))
    return np.array([point.xyz for point in outline.flattening(_FLATNESS * reach)]).reshape(-1, 3)


def _loop_through(points: Floats, steps: int = 16) -> Floats:
    """The periodic spline through a closed spline's fit points, which ezdxf would leave open."""
    from scipy.interpolate import CubicSpline

    points = np.vstack([points, points[:1]])
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    is_apart = chords > _FLATNESS * chords.mean()
    points = points[:-1][is_apart]
    knots = np.concatenate([[0], np.cumsum(chords[is_apart])])
    spline = CubicSpline(knots, np.vstack([points, points[:1]]), bc_type="periodic")
    return spline(np.interp(np.arange(steps * len(points) + 1) / steps, np.arange(len(knots)), knots))


def _plane(curves: list[Floats], strokes: Strokes) -> list[int]:
    """The two axes that the drawing is seen along: x and y, unless it was drawn on a front or side plane."""
    curves = [points for points in curves if len(points)]
    if not curves:
        return [0, 1]
    extents = np.ptp(np.concatenate(curves), axis=0)
    is_flat = extents <= _FLATNESS * extents.max()
    if is_flat[2]:
        return [0, 1]
    if is_flat[0] or is_flat[1]:
        across = 0 if is_flat[1] else 1
        strokes.remark(f"The drawing lies in the {'xy'[across]}z plane, which was taken for xy.")
        return [across, 2]
    strokes.remark("The drawing is not flat, and was read as seen from above.")
    return [0, 1]

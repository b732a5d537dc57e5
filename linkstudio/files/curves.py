"""A target curve from an SVG or DXF drawing: its longest connected line, as evenly spaced points."""

from __future__ import annotations

import io
import itertools
import logging
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, tostring

import numpy as np

from linkstudio.errors import FileError
from linkstudio.files.reading import decode, parse_xml
from linkstudio.model.geometry import Complexes

POINTS, MOST_PIECES, LARGEST_DRAWING = 120, 20_000, 8 * 2**20
DXF_UNITS = {"in": 1, "mm": 4, "cm": 5, "m": 6}
_DXF_CURVES = "LINE ARC CIRCLE ELLIPSE SPLINE LWPOLYLINE POLYLINE"
_SILENT = logging.NullHandler()


class Outline(NamedTuple):
    """`lines` is how many separate ones the drawing has."""

    points: Complexes
    closed: bool
    units: str | None
    lines: int


def is_drawing(data: bytes) -> bool:
    start = data[:4000].replace(b"\0", b"")
    return b"<svg" in start or b"SECTION" in start.split() or start.startswith(b"AutoCAD Binary")


def read_outline(data: bytes) -> Outline:
    if len(data) > LARGEST_DRAWING:
        raise FileError(f"The drawing is larger than the limit of {LARGEST_DRAWING // 2**20} MB.")
    svg = b"<svg" in data[:4000].replace(b"\0", b"")
    try:
        pieces, units = (_svg(parse_xml(decode(data, "cp1252"))), "mm") if svg else _dxf(data)
        with np.errstate(all="ignore"):
            found = list(itertools.islice(pieces, MOST_PIECES + 1))
    except FileError:
        raise
    except Exception as error:  # both libraries pass on whatever a damaged number or reference raises
        raise FileError(f"The {'SVG' if svg else 'DXF'} drawing is damaged ({str(error)[:200]}).") from error
    if len(found) > MOST_PIECES:
        raise FileError(f"The drawing has more lines and arcs than the limit of {MOST_PIECES}.")
    if not (found := [each for each in found if len(each) > 1 and abs(each).max() < 1e12 and _length(each) > 0]):
        raise FileError("The drawing has no line or curve. Convert text, blocks and clones to paths.")
    near = 1e-4 * max(map(_length, found))
    lines = _joined([each for each in found if _length(each) > 1e-3 * near], near)
    line = max(lines, key=_length)
    closed = bool(abs(line[0] - line[-1]) <= near)
    walked = np.cumsum(abs(np.diff(line, prepend=line[0])))
    points = np.interp(np.linspace(0, walked[-1], POINTS, endpoint=not closed), walked, line)
    return Outline(points, closed, units, len(lines))


def _length(line: Complexes) -> float:
    return float(abs(np.diff(line)).sum())


def _joined(pieces: list[Complexes], near: float) -> list[Complexes]:
    """Pieces that meet end to end, in any order and direction, as single lines."""
    from scipy.spatial import KDTree

    tree = KDTree(np.array([each[[0, -1]] for each in pieces]).reshape(-1, 1).view(float))
    used, lines = set[int](), []
    for first in (i for i in range(len(pieces)) if i not in used):
        used.add(first)
        chain = [pieces[first]]
        for _ in range(2):
            while abs(chain[-1][-1] - chain[0][0]) > near:
                gaps, ends = tree.query([chain[-1][-1].real, chain[-1][-1].imag], 6, distance_upper_bound=near)
                if (end := next((e for e in ends[np.isfinite(gaps)].tolist() if e // 2 not in used), None)) is None:
                    break
                used.add(end // 2)
                chain.append(pieces[end // 2][:: -1 if end % 2 else 1])
            chain = [each[::-1] for each in reversed(chain)]
        lines.append(np.concatenate(chain))
    return lines


def _svg(root: Element) -> Iterator[Complexes]:
    """In millimetres, with y up. Clones are dropped first: a few nested ones can stand for billions of shapes."""
    import svgelements

    for parent in root.iter():
        parent[:] = [child for child in parent if child.tag.rpartition("}")[2] not in ("use", "image", "text")]
    for shape in svgelements.SVG.parse(io.BytesIO(tostring(root)), on_error="raise").elements():
        if isinstance(shape, svgelements.Shape) and shape.values.get("visibility") != "hidden":
            for segment in abs(svgelements.Path(shape)):
                if not isinstance(segment, svgelements.Move) and segment.start is not None:
                    count = 2 if isinstance(segment, svgelements.Linear) else 65
                    yield np.asarray(segment.npoint(np.linspace(0, 1, count)), float) @ [25.4 / 96, -25.4j / 96]


def _dxf(data: bytes) -> tuple[Iterator[Complexes], str | None]:
    from ezdxf import path, recover

    if data.startswith(b"AutoCAD Binary"):
        raise FileError("This is a binary DXF. Save it as an ASCII DXF.")
    logging.getLogger("ezdxf").addHandler(_SILENT)
    lines = (line.rstrip() for line in decode(data, "cp1252").split("\n"))
    document = recover.read(io.BytesIO("\n".join(lines).encode("ascii", "replace")))[0]  # only its numbers matter

    def flattened(entity: Any) -> Complexes:
        outline = path.make_path(entity)
        reach = max((corner - outline.start).magnitude for corner in outline.control_vertices() or [outline.start])
        if not 1e-6 * outline.start.magnitude < reach < 1e12:
            return np.empty(0, complex)
        return np.array([complex(point.x, point.y) for point in outline.flattening(1e-4 * reach)])

    units = next((name for name, code in DXF_UNITS.items() if code == document.units), None)
    return map(flattened, document.modelspace().query(_DXF_CURVES)), units

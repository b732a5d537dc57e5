"""The strokes of an SVG that a viewer shows, in millimetres with y up."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from linkstudio.errors import FileError
from linkstudio.files.curves import svg_style
from linkstudio.files.curves.strokes import LARGEST_DRAWING, Role, Strokes, is_rectilinear, too_large
from linkstudio.files.curves.svg_shapes import PIXELS, SHAPES, Shape, least_pieces, numbers, pair, pixels, shape_of
from linkstudio.files.curves.svg_style import Style, StyleSheet, tag_of
from linkstudio.files.reading import DEEPEST_NESTING, decode, parse_xml
from linkstudio.model.geometry import Floats

_HREF = "{http://www.w3.org/1999/xlink}href"
_GROUPS = ("g", "a", "switch", "svg", "symbol")
_IGNORED = {"text": "text", "flowRoot": "text", "foreignObject": "text", "image": "pictures"}
_IGNORED_ANYWHERE = {"mask": "masks", "clipPath": "clipping paths", "marker": "markers", "pattern": "patterns"}
_USUAL_VIEWPORT = 300 + 150j  # pixels; what a browser gives a picture that states no size
_PLAIN_ENTITY = re.compile(r'<!ENTITY\s+([\w.-]+)\s+"([^"&<%]{0,500})"\s*>')
_SHAPE_TAG = re.compile(rf"<(?:\w+:)?(?:{'|'.join(SHAPES)}|use|g)\b")
_MOST_SHAPES = 60_000  # seen or not; the XML of many more takes seconds to parse


class _Place(NamedTuple):
    """What an element takes from those round it. `matrix` turns its coordinates into millimetres."""

    matrix: Floats
    viewport: complex
    style: Style
    lineage: tuple[Element, ...]


def read_svg(data: bytes, strokes: Strokes) -> str:
    """Add the drawing's strokes, and return their units."""
    text = _without_plain_entities(decode(data, "cp1252"))
    if len(_SHAPE_TAG.findall(text)) > _MOST_SHAPES:
        raise FileError(f"The drawing has more shapes and groups than the limit of {_MOST_SHAPES}.")
    document = parse_xml(text)
    root = next((each for each in document.iter() if tag_of(each) == "svg"), document)
    page = _page(root)
    if page:
        strokes.page = page / PIXELS["mm"]
    to_millimetres = np.diag([1 / PIXELS["mm"], -1 / PIXELS["mm"], 1])
    walk = _Walk(root, strokes)
    walk.visit(root, _Place(to_millimetres, page or _USUAL_VIEWPORT, svg_style.INITIAL, ()))
    for element, place in walk.shapes:
        shape = shape_of(element, place.viewport)
        strokes.count(shape.pieces - least_pieces(element))
        across, down, shift = place.matrix[0] + 1j * place.matrix[1]
        role = _role(element, place.style, shape)
        for points in shape.strokes:
            strokes.add(points.real * across + points.imag * down + shift, role)
    return "mm"


def _without_plain_entities(text: str) -> str:
    """Illustrator abbreviates its namespaces and styles. Any other entity stays, to be refused."""
    entities = dict(_PLAIN_ENTITY.findall(text))
    if not entities:
        return text
    reference = re.compile(r"&([\w.-]+);")
    if sum(len(entities.get(name, "")) for name in reference.findall(text)) > LARGEST_DRAWING:
        raise too_large()
    return reference.sub(lambda found: entities.get(found[1], found[0]), _PLAIN_ENTITY.sub("", text))


class _Walk:
    """Finds the `shapes` that are shown, with each clone in its place."""

    def __init__(self, root: Element, strokes: Strokes) -> None:
        self.shapes: list[tuple[Element, _Place]] = []
        self._strokes = strokes
        self._sheet = StyleSheet(root)
        self._by_id: dict[str, Element] = {}
        for element in root.iter():
            self._by_id.setdefault(f"#{element.get('id')}", element)
            if tag_of(element) in _IGNORED_ANYWHERE:
                strokes.ignore(_IGNORED_ANYWHERE[tag_of(element)])

    def visit(self, element: Element, outer: _Place, clone: Element | None = None) -> None:
        """`clone` is the ``use`` that shows this element, if one does."""
        self._strokes.visit()
        tag = tag_of(element)
        if tag in _IGNORED:
            self._strokes.ignore(_IGNORED[tag])
        if tag not in (*SHAPES, *_GROUPS, "use") or (tag == "symbol" and clone is None):
            return
        lineage = (*outer.lineage, element)
        style = self._sheet.style(lineage, outer.style)
        if svg_style.is_removed(style) or (tag in SHAPES and style["visibility"] in ("hidden", "collapse")):
            self._strokes.ignore("hidden shapes and layers")
            return
        place = _Place(_transformed(outer, style), outer.viewport, style, lineage)
        if tag in SHAPES:
            self._strokes.count(least_pieces(element))
            self.shapes.append((element, place))
        elif tag == "use":
            self._visit_clone(element, place)
        else:
            if tag in ("svg", "symbol"):
                place = _inside_viewport(element, place, clone)
            for child in _shown_children(element):
                self.visit(child, place)

    def _visit_clone(self, clone: Element, place: _Place) -> None:
        original = self._by_id.get((clone.get("href") or clone.get(_HREF) or "").strip())
        if original is None or original in place.lineage:
            self._strokes.ignore("clones without an original")
            return
        if len(place.lineage) > 4 * DEEPEST_NESTING:
            raise FileError(f"The clones are nested deeper than the limit of {4 * DEEPEST_NESTING} levels.")
        matrix = place.matrix @ _shift(pair(clone, "x", "y", place.viewport))
        self.visit(original, place._replace(matrix=matrix), clone)


def _shown_children(group: Element) -> list[Element]:
    """A ``switch`` shows only the first that needs no extension."""
    if tag_of(group) != "switch":
        return list(group)
    drawn = [child for child in group if tag_of(child) in (*SHAPES, *_GROUPS, "use", "text")]
    return [child for child in drawn if not child.get("requiredExtensions")][:1]


def _role(element: Element, style: Style, shape: Shape) -> Role:
    if not svg_style.is_stroked(style) and not svg_style.is_filled(style):
        return Role.UNPAINTED
    if svg_style.is_blank(style) and (tag_of(element) == "rect" or all(map(is_rectilinear, shape.strokes))):
        return Role.BACKGROUND
    return Role.CONSTRUCTION if svg_style.is_dash_dotted(style) else Role.CURVE


def _shift(by: complex) -> Floats:
    return np.array([[1, 0, by.real], [0, 1, by.imag], [0, 0, 1]])


def _transformed(outer: _Place, style: Style) -> Floats:
    import svgelements

    if style.get("transform", "none") == "none":
        return outer.matrix
    parsed = svgelements.Matrix(style["transform"])
    parsed.render(ppi=PIXELS["in"], width=outer.viewport.real, height=outer.viewport.imag)
    matrix = np.array([[parsed.a, parsed.c, parsed.e], [parsed.b, parsed.d, parsed.f], [0, 0, 1]], float)
    origin = _origin(style.get("transform-origin", "0 0"), outer.viewport)
    return outer.matrix @ _shift(origin) @ matrix @ _shift(-origin)


def _origin(text: str, viewport: complex) -> complex:
    words = [*text.split(), "center", "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    shares = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
    across, down = (shares.get(word, word) for word in words)
    return complex(pixels(across, viewport.real), pixels(down, viewport.imag))


def _view_box(element: Element) -> tuple[complex, complex] | None:
    """Its corner and its size."""
    values = numbers(element.get("viewBox", ""))
    if len(values) != 4 or min(values[2:]) <= 0:
        return None
    return complex(*values[:2]), complex(*values[2:])


def _page(root: Element) -> complex | None:
    """In pixels. A side that is missing, or is a percentage, follows from the other and the view box."""
    size = pair(root, "width", "height", 0)
    if size.real > 0 and size.imag > 0:
        return size
    box = _view_box(root)
    if box is None:
        return None
    _, extent = box
    scale = max(size.real / extent.real, size.imag / extent.imag)
    return extent * scale if scale > 0 else extent


def _inside_viewport(element: Element, place: _Place, clone: Element | None) -> _Place:
    size = place.viewport
    matrix = place.matrix
    if len(place.lineage) > 1:
        stated = element.attrib if clone is None else element.attrib | clone.attrib
        width = pixels(stated.get("width"), size.real, size.real)
        height = pixels(stated.get("height"), size.imag, size.imag)
        matrix = matrix @ _shift(pair(element, "x", "y", size))
        size = complex(width, height)
    box = _view_box(element)
    if box is None:
        return place._replace(matrix=matrix, viewport=size)
    corner, extent = box
    fitting = _fitting(extent, size, element.get("preserveAspectRatio", ""))
    return place._replace(matrix=matrix @ fitting @ _shift(-corner), viewport=extent)


def _fitting(extent: complex, size: complex, aspect: str) -> Floats:
    """The matrix that puts a view box into a viewport."""
    scales = [size.real / extent.real, size.imag / extent.imag]
    if "none" in aspect:
        return np.diag([*scales, 1])
    scale = max(scales) if "slice" in aspect else min(scales)
    spare = size - scale * extent
    shares = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}
    across, down = [*re.findall("Min|Mid|Max", aspect), "Mid", "Mid"][:2]
    return _shift(complex(shares[across] * spare.real, shares[down] * spare.imag)) @ np.diag([scale, scale, 1])

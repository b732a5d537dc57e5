"""The design parameter spaces, with the design as a point."""

import itertools

import numpy as np

from linkstudio.analysis.fourbar import spaces
from linkstudio.analysis.fourbar.chains import SUBSCRIPTS, Chain
from linkstudio.render.hues import HUES
from linkstudio.render.three_d.solid import Shape, Solid, axis_lines, wire

_COLOURS = (*HUES, "muted")
_AXIS_NAMES = {"4R": ("a₁/a₄", "a₂/a₄", "a₃/a₄"), "RRRP": ("a₁", "a₂", "a₄"), "spherical": ("α₁", "α₂", "α₃")}
_ROOM = 1.15  # the axes reach so much further than the design's point, and than the surfaces
_LEAST_REACH, _MOST_REACH = 1.7, 12.0  # the octahedra then fit, and do not shrink to a dot


def choices(chain: Chain) -> dict[str, str]:
    """The key and the title of each set of surfaces, the usual one first."""
    single = {name: f"Only {name.translate(SUBSCRIPTS)}" for name in spaces.NAMES[chain.kind]}
    if chain.kind == "4R":
        return {"star": "Stellated octahedron", "all": "The eight planes", "octahedron": "Textbook octahedron"} | single
    if chain.kind == "RRRP":
        return {"all": "The four planes"} | single
    return single | {"all": "The eight cubic surfaces"}


def space(chain: Chain, shown: str | None) -> Solid:
    if shown not in choices(chain):
        shown = next(iter(choices(chain)))
    point = spaces.point(chain)
    axis_names = _AXIS_NAMES[chain.kind]
    reach = max(_LEAST_REACH, min(_ROOM * abs(point).max(), _MOST_REACH))
    shapes: list[Shape] = []
    keys = []
    if shown == "octahedron":
        point = point[[0, 2, 1]]  # the textbook's b is the output, and its c the coupler
        axis_names = ("a/d", "b/d", "c/d")
        for signs in itertools.product((1.0, -1.0), repeat=3):
            shapes.append(Shape("face", np.diag(signs), "blue", alpha=0.12))
    elif chain.kind == "4R" and shown != "all":
        for corners, colour in zip(spaces.tetrahedra(), ("blue", "orange"), strict=True):
            shapes += [Shape("face", face, colour, alpha=0.1) for face in itertools.combinations(corners, 3)]
    for name, colour in zip(spaces.NAMES[chain.kind], _COLOURS, strict=False):
        if shown in ("all", name):
            keys.append((colour, f"{name.translate(SUBSCRIPTS)} = 0"))
            draw = _cubic if chain.kind == "spherical" else _plane
            shapes.append(draw(chain, name, colour, reach / _ROOM, alone=shown == name))
    below_point = point * [1, 1, 0]
    shapes.append(Shape("line", [np.zeros(3), below_point, point], "text", 1.2))
    shapes.append(Shape("dot", [point], "red", 6))
    keys.append(("red", "this design"))
    scaled = [shape._replace(points=np.array(shape.points) / reach) for shape in shapes]
    return Solid(scaled + axis_lines(axis_names), keys)


def _cubic(chain: Chain, name: str, colour: str, reach: float, alone: bool) -> Shape:
    """A net, which is finer if it is shown alone."""
    steps = np.linspace(-reach, reach, 61 if alone else 25)
    x, y = np.meshgrid(steps, steps)
    z = spaces.height(chain, name, x, y)
    return Shape("line", wire(x, y, np.where(abs(z) <= reach, z, np.nan)), colour, alpha=0.8 if alone else 0.55)


def _plane(chain: Chain, name: str, colour: str, reach: float, alone: bool) -> Shape:
    """A hexagon about the plane's point nearest the origin. Each component of its normal is ±1."""
    at_origin, at_x, at_y = spaces.height(chain, name, np.array([0.0, 1, 0]), np.array([0.0, 0, 1]))
    normal = np.array([at_origin - at_x, at_origin - at_y, 1.0])
    nearest = normal * at_origin / 3
    hexagon = np.array([(1, -1, 0), (1, 0, -1), (0, 1, -1), (-1, 1, 0), (-1, 0, 1), (0, -1, 1)]) * normal
    return Shape("face", nearest + 0.7 * reach * hexagon, colour, alpha=0.25 if alone else 0.08)

"""The design parameter spaces, with the design as a point."""

import itertools

import numpy as np

from linkstudio.analysis.fourbar import spaces
from linkstudio.analysis.fourbar.chains import SUBSCRIPTS, Chain
from linkstudio.render.hues import HUES
from linkstudio.render.three_d.solid import Shape, Solid, axis_lines, wire

_COLOURS = (*HUES, "muted")


def choices(chain: Chain) -> dict[str, str]:
    each = {name: f"Only {name.translate(SUBSCRIPTS)}" for name in spaces.NAMES[chain.kind]}
    if chain.kind == "4R":
        return {"star": "Stellated octahedron", "all": "The eight planes", "octahedron": "Textbook octahedron"} | each
    return {"all": "The four planes"} | each if chain.kind == "RRRP" else each | {"all": "The eight cubic surfaces"}


def space(chain: Chain, shown: str | None) -> Solid:
    shown = shown if shown in choices(chain) else next(iter(choices(chain)))
    point, keys = spaces.point(chain), []
    names = {"4R": ("a₁/a₄", "a₂/a₄", "a₃/a₄"), "RRRP": ("a₁", "a₂", "a₄"), "spherical": ("α₁", "α₂", "α₃")}[chain.kind]
    reach = max(1.7, min(1.15 * abs(point).max(), 12.0))
    shapes: list[Shape] = []
    if shown == "octahedron":
        point, names = point[[0, 2, 1]], ("a/d", "b/d", "c/d")
        shapes += [Shape("face", np.diag(signs), "blue", 1, 0.12) for signs in itertools.product((1.0, -1.0), repeat=3)]
    elif shown == "star" or (shown != "all" and chain.kind == "4R"):
        for corners, colour in zip(spaces.tetrahedra(), ("blue", "orange"), strict=True):
            shapes += [Shape("face", face, colour, 1, 0.1) for face in itertools.combinations(corners, 3)]
    for name, colour in zip(spaces.NAMES[chain.kind], _COLOURS, strict=False):
        if shown in ("all", name):
            keys.append((colour, f"{name.translate(SUBSCRIPTS)} = 0"))
            shapes.append(_surface(chain, name, colour, reach / 1.15, shown == name))
    floor = point * [1, 1, 0]
    shapes += [
        Shape("line", [0 * point, floor, point], "text", 1.2),
        Shape("dot", [point], "red", 6),
    ]
    keys.append(("red", "this design"))
    return Solid([s._replace(points=np.array(s.points) / reach) for s in shapes] + axis_lines(names), keys)


def _surface(chain: Chain, name: str, colour: str, reach: float, alone: bool) -> Shape:
    """A plane is a hexagon about its point nearest the origin; a cubic is a net."""
    if chain.kind == "spherical":
        x, y = np.meshgrid(*[np.linspace(-reach, reach, 61 if alone else 25)] * 2)
        z = spaces.height(chain, name, x, y)
        return Shape("line", wire(x, y, np.where(abs(z) <= reach, z, np.nan)), colour, 1, 0.8 if alone else 0.55)
    base, along_x, along_y = spaces.height(chain, name, np.array([0.0, 1, 0]), np.array([0.0, 0, 1]))
    normal = np.array([base - along_x, base - along_y, 1.0])
    hexagon = np.array([(1, -1, 0), (1, 0, -1), (0, 1, -1), (-1, 1, 0), (-1, 0, 1), (0, -1, 1)]) * normal
    return Shape("face", normal * base / 3 + 0.7 * reach * hexagon, colour, 1, 0.25 if alone else 0.08)

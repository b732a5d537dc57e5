"""Pieces as closed meshes of triangles, by manifold3d."""

from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold, OpType
from numpy.typing import NDArray

from linkstudio.errors import FileError
from linkstudio.fabrication.pieces import Piece
from linkstudio.fabrication.solids.borders import border, polygon
from linkstudio.model.geometry import Floats, xy


class Mesh(NamedTuple):
    """Each row of `triangles` has three rows of `vertices`, counter-clockwise as seen from outside."""

    vertices: Floats
    triangles: NDArray[np.intp]


def mesh_of(piece: Piece) -> Mesh:
    """The piece is in millimetres. It is built at the origin, so that it is as exact wherever it stands."""
    place = piece.outline.vertices[0].at
    prisms = [_prism(prism) for prism in piece.moved(1, -place).prisms]
    solid = Manifold.batch_boolean(prisms, OpType.Add)
    if solid.is_empty():
        raise FileError(f"Nothing is left of {piece.name}: it is too small, or its holes are too large.")
    mesh = solid.to_mesh64()
    vertices = np.array(mesh.vert_properties)[:, :3] + np.array([place.real, place.imag, 0])
    return Mesh(vertices, np.array(mesh.tri_verts, np.intp))


def _prism(piece: Piece) -> Manifold:
    """A cut runs clockwise, so it takes away what the outline's winding gives, also where two cuts overlap."""
    borders = [border(piece.outline), *(border(cut, is_cut=True) for cut in piece.cuts)]
    section = CrossSection([xy(polygon(edges)) for edges in borders])
    return section.extrude(piece.height).translate((0, 0, piece.bottom))

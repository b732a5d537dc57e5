"""Meshes as a binary STL file."""

import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from linkstudio.fabrication.solids.meshes import Mesh

_HEADER = b"LinkStudio, millimetres".ljust(80)
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])


def stl_file(meshes: Sequence[Mesh]) -> bytes:
    firsts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    triangles = np.concatenate([mesh.triangles + first for mesh, first in zip(meshes, firsts, strict=True)])
    corners = _distinct_vertices(meshes)[triangles]
    sides = corners[:, 1:].astype(float) - corners[:, :1]
    normals = np.cross(sides[:, 0], sides[:, 1])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    facets = np.zeros(len(triangles), _FACET)
    facets["corners"] = corners
    facets["normal"] = np.divide(normals, lengths, out=np.zeros_like(normals), where=lengths > 0)
    return _HEADER + struct.pack("<I", len(facets)) + facets.tobytes()


def _distinct_vertices(meshes: Sequence[Mesh]) -> NDArray[np.float32]:
    """In single precision, and no two alike.

    STL knows a vertex only by its place, so two in one place would join their pieces, and give an edge four faces.
    Each but the first of them sinks into its own piece by the last digit of the file's greatest height.
    """
    vertices = np.concatenate([mesh.vertices for mesh in meshes]).astype(np.float32) + np.float32(0)  # no −0
    heights = [mesh.vertices[:, 2] for mesh in meshes]
    inwards = np.concatenate([np.where(each > (each.min() + each.max()) / 2, -1, 1) for each in heights])
    last_digit = 2 * np.spacing(abs(vertices[:, 2]).max())
    while True:
        is_repeat = np.ones(len(vertices), bool)
        is_repeat[np.unique(vertices, axis=0, return_index=True)[1]] = False
        if not is_repeat.any():
            return vertices
        vertices[is_repeat, 2] += inwards[is_repeat] * last_digit

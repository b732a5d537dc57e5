"""The spherical 4R on its sphere."""

import itertools
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import SphericalStudy
from linkstudio.model.geometry import Floats
from linkstudio.render.three_d.solid import Shape, Solid, wire

_LATITUDE, _LONGITUDE = np.meshgrid(np.radians(np.arange(-90, 91, 10)), np.radians(np.arange(0, 361, 10)))
_GRATICULE = wire(np.cos(_LATITUDE) * np.cos(_LONGITUDE), np.cos(_LATITUDE) * np.sin(_LONGITUDE), np.sin(_LATITUDE))


class _Link(NamedTuple):
    name: str
    start: str
    end: str
    colour: str
    width: float


_COUPLER_COLOUR = "#6fb1a0"
_LINKS = (
    _Link("ground", "G", "O", "muted", 3),
    _Link("input", "O", "A", "#5b8fc7", 9),
    _Link("coupler", "A", "B", _COUPLER_COLOUR, 9),
    _Link("output", "B", "G", "#d3a65c", 9),
)
_NO_LENGTH = 1e-12  # the chord between opposite points passes through the centre


def _arc(start: Floats, end: Floats) -> Floats:
    """The chord, pushed out onto the sphere."""
    chord = start + np.linspace(0, 1, 40)[:, None] * (end - start)
    return chord / np.maximum(np.linalg.norm(chord, axis=1, keepdims=True), _NO_LENGTH)


def sphere(moment: Moment) -> Solid:
    """The globe alone, if the linkage cannot be assembled."""
    study = moment.study
    shapes = [Shape("line", _GRATICULE, "line")]
    if not isinstance(study, SphericalStudy) or not study.chain:
        return Solid(shapes, globe=True)
    mechanism = study.movement
    at = {name: rows[0] for name, rows in mechanism.points(np.array([moment.travel])).items()}
    triangle = np.concatenate([_arc(at[start], at[end]) for start, end in itertools.pairwise("ABCA")])
    shapes.append(Shape("face", triangle, _COUPLER_COLOUR, alpha=0.3))
    for link in _LINKS:
        shapes.append(Shape("line", _arc(at[link.start], at[link.end]), link.colour, link.width))
    coupler_curve = mechanism.points(mechanism.circuit.marks)["C"]
    shapes.append(Shape("line", coupler_curve, "red", 1.8))
    shapes += [Shape("line", [np.zeros(3), at[joint]], "muted", alpha=0.5) for joint in "OABG"]
    shapes += [Shape("dot", [place], "text", 2.5 if name == "C" else 4.5, text=name) for name, place in at.items()]
    return Solid(shapes, [(link.colour, link.name) for link in _LINKS], globe=True)

"""The spherical 4R on its sphere."""

import itertools

import numpy as np

from linkstudio.analysis.moment import Moment
from linkstudio.model.geometry import Floats
from linkstudio.render.three_d.solid import Shape, Solid, wire

_LATITUDE, _LONGITUDE = np.meshgrid(np.radians(np.arange(-90, 91, 10)), np.radians(np.arange(0, 361, 10)))
_GRATICULE = wire(np.cos(_LATITUDE) * np.cos(_LONGITUDE), np.cos(_LATITUDE) * np.sin(_LONGITUDE), np.sin(_LATITUDE))


def _arc(start: Floats, end: Floats) -> Floats:
    chord = start + np.linspace(0, 1, 40)[:, None] * (end - start)
    return chord / np.maximum(np.linalg.norm(chord, axis=1, keepdims=True), 1e-12)


def sphere(moment: Moment) -> Solid:
    study, shapes = moment.study, [Shape("line", _GRATICULE, "line")]
    if not study.sphere or not study.chain:
        return Solid(shapes, globe=True)
    at = {name: rows[0] for name, rows in study.sphere.points(np.array([moment.travel])).items()}
    shapes.append(
        Shape("face", np.concatenate([_arc(at[p], at[q]) for p, q in itertools.pairwise("ABCA")]), "#6fb1a0", 1, 0.3)
    )
    links = [("muted", "ground"), ("#5b8fc7", "input"), ("#6fb1a0", "coupler"), ("#d3a65c", "output")]
    shapes += [
        Shape("line", _arc(at[p], at[q]), colour, 3 if q == "O" else 9)
        for (p, q), (colour, _) in zip(itertools.pairwise("GOABG"), links, strict=True)
    ]
    shapes.append(Shape("line", study.sphere.points(study.sphere.circuit.marks)["C"], "red", 1.8))
    shapes += [Shape("line", [0 * at[name], at[name]], "muted", 1, 0.5) for name in "OABG"]
    shapes += [Shape("dot", [place], "text", 2.5 if name == "C" else 4.5, text=name) for name, place in at.items()]
    return Solid(shapes, links, globe=True)

"""Parts, and the assembled drawing, as DXF and SVG in true units, with true arcs."""

from __future__ import annotations

import io
import math
from typing import Any
from xml.etree import ElementTree

import numpy as np

from linkstudio.exports.request import Settings
from linkstudio.fabrication.parts import Contour, in_place, laid_out
from linkstudio.files.curves import DXF_UNITS
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import xy

_LAYERS = {"OUTLINES": 7, "HOLES": 1, "LABELS": 5, "TRACES": 30}  # and their colours


def _add_contour(space: Any, contour: Contour, layer: str) -> None:
    if len(contour.corners) == 1:
        space.add_circle(xy(contour.corners[0]).tolist(), contour.radius, {"layer": layer})
    else:
        vertices = [(z.real, z.imag, math.tan(angle / 4)) for z, angle in contour.vertices]
        space.add_lwpolyline(vertices, "xyb", close=True, dxfattribs={"layer": layer})


def dxf(machines: Machines, view: str, settings: Settings) -> bytes:
    import ezdxf.filemanagement
    from ezdxf.enums import TextEntityAlignment

    design = machines.design
    parts = laid_out(machines, settings)[0] if view == "parts" else in_place(machines, settings)
    document = ezdxf.filemanagement.new("R2010", units=DXF_UNITS[design.units])
    space, labels = document.modelspace(), [(part.name, part.label) for part in parts]
    for name, colour in _LAYERS.items():
        document.layers.add(name, color=colour)
    for part in parts:
        for cut in part.cuts:  # first, so that a cutter that keeps the order frees each part last
            _add_contour(space, cut, "HOLES")
        _add_contour(space, part.outline, "OUTLINES")
    if view == "drawing":
        labels = [(name, at + (1.2 + 1.2j) * parts[0].outline.radius) for name, at in design.at.items()]
        for point in design.traces:
            if np.ndim(path := machines.lap.point(point)) and np.ptp(abs(path - path[0])):
                space.add_lwpolyline(xy(path).tolist(), "xy", dxfattribs={"layer": "TRACES"})
    for name, at in labels:
        words = name.replace("^", "^ ").replace("%", "%%%" if "%%" in name else "%")  # DXF's own escapes
        text = space.add_text(words, height=parts[0].height, dxfattribs={"layer": "LABELS"})
        text.set_placement((at.real, at.imag), align=TextEntityAlignment.MIDDLE_CENTER)
    corners = np.array([part.box for part in parts])
    document.set_modelspace_vport(1.2 * max(np.ptp(corners.real), np.ptp(corners.imag)), xy(corners.mean()).tolist())
    document.write(stream := io.StringIO())
    return stream.getvalue().encode("utf-8", "replace")


def _path(contour: Contour, top: float) -> str:
    def place(z: complex) -> str:
        return f"{z.real:.9g} {top - z.imag:.9g}"

    vertices, arc = contour.vertices, f"A {contour.radius:.9g} {contour.radius:.9g} 0 0 0"
    ends = [z for z, _ in vertices[1:] + vertices[:1]]
    steps = [f"{arc if angle else 'L'} {place(end)}" for (_, angle), end in zip(vertices, ends, strict=True)]
    return f"M {place(vertices[0][0])} {' '.join(steps)} Z"


def svg(machines: Machines, settings: Settings) -> bytes:
    """Its user unit is the millimetre."""
    factor = MILLIMETRES[machines.design.units]
    parts, sheet = laid_out(machines, settings)
    width, height = (sheet * factor).real, (sheet * factor).imag
    root = ElementTree.Element(
        "svg", xmlns="http://www.w3.org/2000/svg", width=f"{width:.9g}mm", height=f"{height:.9g}mm"
    )
    root.set("viewBox", f"0 0 {width:.9g} {height:.9g}")

    def layer(name: str, **style: str) -> ElementTree.Element:
        return ElementTree.SubElement(
            root, "g", {key.replace("_", "-"): value for key, value in style.items()}, id=name
        )

    def add(group: ElementTree.Element, contour: Contour) -> None:
        ElementTree.SubElement(
            group, "path", d=_path(Contour([z * factor for z in contour.corners], contour.radius * factor), height)
        )

    thin = f"{min(0.1, parts[0].height * factor / 20):.3g}"
    holes, outlines = (
        layer(name, fill="none", stroke=colour, stroke_width=thin)
        for name, colour in (("holes", "red"), ("outlines", "black"))
    )
    labels = layer("labels", fill="blue", font_family="sans-serif", text_anchor="middle")
    labels.set("font-size", f"{parts[0].height * factor:.4g}")
    for part in parts:
        for cut in part.cuts:
            add(holes, cut)
        add(outlines, part.outline)
        at = (part.label - 0.35j * part.height) * factor
        ElementTree.SubElement(labels, "text", x=f"{at.real:.6g}", y=f"{height - at.imag:.6g}").text = part.name
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)

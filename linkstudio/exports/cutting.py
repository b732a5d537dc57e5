"""Parts, and the assembled drawing, as DXF and SVG in true units, with true arcs."""

from __future__ import annotations

import io
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING
from xml.etree import ElementTree

import numpy as np

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.layout import Caption, laid_out
from linkstudio.fabrication.parts import Kit, Part
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.files.curves import DXF_UNITS
from linkstudio.kinematics.machines import Machines
from linkstudio.model.contours import Line
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Complexes, xy
from linkstudio.model.spherical import planar

if TYPE_CHECKING:
    from ezdxf.layouts.layout import Modelspace

    from linkstudio.fabrication.assembly import Assembly

_LAYER_COLOURS = {"OUTLINES": 7, "HOLES": 1, "LABELS": 5, "TRACES": 30}  # DXF's black, red, blue and orange
_NOTE_COLOUR, _BELT_COLOUR = 3, 8  # green and grey, on layers that only some designs have
_HAIRLINE = 0.1  # mm
_CAPITALS = 0.8  # of the height of a line; DXF sizes text by them
_BASELINE = 0.35  # below the centre of a name, in its heights


def machines_of(study: Study, purpose: str = "A drawing for CAD or for cutting") -> Machines:
    """Refuses a spherical design."""
    planar(study.subject, purpose)
    assert isinstance(study, PlanarStudy)
    return study.machines


def parts_dxf(machines: Machines, sizes: PartSizes, assembly: Assembly | None = None) -> bytes:
    """Without the links' colours, which a cutter takes for orders."""
    sheet = laid_out(machines, sizes, assembly)
    labels = {part.name: part.label_at for part in sheet.parts}
    return _dxf(machines.design.units, sheet.parts, labels, colours={}, captions=sheet.captions, marks=sheet.marks)


def drawing_dxf(machines: Machines, sizes: PartSizes) -> bytes:
    """The parts in the drawn pose, with the belts, the names of the points and the traces of those that move."""
    design = machines.design
    kit = Kit(machines, sizes)
    beside = (0.6 + 0.6j) * (kit.width + kit.sizes.kerf)
    labels = {name: at + beside for name, at in design.at.items()}
    paths = [machines.lap.point(point) for point in design.traces]
    traces = [path for path in paths if np.ndim(path) and np.ptp(abs(path - path[0]))]
    belts = [belt.line() for belt in elements_of(machines).belts.values()]
    return _dxf(design.units, kit.parts, labels, design.colours, traces, belts)


def _dxf(
    units: str,
    parts: Sequence[Part],
    labels: Mapping[str, complex],
    colours: Mapping[str, str],
    traces: Sequence[Complexes] = (),
    belts: Sequence[Complexes] = (),
    captions: Sequence[Caption] = (),
    marks: Sequence[Line] = (),
) -> bytes:
    import ezdxf.filemanagement
    from ezdxf.enums import TextEntityAlignment

    document = ezdxf.filemanagement.new("R2010", units=DXF_UNITS[units])
    for layer, colour in _LAYER_COLOURS.items():
        document.layers.add(layer, color=colour)
    space = document.modelspace()
    if marks:
        document.layers.add("MARKS", color=_LAYER_COLOURS["LABELS"])
    for mark in marks:
        _add_contour(space, mark, "MARKS")
    for part in parts:
        for cut in part.cuts:  # first, so that a cutter that keeps the order frees each part last
            _add_contour(space, cut, "HOLES")
        _add_contour(space, part.outline, "OUTLINES", colours.get(part.link))
    for trace in traces:
        space.add_lwpolyline(xy(trace).tolist(), "xy", dxfattribs={"layer": "TRACES"})
    for name, at in labels.items():
        text = space.add_text(_dxf_escaped(name), height=parts[0].label_height, dxfattribs={"layer": "LABELS"})
        text.set_placement((at.real, at.imag), align=TextEntityAlignment.MIDDLE_CENTER)
    if belts:
        document.layers.add("BELTS", color=_BELT_COLOUR)
    for belt in belts:
        space.add_lwpolyline(xy(belt[:-1]).tolist(), "xy", close=True, dxfattribs={"layer": "BELTS"})
    if captions:
        document.layers.add("NOTES", color=_NOTE_COLOUR)
    for words, at in captions:
        text = space.add_text(
            _dxf_escaped(words), height=_CAPITALS * parts[0].label_height, dxfattribs={"layer": "NOTES"}
        )
        text.set_placement((at.real, at.imag), align=TextEntityAlignment.MIDDLE_LEFT)
    corners = np.array([part.box for part in parts])
    longest_side = max(np.ptp(corners.real), np.ptp(corners.imag))
    document.set_modelspace_vport(1.2 * longest_side, xy(corners.mean()).tolist())
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue().encode("utf-8", "replace")


def _dxf_escaped(text: str) -> str:
    """In DXF, ``^`` and ``%%`` start control codes."""
    if "%%" in text:
        text = text.replace("%", "%%%")
    return text.replace("^", "^ ")


def _add_contour(space: Modelspace, contour: Line, layer: str, colour: str | None = None) -> None:
    attributes: dict[str, object] = {"layer": layer}
    if colour:
        attributes["true_color"] = int(colour.removeprefix("#"), 16)
    if contour.is_circle:
        space.add_circle(xy(contour.corners[0]).tolist(), contour.radius, attributes)
        return
    bulged = [(at.real, at.imag, math.tan(sweep / 4)) for at, sweep in contour.vertices]
    space.add_lwpolyline(bulged, "xyb", close=True, dxfattribs=attributes)


def parts_svg(machines: Machines, sizes: PartSizes, assembly: Assembly | None = None) -> bytes:
    """Its user unit is the millimetre."""
    to_mm = MILLIMETRES[machines.design.units]
    sheet = laid_out(machines, sizes, assembly)
    width = sheet.size.real * to_mm
    height = sheet.size.imag * to_mm
    label_height = sheet.parts[0].label_height * to_mm
    root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg")
    root.set("width", f"{width:.9g}mm")
    root.set("height", f"{height:.9g}mm")
    root.set("viewBox", f"0 0 {width:.9g} {height:.9g}")
    line_width = min(_HAIRLINE, label_height / 20)
    holes = _line_group(root, "holes", "red", line_width)
    outlines = _line_group(root, "outlines", "black", line_width)
    label_style = {"fill": "blue", "font-family": "sans-serif", "text-anchor": "middle"}
    labels = ElementTree.SubElement(root, "g", label_style, id="labels")
    labels.set("font-size", f"{label_height:.4g}")
    for part in sheet.parts:
        for cut in part.cuts:
            ElementTree.SubElement(holes, "path", d=_svg_path(cut.scaled(to_mm), height))
        ElementTree.SubElement(outlines, "path", d=_svg_path(part.outline.scaled(to_mm), height))
        at = (part.label_at - 1j * _BASELINE * part.label_height) * to_mm
        label = ElementTree.SubElement(labels, "text", x=f"{at.real:.6g}", y=f"{height - at.imag:.6g}")
        label.text = part.name
    if sheet.marks:
        marks = _line_group(root, "marks", "blue", line_width)
        for mark in sheet.marks:
            ElementTree.SubElement(marks, "path", d=_svg_path(mark.scaled(to_mm), height))
    if sheet.captions:
        note_style = {"fill": "green", "font-family": "sans-serif", "font-size": f"{label_height:.4g}"}
        notes = ElementTree.SubElement(root, "g", note_style, id="notes")
        for words, middle in sheet.captions:
            at = middle * to_mm - 1j * _BASELINE * label_height
            ElementTree.SubElement(notes, "text", x=f"{at.real:.6g}", y=f"{height - at.imag:.6g}").text = words
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _line_group(root: ElementTree.Element, name: str, colour: str, line_width: float) -> ElementTree.Element:
    style = {"fill": "none", "stroke": colour, "stroke-width": f"{line_width:.3g}"}
    return ElementTree.SubElement(root, "g", style, id=name)


def _svg_path(contour: Line, top: float) -> str:
    """SVG's y runs down from `top`."""

    def place(point: complex) -> str:
        return f"{point.real:.9g} {top - point.imag:.9g}"

    vertices = contour.vertices
    steps = [f"M {place(vertices[0].at)}"]
    for start, end in itertools.pairwise([*vertices, vertices[0]]):
        command = "L"
        if start.sweep:
            radius = contour.radius or abs(end.at - start.at) / (2 * math.sin(start.sweep / 2))
            command = f"A {radius:.9g} {radius:.9g} 0 0 0"
        steps.append(f"{command} {place(end.at)}")
    return " ".join([*steps, "Z"])

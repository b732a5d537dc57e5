"""Pieces as a STEP assembly of named and coloured solids, by OpenCascade, which the extra `step` installs."""

import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeVertex,
    BRepBuilderAPI_MakeWire,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.collections import HArray1_gp_Pnt
from OCP.GC import GC_MakeArcOfCircle
from OCP.Geom import Geom_BSplineCurve
from OCP.GeomAPI import GeomAPI_Interpolate
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.Quantity import Quantity_Color, Quantity_TypeOfColor
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape, TopoDS_Wire
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from linkstudio.errors import FileError
from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.pieces import Piece
from linkstudio.fabrication.solids.borders import border, runs
from linkstudio.model.contours import Line
from linkstudio.progress import Progress

_MILLIMETRE = 0.001  # m
_CLEAR = 0.01  # of the width of a cut: more than its arcs stray from its steps
_BUILDING = 0.5  # of the time; writing takes the rest
_KERNEL_TOLERANCE = 1e-7  # mm
_UP = gp_Dir(0, 0, 1)
_in_use = threading.Lock()  # OpenCascade keeps its printers and its translator's settings in globals


def step_file(title: str, pieces: Sequence[Piece], colours: Sequence[str], progress: Progress) -> bytes:
    """The pieces are in millimetres. Each has a colour as ``#rrggbb``."""
    with _in_use, _silenced():
        document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(document, _MILLIMETRE)
        shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
        paints = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
        whole = shapes.NewShape()
        _name(whole, title)
        for number, (piece, colour) in enumerate(zip(pieces, colours, strict=True)):
            progress(_BUILDING * number / len(pieces))
            part = shapes.AddShape(_solid(piece), False)
            _name(part, piece.name)
            _name(shapes.AddComponent(whole, part, TopLoc_Location()), piece.name)
            paints.SetColor(part, _colour(colour), XCAFDoc_ColorType.XCAFDoc_ColorSurf)
        shapes.UpdateAssemblies()
        progress(_BUILDING)
        writer = STEPCAFControl_Writer()
        Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)  # a reader finds these itself; they double the file
        file = io.BytesIO()
        if not writer.Transfer(document) or writer.WriteStream(file) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise FileError("OpenCascade could not write these solids as STEP. Export them as 3MF or STL.")
        return file.getvalue()


@contextmanager
def _silenced() -> Iterator[None]:
    """OpenCascade prints statistics to the standard output, where a command's JSON goes."""
    levels = [(printer, printer.GetTraceLevel()) for printer in Message.DefaultMessenger_s().Printers()]
    for printer, _ in levels:
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    try:
        yield
    finally:
        for printer, level in levels:
            printer.SetTraceLevel(level)


def _name(label: TDF_Label, name: str) -> None:
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(printable, True))


def _colour(code: str) -> Quantity_Color:
    red, green, blue = (level / 255 for level in bytes.fromhex(code[1:]))
    return Quantity_Color(red, green, blue, Quantity_TypeOfColor.Quantity_TOC_sRGB)


def _solid(piece: Piece) -> TopoDS_Shape:
    shape, *heads = map(_prism, piece.prisms)
    for head in heads:
        shape = BRepAlgoAPI_Fuse(shape, head).Shape()
    solids = TopExp_Explorer(shape, TopAbs_ShapeEnum.TopAbs_SOLID)
    if not solids.More():
        raise FileError(f"Nothing is left of {piece.name}: it is too small, or its holes are too large.")
    first = solids.Current()
    solids.Next()
    return shape if solids.More() else first


def _prism(piece: Piece) -> TopoDS_Shape:
    """A cut that stands clear is a loop of the face. One that meets the outline or another cut is subtracted."""
    plane = gp_Pln(gp_Pnt(0, 0, piece.bottom), _UP)
    rise = gp_Vec(0, 0, piece.height)
    face = BRepBuilderAPI_MakeFace(plane, _wire(piece.outline, piece.bottom))
    material = Area.within(piece.outline.points)
    crossing = []
    for cut in piece.cuts:
        hole = Area.within(cut.points)
        if material.holds(hole.grown(_CLEAR * hole.size**0.5)):
            face.Add(_wire(cut, piece.bottom, is_cut=True))
        else:
            crossing.append(BRepBuilderAPI_MakeFace(plane, _wire(cut, piece.bottom)).Face())
        material = material.without(hole)
    prism = BRepPrimAPI_MakePrism(face.Face(), rise).Shape()
    for each in crossing:
        prism = BRepAlgoAPI_Cut(prism, BRepPrimAPI_MakePrism(each, rise).Shape()).Shape()
    return prism


def _wire(line: Line, height: float, is_cut: bool = False) -> TopoDS_Wire:
    def point(place: complex) -> gp_Pnt:
        return gp_Pnt(place.real, place.imag, height)

    wire = BRepBuilderAPI_MakeWire()
    if line.is_circle:
        axis = gp_Ax2(point(line.corners[0]), _UP.Reversed() if is_cut else _UP)
        wire.Add(BRepBuilderAPI_MakeEdge(gp_Circ(axis, line.radius)).Edge())
        return wire.Wire()
    stretches = runs(border(line, is_cut))
    starts = [run[0].start for run in stretches]
    vertices = [BRepBuilderAPI_MakeVertex(point(start)).Vertex() for start in starts]
    for number, run in enumerate(stretches):
        following = (number + 1) % len(stretches)
        ends = vertices[number], vertices[following]
        points = [point(place) for place in (*(edge.start for edge in run), starts[following])]
        if len(run) > 1:
            wire.Add(BRepBuilderAPI_MakeEdge(_spline(points), *ends).Edge())
        elif run[0].sweep:
            arc = GC_MakeArcOfCircle(points[0], point(run[0].middle), points[1]).Value()
            wire.Add(BRepBuilderAPI_MakeEdge(arc, *ends).Edge())
        else:
            wire.Add(BRepBuilderAPI_MakeEdge(*ends).Edge())
    return wire.Wire()


def _spline(points: Sequence[gp_Pnt]) -> Geom_BSplineCurve:
    through = HArray1_gp_Pnt(1, len(points))
    for number, point in enumerate(points, 1):
        through.SetValue(number, point)
    fitting = GeomAPI_Interpolate(through, False, _KERNEL_TOLERANCE)
    fitting.Perform()
    return fitting.Curve()

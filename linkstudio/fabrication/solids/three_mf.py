"""Meshes as a 3MF package (3MF Consortium, Core Specification): named objects with colours, in millimetres."""

import io
import re
import zipfile
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from linkstudio.fabrication.solids.meshes import Mesh

_CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
_MODEL = "3D/3dmodel.model"
_CONTENT_TYPES = """<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"""
_RELATIONSHIPS = f"""<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/{_MODEL}" Id="rel0" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"""
_MATERIALS = "1"  # the id of their group; the objects' ids follow it
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def three_mf_file(
    title: str, names: Sequence[str], colours: Sequence[str], meshes: Sequence[Mesh], description: str = ""
) -> bytes:
    """Each mesh has a name, and a colour as ``#rrggbb``."""
    model = Element("model", unit="millimeter", xmlns=_CORE)
    for name, text in (("Title", title), ("Application", "LinkStudio"), ("Description", description)):
        if text:
            SubElement(model, "metadata", name=name).text = _legal(text)
    resources = SubElement(model, "resources")
    materials = SubElement(resources, "basematerials", id=_MATERIALS)
    palette = list(dict.fromkeys(colours))
    for colour in palette:
        SubElement(materials, "base", name=colour.upper(), displaycolor=colour.upper())
    build = SubElement(model, "build")
    for number, (name, colour, mesh) in enumerate(zip(names, colours, meshes, strict=True), 2):
        material = {"pid": _MATERIALS, "pindex": str(palette.index(colour))}
        body = SubElement(resources, "object", material, id=str(number), type="model", name=_legal(name))
        body.append(_mesh(mesh))
        SubElement(build, "item", objectid=str(number))
    files = {
        "[Content_Types].xml": _CONTENT_TYPES,
        "_rels/.rels": _RELATIONSHIPS,
        _MODEL: '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(model, encoding="unicode"),
    }
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)  # undated: one design, one file
    return package.getvalue()


def _mesh(mesh: Mesh) -> Element:
    element = Element("mesh")
    vertices = SubElement(element, "vertices")
    for x, y, z in mesh.vertices.tolist():
        SubElement(vertices, "vertex", x=f"{x:.10g}", y=f"{y:.10g}", z=f"{z:.10g}")
    triangles = SubElement(element, "triangles")
    for first, second, third in mesh.triangles.tolist():
        SubElement(triangles, "triangle", v1=str(first), v2=str(second), v3=str(third))
    return element


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)

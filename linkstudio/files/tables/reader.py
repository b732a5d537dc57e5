"""From a file to a table."""

from linkstudio.errors import FileError
from linkstudio.files.curves import is_drawing
from linkstudio.files.reading import PathLike, decode, naming, read_bytes
from linkstudio.files.tables.cells import _sheet, _table, parse_table
from linkstudio.files.tables.drawing import drawing_table
from linkstudio.files.tables.table import Kind, Table


def read_table(path: PathLike, kind: Kind, decimal: str | None = None) -> Table:
    """Read a file of ``pairs``, ``poses`` or ``points``. `decimal` is "." or ",", for tables that leave it open.

    Points may also come from an SVG or DXF drawing.
    """
    with naming(path):
        data = read_bytes(path)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise FileError("This is an old .xls workbook. Save it as .xlsx or CSV.")
        if data.startswith(b"PK\x03\x04"):
            return _table(_sheet(data), kind, decimal, "the first sheet")
        if kind == "points" and is_drawing(data):
            return drawing_table(data)
        return parse_table(decode(data, "cp1252"), kind, decimal)

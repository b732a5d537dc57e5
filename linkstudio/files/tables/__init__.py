"""The one reader of tables of numbers: function pairs, poses and path points, from text, CSV or xlsx."""

from linkstudio.files.tables.cells import AmbiguousDecimal, parse_table
from linkstudio.files.tables.reader import read_table
from linkstudio.files.tables.table import Kind, Table

__all__ = ["AmbiguousDecimal", "Kind", "Table", "parse_table", "read_table"]

"""A drawing's outline as a table of points."""

from linkstudio.files.curves import read_outline
from linkstudio.files.tables.table import Table
from linkstudio.model.geometry import xy


def drawing_table(data: bytes) -> Table:
    points, closed, units, lines = read_outline(data)
    source = f"the longest of {lines} lines" if lines > 1 else "the drawing"
    return Table(xy(points).tolist(), ["x", "y"], units, source, closed)

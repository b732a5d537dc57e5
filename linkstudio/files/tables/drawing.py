"""A drawing's outline as a table of points."""

from linkstudio.files.curves import Outline, read_drawing
from linkstudio.files.tables.table import Table
from linkstudio.model.geometry import xy


def drawing_table(data: bytes, outline: int | None = None) -> Table:
    return outline_table(read_drawing(data).outline(outline))


def outline_table(outline: Outline) -> Table:
    return Table(xy(outline.points).tolist(), ["x", "y"], outline.units, outline.source, outline.closed, outline.notes)

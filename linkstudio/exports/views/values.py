"""The numbers of the pose on show: as a page, and as cells for a spreadsheet."""

import math

from linkstudio.analysis.values import Cell, Table, cell_text, value_tables
from linkstudio.errors import LinkStudioError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import csv_bytes, header
from linkstudio.exports.view import View
from linkstudio.model.units import Units
from linkstudio.render.charts.units import length_unit
from linkstudio.render.figures.figure import Figure

NOTHING = "The angles, velocities and accelerations of the pose on show appear here as you draw."
_CELLS_IN_A_LINE = 5  # of a page: a name and four numbers
_LONGEST_NAME = 20  # letters that fit in the first


def sheet_rows(table: Table) -> list[list[str | float]]:
    """The headings, and then the rows. A word of our own comes before each name, so that none becomes a formula."""
    headings = [header(each.title, each.unit.symbol) for each in table.columns]
    rows: list[list[str | float]] = [[table.title, *headings]]
    for row in table.rows:
        rows.append([f"{table.noun} {row.name}", *map(_sheet_cell, row.cells)])
    return rows


def _sheet_cell(cell: Cell) -> str | float:
    return cell + 0.0 if cell is not None and math.isfinite(cell) else cell_text(cell)


def _tables(request: Request) -> list[Table]:
    units = Units(length_unit(request.study), request.options.rates)
    return value_tables(request.moment, units, dh=not request.options.textbook, static=request.options.static)


def _csv(request: Request) -> bytes:
    return csv_bytes(row for table in _tables(request) for row in [*sheet_rows(table), []])


def blocks(request: Request) -> list[Figure]:
    """The lines of the tables, for a page."""
    from linkstudio.render.figures.pagination import headed, text_row

    def line(name: str, cells: list[str], bold: bool = False) -> Figure:
        padding = [""] * (_CELLS_IN_A_LINE - 1 - len(cells))
        if len(name) > _LONGEST_NAME:
            name = name[: _LONGEST_NAME - 1] + "…"
        return text_row(name, *cells, *padding, bold=bold)

    lines = []
    for table in _tables(request):
        headings = line(table.title, [each.unit.heading(each.title) for each in table.columns], bold=True)
        lines += headed(headings, (line(row.name, [cell_text(cell) for cell in row.cells]) for row in table.rows))
    return lines


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.figures.pagination import paginate, section

    lines = blocks(request)
    if not lines:
        raise LinkStudioError("This design has no links or points, so there are no values.")
    return paginate([section("Values", lines)])


VIEW = View("values", "Values", _pages, (".pdf", ".csv"), cad_files={".csv": _csv})

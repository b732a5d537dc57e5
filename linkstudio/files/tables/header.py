"""Find the header above a block of numbers. It may take several rows, as when the units have their own."""

import re
from typing import NamedTuple

from linkstudio.files.tables.cells import COMMENT, MOST_COLUMNS, NUMBER, SPOILT, TEXT, Grid, is_data, pattern_of
from linkstudio.files.tables.headings import Heading, heading
from linkstudio.files.tables.units import unit_named
from linkstudio.files.tables.vocabulary import names_x_and_y

_REACH = 8  # filled rows above the numbers, in which a header is sought
_MOST_ROWS = 3  # of one header
_COMMENT_MARK = re.compile(r"^(#+|%+|//)\s*(?=\S)")
_LOOSELY_PARTED = ("spaces", "a list")  # where a header's cells need not stand over their columns


class Header(NamedTuple):
    """Its `rows` in the grid, and each column's heading by its place."""

    rows: list[int]
    headings: dict[int, Heading]


class _Line(NamedTuple):
    row: int
    cells: list[str]


def find_header(grid: Grid, first: int, places: list[int]) -> Header:
    """The nearest row that names x and y, or else the nearest that has text over the numbers; and those that go
    with it."""
    lines = _lines_above(grid, first, places)
    main = next((line for line in lines if _names_columns(line)), None)
    if main:
        return _joined([line for line in lines if line is main or _adds_to(line, main, places)][:_MOST_ROWS])
    taken: list[_Line] = []
    for line in lines[:_MOST_ROWS]:
        is_next = line.row == taken[-1].row - 1 if taken else True
        if not is_next or not (_covers(line, places) or _has_only_units(line, places)):
            break
        if taken and not _has_only_units(line, places) and not _is_unfinished(taken, line):
            break
        taken.append(line)
    return _joined(taken)


def _lines_above(grid: Grid, first: int, places: list[int]) -> list[_Line]:
    """The rows without numbers, nearest first, up to another table."""
    lines = []
    filled = 0
    for row in range(first - 1, -1, -1):
        pattern = grid.patterns[row]
        if not pattern:
            continue
        filled += 1
        if filled > _REACH or (is_data(pattern) and TEXT not in pattern):
            break
        cells = [cell.strip() for cell in grid.rows[row][:MOST_COLUMNS]]
        if pattern == COMMENT:
            cells = [_COMMENT_MARK.sub("", cell) for cell in cells]
        cells = _aligned(grid, cells, first, places)
        pattern = pattern_of(["no" if cell == "#" else cell for cell in cells])
        if not any(pattern[place : place + 1] in (NUMBER, SPOILT) for place in places):
            lines.append(_Line(row, cells))
    return lines


def _aligned(grid: Grid, cells: list[str], first: int, places: list[int]) -> list[str]:
    """A header may leave out the rows' labels. Words that cannot be matched with the columns make one cell."""
    missing = places[-1] + 1 - len(cells)
    below = grid.patterns[first]
    is_loose = grid.source.startswith(_LOOSELY_PARTED)
    if missing > 0 and len(cells) > 1:
        is_numbered = is_loose and missing == places[0] + 1 and _numbers_rows(grid, first, places[0])
        only_labels = missing <= places[0] or is_numbered
        if only_labels and (is_loose or names_x_and_y([heading(cell) for cell in cells[:2]], "points")):
            return [""] * missing + cells
    if is_loose and len(cells) > len(below) + 1:
        return [" ".join(cells)]
    return cells


def _numbers_rows(grid: Grid, first: int, place: int) -> bool:
    cells = [cell.strip() for cell in grid.column(range(len(grid.rows))[first : first + 3], place)]
    return cells in (["0", "1", "2"], ["1", "2", "3"])


def _names_columns(line: _Line) -> bool:
    return names_x_and_y([heading(cell) for cell in line.cells], "pairs")


def _over(line: _Line, places: list[int]) -> list[str]:
    return [line.cells[place] for place in places if place < len(line.cells) and line.cells[place]]


def _covers(line: _Line, places: list[int]) -> bool:
    return len(_over(line, places)) >= 2


def _has_only_units(line: _Line, places: list[int]) -> bool:
    cells = [cell.strip("()[] ").removeprefix("in ") for cell in _over(line, places)]
    return any(map(unit_named, cells)) and all(unit_named(cell) or len(cell) <= 1 or "/" in cell for cell in cells)


def _adds_to(line: _Line, main: _Line, places: list[int]) -> bool:
    """The row just under a header continues it, and so do units just over it."""
    if _has_only_units(line, places):
        return line.row >= main.row - 1
    return line.row == main.row + 1 and _covers(line, places)


def _is_unfinished(taken: list[_Line], above: _Line) -> bool:
    """Whether the rows so far fail to tell the columns apart, as "angle (deg)" twice does, or are only the ends of
    names that wrap."""
    headings = _joined(taken).headings.values()
    words = [each.words for each in headings]
    is_as_wide = [bool(cell) for cell in above.cells] == [bool(cell) for cell in taken[-1].cells]
    return len(set(words)) < len(words) or not all(words) or (is_as_wide and any(each.unit for each in headings))


def _joined(lines: list[_Line]) -> Header:
    lines = sorted(lines)
    texts: dict[int, list[str]] = {}
    for line in lines:
        for place, cell in enumerate(line.cells):
            if cell:
                is_unit = len(lines) > 1 and unit_named(cell)
                texts.setdefault(place, []).append(f"({cell})" if is_unit else cell)
    headings = {place: heading(" ".join(texts[place])) for place in sorted(texts)}
    return Header([line.row for line in lines], headings)

"""Whether the rows that were read are one table: or several curves, or a first row that only describes the rest."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from linkstudio.errors import listing
from linkstudio.files.tables.block import Block
from linkstudio.files.tables.cells import EMPTY, MOST_COLUMNS, Grid
from linkstudio.files.tables.headings import Heading
from linkstudio.files.tables.table import Question, rows_question
from linkstudio.files.tables.vocabulary import COUNT, GROUP, TIME
from linkstudio.model.geometry import Complexes

_SHORTEST_CURVE = 3  # rows
_SAMPLE = 200  # rows, beside which the first is judged
_LEAP = 1.5  # times the longest other step
_MOST_OFFERED = 4  # curves
_MOST_TAKING_TURNS = 50  # curves whose rows alternate


def check_one_table(block: Block, rows: Sequence[int], places: Collection[int], points: Complexes) -> list[str]:
    """Raises a `Question` if they may not be. Returns a note on a gap that was read over."""
    _check_first_row(block, rows, points)
    for place in _other_places(block.grid, rows, places):
        _check_column(block, rows, place, points)
    return _check_gaps(block.grid, rows, points)


def _check_first_row(block: Block, rows: Sequence[int], points: Complexes) -> None:
    """Programs write the columns' numbers there, or the table's size."""
    grid = block.grid
    if block.header.rows or len(rows) <= _SHORTEST_CURVE:
        return
    cells = [grid.cell(rows[0], place) for place in block.places]
    if cells == [str(i) for i in range(len(cells))]:
        meaning = "number the columns"
    elif sorted(cells) == sorted([str(len(rows) - 1), str(len(cells))]):
        meaning = "give the table's size"
    else:
        return
    steps = abs(np.diff(points))
    others = [grid.cell(row, place) for row in rows[1:_SAMPLE] for place in block.places]
    has_decimals = sum(cell.lstrip("-").isdigit() for cell in others) < len(others) / 3
    is_in_step = np.isclose(*np.diff(points[:3].real))
    if (has_decimals and not is_in_step) or steps[0] > _LEAP * steps[1:].max():
        first, second, last = (grid.numbers[rows[i]] for i in (0, 1, -1))
        raise rows_question(
            f"{grid.row_word.title()} {first} may be data, or {meaning}.", (first, last), (second, last)
        )


def _other_places(grid: Grid, rows: Sequence[int], places: Collection[int]) -> list[int]:
    letters = grid.patterns[rows[0]][:MOST_COLUMNS]
    return [place for place, letter in enumerate(letters) if letter != EMPTY and place not in places]


def _check_column(block: Block, rows: Sequence[int], place: int, points: Complexes) -> None:
    """A column may name each row's curve, or count or time each curve anew."""
    heading = block.header.headings.get(place, Heading())
    cells = [cell.strip() for cell in block.grid.column(rows, place)]
    name = f"{block.grid.column_word} {place + 1}" + (f" ({heading.text[:40]!r})" if heading.text else "")
    if _take_turns(cells) and not heading.has(TIME | COUNT):
        if heading.has(GROUP) or _zigzags(points, len(set(cells))):
            doubt = f"By {name}, the {block.grid.row_word}s belong to several curves in turn."
            span = (block.grid.numbers[rows[0]], block.grid.numbers[rows[-1]])
            raise rows_question(f"{doubt} Keep one of them, unless they are one curve.", span)
        return
    starts = [i for i in range(1, len(cells)) if cells[i] and cells[i] != cells[i - 1]]
    if _are_curves(starts, len(rows)):
        names = [cells[i] for i in (0, *starts)]
        are_numbered = len({re.sub(r"\d+", "", each) for each in names}) == 1 and len(set(names)) == len(names)
        is_break = heading.has(GROUP) or (are_numbered and not heading.words) or _breaks(points, starts)
    else:
        starts = [i for i in range(1, len(cells)) if cells[i] == cells[0]]
        is_break = heading.has(TIME | COUNT) and _are_curves(starts, len(rows)) and cells[1] == cells[starts[0] + 1]
    if is_break:
        raise _which_curve(block.grid, rows, starts, f"By {name}")


def _take_turns(cells: list[str]) -> bool:
    count = len(set(cells))
    is_few = 1 < count <= min(_MOST_TAKING_TURNS, len(cells) / _SHORTEST_CURVE)
    return is_few and cells[count:] == cells[:-count]


def _zigzags(points: Complexes, count: int) -> bool:
    """Whether each point is nearer to the one `count` rows on than to the next."""
    return bool(abs(points[count:] - points[:-count]).mean() < abs(np.diff(points)).mean())


def _check_gaps(grid: Grid, rows: Sequence[int], points: Complexes) -> list[str]:
    """Two empty rows part curves, as in gnuplot. One does if the points bear it out."""
    if grid.source.startswith("a list") or grid.numbers[rows[-1]] - grid.numbers[rows[0]] < len(rows):
        return []
    gaps = np.diff([grid.numbers[row] for row in rows]) - 1
    starts = (np.flatnonzero(gaps > gaps.min()) + 1).tolist()
    if not starts:
        return []
    if _are_curves(starts, len(rows)) and (gaps.max() - gaps.min() > 1 or _breaks(points, starts)):
        raise _which_curve(grid, rows, starts, "By its gaps")
    numbers = listing(str(grid.numbers[rows[start]]) for start in starts)
    return [f"Read on over the gap before {grid.row_word}{'s' * (len(starts) > 1)} {numbers}."]


def _are_curves(starts: list[int], count: int) -> bool:
    return bool(starts) and all(end - start >= _SHORTEST_CURVE for start, end in pairwise([0, *starts, count]))


def _breaks(points: Complexes, starts: list[int]) -> bool:
    """Whether the points leap where a part starts, or go back to the beginning."""
    steps = abs(np.diff(points))
    is_across = np.zeros(len(steps), bool)
    is_across[np.subtract(starts, 1)] = True
    goes_back = abs(points[starts] - points[0]) < steps[is_across] / 2
    return bool(steps[is_across].max() > _LEAP * steps[~is_across].max() or goes_back.all())


def _which_curve(grid: Grid, rows: Sequence[int], starts: list[int], evidence: str) -> Question:
    ends = list(pairwise([0, *starts, len(rows)]))
    spans = [(grid.numbers[rows[start]], grid.numbers[rows[end - 1]]) for start, end in ends]
    whole = (spans[0][0], spans[-1][1])
    return rows_question(f"{evidence}, the table may hold {len(spans)} separate curves.", *spans[:_MOST_OFFERED], whole)

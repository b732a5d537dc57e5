"""Which rows of a block are data, once its columns are known. A row that may be spoilt data is never skipped."""

import math
import re
from collections.abc import Sequence
from itertools import zip_longest

from linkstudio.errors import FileError
from linkstudio.files.tables.block import Block
from linkstudio.files.tables.cells import COMMENT, EMPTY, LONGEST_CELL, NUMBER, SPOILT, TEXT, Grid, is_data
from linkstudio.files.tables.numbers import rough_numbers
from linkstudio.files.tables.table import Question, rows_question

_SUMMARY = re.compile(
    r"((grand|sub|arithmetic) ?)?(mean|average|avg|median|totals?|sum|std|st\.? ?dev|std\.? ?dev|standard deviation|sd"
    r"|variance|rms|count|σ|mittel|mittelwert|summe|gesamt|moyenne|somme|media|promedio|suma)( values?| ?\(.*\))?\W*"
)
_EXTREME = re.compile(r"(min|max|minimum|maximum|range|centroid)\W*")  # these may as well name a point
_POINTER = re.compile(r"^\W+(?=\w)")  # as in "<- mean"
_MOST_SUMMARIES = 12  # rows at the end of a table
_ROUNDED = 0.005  # relative; how well a typed mean or sum agrees with its column


def body_rows(block: Block, places: Sequence[int]) -> list[int]:
    grid = block.grid
    patterns = grid.patterns
    letters = {pattern: _letters(pattern, places) for pattern in set(patterns)}
    wanted = {pattern for pattern, found in letters.items() if NUMBER in found or SPOILT in found}
    first, last = (block.first, block.last) if block.stated else _with_spoilt_ends(block, letters)
    rows = [row for row in range(first, last + 1) if patterns[row] in wanted]
    if not rows:
        raise FileError("There are no numbers in these columns.")
    if block.stated:
        return rows
    _refuse_gaps(block, letters)
    rows = _without_summaries(grid, rows, places)
    if not rows:
        raise Question("Each row seems to sum up others.", 'Say which "rows" to read.')
    _check_ends(block, rows)
    return rows if block.is_named("pairs") else _without_parameter(grid, rows, places)


def _letters(pattern: str, places: Sequence[int]) -> str:
    """What a row has in the chosen columns, from left to right. A spoilt row that was not parted counts too."""
    if pattern == COMMENT:
        return EMPTY * len(places)
    if pattern == SPOILT:
        return SPOILT * len(places)
    return "".join(pattern[place : place + 1] or EMPTY for place in sorted(places))


def _refuse_gaps(block: Block, letters: dict[str, str]) -> None:
    """A row amid the data whose x and y are words is spoilt."""
    grid = block.grid
    for pattern in dict.fromkeys(grid.patterns[block.first : block.last + 1]):
        if set(letters[pattern]) == {TEXT}:
            number = grid.numbers[grid.patterns.index(pattern, block.first)]
            raise FileError(f"{grid.row_word.title()} {number} has words in place of numbers.")


def _with_spoilt_ends(block: Block, letters: dict[str, str]) -> tuple[int, int]:
    """The block, with the rows next to it that were meant as data, so that their faults are named."""
    grid = block.grid
    first = block.first
    below_header = max(block.header.rows, default=-1) + 1
    for row in range(block.first - 1, below_header - 1, -1):
        found = letters[grid.patterns[row]]
        is_count = len(grid.rows[row]) == 1 and grid.patterns[row] == NUMBER  # some formats start with one
        if _is_meant_as_data(grid, row, found, adjoins=bool(block.header.rows)) and not is_count:
            first = row
        elif found.strip():
            break
    last = block.last
    for row in range(block.last + 1, len(grid.rows)):
        found = letters[grid.patterns[row]]
        if _is_meant_as_data(grid, row, found, adjoins=not _is_set_apart(grid, row) and row == last + 1):
            last = row
        elif grid.patterns[row] not in ("", COMMENT) and not grid.patterns[row].startswith(EMPTY):
            break
    return first, last


def _is_meant_as_data(grid: Grid, row: int, found: str, adjoins: bool) -> bool:
    """``3, four`` is. ``Scale, 2`` is only where it `adjoins` the data, and no other word explains it."""
    pattern = grid.patterns[row]
    if NUMBER not in found and SPOILT not in found:
        return False
    if pattern == SPOILT and not adjoins:  # a date, unless it has two numbers and nothing else
        return len(re.findall(r"[\d.]+", grid.text(row))) == len(found)
    if found[0] != TEXT and _is_like_its_neighbour(grid, row):
        return True
    if pattern.count(TEXT) > max(pattern.count(NUMBER), 1) and TEXT in found:
        return False
    if found[0] != TEXT:
        return adjoins or not pattern.startswith(TEXT) or EMPTY not in found
    return adjoins and not re.search("[:=]", grid.text(row))


def _is_like_its_neighbour(grid: Grid, row: int) -> bool:
    """Whether it differs in one cell alone from a row of numbers next to it."""
    pattern = grid.patterns[row]
    for other in grid.patterns[max(row - 1, 0) : row + 2]:
        if is_data(other) and sum(a != b for a, b in zip_longest(pattern, other)) == 1:
            return True
    return False


def _is_set_apart(grid: Grid, row: int) -> bool:
    return row > 0 and (not grid.patterns[row - 1] or grid.numbers[row] > grid.numbers[row - 1] + 1)


def _labels(grid: Grid, row: int) -> list[str]:
    letters = zip(grid.rows[row], grid.patterns[row], strict=False)
    return [_POINTER.sub("", cell[:LONGEST_CELL].strip().lower()) for cell, letter in letters if letter == TEXT]


def _without_parameter(grid: Grid, rows: list[int], places: Sequence[int]) -> list[int]:
    """With no clear header, ``Origin, 10, 20`` may belong to the rows P1, P2 and P3, or stand above them."""
    if len(rows) < 3 or not grid.patterns[rows[0]].lstrip().startswith(TEXT):
        return rows
    first, *others = (re.sub(r"\d", "", "".join(_labels(grid, row)[:1])) for row in rows[:_MOST_SUMMARIES])
    if first in others or not others[0] or len(set(others)) > 1:
        return rows
    if set(_letters(grid.patterns[rows[0]], places)) != {NUMBER}:
        return rows[1:]
    top, second, last = (grid.numbers[row] for row in (rows[0], rows[1], rows[-1]))
    raise rows_question(f"{grid.row_word.title()} {top} may be data, or a parameter.", (top, last), (second, last))


def _check_ends(block: Block, rows: list[int]) -> None:
    """A few rows at either end may be something else, such as pivots, if they alone have remarks, and either stand
    apart or are the very last."""
    grid = block.grid
    first, last = grid.numbers[rows[0]], grid.numbers[rows[-1]]
    if len(rows) < 4 or not any(TEXT in grid.patterns[row] for row in (rows[0], rows[-1])):
        return
    remarked = [i for i, row in enumerate(rows) if TEXT in grid.patterns[row]]
    count = len(remarked)
    if 2 * count >= len(rows):
        return
    if remarked[0] == len(rows) - count:
        start, before = rows[-count], rows[-count - 1]
        is_unheaded = grid.patterns[start].index(TEXT) not in block.header.headings
        if _is_set_apart(grid, start) or (count == 1 and is_unheaded):
            doubt = f"From {grid.row_word} {grid.numbers[start]} on, the numbers may be data, or a footer."
            raise rows_question(doubt, (first, last), (first, grid.numbers[before]))
    elif remarked[-1] == count - 1 and _is_set_apart(grid, rows[count]):
        doubt = f"Up to {grid.row_word} {grid.numbers[rows[count - 1]]}, the numbers may be data, or parameters."
        raise rows_question(doubt, (first, last), (grid.numbers[rows[count]], last))


def _without_summaries(grid: Grid, rows: list[int], places: Sequence[int]) -> list[int]:
    with_text = {pattern for pattern in set(grid.patterns[rows[0] : rows[-1] + 1]) if TEXT in pattern}
    labelled = [row for row in rows if grid.patterns[row] in with_text] if with_text else []
    summaries = {row for row in labelled if any(map(_SUMMARY.fullmatch, _labels(grid, row)))}
    extremes = {row for row in labelled[-_MOST_SUMMARIES:] if any(map(_EXTREME.fullmatch, _labels(grid, row)))}
    end = len(rows)
    while end > 1 and (rows[end - 1] in summaries or rows[end - 1] in extremes):
        end -= 1
    tail = rows[end:]
    if tail and (summaries.intersection(tail) or _stands_out(grid, rows[:end], tail[0])):
        summaries.update(tail)
    elif len(tail) > 1 and end > 1:
        raise _summary_or_data(grid, rows, tail[0])
    kept = [row for row in rows if row not in summaries] if summaries else rows
    if len(kept) > 3 and _may_end_in_summary(grid, kept, places):
        raise _summary_or_data(grid, kept, kept[-1])
    return kept


def _may_end_in_summary(grid: Grid, rows: list[int], places: Sequence[int]) -> bool:
    """By the last row's label, or by its numbers."""
    labels = _labels(grid, rows[-1])
    if any(_SUMMARY.fullmatch(label.split()[0]) for label in labels):
        return True
    if not _stands_out(grid, rows[:-1], rows[-1]):
        return False
    before, last = (grid.patterns[row] for row in rows[-2:])
    has_only_label = is_data(last) and last[0] == TEXT and before[0] == NUMBER
    return has_only_label or _sums_up(grid, rows, places)


def _stands_out(grid: Grid, above: list[int], row: int) -> bool:
    """By a gap that the rows above do not have, or by a label where they have none, or the other way round."""
    if _is_set_apart(grid, row) and not _is_set_apart(grid, above[-1]):
        return True
    return grid.patterns[row][0] != grid.patterns[above[-1]][0] == grid.patterns[above[0]][0]


def _sums_up(grid: Grid, rows: list[int], places: Sequence[int]) -> bool:
    """Whether the last row is the sum or the mean of the others."""
    columns = [rough_numbers(grid.column(rows, place)) for place in places]
    if any(len(values) < len(rows) for values in columns):
        return False
    return any(
        all(math.isclose(sum(values[:-1]) / divisor, values[-1], rel_tol=_ROUNDED) for values in columns)
        for divisor in (1, len(rows) - 1)
    )


def _summary_or_data(grid: Grid, rows: list[int], doubtful: int) -> Question:
    first, before, last = (grid.numbers[row] for row in (rows[0], rows[rows.index(doubtful) - 1], rows[-1]))
    doubt = f"{grid.row_word.title()} {grid.numbers[doubtful]} may be data, or sum up the others."
    return rows_question(doubt, (first, last), (first, before))

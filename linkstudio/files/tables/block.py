"""Find the block of numbers in a grid, among titles, parameters, summaries and footers."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, islice
from typing import NamedTuple

from linkstudio.errors import FileError, listing
from linkstudio.files.tables.cells import COMMENT, EMPTY, MOST_COLUMNS, NUMBER, SPOILT, TEXT, Grid, is_data
from linkstudio.files.tables.header import Header, find_header
from linkstudio.files.tables.headings import Heading, heading
from linkstudio.files.tables.table import NEEDED, Choices, Kind, Question, rows_answers
from linkstudio.files.tables.vocabulary import names_x_and_y

_MOST_RUNS = 20  # that are weighed against each other; the longest ones
_MOST_OFFERED = 4  # of those, as answers
_MOST_TURNED = 12  # rows of numbers in a table that is found to be transposed


class NoNumbers(FileError):
    """The grid holds no table."""


@dataclass(frozen=True)
class Block:
    """The rows from `first` to `last` of the grid, and the `places` of the columns that hold numbers in most."""

    grid: Grid
    first: int
    last: int
    places: list[int]
    header: Header
    stated: bool = False  # by the user, who thereby says that the rows around it are no data

    def first_rows(self, count: int) -> list[int]:
        rows = (row for row in range(self.first, self.last + 1) if is_data(self.grid.patterns[row]))
        return list(islice(rows, count))

    @property
    def is_labelled(self) -> bool:
        """Whether each row starts with text, as parameters do."""
        patterns = set(self.grid.patterns[self.first : self.last + 1])
        return all(pattern.lstrip().startswith(TEXT) for pattern in patterns if is_data(pattern))

    def is_named(self, kind: Kind) -> bool:
        """Whether its header says which columns are x and y."""
        return names_x_and_y(list(self.header.headings.values()), kind)

    @property
    def span(self) -> tuple[int, int]:
        """Its first and last row, as numbered in the file."""
        return self.grid.numbers[self.first], self.grid.numbers[self.last]


class _Run(NamedTuple):
    """Rows of numbers with no row of mere text between them."""

    first: int
    last: int
    size: int


def oriented(grid: Grid, kind: Kind, transposed: bool | None) -> Grid:
    """The grid with one pair, pose or point in each row."""
    if transposed is None:
        transposed = _runs_across(grid, kind)
    if transposed and grid.rows:
        grid = grid.turned()
    if any(len(pattern) > MOST_COLUMNS for pattern in set(grid.patterns) if is_data(pattern)):
        raise FileError(f"The table has more columns than the limit of {MOST_COLUMNS}.")
    return grid


def _runs_across(grid: Grid, kind: Kind) -> bool:
    """Whether the rows, and not the columns, are named x and y, or are few, named and long."""
    counts = Counter(grid.patterns)
    if not 2 <= sum(count for pattern, count in counts.items() if is_data(pattern)) <= _MOST_TURNED:
        return False
    rows = [row for row, pattern in enumerate(grid.patterns) if is_data(pattern)]
    patterns = [grid.patterns[row] for row in rows]
    labels = [" ".join(grid.rows[row][: grid.patterns[row].index(NUMBER)]).strip() for row in rows]
    if _block(grid, rows[0], rows[-1]).is_named(kind):
        return False
    if names_x_and_y([heading(label) for label in labels], kind):
        return True
    is_long = all(pattern.count(NUMBER) > len(NEEDED[kind]) + 1 for pattern in patterns)
    stems = {re.sub(r"\d", "", label) for label in labels}
    is_named = all(labels) and (len(stems) == len(rows) or kind == "pairs")
    has_header = any(pattern.count(TEXT) > len(rows) + 1 for pattern in counts)
    return len(rows) == len(NEEDED[kind]) and is_long and is_named and not has_header


def find_block(grid: Grid, kind: Kind, choices: Choices) -> Block:
    if choices.rows:
        return _stated_block(grid, *choices.rows)
    runs = sorted(_runs(grid), key=lambda run: -run.size)[:_MOST_RUNS]
    if not runs:
        raise NoNumbers(f"There is no row of numbers. Each row needs {', '.join(NEEDED[kind])}.{_first_spoilt(grid)}")
    blocks = [_block(grid, run.first, run.last) for run in runs]
    named = [block for block in blocks if block.is_named(kind)]
    main = (named or blocks)[0]
    rivals = [block for block in blocks if block is main or _is_rival(block, main, kind)]
    if len(rivals) > 1:
        spans = sorted(block.span for block in rivals)
        raise Question(
            f"There are numbers in {grid.row_word}s {listing(f'{a} to {b}' for a, b in spans)}, with text between.",
            'Say which "rows" to read: those of one table, or from the first to the last.',
            rows_answers(*spans[:_MOST_OFFERED], (spans[0][0], spans[-1][1])),
        )
    return main


def _first_spoilt(grid: Grid) -> str:
    for row, pattern in enumerate(grid.patterns):
        if SPOILT in pattern:
            place = pattern.index(SPOILT)
            return f" {grid.address(row, place)} has {grid.cell(row, place)[:40]!r}, which is not a number."
    return ""


def _runs(grid: Grid) -> list[_Run]:
    runs: list[_Run] = []
    is_open = False
    row = 0
    for pattern, alike in groupby(grid.patterns):
        count = len(list(alike))
        if is_data(pattern) and is_open:
            runs[-1] = _Run(runs[-1].first, row + count - 1, runs[-1].size + count)
        elif is_data(pattern):
            runs.append(_Run(row, row + count - 1, count))
            is_open = True
        elif is_open and _ends_run(grid, row, grid.patterns[runs[-1].last]):
            is_open = False
        row += count
    return runs


def _ends_run(grid: Grid, row: int, above: str) -> bool:
    """Text does, unless it only stands beside the numbers. So does a header in a comment."""
    pattern = grid.patterns[row]
    if pattern == COMMENT:
        return names_x_and_y([heading(cell) for cell in grid.rows[row][:MOST_COLUMNS]], "points")
    within = pattern[: above.rindex(NUMBER) + 1]
    return TEXT in within and NUMBER not in within and SPOILT not in within


def _is_rival(other: Block, main: Block, kind: Kind) -> bool:
    """Whether another block might be the table, or a part of it."""
    if other.is_named(kind):
        return True
    is_parameters = other.is_labelled and not (main.is_labelled and other.places == main.places)
    if is_parameters:
        return False
    if other.first < main.first and main.header.rows and other.first == other.last:
        return bool(other.header.rows) and not main.is_named(kind)
    if main.is_named(kind):
        return other.first > main.first and other.places == main.places
    return True


def _stated_block(grid: Grid, first: int, last: int) -> Block:
    rows = [row for row, number in enumerate(grid.numbers) if first <= number <= last]
    data = [row for row in rows if is_data(grid.patterns[row])]
    if not data:
        raise FileError(f"There is no row of numbers from {first} to {last}.")
    run = next(run for run in _runs(grid) if run.first <= data[0] <= run.last)
    places = _places(grid, data[0], data[-1])
    header = find_header(grid, data[0], places)
    if not header.rows:
        header = _block(grid, run.first, run.last).header
    start = max(rows[0], max(header.rows, default=-1) + 1)
    return Block(grid, min(start, data[0]), rows[-1], places, header, stated=True)


def _block(grid: Grid, first: int, last: int) -> Block:
    """Without the rows at its ends that are titles or footers with numbers in them."""
    places = _places(grid, first, last)
    while first < last and _is_prose(grid.patterns[first], places):
        first += 1
    while first < last and _is_prose(grid.patterns[last], places):
        last -= 1
    if first < last and _numbers_columns(grid, first):
        headings = {place: Heading(grid.cell(first, place)) for place in places} | {0: Heading(words=("index",))}
        return Block(grid, first + 1, last, places, Header([first], headings))
    return Block(grid, first, last, places, find_header(grid, first, places))


def _numbers_columns(grid: Grid, row: int) -> bool:
    """As pandas writes a table without names: 0, 1, … over the columns, and nothing over the rows' numbers."""
    corner, *cells = (cell.strip() for cell in grid.rows[row])
    return not corner and cells == [str(i) for i in range(len(cells))] and grid.cell(row + 1, 0).isdigit()


def _is_prose(pattern: str, places: list[int]) -> bool:
    return not is_data(pattern) or any(pattern[place : place + 1] == TEXT for place in places[:2])


def _places(grid: Grid, first: int, last: int) -> list[int]:
    counts = {pattern: count for pattern, count in Counter(grid.patterns[first : last + 1]).items() if is_data(pattern)}
    numbers: Counter[int] = Counter()
    for pattern, count in counts.items():
        for place, letter in enumerate(pattern):
            if letter == NUMBER:
                numbers[place] += count
    total = sum(counts.values())
    usual = max(counts, key=lambda pattern: (counts[pattern], -pattern.count(TEXT), -pattern.count(EMPTY)))
    return [place for place in sorted(numbers) if 2 * numbers[place] > total or usual[place : place + 1] == NUMBER]

"""One reading of a table, step by step: sheet, block, roles, rows, numbers and units."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from linkstudio.errors import FileError, listing
from linkstudio.files.tables.block import Block, NoNumbers, find_block, oriented
from linkstudio.files.tables.body import body_rows
from linkstudio.files.tables.cells import EMPTY, NUMBER, Grid, quantity
from linkstudio.files.tables.conversion import Conversion
from linkstudio.files.tables.headings import Heading, heading
from linkstudio.files.tables.numbers import decimal_mark, read_numbers, rough_numbers
from linkstudio.files.tables.parts import check_one_table
from linkstudio.files.tables.roles import Column, find_roles, order_notes, stated_roles
from linkstudio.files.tables.skipped import skipped_notes
from linkstudio.files.tables.table import ROLES, Answer, Choices, Kind, Question, Table
from linkstudio.files.tables.workbook import Workbook

Cells = Grid | Workbook

_SAMPLE = 200  # rows, by which a column is judged
_MOST_OFFERED = 5  # sheets, as answers
_NO_TABLE, _PARAMETERS, _PLAIN, _NAMED = range(4)  # how surely a sheet holds the table


@dataclass
class Reading:
    """As far as the reader came. It ends in a `table` or in a `problem`, and a preview can show either."""

    sheet: str | None = None
    grid: Grid | None = None
    block: Block | None = None
    places: dict[str, int] = field(default_factory=dict)  # of the column of each role
    rows: list[int] = field(default_factory=list)  # of the grid, that are data
    units: dict[str, str] = field(default_factory=dict)  # as in the file, by what they measure
    table: Table | None = None
    problem: FileError | None = None


def read_cells(cells: Cells, kind: Kind, choices: Choices) -> Reading:
    reading = Reading()
    try:
        with _collector_paused():
            _read(reading, cells, kind, choices)
    except FileError as error:
        reading.problem = error
    return reading


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A long table is many small lists and no garbage. Looking for some would take a quarter of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read(reading: Reading, cells: Cells, kind: Kind, choices: Choices) -> None:
    notes = []
    if isinstance(cells, Workbook):
        reading.sheet = _find_sheet(cells, kind) if choices.sheet is None else cells.name_of(choices.sheet)
        notes += _sheet_notes(cells, reading.sheet)
        reading.grid = cells.grid(reading.sheet)
    elif choices.sheet is not None:
        raise FileError("Only a workbook has sheets.")
    else:
        reading.grid = cells
    grid = reading.grid = oriented(reading.grid, kind, choices.transposed)
    block = reading.block = find_block(grid, kind, choices)
    columns = _columns(block)
    found = stated_roles(columns, choices.columns) if choices.columns else find_roles(columns, kind)
    places = reading.places = {role: found[role] for role in ROLES[kind] if role in found}
    rows = reading.rows = body_rows(block, list(places.values()))
    if not choices.columns:
        _check_width(block, rows)
        _check_title(block)
        notes += order_notes(columns, places, kind)

    texts = dict(zip(places, grid.columns(rows, list(places.values())), strict=True))
    decimal = choices.decimal or decimal_mark(grid, rows, list(texts.values()))
    numbers = {role: read_numbers(grid, rows, place, texts[role], decimal) for role, place in places.items()}
    converted = Conversion(block, rows, kind, choices).convert(places, numbers)
    reading.units = converted.found

    notes += skipped_notes(block, rows, places.values()) + converted.notes
    array = np.array(converted.columns).T
    if not block.stated:
        with np.errstate(all="ignore"):
            points = array[:, 0] + 1j * array[:, 1]
            notes += check_one_table(block, rows, places.values(), points)
    source = f"{grid.source}, decimal commas" if decimal == "," else grid.source
    reading.table = Table(
        array.tolist(), list(places), converted.units, source, notes=notes, has_angles="angle" in converted.found
    )


def _columns(block: Block) -> list[Column]:
    rows = block.first_rows(_SAMPLE)
    columns = []
    for place in sorted({*block.places, *block.header.headings}):
        above = block.header.headings.get(place, Heading())
        cells = block.grid.column(rows, place)
        is_numeric = place in block.places or bool(above.words)
        first, last = quantity(cells[0]), quantity(cells[-1])
        is_stray = first and first.unit and first.unit.measures == "time" and not (last and last.unit)
        unit = above.unit or (first.unit if first and not is_stray else None)
        columns.append(Column(place, above, rough_numbers(cells) if is_numeric else [], unit))
    return columns


def _check_width(block: Block, rows: list[int]) -> None:
    """A number just past the last column shows that cells have slipped, as with decimal commas between commas."""
    grid = block.grid
    if grid.source.startswith("the sheet"):
        return
    width = max([*block.header.headings] if block.header.rows else block.places) + 1
    if block.header.rows:
        width = max(width, *(len(grid.rows[row]) for row in block.header.rows if grid.source == "commas"), 0)
    slipped = {each for each in set(grid.patterns) if each[width : width + 1] == NUMBER and each[width - 1] != EMPTY}
    for row in rows if slipped else ():
        if grid.patterns[row] in slipped:
            others = "header" if block.header.rows else "others"
            raise Question(
                f"{grid.row_word.title()} {grid.numbers[row]} has more cells than the {others}.",
                'With decimal commas, separate by semicolons; or else say which "columns" to read.',
            )


def _check_title(block: Block) -> None:
    """Words that name x and y, but could not be matched with the columns, may still be the header."""
    if block.header.rows or block.first == 0 or NUMBER in block.grid.patterns[block.first - 1]:
        return
    text = block.grid.text(block.first - 1)
    words = heading(text).words
    if "x" in words and "y" in words and (len(block.places) > 2 or words.index("y") < words.index("x")):
        raise Question(f"{text!r} may be a title, or a header that does not line up.", 'Say which "columns" to read.')


def _find_sheet(book: Workbook, kind: Kind) -> str:
    """The active sheet, unless it has no table or only parameters; then the visible one that has a table."""
    visible = book.visible or book.names
    active = book.active if book.active in visible else visible[0]
    merit = _merit(book.grid(active), kind)
    if merit >= _PLAIN:
        return active
    merits = {name: _merit(book.grid(name), kind) for name in visible}
    best = [name for name in visible if merits[name] == max(merits.values())]
    if active in best:
        return active
    if len(best) > 1:
        raise Question(
            f"There are tables on the sheets {listing(map(repr, best))}.",
            'Say which "sheet" to read.',
            [Answer(name, {"sheet": name}) for name in best[:_MOST_OFFERED]],
        )
    return best[0]


def _merit(grid: Grid, kind: Kind) -> int:
    try:
        block = find_block(oriented(grid, kind, None), kind, Choices())
    except NoNumbers:
        return _NO_TABLE
    except FileError:
        return _PLAIN
    if block.is_named(kind):
        return _NAMED
    return _PARAMETERS if block.is_labelled or block.first == block.last else _PLAIN


def _sheet_notes(book: Workbook, sheet: str) -> list[str]:
    notes = []
    others = [repr(name) if name in book.visible else f"{name!r} (hidden)" for name in book.names if name != sheet]
    if others:
        notes.append(f"Read the sheet {sheet!r}, and not {listing(others)}.")
    if book.hides_cells:
        notes.append("The workbook has hidden rows or columns, which are read like the others.")
    return notes

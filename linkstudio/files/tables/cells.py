"""A grid of cells, and what each cell is: a number with perhaps a unit, a spoilt number, text or nothing."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import repeat, zip_longest
from typing import NamedTuple, Protocol

from linkstudio.errors import FileError
from linkstudio.files.tables.compounds import Compound, compound
from linkstudio.files.tables.units import Unit, unit_named

MOST_ROWS, MOST_COLUMNS = 200_000, 200
LONGEST_CELL = 200  # characters that are looked at, so that no pattern can take long

# A row's pattern has one of these letters for each cell. A comment or a rule has the pattern COMMENT or "".
NUMBER, SPOILT, TEXT, EMPTY, COMMENT = "n", "x", "t", " ", "#"

_QUANTITY = re.compile(r"([-+]?)((?:[0-9][0-9.,]*[0-9]|[0-9])\.?|[.,][0-9]+)(?:[ed]([-+]?[0-9]+))? *(\D*)")
_QUOTED = re.compile(r"=?\"(.*)\"|'(.*?)'?|=(.*)|\*\*(.*)\*\*|\$(.*)\$")
_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_TOLERANCE = re.compile(r" *(?:±|\+/-) *\d*[.,]?\d+(?![\d.,]| *%)")
_SPREADSHEET_ERROR = r"#(n/a|nv|[a-z/\d]+[!?]|##+)"
_SPOILT = re.compile(
    rf"{_SPREADSHEET_ERROR}|[-+]?(nan|inf|infinity)|n/?a|null|none|\?+|=.+"
    r"|[-+(~<>≈$]*[.,]?\d(?!.*[^\W\d]{3}).*"  # starts as a number does, and has no word
    r"|(?=.*\d)(sqrt|sin|cos|tan|exp|log|ln|pi|[-+*/^().,π√\d ])+"  # a formula
)
_COMMENT = re.compile(rf"(?!{_SPREADSHEET_ERROR}$)(#(?!\d+$)|%|//|```)")
_RULE = re.compile(r"[-=:_+*~|\s]*")
_LOOKALIKES = str.maketrans(
    {"º": "°", "˚": "°", "−": "-", "–": "-", "‐": "-", "‑": "-"}
    | dict.fromkeys("\ufeff\u200b\u200e\u200f")
    | {raised: f"^{raised}" for raised in "⁰¹²³⁴⁵⁶⁷⁸⁹¼½¾⅓⅔⅛⅜⅝⅞"}  # or 10² would become 102
)
_CELL_END, _ROW_END = "\x1f", "\x1e"
_CONTROLS = str.maketrans("", "", f"\x00{_CELL_END}{_ROW_END}")
_DIGITS_ALIKE = str.maketrans("012345678", "9" * 9)


class Exact(str):
    """A spreadsheet's own number, which has a decimal point whatever the text around it has."""

    __slots__ = ()


class Quantity(NamedTuple):
    """`digits` still have their decimal and grouping marks. A number in parts has its `compound` instead."""

    sign: str
    digits: str
    exponent: str
    unit: Unit | None
    compound: Compound | None = None


class Rows(Protocol):
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Sequence[str]]: ...
    def __getitem__(self, row: int, /) -> Sequence[str]: ...


class Lines:
    """Rows that are kept as lines, and parted into cells when asked for: a long table is read by its columns."""

    def __init__(self, lines: Sequence[str], separator: str) -> None:
        self.joined = _ROW_END.join(lines).replace(separator, _CELL_END).split(_ROW_END) if lines else []

    def __len__(self) -> int:
        return len(self.joined)

    def __iter__(self) -> Iterator[Sequence[str]]:
        return (line.split(_CELL_END) for line in self.joined)

    def __getitem__(self, row: int) -> Sequence[str]:
        return self.joined[row].split(_CELL_END)

    def __setitem__(self, row: int, cells: Sequence[str]) -> None:
        self.joined[row] = _CELL_END.join(cells)

    def columns(self, rows: Sequence[int], places: Sequence[int]) -> list[list[str]] | None:
        """Nothing, unless the rows are equally wide and reach these places."""
        lines = list(map(self.joined.__getitem__, rows))
        widths = set(map(str.count, lines, repeat(_CELL_END)))
        if len(widths) != 1 or max(places) > max(widths):
            return None
        cells = _CELL_END.join(lines).split(_CELL_END)
        return [cells[place :: max(widths) + 1] for place in places]


@dataclass(frozen=True)
class Grid:
    """`numbers` are the rows' numbers in the file, and `source` says what parted the cells."""

    rows: Rows
    numbers: Sequence[int]
    source: str
    transposed: bool = False

    @cached_property
    def patterns(self) -> list[str]:
        """Rows that differ only in their digits are looked at once, which makes long tables quick."""
        if not self.rows:
            return []
        lines = self.rows.joined if isinstance(self.rows, Lines) else map(_CELL_END.join, self.rows)
        shapes = _ROW_END.join(lines).translate(_DIGITS_ALIKE).split(_ROW_END)
        patterns = {shape: pattern_of(shape.split(_CELL_END)) for shape in set(shapes)}
        return list(map(patterns.__getitem__, shapes))

    @cached_property
    def width(self) -> int:
        return max(map(len, set(self.patterns)), default=0)

    def cell(self, row: int, place: int) -> str:
        cells = self.rows[row]
        return cells[place].strip() if place < len(cells) else ""

    def column(self, rows: Sequence[int], place: int) -> list[str]:
        cells = self.rows
        try:
            return [cells[row][place] for row in rows]
        except IndexError:
            return [cells[row][place] if place < len(cells[row]) else "" for row in rows]

    def columns(self, rows: Sequence[int], places: Sequence[int]) -> list[list[str]]:
        at_once = self.rows.columns(rows, places) if isinstance(self.rows, Lines) else None
        return at_once or [self.column(rows, place) for place in places]

    def text(self, row: int) -> str:
        return " ".join(cell.strip() for cell in self.rows[row] if cell.strip())[:LONGEST_CELL]

    @property
    def row_word(self) -> str:
        """What the file has where the grid has a row."""
        return "column" if self.transposed else "row"

    @property
    def column_word(self) -> str:
        return "row" if self.transposed else "column"

    def address(self, row: int, place: int) -> str:
        return f"{self.row_word.title()} {self.numbers[row]}, {self.column_word} {place + 1}"

    def turned(self) -> "Grid":
        """With its rows as columns."""
        if self.numbers[-1] > MOST_COLUMNS:
            raise FileError(f"The table has more rows than the limit of {MOST_COLUMNS} for a transposed one.")
        lines: list[Sequence[str]] = []
        for number, cells, pattern in zip(self.numbers, self.rows, self.patterns, strict=True):
            lines += [[]] * (number - 1 - len(lines))  # so that a column's number is that of its row in the file
            check_length(len(cells))
            lines.append([] if pattern == COMMENT else cells)
        rows = list(zip_longest(*lines, fillvalue=""))
        return Grid(rows, range(1, len(rows) + 1), f"{self.source}, transposed", transposed=True)


def check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise FileError(f"The table has more rows than the limit of {MOST_ROWS}.")


def plain(text: str) -> str:
    """With the usual minus, digits, spaces and degree sign in place of their lookalikes."""
    text = text.translate(_CONTROLS)
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))


def quantity(cell: str) -> Quantity | None:
    cell = cell.strip().lower()
    if len(cell) > LONGEST_CELL:
        return None
    if quoted := _QUOTED.fullmatch(cell):
        cell = quoted[quoted.lastindex or 0].strip()
    cell = _TOLERANCE.sub("", cell, count=1)
    found = _QUANTITY.fullmatch(_GROUPING.sub("", cell))
    if not found or "π" in cell or "pi" in cell:
        sign = cell[:1] if cell.startswith(("-", "+")) else ""
        parts = compound(cell.removeprefix(sign).lstrip())
        return Quantity(sign, "", "", parts.unit, parts) if parts else None
    sign, digits, exponent, suffix = found.groups("")
    unit = unit_named(suffix)
    if suffix and not unit:
        return None
    return Quantity(sign, digits, exponent, unit)


@lru_cache(maxsize=4096)
def _letter(cell: str) -> str:
    if not cell:
        return EMPTY
    if quantity(cell):
        return NUMBER
    return SPOILT if _SPOILT.fullmatch(cell.lower()) else TEXT


def pattern_of(cells: Sequence[str]) -> str:
    """Empty cells at the end are left off."""
    cells = [cell.strip()[: LONGEST_CELL + 1] for cell in cells]
    if all(_RULE.fullmatch(cell) for cell in cells):
        return ""
    if _COMMENT.match(next(filter(None, cells)).lower()):
        return COMMENT
    return "".join(map(_letter, cells)).rstrip(EMPTY)


def is_data(pattern: str) -> bool:
    return pattern.count(NUMBER) >= 2

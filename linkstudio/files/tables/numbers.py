"""A column's cells as numbers: the decimal mark, and the units."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from linkstudio.errors import FileError
from linkstudio.files.tables.cells import Exact, Grid, quantity
from linkstudio.files.tables.table import Answer, Question, rows_answers
from linkstudio.files.tables.units import Unit

_WITHOUT_PLAIN = str.maketrans("", "", "0123456789+-.eE \n")
_DOUBTFUL = re.compile(r"\d,\d")


def _proof(mark: str, other: str) -> re.Pattern[str]:
    """Finds a number in which `mark` can only be the decimal mark."""
    return re.compile(
        rf"[{mark}](\d\d?|\d{{4,}})(?![\d.,])"  # not before a group of three
        rf"|(?<![\d.,])(0|\d{{4,}})?[{mark}]\d"  # not after one
        rf"|[{other}]\d{{3}}[.,]\d"  # the other mark parts groups
    )


_PROOFS = {".": _proof(".", ","), ",": _proof(",", ".")}
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}([{mark}]\d{{3}})+([^\d{mark}]\d*)?") for mark in ".,"}


class Numbers(NamedTuple):
    """`units` has each cell's own unit, and is empty if no cell has one."""

    values: list[float]
    units: list[Unit | None]
    has_pi: bool = False
    has_tolerances: bool = False


def decimal_mark(grid: Grid, rows: Sequence[int], columns: Sequence[Sequence[str]]) -> str:
    """What the numbers prove. ``1,234`` proves nothing, except that semicolons go with decimal commas."""
    text = "\n".join(map("\n".join, columns))
    if "," not in text:
        return "."
    if "." in text:
        text = "\n".join(cell for cells in columns for cell in cells if type(cell) is not Exact)
    proofs = {mark: _PROOFS[mark].search(text) for mark in ".," if mark in text}
    starts = {mark: found.start() for mark, found in proofs.items() if found}
    if starts:
        return min(starts, key=starts.__getitem__)
    if grid.source.startswith("semicolons"):
        return ","
    for cells in columns:
        for row, cell in zip(rows, cells, strict=True):
            if _DOUBTFUL.search(cell) and quantity(cell):
                raise Question(
                    f"In {grid.row_word} {grid.numbers[row]}, the comma of {cell.strip()} may mark decimals or "
                    "thousands.",
                    'Say which the "decimal" mark is.',
                    [Answer("Decimals", {"decimal": ","}), Answer("Thousands", {"decimal": "."})],
                )
    return "."


def read_numbers(grid: Grid, rows: Sequence[int], place: int, cells: Sequence[str], decimal: str) -> Numbers:
    values = _plain_numbers(cells, decimal)
    if values is not None:
        return Numbers(values, [])
    numbers = Numbers([], [])
    for row, cell in zip(rows, cells, strict=True):
        try:
            value, unit = number(cell, decimal)
        except ValueError:
            fault = f"has {cell.strip()[:40]!r}, which is not a number here" if cell.strip() else "is empty"
            words = f"{grid.address(row, place)} {fault}."
            if row in (rows[0], rows[-1]):
                others = [grid.numbers[other] for other in rows if other != row]
                answers = rows_answers((others[0], others[-1])) if others else []
                raise Question(
                    words, 'Correct it; or, if that is no data, say which "rows" to read.', answers
                ) from None
            raise FileError(words) from None
        numbers.values.append(value)
        numbers.units.append(unit)
    text = "\n".join(cells).lower()
    units = numbers.units if any(numbers.units) else []
    return Numbers(numbers.values, units, "π" in text or "pi" in text, "±" in text or "+/-" in text)


def _plain_numbers(cells: Sequence[str], decimal: str) -> list[float] | None:
    """The quick way, for a column with no units, no grouping and no fault."""
    text = "\n".join(cells)
    if decimal == ",":
        if "." in text:
            return None
        text = text.replace(",", ".")
    if text.translate(_WITHOUT_PLAIN):
        return None
    try:
        values = list(map(float, text.split("\n") if decimal == "," else cells))
    except ValueError:
        return None
    return values if len(values) == len(cells) and math.isfinite(sum(values)) else None


def number(cell: str, decimal: str) -> tuple[float, Unit | None]:
    """Raises `ValueError` unless the cell is a finite number with this decimal mark."""
    found = quantity(cell)
    if not found:
        raise ValueError(cell)
    if found.compound:
        value = -found.compound.value if found.sign == "-" else found.compound.value
    else:
        grouping = "." if decimal == "," and type(cell) is not Exact else ","
        if grouping in found.digits and not _GROUPED[grouping].fullmatch(found.digits):
            raise ValueError(cell)
        digits = found.digits.replace(grouping, "").replace(",", ".")
        value = float(f"{found.sign}{digits}e{found.exponent or 0}")
    if not math.isfinite(value):
        raise ValueError(cell)
    return value, found.unit


def rough_numbers(cells: Sequence[str]) -> list[float]:
    """Good enough to tell what a column is like, before the decimal mark is settled. Other cells are left out."""
    values = []
    for cell in cells:
        for decimal in ".,":
            try:
                values.append(number(cell, decimal)[0])
            except ValueError:
                continue
            break
    return values

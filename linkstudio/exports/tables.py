"""Columns of numbers as CSV and xlsx.

Every header starts with a word of LinkStudio's own, so no name of the user's can become a formula.
"""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from linkstudio.errors import FileError
from linkstudio.model.geometry import Floats
from linkstudio.model.units import Kind, RateUnit, Units
from linkstudio.progress import Progress

Columns = list[tuple[str, Floats]]  # each with its header; they may differ in length
Row = Sequence[str | float | None]
_CONTROLS = re.compile(r"[\x00-\x1f]")
_MOST_COLUMNS = 16_384  # of an Excel sheet
_NARROWEST, _WIDEST = 12, 40  # a sheet's columns, in letters
_ROWS_PER_REPORT = 100  # of progress


def header(name: str, unit: str) -> str:
    return f"{name} ({unit.replace('°', 'deg').replace('²', '^2').replace('·', ' ')})"


def with_rates_in(columns: Columns, rates: RateUnit) -> Columns:
    """Views give the rates of turning in degrees. This converts the columns whose headers say so."""
    converted = []
    for title, values in columns:
        for kind in (Kind.ANGULAR_SPEED, Kind.ANGULAR_ACCELERATION):
            in_degrees = header("", Units().of(kind).symbol)
            if title.endswith(in_degrees):
                unit = Units(rates=rates).of(kind)
                converted.append((header(title.removesuffix(in_degrees), unit.symbol), values / unit.size))
                break
        else:
            converted.append((title, values))
    return converted


def _rows(columns: Columns, progress: Progress) -> Iterator[list[str] | list[float | None]]:
    """A value that does not exist, such as a velocity at a dead point, is an empty cell."""
    length = max(len(values) for _, values in columns)
    table = np.full((length, len(columns)), np.nan)
    for place, (_, values) in enumerate(columns):
        table[: len(values), place] = values
    table += 0.0  # makes −0 into 0
    yield [title for title, _ in columns]
    for number, row in enumerate(table):
        if number % _ROWS_PER_REPORT == 0:
            progress(number / length)
        yield [value if math.isfinite(value) else None for value in row.tolist()]


def csv_file(columns: Columns, progress: Progress) -> bytes:
    return csv_bytes(_rows(columns, progress))


def csv_bytes(rows: Iterable[Row]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def workbook(columns: Columns, sheet_name: str, progress: Progress) -> bytes:
    if len(columns) > _MOST_COLUMNS:
        raise FileError(f"The table has {len(columns)} columns, and a workbook holds {_MOST_COLUMNS}. Export CSV.")
    return _workbook(_rows(columns, progress), [len(title) for title, _ in columns], sheet_name)


def workbook_of(rows: Sequence[Row], sheet_name: str) -> bytes:
    """The first row has the headers. A workbook cannot hold control characters, so they become spaces."""
    printable = [[_CONTROLS.sub(" ", cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    letters = [max(len(str(cell)) for cell in column) for column in itertools.zip_longest(*rows)]
    return _workbook(printable, letters, sheet_name)


def _workbook(rows: Iterable[Row], letters: Sequence[int], sheet_name: str) -> bytes:
    """`letters` are those that each column should have room for."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(sheet_name)
    sheet.freeze_panes = "A2"
    for number, count in enumerate(letters, 1):
        letter = openpyxl.utils.get_column_letter(number)
        sheet.column_dimensions[letter].width = max(_NARROWEST, min(count + 2, _WIDEST))
    buffer = io.BytesIO()
    try:
        for row in rows:
            sheet.append(row)
        book.save(buffer)
    except OSError as error:
        reason = error.strerror or error
        raise FileError(f"Cannot write the workbook's temporary file: {reason}. Nothing was changed.") from error
    finally:
        _clear_away(sheet)
    return buffer.getvalue()


def _clear_away(sheet: Any) -> None:
    """Close and remove the temporary file that openpyxl leaves when it is stopped by a cancel or a full disk."""
    if sheet._writer is None:
        return
    for stream in (sheet._rows, sheet._writer):
        if stream is not None:
            with suppress(OSError, ValueError):
                stream.close()
    with suppress(OSError, ValueError):
        sheet._writer.cleanup()

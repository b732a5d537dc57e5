"""The sheets of an xlsx workbook, as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from html import unescape
from typing import Any

from linkstudio.errors import FileError, listing
from linkstudio.files.reading import LARGEST_FILE
from linkstudio.files.tables.cells import Exact, Grid, check_length, plain
from linkstudio.files.tables.text import text_grid
from linkstudio.files.tables.units import Unit, unit_named

_LARGEST_UNPACKED = 4 * LARGEST_FILE
_MOST_CELLS = 20_000_000  # up to each row's last filled one; a far cell costs a few bytes in the file
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_FORMAT = re.compile(r'formatCode="([^"]{1,255})"')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|([°º])')  # what a number format shows as it stands
_SCALING = re.compile(r"%|[0#],+(?![0#,])")  # it shows another number than the cell holds
_HIDDEN = re.compile(rb'<(row|col) [^<>]{0,300}hidden="(1|true)"')


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, which are not read
            yield
    except FileError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise FileError(f"The workbook is damaged, or is not xlsx ({error}).") from error


class Workbook:
    """A sheet is read when it is first asked for."""

    def __init__(self, data: bytes) -> None:
        import openpyxl

        self._grids: dict[str, Grid] = {}
        with _refusing_damage():
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(part.file_size for part in archive.infolist()) > _LARGEST_UNPACKED:
                raise FileError(f"Unpacked, the workbook is larger than the limit of {_LARGEST_UNPACKED // 2**20} MB.")
            if "content.xml" in archive.namelist():
                raise FileError("This is an OpenDocument file. Save it as .xlsx or CSV.")
            parts = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
            self.hides_cells = any(b"hidden=" in part and _HIDDEN.search(part) for part in parts)
            styles = "".join(
                archive.read(name).decode(errors="replace")
                for name in archive.namelist()
                if name.endswith("styles.xml")
            )
            self._shows_units = any(_unit_shown(unescape(code)) for code in _FORMAT.findall(styles))
            self._values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            self._formulas = None
            if any(_UNCALCULATED.search(part) for part in parts):
                self._formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            sheets = self._values.worksheets
            self.names: list[str] = [sheet.title for sheet in sheets]
            self.visible: list[str] = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
            self.active: str = self._values.active.title if self._values.active else ""
        if not self.names:
            raise FileError("The workbook has no sheet of cells.")

    def name_of(self, sheet: str | int) -> str:
        for number, name in enumerate(self.names, 1):
            if sheet == number or (isinstance(sheet, str) and sheet.strip().casefold() == name.strip().casefold()):
                return name
        raise FileError(f"There is no sheet {sheet!r}. The workbook has {listing(map(repr, self.names))}.")

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            with _refusing_damage():
                self._grids[name] = self._read(name)
        return self._grids[name]

    def _read(self, name: str) -> Grid:
        rows: list[list[str]] = []
        numbers: list[int] = []
        size = 0
        for number, values in enumerate(self._rows(name), 1):
            if values.count(None) == len(values):
                continue
            last = max(i for i, value in enumerate(values) if value is not None)
            rows.append([_cell(value) for value in values[: last + 1]])
            numbers.append(number)
            check_length(len(rows))
            size += last + 1
            if size > _MOST_CELLS:
                raise FileError(f"The sheet has more cells than the limit of {_MOST_CELLS}.")
        source = f"the sheet {name!r}"
        if rows and all(len(cells) == 1 and type(cells[0]) is not Exact for cells in rows):  # text pasted in column A
            lines = dict(zip(numbers, rows, strict=True))
            pasted = text_grid("\n".join(lines.get(number, [""])[0] for number in range(1, numbers[-1] + 1)))
            return Grid(pasted.rows, pasted.numbers, f"{pasted.source} in {source}")
        return Grid(rows, numbers, source)

    def _rows(self, name: str) -> Iterator[Sequence[object]]:
        """A formula that was never calculated is given as its text, so that it is not taken for an empty cell."""
        rows = _values_with_units(self._values[name]) if self._shows_units else _values_of(self._values[name])
        if self._formulas is None:
            yield from rows
            return
        for values, formulas in zip(rows, _values_of(self._formulas[name]), strict=True):
            yield [formula if value is None else value for value, formula in zip(values, formulas, strict=True)]


def _values_of(sheet: Any) -> Iterator[Sequence[object]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows(values_only=True)


def _values_with_units(sheet: Any) -> Iterator[Sequence[object]]:
    sheet.reset_dimensions()
    for cells in sheet.iter_rows():
        yield [_with_unit(cell) for cell in cells]


def _with_unit(cell: Any) -> object:
    unit = _unit_shown(cell.number_format) if type(cell.value) in (int, float) else None
    return Exact(f"{cell.value} {unit.name}") if unit else cell.value


@lru_cache(maxsize=256)
def _unit_shown(number_format: str) -> Unit | None:
    """As by ``0.0" in"``."""
    positive = number_format.partition(";")[0]
    if _SCALING.search(_LITERAL.sub("", positive)):
        return None
    return unit_named(plain("".join(map("".join, _LITERAL.findall(positive)))).strip(" ()[]"))


def _cell(value: object) -> str:
    if type(value) is Exact:
        return value
    if value is None:
        return ""
    if type(value) in (int, float):
        return Exact(value)
    return plain(str(value)).replace("\n", " ")

"""From a file or a text to a table."""

from collections.abc import Mapping, Sequence

from linkstudio.errors import FileError, listing
from linkstudio.files.curves import is_drawing
from linkstudio.files.reading import PathLike, decode, naming, read_bytes
from linkstudio.files.tables.cells import is_data
from linkstudio.files.tables.drawing import drawing_table
from linkstudio.files.tables.steps import Cells, read_cells
from linkstudio.files.tables.table import NEEDED, ROLES, Choices, Kind, Table
from linkstudio.files.tables.text import text_grid
from linkstudio.files.tables.units import unit_names
from linkstudio.files.tables.workbook import Workbook

_GLANCE = 20_000  # characters


def read_table(
    path: PathLike,
    kind: Kind,
    decimal: str | None = None,
    *,
    sheet: str | int | None = None,
    rows: Sequence[int] | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: str | None = None,
    angles: str | None = None,
    transposed: bool | None = None,
    outline: int | None = None,
) -> Table:
    """Read a file of ``pairs``, ``poses`` or ``points``. Points may also come from an SVG or DXF drawing.

    The other arguments settle what the file leaves open, or overrule it: the `decimal` mark, the `sheet`, the first
    and last of the `rows`, each role's heading or number in `columns`, the `units` of lengths and of `angles`, and
    whether the table is `transposed`; or a drawing's `outline`. Numbers count from 1.
    """
    choices = Choices(decimal, sheet, rows, columns, units, angles, transposed)
    with naming(path):
        _check(kind, choices)
        data = read_bytes(path)
        if kind == "points" and is_drawing(data):
            if choices != Choices(decimal):
                raise FileError("A drawing has no sheets, rows or columns to choose, and states its own units.")
            return drawing_table(data, outline)
        if outline is not None:
            raise FileError("Only a drawing has outlines.")
        return _table(cells_of(data), kind, choices)


def parse_table(text: str, kind: Kind, decimal: str | None = None) -> Table:
    """As `read_table`, for text such as the clipboard's."""
    return _table(text_grid(text), kind, Choices(decimal))


def cells_of(data: bytes) -> Cells:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError("This is an old .xls workbook. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return Workbook(data)
    return text_grid(decode(data, "cp1252"))


def looks_like_table(text: str) -> bool:
    """Whether the text starts with rows of numbers, or has them soon."""
    try:
        return sum(map(is_data, text_grid(text[:_GLANCE]).patterns)) >= 2
    except FileError:
        return False


def _table(cells: Cells, kind: Kind, choices: Choices) -> Table:
    reading = read_cells(cells, kind, choices)
    if reading.table is None:
        raise reading.problem or FileError("There is no table.")
    return reading.table


def _is_number(value: object) -> bool:
    return type(value) is int and value >= 1


def _check(kind: Kind, choices: Choices) -> None:
    """The choices may come from a task file, and so be anything."""
    if kind not in ROLES:
        raise FileError(f"The kind of table must be one of {listing(ROLES)}, not {kind!r}.")
    allowed: dict[str, tuple[object, Sequence[object]]] = {
        "decimal": (choices.decimal or None, [".", ","]),
        "units": (choices.units, unit_names("length")),
        "angles": (choices.angles, unit_names("angle")),
        "transposed": (choices.transposed, [True, False]),
    }
    for name, (value, values) in allowed.items():
        if value is not None and value not in values:
            raise FileError(f'"{name}" must be one of {listing(map(repr, values), len(values))}.')
    if not (choices.sheet is None or isinstance(choices.sheet, str) or _is_number(choices.sheet)):
        raise FileError('"sheet" must be a name, or a number from 1.')
    rows = choices.rows
    if rows is not None and not (isinstance(rows, Sequence) and len(rows) == 2 and all(map(_is_number, rows))):
        raise FileError('"rows" must be the numbers of the first and the last row, from 1.')
    columns = choices.columns
    if columns is None:
        return
    if not isinstance(columns, Mapping) or not set(NEEDED[kind]) <= set(columns) <= set(ROLES[kind]):
        optional = ", and may give one for timing" if kind == "points" else ""
        raise FileError(f'"columns" must give a column for each of {listing(NEEDED[kind])}{optional}.')
    if not all(isinstance(name, str) or _is_number(name) for name in columns.values()):
        raise FileError('Each of the "columns" must be a heading, or a number from 1.')

"""The one reader of tables of numbers: function pairs, poses and path points, from text, CSV or xlsx."""

import csv
import io
import math
import re
import unicodedata
import zipfile
from collections.abc import Sequence

from linkstudio.errors import FileError
from linkstudio.files.reading import LARGEST_FILE
from linkstudio.files.tables.table import Kind, Table
from linkstudio.model.design import MILLIMETRES

MOST_ROWS, MOST_COLUMNS = 200_000, 200

# For each kind: its columns, and the words that name each in a header. A path's timing may be left out.
_X, _Y = "x|px|xpos|posx", "y|py|ypos|posy"
_COLUMNS = {
    "pairs": {"x": "x|input|in|[vd]1|theta1|θ1|psi|ψ", "y": "y|output|out|f|fx|value|[vd]4|theta4|θ4|phi|φ"},
    "poses": {"x": _X, "y": _Y, "angle": "angle|a|theta|θ|phi|φ|rotation|orientation|heading|winkel|deg|degrees"},
    "points": {"x": _X, "y": _Y, "timing": "timing|input|crank|angle|theta|θ"},
}
_UNITS = {**{unit: unit for unit in MILLIMETRES}, "inch": "in", "inches": "in", "rad": "rad", "radians": "rad"}
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d+)?", re.ASCII)
_DRESSING = re.compile(r"^[\s'\"=(\[]+|(\s*(°|deg|degrees))?[\s'\")\]]*$|(?<=\d)[ '’](?=\d{3}\b)")
_SPACED = re.compile(r"\s*[-+]?\d+(,\d+)?\S?(\s+[-+]?\d+(,\d+)?\S?)+\s*")

Row = tuple[int, list[str]]  # its number in the file, and its cells


class AmbiguousDecimal(FileError):
    """Only the user can say whether the comma is the decimal mark."""


def parse_table(text: str, kind: Kind, decimal: str | None = None) -> Table:
    """As `read_table`, for text such as the clipboard's."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(
        str.maketrans("−–", "--", "\ufeff\u200b\x00")
    )
    lines = text.splitlines()
    if len(lines) > MOST_ROWS:
        raise FileError(f"The table has {len(lines)} rows; the limit is {MOST_ROWS}.")
    sample = [line for line in lines if re.match(r"[\W\s]*\d|.*\d\W*$", line) and not _is_comment(line)][-50:]
    mark = next((mark for mark in "\t;|" if 2 * sum(mark in line.strip() for line in sample) > len(sample)), ",")
    if mark == "," and all("," not in line or (_SPACED.fullmatch(line) and ", " not in line) for line in sample):
        mark = " "
    try:
        cells = [
            re.sub(r"\s+([(\[°])", r"\1", line).split()
            if mark == " "
            else next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
            for line in lines
        ]
    except csv.Error as error:
        raise FileError(f"The text is not a table: {error}.") from error
    named = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}[mark]
    return _table(list(enumerate(cells, 1)), kind, decimal, named)


def _sheet(data: bytes) -> list[Row]:
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 4 * LARGEST_FILE:
            raise FileError(f"Unpacked, the workbook is larger than the limit of {4 * LARGEST_FILE // 2**20} MB.")
        rows: list[Row] = []
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                if number > MOST_ROWS:
                    raise FileError(f"The sheet has more rows than the limit of {MOST_ROWS}.")
                cells = [f"{v:.17e}" if type(v) in (int, float) else str(v or "") for v in values[: MOST_COLUMNS + 1]]
                rows += [(number, cells)] * any(cells)
            if rows:
                break
        return rows
    except FileError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise FileError(f"The workbook is damaged, or is not xlsx ({error}).") from error


def _bare(cell: str) -> str:
    """A single number in brackets is left as it is, and so refused: in accounts it would be negative."""
    return (
        cell
        if _NUMBER.fullmatch(cell) or re.fullmatch(r"\s*\([^()]*\)\s*", cell)
        else _DRESSING.sub("", cell[:200].lower())
    )


def _table(rows: list[Row], kind: Kind, decimal: str | None, source: str) -> Table:
    rows = [(number, cells) for number, cells in rows if any(cell.strip() for cell in cells)]
    if any(len(cells) > MOST_COLUMNS for _, cells in rows):
        raise FileError(f"The table has more columns than the limit of {MOST_COLUMNS}.")

    def is_data(cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell.strip()]
        numbers = sum(bool(_NUMBER.fullmatch(_bare(cell))) for cell in filled)
        return len(filled) > 1 and 2 * numbers >= len(filled) and not _is_comment(filled[0])

    start = next((i for i, (_, cells) in enumerate(rows) if is_data(cells)), None)
    if start is None:
        raise FileError(
            f"There is no row of numbers. Each row needs {', '.join(list(_COLUMNS[kind])[: 2 + (kind == 'poses')])}."
        )
    names = next(
        (i for i in range(start, min(start + 3, len(rows))) if _named(rows[i][1], kind)[0].keys() >= {"x", "y"}),
        start - 1,
    )
    start = max(start, names + 1)
    if start > 1 and _named(rows[start - 2][1], kind)[0].keys() >= {"x", "y"}:  # under the header: units, or bad data?
        start -= any(re.fullmatch(r"#.*|nan|n/?a|[-+\d.,]*\d", cell.strip().lower()) for cell in rows[start - 1][1])
    body = [row for row in rows[start:] if not _is_comment(row[1][0]) and _is_content(row[1])]
    places, units = _columns([cells for _, cells in rows[:start]], body, kind)
    texts = [[_bare(cells[place]) if place < len(cells) else "" for place in places.values()] for _, cells in body]
    comma = (decimal or _decimal_mark(texts, body, source)) == ","
    lengths = [unit for name, unit in units.items() if unit in MILLIMETRES and name in "xy"]
    factors = [
        math.degrees(1)
        if unit == "rad"
        else MILLIMETRES[unit] / MILLIMETRES[lengths[0]]
        if unit in lengths and kind != "pairs"
        else 1.0
        for unit in (units.get(name, "") for name in places)
    ]
    values = [
        [
            factor * _number(text, comma, row, place)
            for text, factor, place in zip(line, factors, places.values(), strict=True)
        ]
        for line, row in zip(texts, body, strict=True)
    ]
    return Table(values, list(places), next(iter(lengths), None), source + ", decimal commas" * comma)


def _is_comment(text: str) -> bool:
    """A spreadsheet's errors, such as ``#DIV/0!``, are not."""
    return text.lstrip().startswith(("#", "```")) and not re.match(r"\s*#(N/A|[A-Z/0]+[!?]|##+\s*$)", text)


def _is_content(cells: list[str]) -> bool:
    """Not a rule of dashes."""
    return any(cell.strip("-=:_ ") for cell in cells)


def _named(cells: Sequence[str], kind: Kind) -> tuple[dict[str, int], dict[str, str]]:
    """The columns that a header names, and their units."""
    places, units = dict[str, int](), dict[str, str]()
    for i, cell in enumerate(cells):
        words = re.findall(r"[^\W_]+", cell[:200].lower().replace("f(x)", "fx"))
        name = next(
            (name for word in words[:2] for name, known in _COLUMNS[kind].items() if re.fullmatch(known, word)), None
        )
        if name and name not in places:
            places[name] = i
            units[name] = _UNITS.get(words[-1], "") if len(words) > 1 else ""
    return places, units


def _columns(above: list[list[str]], body: list[Row], kind: Kind) -> tuple[dict[str, int], dict[str, str]]:
    """Where each column is. Without names, the numbers must leave no choice."""
    names, needed = list(_COLUMNS[kind]), 3 if kind == "poses" else 2
    width = max((len(cells) for _, cells in body), default=0)
    used = [
        i for i in range(width) if any(i < len(cells) and _NUMBER.fullmatch(_bare(cells[i])) for _, cells in body[:50])
    ]
    above = [[cell for cell in cells if cell != "#"] for cells in above if _is_content(cells)]
    for depth in range(1, min(len(above), 2) + 1):  # the units may have a row of their own
        header = [" ".join(cells[i] for cells in above[-depth:] if i < len(cells)) for i in range(len(above[-depth]))]
        places, units = _named(header, kind)
        if places.keys() >= set(names[:needed]):
            for number, cells in body:
                if any(cell.strip() for cell in cells[len(header) :]):
                    raise FileError(
                        f"Row {number} has more cells than the header. With decimal commas, separate by semicolons."
                    )
            return {name: places[name] for name in names if name in places}, units
    if len(used) > needed and [_bare(c[used[0]])[:1] for _, c in body[:3] if len(c) > used[0]] in (
        list("123"),
        list("012"),
    ):
        if kind == "points" and len(used) == 3:
            raise FileError(
                "The first of three columns may be row numbers or x. Add a header such as n, x, y or x, y, timing."
            )
        used = used[1:]
    if not needed <= len(used) <= len(names):
        raise FileError(
            f"The table has {len(used)} columns of numbers, and needs {', '.join(names[:needed])}. "
            "Add a header with these names; with decimal commas, separate by semicolons."
        )
    header = above[-1] if above else []
    words = [re.findall(r"[^\W_]+", header[i].lower() if i < len(header) else "") for i in used]
    places = {name: i for name, i in _named(header, kind)[0].items() if i in used}
    places.update(
        zip((n for n in names if n not in places), [i for i in used if i not in places.values()], strict=False)
    )
    units = {name: _UNITS.get("".join(words[used.index(i)][1:][-1:]), "") for name, i in places.items()}
    return {name: places[name] for name in names if name in places}, units


def _decimal_mark(texts: list[list[str]], body: list[Row], source: str) -> str:
    """What the numbers prove. ``1,234`` proves nothing, except that semicolons go with decimal commas."""
    doubtful = None
    for line, (number, _) in zip(texts, body, strict=True):
        for text in line:
            if (marks := re.sub(r"[^.,]", "", text)) and _NUMBER.fullmatch(text):
                if len(marks) > 1:
                    return marks[-1] if marks[-1] != marks[0] else ",."[marks[0] == ","]
                if not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
                    return marks
                doubtful = doubtful or ((text, number) if marks == "," else None)
    if doubtful and source != "semicolons":
        raise AmbiguousDecimal(
            f"In row {doubtful[1]}, the comma of {doubtful[0]} may mark decimals or thousands. "
            "Say which the decimal mark is."
        )
    return "," if doubtful else "."


def _number(text: str, comma: bool, row: Row, place: int) -> float:
    grouping = "." if comma else ","
    grouped = grouping not in text or re.fullmatch(
        rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+([^\d{grouping}]\d*)?", text
    )
    exact = len(text) > 20 and "e" in text  # a spreadsheet's own number
    try:
        value = float(text if exact else text.replace(grouping, "").replace(",", "."))
        if (grouped or exact) and _NUMBER.fullmatch(text) and math.isfinite(value):
            return value
    except ValueError:
        pass
    cell = row[1][place].strip() if place < len(row[1]) else ""
    raise FileError(
        f"Row {row[0]}, column {place + 1} "
        + (f"has {cell[:40]!r}, which is not a number here." if cell else "is empty.")
    )

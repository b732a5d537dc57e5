"""Numbers as programs print them: points in brackets, matrices, named vectors, and ``x=1, y=2``."""

import json
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from linkstudio.errors import FileError, listing
from linkstudio.files.tables.cells import Grid, check_length, is_data, pattern_of
from linkstudio.files.tables.statements import enclosures, factor_of

_GROUP = re.compile(r"([(\[{])(\s*+[-+]?\.?\d[^()\[\]{}]*+)[)\]}]")
_OPENING = re.compile(r"[(\[{]\s*+([-+]?\.?\d|$)", re.MULTILINE)
_NUMBER = re.compile(r"(?<![\w.])\d[\d.]*")
_KEYED = re.compile(r"(?<!\w)([^\W\d]\w{0,20})[\"']? {0,9}[=:] {0,20}([-+]?\.?\d(?:[^\s,;)}\]]|,(?=\d))*)")
_PUNCTUATION = " \t,;:=()[]{}\"'"
_CONTINUED = re.compile(r"\.\.\.[ \t]*\n|,[ \t]*\n")
_REMARK = re.compile(r"[%#].*")
_SPACED_POINTS = re.compile(r"([-+]?[\d.]+,[-+]?[\d.]+[ ;]+){3,}")
_CALL = re.compile(r"\s*([\w.]+\s*=\s*)?[^\W\d][\w.]*\(\s*[^-+.\d\s]")  # as plot(P(:,1), P(:,2))
_SPOILT_POINT = re.compile(r"\s*[A-Z]\w?\([^()]*\)\W*")  # as B(a, 4)
_AFTER_LIST = re.compile(r"(^|(?<=[)\]'T])) *\.?[*/].*")  # its factors
_SHORTEST_LIST = 3  # rows

_Row = tuple[int, list[str]]  # its line's number, and its cells


def list_grid(lines: Sequence[str], sample: Sequence[str]) -> Grid | None:
    """Nothing, if most of the numbers are in no such list."""
    rows: list[_Row] = []
    factors: list[float] = []
    if len(sample) == 1 and _SPACED_POINTS.fullmatch(sample[0].strip() + " ") and len(lines) == 1:
        rows = [(1, point.split(",")) for point in re.split("[ ;]+", lines[0].strip(" ;"))]
    elif sample and sample[0].lstrip().startswith(("[", "{")):
        rows = _json_rows("\n".join(lines))
    if not rows and any(_OPENING.search(line) for line in sample):
        rows, factors = _bracketed_rows("\n".join(lines))
    if not rows and 2 * sum(len(_KEYED.findall(line)) >= 2 for line in sample) > _with_numbers(sample):
        rows = _keyed_rows(lines)
    if not rows:
        return None
    check_length(len(rows))
    source = f"a list times {listing(f'{each:g}' for each in factors)}" if factors else "a list"
    return Grid([cells for _, cells in rows], [number for number, _ in rows], source)


def _with_numbers(lines: Sequence[str]) -> int:
    return sum(len(_NUMBER.findall(line)) >= 2 for line in lines)


def _json_rows(text: str) -> list[_Row]:
    """A list of objects, or an object that holds one such list and nothing else."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return []
    if isinstance(data, dict) and len(data) == 1:
        (data,) = data.values()
    if not isinstance(data, list) or not all(isinstance(each, dict) for each in data):
        return []
    keys = list(dict.fromkeys(key for each in data for key in each))
    check_length(len(keys) * len(data) // 10)
    rows = [[ascii(each[key]).strip("'") if key in each else "" for key in keys] for each in data]
    return list(enumerate([[" ".join(key.split()) for key in keys], *rows]))


def _keyed_rows(lines: Sequence[str]) -> list[_Row]:
    """Each line's keys are a header for it; the same header again is left out."""
    rows: list[_Row] = []
    header: list[str] = []
    for number, line in enumerate(lines, 1):
        pairs = _KEYED.findall(line)
        if len(pairs) < 2 or pattern_of([line]) == "#":
            rows.append((number, _items(line)))
            continue
        keys = [key for key, _ in pairs]
        if [key.rstrip("0123456789") for key in keys] != [key.rstrip("0123456789") for key in header]:
            header = keys
            rows.append((number, ["", *header]))
        parts = _KEYED.split(line)  # what is before the first key, then each key, its value and what follows it
        values = [f"{value} {after.strip(_PUNCTUATION)}" for value, after in zip(parts[2::3], parts[3::3], strict=True)]
        rows.append((number, [_name(parts[0]), *values]))
    return rows


def _bracketed_rows(text: str) -> tuple[list[_Row], list[float]]:
    """Each row starts with the name that stood before its bracket, if any did. Also the factors that were applied."""
    groups = [group for group in _GROUP.finditer(text) if len(_NUMBER.findall(group[2])) >= 2]
    inside = sum(len(_NUMBER.findall(group[2])) for group in groups)
    if 2 * inside <= len(_NUMBER.findall(text)):
        return [], []
    outermost = list(enclosures(text))
    starts = [each.start for each in outermost]
    around = [outermost[bisect_right(starts, group.start()) - 1] for group in groups]
    contents = [_group_rows(group[1], group[2]) for group in groups]
    sizes = Counter(enclosure for enclosure, content in zip(around, contents, strict=True) for _ in content)
    factors = {enclosure: factor_of(text, enclosure) for enclosure in sizes}
    has_list = max(sizes.values()) >= _SHORTEST_LIST
    rows: list[_Row] = []
    line = 1
    end = 0
    for group, enclosure, content in zip(groups, around, contents, strict=True):
        *before, name = text[end : group.start()].split("\n")
        is_arithmetic = factors[enclosure] != 1 or "*" in name
        if rows and not before and _NUMBER.search(name) and not is_arithmetic:  # as in ((0, 0), 30), ((1, 2), 45)
            rows[-1][1].extend(_items(name))
            name = ""
        _add_loose_lines(rows, before, line)
        line += len(before)
        if has_list and sizes[enclosure] == 1 and _name(name):  # as xlim([0 90]) beside the list
            rows.append((line, [f"{name.strip()}{group[0]}"]))
        else:
            rows += [(line + offset, [_name(name), *_scaled(cells, factors[enclosure])]) for offset, cells in content]
        line += group[2].count("\n")
        end = group.end()
    _add_loose_lines(rows, text[end:].split("\n"), line)
    return rows, sorted(set(factors.values()) - {1})


def _scaled(cells: list[str], factor: float) -> list[str]:
    if factor == 1:
        return cells
    try:
        return [f"{float(cell) * factor:.15g}" for cell in cells]
    except ValueError:
        raise FileError(f"The list is multiplied, and {' '.join(cells)[:40]!r} in it is not plain numbers.") from None


def _name(text: str) -> str:
    """Never a number: that of ``3: (1, 2)`` only counts."""
    name = (text.rpartition("=")[0] if "*" in text else text).strip(_PUNCTUATION)
    return f"no. {name}" if name[:1].isdigit() and text.rstrip().endswith((":", ".", ")")) else name


def _add_loose_lines(rows: list[_Row], lines: list[str], first: int) -> None:
    """The text between two groups. Its first line continues the row of the group before."""
    continues = bool(rows)
    for offset, text in enumerate(lines):
        if offset == 0 and continues:
            rows[-1][1].extend(_items(_AFTER_LIST.sub("", _REMARK.sub("", text))))
        elif _CALL.match(text) and not _SPOILT_POINT.fullmatch(text):
            rows.append((first + offset, [text.strip()]))
        elif text.strip(_PUNCTUATION):
            cells = _items(text)
            is_point = _OPENING.search(text) or is_data(pattern_of(cells))  # perhaps a spoilt one
            rows.append((first + offset, ["", *cells] if is_point and cells[0][-1].isdigit() else cells))


def _group_rows(bracket: str, content: str) -> list[_Row]:
    """With each row, how many lines into the group it is. Only square brackets hold a matrix."""
    content = _REMARK.sub("", content)
    if bracket != "[" and re.search("[;|]", content):
        return [(0, re.split("[;|]", content))]
    if bracket != "[":
        return [(0, _items(content))]
    lines = _CONTINUED.sub(" ", content).split("\n")
    rows = [(offset, _items(part)) for offset, line in enumerate(lines) for part in line.split(";") if part.strip()]
    if all(len(cells) == 1 for _, cells in rows):  # a column vector
        return [(0, [cells[0] for _, cells in rows])]
    return rows


def _items(text: str) -> list[str]:
    """Parted by commas, or by spaces that no unit follows."""
    parts = re.split(r"[,;]|\s(?=[-+.\d])", " ".join(text.split()))
    return [item for item in (part.strip(_PUNCTUATION) for part in parts) if item]

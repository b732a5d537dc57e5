"""From text to a grid: find what parts the cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from linkstudio.errors import FileError
from linkstudio.files.tables.cells import (
    LONGEST_CELL,
    NUMBER,
    SPOILT,
    Grid,
    Lines,
    check_length,
    is_data,
    pattern_of,
    plain,
    quantity,
)
from linkstudio.files.tables.headings import FILLERS, heading
from linkstudio.files.tables.lists import list_grid
from linkstudio.files.tables.statements import without_wrapping
from linkstudio.files.tables.units import unit_named
from linkstudio.files.tables.vocabulary import names_x_and_y

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", "&": "ampersands", ",": "commas", " ": "spaces"}
SEPARATOR_NAMES = tuple(_SEPARATORS.values())
_SAMPLE = 60  # lines from each end, by which the separator is chosen
_LONGEST_LINE = 4000  # characters of a sampled line that are looked at
_MOST_WRAPPED = 4  # lines of one quoted cell
_WORD = re.compile(r"\([^()]{0,40}\)|\[[^\[\]]{0,40}\]|\"[^\"]{1,80}\"(?!\S)|\S+")
_NOT_PLAIN = re.compile(r"[^-+.,\deE\s]")
_ENDING_MARK = re.compile(r"(?<=\d)[,;](?!\S)")
_PLUS_MINUS = re.compile(r" ?(±|\+/-) ?")
_PRIMES = tuple("'\"′’”")
_PRIMES_AND_DEGREES = (*_PRIMES, "°")
_LATEX = re.compile(r"\\\\|\\(hline|toprule|midrule|bottomrule)")
_COMMON_FACTOR = re.compile(r"^ {0,20}(1\.0+e[-+]\d+) \*$", re.MULTILINE)
_COMMENT_MARK = re.compile(r"^\s*(#+|%+|//)")


def text_grid(text: str) -> Grid:
    text = plain(text)
    if "*" in text and (factor := _COMMON_FACTOR.search(text)):
        raise FileError(f"The numbers are printed with a common factor, {factor[1]}. Print them in full.")
    if "&" in text:
        text = _LATEX.sub("", text)
    if "(" in text:
        text = without_wrapping(text)
    lines = text.splitlines()
    check_length(len(lines) - lines.count(""))
    sample = _sample(lines)
    if listed := list_grid(lines, sample):
        return listed
    if _is_quoted_whole(sample):
        lines = [line.strip().removeprefix('"').removesuffix('"').replace('""', '"') for line in lines]
        sample = _sample(lines)
    separator = _separator(sample)
    if separator == "\t" and len(lines) <= 2 * _SAMPLE and _is_padded(sample):
        lines = [re.sub(r"\t+", "\t", line.strip()) for line in lines]
    try:
        rows = _split(lines, separator)
    except csv.Error as error:
        raise FileError(f"The text is not a table: {error}.") from error
    _split_headers_again(lines, rows, separator)
    return Grid(rows, range(1, len(rows) + 1), _SEPARATORS[separator])


def _sample(lines: list[str]) -> list[str]:
    filled = list(filter(None, lines))
    if len(filled) > 2 * _SAMPLE:
        filled = filled[:_SAMPLE] + filled[-_SAMPLE:]
    return [re.sub(" {3,}", "  ", line)[:_LONGEST_LINE] for line in filled if line.strip()]


def _is_quoted_whole(sample: list[str]) -> bool:
    """As a spreadsheet saves CSV that it had taken for one column. ``"1,5"`` alone might be one number."""
    if not all(re.fullmatch(r'"([^"]|"")*"', line.strip()) for line in sample):
        return False
    return not all(quantity(line) for line in sample[1:]) or any("," in line for line in sample[:1])


def _is_padded(sample: list[str]) -> bool:
    """Whether tabs are repeated only to line the columns up."""
    rows = [line.split("\t") for line in sample]
    filled = {sum(bool(cell.strip()) for cell in cells) for cells in rows}
    return len(filled) == 1 and len({len(cells) for cells in rows}) > 1


def _separator(sample: list[str]) -> str:
    """The one that makes rows of numbers. Commas and spaces come last, since they also occur within cells."""
    scores = {mark: sum(is_data(pattern_of(_cells(line, mark))) for line in sample) for mark in "\t;|&,"}
    scores[" "] = sum(_are_numbers(_words(line)) for line in sample)
    for mark in "\t;":
        scores[mark] = max(scores[mark], sum(_has_spaces_within_cells(line, mark) for line in sample))
    best = max(scores.values())
    for mark in "\t;|&":
        if 2 * scores[mark] > best:
            return mark
    if 2 * scores[","] <= best:
        return " "
    return " " if 2 * sum(map(_is_spaced, sample)) > best else ","


def _has_spaces_within_cells(line: str, mark: str) -> bool:
    """Whether `mark` parts it into what is meant as numbers, though spoilt, and spaces would only make more scraps."""
    pattern = pattern_of(_cells(line, mark))
    return pattern.count(NUMBER) + pattern.count(SPOILT) >= 2 and set(pattern_of(_words(line))) != {NUMBER}


def _are_numbers(words: list[str]) -> bool:
    """Not so "Trial 3 of 5"."""
    pattern = pattern_of(words)
    has_decimals = any(re.match(r"-?\d+[.,]\d", word) for word in words)
    return is_data(pattern) and (NUMBER * 2 in pattern or has_decimals)


def _is_spaced(line: str) -> bool:
    """Whether spaces part it into numbers, and each comma lies within one, as in ``1,5 2,5``."""
    words = _words(line)
    return _are_numbers(words) and ", " not in line and all(quantity(word) for word in words if "," in word)


def _split(lines: list[str], separator: str) -> Lines:
    """One row a line. A quoted cell may wrap: its row stands at the last of its lines."""
    if separator == " ":
        return Lines(["\n".join(_words(line)) for line in lines], "\n")
    rows = Lines(lines, separator)
    done = 0
    for start in [i for i, line in enumerate(lines) if '"' in line]:
        if start < done:
            continue
        reader = csv.reader(
            (line + " " for line in lines[start : start + _MOST_WRAPPED]), delimiter=separator, skipinitialspace=True
        )
        cells = next(reader)
        done = start + reader.line_num
        if any(is_data(pattern_of(rows[row])) and '"' not in lines[row] for row in range(start + 1, done)):
            cells = _cells(lines[start], separator)  # a stray quote must not swallow rows
            done = start + 1
        for row in range(start, done):
            rows[row] = cells if row == done - 1 else []
    return rows


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return _words(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _words(line: str) -> list[str]:
    """Parted by spaces, but a unit stays with the number or the name before it."""
    line = _ENDING_MARK.sub("", line)
    if not _NOT_PLAIN.search(line):
        return line.split()
    line = _PLUS_MINUS.sub("±", line)
    cells: list[str] = []
    for word in _WORD.findall(line):
        if cells and _belongs_to(cells[-1], word):
            cells[-1] += f" {word}"
        else:
            cells.append(word[1:-1] if word[0] == word[-1] == '"' else word)
    return cells


def _belongs_to(cell: str, word: str) -> bool:
    if len(cell) > LONGEST_CELL or cell.startswith(("(", "[", "#", "%")) or unit_named(cell):
        return False
    if cell.endswith(_PRIMES_AND_DEGREES) and word.endswith(_PRIMES) and quantity(f"{cell} {word}"):
        return True  # as in 1' 2"
    if word.startswith(("(", "[", "/")) or cell.endswith("/"):
        return not quantity(cell)
    return unit_named(word) is not None or (cell.lower() in ("x", "y", "z") and word.lower() in FILLERS)


def _split_headers_again(lines: Sequence[str], rows: Lines, separator: str) -> None:
    """A header may have spaces within its names, a comment's mark, or another separator than the numbers."""
    every = range(len(rows))
    ends = [rows[i] for i in (*every[:_SAMPLE], *every[-_SAMPLE:]) if is_data(pattern_of(rows[i]))]
    if not ends:
        return
    width = Counter(len(pattern_of(cells)) for cells in ends).most_common(1)[0][0]
    for i, line in enumerate(lines[:_SAMPLE]):
        if len(line) > _LONGEST_LINE or NUMBER in pattern_of(rows[i]):
            continue
        if separator != " " and len(rows[i]) != 1:
            continue
        mark = _COMMENT_MARK.match(line)
        bare = line[mark.end() if mark else 0 :].strip()
        ways = [re.split(r"[,;]", bare), re.split(r"\s{2,}|\t", bare), _words(bare)]
        cells = next((cells for cells in ways if len(cells) == width), None)
        if not cells or (separator != " " and not names_x_and_y([heading(cell) for cell in cells], "pairs")):
            continue
        if mark:
            rows[i] = [f"# {cells[0]}", *cells[1:]]
        elif NUMBER not in pattern_of(cells):
            rows[i] = cells

"""Say which rows and columns were not read."""

from collections.abc import Collection, Sequence
from itertools import chain

import numpy as np

from linkstudio.errors import listing
from linkstudio.files.tables.block import Block
from linkstudio.files.tables.cells import EMPTY, MOST_COLUMNS, Grid

_QUOTED = 40  # characters of a skipped row or heading
_MOST_NAMED = 8


def skipped_notes(block: Block, rows: Sequence[int], places: Collection[int]) -> list[str]:
    grid = block.grid
    notes = []
    is_read = np.zeros(len(grid.rows), bool)
    is_read[np.fromiter(chain(rows, block.header.rows), int)] = True
    others = [row for row in np.flatnonzero(~is_read).tolist() if grid.patterns[row]]
    if others:
        notes.append(_skipped(grid.row_word, _row_names(grid, others), len(others)))
    patterns = set(map(grid.patterns.__getitem__, rows))
    filled = {place for pattern in patterns for place, letter in enumerate(pattern[:MOST_COLUMNS]) if letter != EMPTY}
    names = []
    for place in sorted(filled.difference(places)):
        heading = block.header.headings.get(place)
        text = heading.text if heading and heading.text else next(filter(None, (grid.cell(row, place) for row in rows)))
        names.append(f"{place + 1} ({_quoted(text)})")
    if names:
        notes.append(_skipped(grid.column_word, names, len(names)))
    return notes


def _row_names(grid: Grid, rows: list[int]) -> list[str]:
    """Neighbours are named together, by the first one's text."""
    groups: list[list[int]] = []
    for row in rows:
        if groups and groups[-1][-1] == row - 1:
            groups[-1].append(row)
        else:
            groups.append([row])
    names = []
    for group in groups:
        span = f"{grid.numbers[group[0]]}"
        text = _quoted(grid.text(group[0]))
        if len(group) > 1:
            span += f" to {grid.numbers[group[-1]]}"
            text += " …"
        names.append(f"{span} ({text})")
    return names


def _quoted(text: str) -> str:
    return repr(text if len(text) <= _QUOTED else text[:_QUOTED] + "…")


def _skipped(word: str, names: list[str], count: int) -> str:
    plural = "s" if count > 1 else ""
    return f"Skipped {word}{plural} {listing(names, _MOST_NAMED)}."

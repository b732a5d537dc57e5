"""What the reader of tables gives."""

from typing import Literal, NamedTuple

Kind = Literal["pairs", "poses", "points"]


class Table(NamedTuple):
    """`rows` have the `columns` in this order, with angles in degrees and lengths in `units`, if the file names
    any. `source` says how the text was read, `closed` that a drawing's curve is a loop, and `notes` what was
    skipped."""

    rows: list[list[float]]
    columns: list[str]
    units: str | None
    source: str
    closed: bool = False
    notes: tuple[str, ...] = ()

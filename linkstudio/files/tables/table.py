"""What the reader of tables is told, what it gives, and what it asks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from linkstudio.errors import FileError

Kind = Literal["pairs", "poses", "points"]

ROLES: dict[Kind, tuple[str, ...]] = {"pairs": ("x", "y"), "poses": ("x", "y", "angle"), "points": ("x", "y", "timing")}
NEEDED: dict[Kind, tuple[str, ...]] = {**ROLES, "points": ("x", "y")}


class _Fields(NamedTuple):
    rows: list[list[float]]
    columns: list[str]
    units: str | None
    source: str
    closed: bool = False


class Table(_Fields):
    """`rows` have the `columns` in this order, with angles in degrees and lengths in `units`, if the file names
    any. `source` says how the text was read, and `closed` that a drawing's curve is a loop.

    A table unpacks into those five. Beside them, `notes` say what was skipped or assumed.
    """

    notes: tuple[str, ...] = ()

    def __new__(
        cls,
        rows: list[list[float]],
        columns: list[str],
        units: str | None,
        source: str,
        closed: bool = False,
        notes: Sequence[str] = (),
    ) -> Self:
        table = super().__new__(cls, rows, columns, units, source, closed)
        table.notes = tuple(notes)
        return table


@dataclass(frozen=True)
class Choices:
    """What the user states about a table; the reader finds out the rest. All numbers count from 1."""

    decimal: str | None = None
    sheet: str | int | None = None
    rows: Sequence[int] | None = None  # the first and the last row of numbers
    columns: Mapping[str, str | int] | None = None  # each role's heading or number
    units: str | None = None  # of lengths
    angles: str | None = None
    transposed: bool | None = None


class Question(FileError):
    """The table can be read in more than one way. The message names them, and the choice that settles it."""

"""What the reader of tables is told, what it gives, and what it asks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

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

    A table unpacks into those five. Beside them, `notes` say what was skipped or assumed, and `has_angles` that
    the file gives a column in a unit of angle.
    """

    notes: tuple[str, ...] = ()
    has_angles: bool = False

    def __new__(
        cls,
        rows: list[list[float]],
        columns: list[str],
        units: str | None,
        source: str,
        closed: bool = False,
        notes: Sequence[str] = (),
        has_angles: bool = False,
    ) -> Self:
        table = super().__new__(cls, rows, columns, units, source, closed)
        table.notes = tuple(notes)
        table.has_angles = has_angles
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


class Answer(NamedTuple):
    """One reading in a few `words`, and the fields of `Choices` that select it."""

    words: str
    choices: Mapping[str, Any]


class Question(FileError):
    """The table can be read in more than one way. The message is the `doubt`, and advice on the choice that settles
    it. A window offers the `answers` in place of the advice."""

    def __init__(self, doubt: str, advice: str = "", answers: Sequence[Answer] = ()) -> None:
        super().__init__(f"{doubt} {advice}".strip())
        self.doubt = doubt
        self.answers = answers


def rows_answers(*spans: tuple[int, int]) -> list[Answer]:
    return [Answer(f"Read {first} to {last}", {"rows": (first, last)}) for first, last in spans]


def rows_question(doubt: str, *spans: tuple[int, int]) -> Question:
    options = ", or ".join(f"{first} to {last}" for first, last in spans)
    return Question(doubt, f'Say which "rows" to read: {options}.', rows_answers(*spans))

"""What a reader finds in a drawing: strokes, each a row of points, and a count of what it passes over."""

from collections import Counter, defaultdict
from enum import Enum

import numpy as np

from linkstudio.errors import FileError
from linkstudio.model.geometry import Complexes

LARGEST_DRAWING = 8 * 2**20
MOST_PIECES = 20_000
_MOST_VISITS = 5 * MOST_PIECES  # a few nested clones or blocks can stand for billions of things
POINTS_A_PIECE = 300  # a polyline or spline of more points counts as several pieces
_ASLANT = 2e-3  # radians; what rounding may leave of a level or upright line
_FARTHEST = 1e12  # beyond it, a coordinate is damage


class Role(Enum):
    CURVE = "curve"
    POINTS = "row of points"
    STRAIGHT = "straight line"
    AXES = "pair of axes"
    CONSTRUCTION = "construction line"
    FRAME = "frame"
    OFF_PAGE = "shape off the page"
    BACKGROUND = "background"
    UNPAINTED = "unpainted shape"


class Strokes:
    """`page` is the width and height of the sheet, if the drawing states them."""

    def __init__(self) -> None:
        self.page: complex | None = None
        self._strokes: dict[Role, list[Complexes]] = defaultdict(list)
        self._ignored = Counter[str]()
        self._remarks: list[str] = []
        self._pieces = 0
        self._visits = 0

    def visit(self) -> None:
        self._visits += 1
        if self._visits > _MOST_VISITS:
            raise FileError(f"With its clones and blocks, the drawing has more parts than the limit of {_MOST_VISITS}.")

    def count(self, pieces: int) -> None:
        self._pieces += pieces
        if self._pieces > MOST_PIECES:
            raise too_many_pieces()

    def add(self, points: Complexes, role: Role) -> None:
        if len(points) < 2:
            return
        if not abs(points).max() < _FARTHEST:
            self.ignore("shapes with impossible coordinates")
            return
        points = points[np.concatenate([[True], points[1:] != points[:-1]])]
        if len(points) > 1:
            self._strokes[role].append(points)

    def ignore(self, what: str, count: int = 1) -> None:
        self._ignored[what] += count

    def remark(self, sentence: str) -> None:
        if sentence not in self._remarks:
            self._remarks.append(sentence)

    def seen(self) -> dict[Role, list[Complexes]]:
        """Unpainted shapes count only in a drawing that has nothing else."""
        if self._has_paint():
            return {role: found for role, found in self._strokes.items() if role is not Role.UNPAINTED}
        return dict(self._strokes)

    def notes(self) -> tuple[str, ...]:
        ignored = self._ignored.copy()
        notes = list(self._remarks)
        if Role.UNPAINTED in self._strokes:
            if self._has_paint():
                ignored["unpainted shapes"] = len(self._strokes[Role.UNPAINTED])
            else:
                notes.append("No shape is painted, so the unpainted ones were read.")
        if ignored:
            notes.append(f"Ignored: {', '.join(f'{what} ({count})' for what, count in ignored.items())}.")
        return tuple(notes)

    def _has_paint(self) -> bool:
        return any(role is not Role.UNPAINTED for role in self._strokes)


def length(points: Complexes) -> float:
    return float(abs(points[1:] - points[:-1]).sum())


def area(loop: Complexes) -> float:
    offsets = loop - loop[0]
    return abs(float((offsets[:-1].conj() * offsets[1:]).imag.sum())) / 2


def is_rectilinear(points: Complexes, aslant: float = _ASLANT) -> bool:
    """All its steps are along x or y."""
    steps = np.diff(points)
    return bool(np.minimum(abs(steps.real), abs(steps.imag)).sum() < aslant * abs(steps).sum())


def too_large() -> FileError:
    return FileError(f"The drawing is larger than the limit of {LARGEST_DRAWING // 2**20} MB.")


def too_many_pieces() -> FileError:
    return FileError(f"The drawing has more lines and arcs than the limit of {MOST_PIECES}.")

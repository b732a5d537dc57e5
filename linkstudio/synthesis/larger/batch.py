"""Many linkages with the same number of dyads, each given by where its points are drawn, at the start of its task.

The points are the crank's pivot; for each dyad the pins on its first and second host and its middle pin; and the
traced point. A slider has no second pin: that point rides on the slider, square to the slide from the middle pin.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from linkstudio.model.geometry import Complexes, Flags, Floats, Indices
from linkstudio.synthesis.larger.layouts import Layout

PIVOT, CRANK_PIN, TRACED = 0, 1, -1


class Pins(NamedTuple):
    """The numbers of a dyad's points."""

    first: int
    second: int
    middle: int


def pins_of(dyad: int) -> Pins:
    return Pins(1 + 3 * dyad, 2 + 3 * dyad, 3 + 3 * dyad)


@dataclass(frozen=True)
class Batch:
    """`hosts` is (linkages, dyads, 2) and `points` (linkages, points). `sweeps` is the crank's turn over the task, in
    radians with a sign. `extras` (linkages, any) are unknowns of the goal's own.

    The unknowns are, in order: every point's x, every point's y, the sweep, and the extras.
    """

    hosts: Indices
    points: Complexes
    sweeps: Floats
    extras: Floats
    has_slider: bool = False

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: Indices | Flags | slice | list[int]) -> Self:
        return replace(
            self, hosts=self.hosts[rows], points=self.points[rows], sweeps=self.sweeps[rows], extras=self.extras[rows]
        )

    @property
    def dyads(self) -> int:
        return int(self.hosts.shape[1])

    @property
    def links(self) -> int:
        return 2 + 2 * self.dyads

    @property
    def sweep_unknown(self) -> int:
        """Its number. The extras follow it."""
        return 2 * int(self.points.shape[1])

    @property
    def unknowns(self) -> Floats:
        return np.hstack([self.points.real, self.points.imag, self.sweeps[:, None], self.extras])

    def with_unknowns(self, unknowns: Floats) -> Self:
        sweep = self.sweep_unknown
        points = unknowns[:, : sweep // 2] + 1j * unknowns[:, sweep // 2 : sweep]
        return replace(self, points=points, sweeps=unknowns[:, sweep], extras=unknowns[:, sweep + 1 :])

    def layout(self, row: int = 0) -> Layout:
        return tuple((first, second) for first, second in self.hosts[row].tolist())

    def slides(self, dyad: int) -> bool:
        return self.has_slider and dyad == self.dyads - 1

    def in_precision(self, real: type[np.floating[Any]]) -> Self:
        """All that is worked out from a batch has its precision."""
        points = self.points.astype(np.result_type(real, np.complex64))
        return replace(self, points=points, sweeps=self.sweeps.astype(real), extras=self.extras.astype(real))

    def placed(self, factors: Complexes, shifts: Complexes) -> Self:
        """Each linkage turned and scaled about 0, and then shifted."""
        return replace(self, points=(self.points * factors[:, None] + shifts[:, None]).astype(self.points.dtype))

    def mirrored(self, which: Flags) -> Self:
        """Some linkages reflected in the x axis, with their motions."""
        points = np.where(which[:, None], self.points.conj(), self.points)
        return replace(self, points=points, sweeps=np.where(which, -self.sweeps, self.sweeps))

    def by_points(self, slopes: Complexes) -> Floats:
        """Slopes by the drawn points, (linkages, points, rows) as d/dx + i d/dy, as slopes by all the unknowns."""
        count, _, rows = slopes.shape
        rest = np.zeros((count, 1 + self.extras.shape[1], rows), self.sweeps.dtype)
        return np.concatenate([slopes.real, slopes.imag, rest], 1, dtype=self.sweeps.dtype)


def joined(batches: Sequence[Batch]) -> Batch:
    return Batch(
        np.concatenate([each.hosts for each in batches]),
        np.concatenate([each.points for each in batches]),
        np.concatenate([each.sweeps for each in batches]),
        np.concatenate([each.extras for each in batches]),
        batches[0].has_slider,
    )


class Rows(NamedTuple):
    """Residuals (linkages, rows) and their slopes (linkages, unknowns, rows)."""

    values: Floats
    slopes: Floats

    def followed_by(self, other: "Rows") -> "Rows":
        return Rows(np.concatenate([self.values, other.values], -1), np.concatenate([self.slopes, other.slopes], -1))

    def times(self, weights: Floats | float) -> "Rows":
        """With one weight, or one for each of the values."""
        factors = np.broadcast_to(np.asarray(weights, self.slopes.dtype), self.values.shape)
        return Rows(self.values * factors, self.slopes * factors[:, None])

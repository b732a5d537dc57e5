"""What a plot shows, as plain data. Colours are the theme's roles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.model.geometry import Floats

Span = tuple[float, float]
Numbers = Floats | Sequence[float]
Style = Literal["line", "thin", "faint", "dashed", "dot", "ring", "cross", "diamond", "triangle"]

FULL_TURN = (-186.0, 186.0)  # degrees, with room for a line along ±180°
_ROUND_OFF = 1e-9  # values that differ by less than this share of their size are one constant
_SMALLEST = 1e-3  # the least size that a constant is taken to have
_STEADY_STEPS = 5  # a steadied span has at least so many of the steps to which its ends are rounded
_WHISKER = 1.5  # of the spread of the middle 80% of the values: what lies further out is a spike


class Series(NamedTuple):
    """A line, broken at each NaN, or a set of marks. If it `is_bounded`, no break is a pole or an angle's wrap."""

    x: Numbers
    y: Numbers
    colour: str = "blue"
    label: str = ""
    style: Style = "line"
    is_bounded: bool = False


class Band(NamedTuple):
    """A shaded stretch of x, or of y if it is `level`."""

    low: float
    high: float
    colour: str
    level: bool = False


class Heading(NamedTuple):
    """A stretch of x, marked in a strip above the data, with the first of its `captions` that fits."""

    low: float
    high: float
    colour: str
    captions: tuple[str, ...]


class Area(NamedTuple):
    """Closed `outlines` side by side, in rows of x and y. `text` is written in it if there is room, and `label` in the
    legend."""

    outlines: Sequence[Floats]
    colour: str
    opacity: float
    text: str
    label: str


class Axis(NamedTuple):
    """`span` is fitted to the data if it is None; `step` fixes the distance between ticks."""

    label: str
    span: Span | None = None
    step: float | None = None


class Picture(NamedTuple):
    """Rows of cells, the lowest first, that fill the axes' spans. Each is a place in `colours`."""

    cells: NDArray[np.integer]
    colours: Sequence[str]


@dataclass(frozen=True, eq=False)
class Chart:
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    bands: Sequence[Band] = ()
    picture: Picture | None = None
    keys: Sequence[tuple[str, str]] = ()  # colours and their meanings, for the legend
    areas: Sequence[Area] = ()
    headings: Sequence[Heading] = ()

    @property
    def is_of_areas(self) -> bool:
        """Whether areas are what it shows. Those without a name only lie round its lines."""
        return any(area.label or area.text for area in self.areas)

    @cached_property
    def spans(self) -> tuple[Span, Span]:
        return (
            self.x.span or fitted([series.x for series in self.series], margin=0.0),
            self.y.span or fitted([series.y for series in self.series]),
        )


def steadied(span: Span) -> Span:
    """Widened to round ends, so that the axis keeps still, and is not painted again, while a drag moves the curves."""
    low, high = span
    step = 2.0 ** math.floor(math.log2((high - low) / _STEADY_STEPS))
    return (math.floor(low / step) * step, math.ceil(high / step) * step)


def fitted(arrays: Sequence[Numbers], margin: float = 0.06, spikes: bool = False) -> Span:
    """A span that holds the finite values; with `spikes`, all but those that shoot off towards a pole."""
    values: Floats = np.concatenate([np.ravel(array) for array in (*arrays, [])])
    values = values[np.isfinite(values)]
    if not len(values):
        return (0.0, 1.0)
    low, high = float(values.min()), float(values.max())
    if spikes:
        lower, upper = np.percentile(values, [10, 90]).tolist()
        whisker = _WHISKER * (upper - lower)
        low = max(low, lower - whisker)
        high = min(high, upper + whisker)
    if high - low <= _ROUND_OFF * max(abs(low), abs(high), _SMALLEST):
        pad = max(abs(low) / 10, _SMALLEST) if abs(low) > _ROUND_OFF else 1.0
        return (low - pad, high + pad)
    return (low - margin * (high - low), high + margin * (high - low))

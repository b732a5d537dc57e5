"""What a plot shows, as plain data. Colours are the theme's roles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats, Value

Span = tuple[float, float]
Style = Literal["line", "thin", "dashed", "dot", "ring", "cross", "diamond", "triangle"]


class Series(NamedTuple):
    """A line, broken at each NaN, or a set of marks."""

    x: Value
    y: Value
    colour: str = "blue"
    label: str = ""
    style: Style = "line"


class Band(NamedTuple):
    """A shaded stretch of x, or of y if it is `level`."""

    low: float
    high: float
    colour: str
    text: str = ""
    level: bool = False


class Axis(NamedTuple):
    """`span` is fitted to the data if it is None; `step` fixes the distance between ticks."""

    label: str
    span: Span | None = None
    step: float | None = None


class Picture(NamedTuple):
    """Rows of cells, the lowest first, that fill the axes' spans. Each is a place in `colours`."""

    cells: Value
    colours: Sequence[str]


@dataclass(frozen=True, eq=False)
class Chart:
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    bands: Sequence[Band] = ()
    picture: Picture | None = None
    keys: Sequence[tuple[str, str]] = ()  # colours and their meanings, for the legend

    @property
    def spans(self) -> tuple[Span, Span]:
        return (
            self.x.span or fitted([series.x for series in self.series], 0.0),
            self.y.span or fitted([series.y for series in self.series]),
        )


def fitted(arrays: Sequence[Value], margin: float = 0.06, spikes: bool = False) -> Span:
    """A span that holds the finite values; with `spikes`, all but those that shoot off towards a pole."""
    values: Floats = np.concatenate([np.ravel(array) for array in (*arrays, [])])
    values = values[np.isfinite(values)]
    if not len(values):
        return (0.0, 1.0)
    low, high = float(values.min()), float(values.max())
    if spikes:
        lower, upper = np.percentile(values, [10, 90]).tolist()
        low, high = max(low, lower - 1.5 * (upper - lower)), min(high, upper + 1.5 * (upper - lower))
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-3):
        pad = max(abs(low) / 10, 1e-3) if abs(low) > 1e-9 else 1.0
        return (low - pad, high + pad)
    return (low - margin * (high - low), high + margin * (high - low))

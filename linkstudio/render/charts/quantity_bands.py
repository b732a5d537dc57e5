"""Tolerance bands round the curves of the Plot panel, to scale."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from linkstudio.analysis.quantities import Quantity
from linkstudio.analysis.tolerance.curves import CurveBands
from linkstudio.analysis.tolerance.wording import stretches
from linkstudio.model.geometry import Flags, Floats
from linkstudio.render.charts.chart import Area, Band, Chart, fitted
from linkstudio.render.charts.quantities import QuantityCurves

_PALE, _DEEP = 0.18, 0.3  # opacities
_WIDEST = 3  # times the widest band that is trusted: a pole would flatten the rest
_STILL = 1e-5  # of the range of x: a smaller step has no direction


def with_bands(charts: Sequence[Chart], curves: QuantityCurves, bands: Mapping[Quantity, CurveBands]) -> list[Chart]:
    banded = []
    for chart, group in zip(charts, curves.groups, strict=True):
        for quantity in group:
            if quantity in bands:
                chart = _with_band(chart, curves, quantity, bands[quantity])
        banded.append(chart)
    return banded


def _with_band(chart: Chart, curves: QuantityCurves, quantity: Quantity, bands: CurveBands) -> Chart:
    x, y = curves.values(curves.chosen.x), curves.values(quantity)
    widest = _WIDEST * np.fmax.reduce(bands.worst_case[~bands.doubtful], initial=0.0)
    worst, statistical = np.minimum(bands.worst_case, widest), np.minimum(bands.statistical, widest)
    areas = list(chart.areas)
    doubts = []
    for run in _runs(x, curves.breaks(quantity), np.isfinite(x + y + worst)):
        for width, opacity in ((worst, _PALE), (statistical, _DEEP)):
            below, above = (np.column_stack([x[run], (y + side * width)[run]]) for side in (-1, 1))
            areas.append(Area([np.vstack([below, above[::-1]])], curves.hues[quantity], opacity, "", ""))
    for run in _runs(x, curves.breaks(quantity), bands.doubtful, with_neighbours=True):
        doubts.append(Band(x[run].min(), x[run].max(), "red"))
    keys = [("muted", "bands: worst case pale, 3σ deep"), *([("red", "bands in doubt")] if doubts else [])]
    low, high = chart.spans[1]
    least, greatest = fitted([y - worst, y + worst, [low, high]], margin=0.0)
    return replace(
        chart,
        y=chart.y._replace(span=(least, greatest)),
        areas=areas,
        bands=[*chart.bands, *doubts],
        keys=[*chart.keys, *keys],
    )


def _runs(x: Floats, breaks: Flags, wanted: Flags, with_neighbours: bool = False) -> Iterator[slice]:
    """The stretches of the `wanted` samples over which x runs one way unbroken."""
    steps = np.diff(x)
    join = np.logical_or if with_neighbours else np.logical_and
    joined = join(wanted[:-1], wanted[1:]) & ~breaks
    for sign in (1, -1):
        for run in stretches(joined & (sign * steps > _STILL * np.ptp(np.nan_to_num(x)))):
            yield slice(run.start, run.stop + 1)

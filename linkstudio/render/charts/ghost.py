"""Frozen curves, dashed behind the present ones."""

from collections.abc import Sequence
from dataclasses import replace

from linkstudio.render.charts.chart import Axis, Chart, Series, Span

_KEY = Series([], [], "muted", "frozen", "dashed")


def with_ghost(charts: Sequence[Chart], frozen: Sequence[Chart]) -> list[Chart]:
    """Each chart with the lines of the frozen one that has the same axes."""
    by_axes = {(chart.x.label, chart.y.label): chart for chart in frozen}
    joined = [_joined(chart, by_axes.get((chart.x.label, chart.y.label))) for chart in charts]
    if joined != list(charts):
        joined[-1] = replace(joined[-1], series=[*joined[-1].series, _KEY])  # the last of the legend
    return joined


def _joined(chart: Chart, frozen: Chart | None) -> Chart:
    """A frozen line takes the colour of the present one of its name, and without one it is left out."""
    if frozen is None:
        return chart
    colours = {series.label: series.colour for series in chart.series}
    lines = [
        Series(series.x, series.y, colours[series.label], style="dashed")
        for series in frozen.series
        if series.style == "line" and series.label in colours
    ]
    x, y = _widened(chart.x, frozen.x.span), _widened(chart.y, frozen.y.span)
    return replace(chart, x=x, y=y, series=[*chart.series, *lines])


def _widened(axis: Axis, span: Span | None) -> Axis:
    if not axis.span or not span:
        return axis
    return axis._replace(span=(min(axis.span[0], span[0]), max(axis.span[1], span[1])))

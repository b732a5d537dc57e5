"""The bands of a tolerance analysis: round a function's curve, and by themselves."""

from dataclasses import replace

import numpy as np

from linkstudio.analysis.tolerance.public import ToleranceAnalysis
from linkstudio.analysis.tolerance.stretch import Stretch
from linkstudio.analysis.tolerance.wording import abscissa, goes_round_once, stretches
from linkstudio.model.geometry import Floats
from linkstudio.model.units import Unit
from linkstudio.render.charts.chart import Area, Axis, Band, Chart, Series, fitted

WORST_CASE_HUE = "orange"
STATISTICAL_HUE = "blue"
_JUDGED_HUE = "green"
_OPACITY = 0.3


def _outlines(x: Floats, low: Floats, high: Floats) -> list[Floats]:
    return [
        np.column_stack([np.append(x[each], x[each][::-1]), np.append(low[each], high[each][::-1])])
        for each in stretches(np.isfinite(low + high))
    ]


def _judged(stretch: Stretch, goes_round: bool) -> list[Band]:
    start, end = stretch.start, stretch.end
    if not goes_round:
        return [Band(min(start, end), max(start, end), _JUDGED_HUE)]
    start, end = start % 360, end % 360
    ends = [(start, end)] if start < end else [(start, 360), (0, end)]
    return [Band(low, high, _JUDGED_HUE) for low, high in ends]


def with_frozen(charts: list[Chart], frozen: ToleranceAnalysis | None) -> list[Chart]:
    """With the frozen design's curve and errors, dashed."""
    old = tolerance_charts(frozen) if frozen else []
    if [(each.x.label, each.y.label) for each in old] != [(each.x.label, each.y.label) for each in charts]:
        return charts
    joined = []
    for chart, ghost in zip(charts, old, strict=True):
        lines = [each._replace(style="dashed", label="") for each in ghost.series]
        y = chart.y._replace(span=fitted([chart.spans[1], ghost.spans[1]], margin=0.0))
        joined.append(replace(chart, y=y, series=[*chart.series, *lines, Series([], [], "muted", "frozen", "dashed")]))
    return joined


def tolerance_charts(found: ToleranceAnalysis, magnification: float = 1.0) -> list[Chart]:
    """None for a number of the whole motion. The bands round the curve are magnified, and those of the error never."""
    subject = found.variation.subject
    name, unit, x = abscissa(found.variation)
    if subject.reduce or len(x) < 2:
        return []
    half_step = float(np.median(abs(np.diff(x)))) / 2
    order = x.argsort()
    x, doubtful = x[order], found.doubtful[order]
    worst, statistical = found.worst_case[order], found.statistical[order]
    heading = Unit(unit).heading(name)
    across = Axis(heading, (0, 360), 90) if goes_round_once(found.variation) else Axis(heading, fitted([x], margin=0.0))
    shades = [Band(x[each].min() - half_step, x[each].max() + half_step, "red") for each in stretches(doubtful)]

    def areas(middle: Floats, below: float, above: float) -> list[Area]:
        """The worst case shows only beyond the other band, so that their colours do not mix."""
        beyond = np.maximum(worst, statistical)
        outer = [
            outline
            for side in (-below, above)
            if side
            for outline in _outlines(x, middle + side * statistical, middle + side * beyond)
        ]
        inner = _outlines(x, middle - below * statistical, middle + above * statistical)
        return [
            Area(outer, WORST_CASE_HUE, _OPACITY, "", "worst case"),
            Area(inner, STATISTICAL_HUE, _OPACITY, "", "3σ"),
        ]

    series = [
        Series(x, worst, WORST_CASE_HUE, is_bounded=True),
        Series(x, statistical, STATISTICAL_HUE, is_bounded=True),
    ]
    if found.builds:
        series.append(Series(x, found.builds.farthest[order], "muted", "worst build", "thin", is_bounded=True))
    trusted = worst if doubtful.all() else worst[~doubtful]
    top = min(fitted([worst, [0]])[1], 3 * fitted([trusted, [0]])[1])  # a pole would flatten the rest
    error = Axis(Unit(subject.unit).heading("error" if subject.is_point else "± error"), (0.0, top))
    keys = [("red", "in doubt")] if shades else []
    if found.stretch:
        shades += _judged(found.stretch, goes_round_once(found.variation))
        keys.append((_JUDGED_HUE, "judged"))
    errors = Chart(across, error, series, shades, keys=keys, areas=areas(np.zeros(len(x)), 0, 1))
    if subject.is_point:
        return [errors]
    nominal = found.nominal[order]
    widest = magnification * np.minimum(worst, top)
    value = Axis(Unit(subject.unit).heading(subject.title), fitted([nominal, nominal - widest, nominal + widest]))
    label = "" if magnification == 1 else f"curve, bands × {magnification:g}"
    curve = Series(x, nominal, "text", label, "thin", is_bounded=True)
    return [Chart(across, value, [curve], shades, areas=areas(nominal, magnification, magnification)), errors]

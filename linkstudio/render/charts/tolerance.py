"""The bands of a tolerance analysis: round a function's curve, and by themselves."""

import numpy as np

from linkstudio.analysis.tolerance.public import ToleranceAnalysis
from linkstudio.analysis.tolerance.wording import abscissa, stretches
from linkstudio.model.geometry import Floats
from linkstudio.model.units import Unit
from linkstudio.render.charts.chart import Area, Axis, Band, Chart, Series, fitted

WORST_CASE_HUE = "orange"
STATISTICAL_HUE = "blue"


def _area(x: Floats, low: Floats, high: Floats, hue: str, label: str) -> Area:
    outlines = []
    for each in stretches(np.isfinite(low + high)):
        outlines.append(np.column_stack([np.append(x[each], x[each][::-1]), np.append(low[each], high[each][::-1])]))
    return Area(outlines, hue, 0.3, "", label)


def tolerance_charts(found: ToleranceAnalysis, magnification: float = 1.0) -> list[Chart]:
    """None for a number of the whole motion. The bands round the curve are magnified, and those of the error never."""
    subject = found.variation.subject
    name, unit, x = abscissa(found.variation)
    if subject.reduce or len(x) < 2:
        return []
    across = Axis(Unit(unit).heading(name), fitted([x], margin=0.0))
    worst, statistical = found.worst_case, found.statistical
    half_step = abs(x[1] - x[0]) / 2
    doubts = [Band(x[each].min() - half_step, x[each].max() + half_step, "red") for each in stretches(found.doubtful)]

    def areas(middle: Floats, below: float, above: float) -> list[Area]:
        bands = ((worst, WORST_CASE_HUE, "worst case"), (statistical, STATISTICAL_HUE, "3σ"))
        return [_area(x, middle - below * band, middle + above * band, hue, label) for band, hue, label in bands]

    series = [
        Series(x, worst, WORST_CASE_HUE, is_bounded=True),
        Series(x, statistical, STATISTICAL_HUE, is_bounded=True),
    ]
    if found.builds:
        series.append(Series(x, found.builds.farthest, "muted", "worst build", "thin", is_bounded=True))
    trusted = worst if found.doubtful.all() else worst[~found.doubtful]
    top = min(fitted([worst, [0]])[1], 3 * fitted([trusted, [0]])[1])  # a pole would flatten the rest
    error = Axis(Unit(subject.unit).heading("error" if subject.is_point else "± error"), (0.0, top))
    keys = [("red", "in doubt")] if doubts else []
    errors = Chart(across, error, series, doubts, keys=keys, areas=areas(np.zeros(len(x)), 0, 1))
    if subject.is_point:
        return [errors]
    nominal = found.nominal
    widest = magnification * np.minimum(worst, top)
    value = Axis(Unit(subject.unit).heading(subject.title), fitted([nominal, nominal - widest, nominal + widest]))
    label = "" if magnification == 1 else f"curve, bands × {magnification:g}"
    curve = Series(x, nominal, "text", label, "thin", is_bounded=True)
    return [Chart(across, value, [curve], doubts, areas=areas(nominal, magnification, magnification)), errors]

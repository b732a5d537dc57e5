"""Plots of how a design does its task."""

from collections.abc import Sequence

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.render.charts.cam import fit_charts
from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.hues import TRACE_HUES
from linkstudio.synthesis.function.measuring import Fit
from linkstudio.synthesis.steps import TURN
from linkstudio.synthesis.verdict import Verdict

_CROWDED = 60  # so many dots would run together


def _x_axis(fit: Fit) -> Axis:
    return Axis("crank (°)", (0, TURN), 90) if fit.target.function.steps else Axis("x")


def function_chart(fit: Fit) -> Chart:
    series = [
        Series(fit.x, fit.generated, "blue", "generated"),
        Series(fit.x, fit.target.y(fit.x), "orange", "wanted", "dashed"),
    ]
    return Chart(_x_axis(fit), Axis(f"output ({fit.target.unit})" if fit.target.function.steps else "y"), series)


def error_chart(fits: Sequence[Fit], nodes: Sequence[Sequence[float]] | None = None) -> Chart:
    series = [
        Series(fit.x, fit.error, hue, f"error {i}" if len(fits) > 1 else "error")
        for i, (fit, hue) in enumerate(zip(fits, TRACE_HUES, strict=False), 1)
    ]
    series += [Series(x, np.zeros(len(x)), "text", "exact", "ring") for x in nodes or ()]
    units = dict.fromkeys(fit.target.unit for fit in fits)
    return Chart(_x_axis(fits[0]), Axis(f"error ({' or '.join(units)})"), series)


def verdict_charts(verdict: Verdict) -> list[Chart]:
    if verdict.cam:
        return fit_charts(verdict.cam)
    if verdict.fits:
        return [function_chart(verdict.fits[0]), error_chart(verdict.fits)]
    counted = "pose" if verdict.kind == "motion" else "point"
    titles = (f"distance ({verdict.units})", "angle (°)")
    return [_miss_chart(misses, counted, title) for misses, title in zip(verdict.misses, titles, strict=False)]


def _miss_chart(misses: Floats, x_title: str, y_title: str) -> Chart:
    count = len(misses)
    series = Series(np.arange(1.0, count + 1), misses, "red", style="dot" if count < _CROWDED else "line")
    top = 1.1 * float(misses.max()) or 1.0
    return Chart(Axis(x_title, (0.5, count + 0.5), 1), Axis(y_title, (-top / 20, top)), [series])

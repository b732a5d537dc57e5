"""Plots of how a design does its task."""

from collections.abc import Sequence

import numpy as np

from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.hues import TRACE_HUES
from linkstudio.synthesis.function.measuring import Fit
from linkstudio.synthesis.verdict import Verdict


def function_chart(fit: Fit) -> Chart:
    series = [
        Series(fit.x, fit.generated, "blue", "generated"),
        Series(fit.x, fit.target.y(fit.x), "orange", "wanted", "dashed"),
    ]
    return Chart(Axis("x"), Axis("y"), series)


def error_chart(fits: Sequence[Fit], nodes: Sequence[Sequence[float]] | None = None) -> Chart:
    series = [
        Series(fit.x, fit.error, hue, f"error {i}" if len(fits) > 1 else "error")
        for i, (fit, hue) in enumerate(zip(fits, TRACE_HUES, strict=False), 1)
    ]
    series += [Series(x, np.zeros(len(x)), "text", "exact", "ring") for x in nodes or ()]
    return Chart(Axis("x"), Axis(f"error ({' or '.join(dict.fromkeys(fit.target.unit for fit in fits))})"), series)


def verdict_charts(verdict: Verdict) -> list[Chart]:
    if verdict.fits:
        return [function_chart(verdict.fits[0]), error_chart(verdict.fits)]
    charts = []
    for misses, name in zip(verdict.misses, (f"distance ({verdict.units})", "angle (°)"), strict=False):
        count = len(misses)
        series = Series(np.arange(1, count + 1), misses, "red", style="dot" if count < 60 else "line")
        top = 1.1 * float(misses.max()) or 1.0
        charts.append(
            Chart(
                Axis("pose" if verdict.kind == "motion" else "point", (0.5, count + 0.5), 1),
                Axis(name, (-top / 20, top)),
                [series],
            )
        )
    return charts

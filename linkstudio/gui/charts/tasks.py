"""Plots of how a design does its task."""

from collections.abc import Sequence

import numpy as np

from linkstudio.gui.charts.chart import Axis, Chart, Series
from linkstudio.gui.theme import TRACE_HUES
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
    return [function_chart(verdict.fits[0]), error_chart(verdict.fits)] if verdict.fits else []

"""The plots on the function wizard's last page."""

import numpy as np

from linkstudio.analysis.study import study_of
from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.charts.tasks import error_chart, function_chart
from linkstudio.synthesis.function.measuring import Fit
from linkstudio.synthesis.function.task import METHODS
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.verdict import verdict

_HEADROOM = 1.08  # so that the worst errors' marks lie inside the plot
_METHOD_HUES = dict(zip(METHODS, ("blue", "orange", "green", "pink", "text"), strict=True))


def fits_of(solution: Solution) -> list[Fit]:
    """How the solution's linkage follows each function of its task."""
    found = verdict(study_of(solution.design))
    return list(found.fits) if found else []


def result_charts(result: Synthesis, chosen: Solution) -> list[Chart]:
    measured = fits_of(chosen)
    if not measured:
        return []
    if result.details.get("trade_off"):
        return [_trade_off_chart(result, chosen, measured), error_chart(measured)]
    if result.details.get("compared"):
        return [function_chart(measured[0]), _comparison_chart(result.solutions, measured[0].target.unit)]
    return [function_chart(measured[0]), error_chart(measured, chosen.details.get("precision_points"))]


def _trade_off_chart(result: Synthesis, chosen: Solution, measured: list[Fit]) -> Chart:
    """Each solution's error in the second function, against its error in the first."""
    measure = result.details["trade_off"]  # max or rms
    errors = [[error[measure] for error in solution.details["errors"]] for solution in result.solutions]
    first, second = np.array(errors).T
    first_fit, second_fit = measured
    own = result.solutions.index(chosen)
    return Chart(
        Axis(f"{measure} error 1 ({first_fit.target.unit})", (0, _HEADROOM * first.max())),
        Axis(f"{measure} error 2 ({second_fit.target.unit})", (0, _HEADROOM * second.max())),
        [
            Series(first, second, "blue", "click a linkage", "ring"),
            Series([first[own]], [second[own]], "red", "chosen", "dot"),
        ],
    )


def _comparison_chart(solutions: list[Solution], unit: str) -> Chart:
    """Each method's error in the first function."""
    lines = []
    for solution in solutions:
        fit = fits_of(solution)[0]
        method = solution.details["method"]
        lines.append(Series(fit.x, fit.error, _METHOD_HUES[method], method))
    return Chart(Axis("x"), Axis(f"error ({unit})"), lines)

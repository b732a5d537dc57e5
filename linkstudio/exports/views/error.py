"""How far a design misses the synthesis task that it carries."""

import numpy as np

from linkstudio.analysis.study import Study
from linkstudio.errors import FileError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.render.figures.figure import Figure, chart_figure
from linkstudio.synthesis.cam.measuring import CamFit
from linkstudio.synthesis.carried import carried_tasks, shown_task
from linkstudio.synthesis.verdict import Verdict


def _measured(study: Study) -> Verdict:
    carried = shown_task(study)
    if not carried:
        whose = "selected machine" if carried_tasks(study) else "design"
        raise FileError(f"The {whose} carries no synthesis task.")
    found = carried.verdict
    if not found.fits and not found.misses and not found.cam:
        raise FileError(found.summary)
    return found


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.charts.tasks import verdict_charts

    return [chart_figure(verdict_charts(_measured(request.study)))]


def _columns(study: Study, steps: int) -> Columns:
    """The task fixes the rows, so `steps` has no effect."""
    found = _measured(study)
    if found.cam:
        return _cam_columns(found.cam)
    columns: Columns = []
    for number, fit in enumerate(found.fits, 1):
        tag = f" {number}" if len(found.fits) > 1 else ""
        columns.append((f"x{tag}", fit.x))
        columns.append((f"wanted y{tag}", fit.target.y(fit.x)))
        columns.append((f"generated y{tag}", fit.generated))
        columns.append((header(f"error{tag}", fit.target.unit), fit.error))
    if found.misses:
        numbers = np.arange(1.0, len(found.misses[0]) + 1)
        columns.append(("pose" if found.kind == "motion" else "point", numbers))
        columns += zip((f"distance ({found.units})", "angle (deg)"), found.misses, strict=False)
    return columns


def _cam_columns(fit: CamFit) -> Columns:
    unit = fit.task.lift_unit
    return [
        (header("cam angle", "°"), fit.wanted.degrees),
        (header("wanted lift", unit), fit.wanted.value),
        (header("generated lift", unit), fit.generated[0]),
        (header("error", unit), fit.error),
        (header("pressure angle", "°"), fit.profile.pressure_angle),
        (header("radius of curvature", fit.task.units), fit.profile.radius),
    ]


VIEW = View("error", "Synthesis error", _pages, PICTURES + SHEETS, _columns, report_height=420, needs=_measured)

"""A four-bar's transmission angle, velocity ratio and mechanical advantage."""

from linkstudio.analysis.fourbar.quality import Quality
from linkstudio.analysis.frozen import comparable
from linkstudio.analysis.study import Study
from linkstudio.errors import FileError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.render.charts.ghost import with_ghost
from linkstudio.render.charts.units import length_unit, ratio_units
from linkstudio.render.figures.figure import Figure, chart_figure


def _quality(study: Study) -> Quality:
    if not study.quality:
        raise FileError(
            study.flaw
            or "Only a four-bar that moves has these curves. The report gives the transmission angles of any other."
        )
    return study.quality


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.charts.quality import QualityCurves

    _quality(request.study)
    frozen = comparable(request.options.frozen, request.study)
    ghost = QualityCurves(frozen).charts if frozen and frozen.quality else []
    return [chart_figure(with_ghost(QualityCurves(request.study).charts, ghost), columns=2)]


def _columns(study: Study, steps: int) -> Columns:
    quality = _quality(study)
    output, driven = ratio_units(quality, length_unit(study))
    units = {
        "input": study.movement.input_unit,
        "velocity_ratio": f"{output}/{driven}",
        "mechanical_advantage": f"{driven}/{output}",
    }
    travel = quality.steps(steps)[:-1]  # the last is the first again
    curves = quality.curves(travel)
    return [(header(name.replace("_", " "), units.get(name, "deg")), values) for name, values in curves.items()]


VIEW = View("quality", "Quality of motion", _pages, PICTURES + SHEETS, _columns, report_height=400, needs=_quality)

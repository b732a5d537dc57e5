"""A four-bar's six input-output curves; or, of any other machine, chosen joints against one."""

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.measures.quantities import PlotChoice, beyond_four_bars, joint_quantities, plotted_joints
from linkstudio.analysis.study import Study
from linkstudio.errors import FileError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.exports.views.plot import plotted_columns
from linkstudio.model.geometry import wrap
from linkstudio.render.charts.units import length_unit
from linkstudio.render.figures.figure import Figure, chart_figure


def _chain(study: Study) -> Chain:
    if not study.chain:
        raise FileError(study.flaw or "Nothing in this design moves, so it has no IO curves.")
    return study.chain


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.charts.io import IOCurves
    from linkstudio.render.charts.quantities import charts_with_ghost, joint_curves

    study = request.study
    options = request.options
    if sketch := beyond_four_bars(study):
        charts = charts_with_ghost(joint_curves(sketch, options), options)
    else:
        _chain(study)
        leg = study.steady.movement.circuit.leg(request.moment.steady.travel)
        charts = IOCurves(study.steady, options.algebraic, options.textbook).charts_with_ghost(leg, options.frozen)
    return [chart_figure(charts, columns=min(len(charts), 3))]


def _columns(study: Study, steps: int) -> Columns:
    """Any two of the joints' columns are an IO curve."""
    if sketch := beyond_four_bars(study):
        every_joint = PlotChoice(ys=tuple(joint_quantities(sketch)))
        return plotted_columns(sketch, plotted_joints(sketch, every_joint), steps)
    study = study.steady
    chain = _chain(study)
    movement = study.movement
    travel = movement.circuit.travel_at(np.arange(steps) / steps)
    columns = [(header("input", movement.input_unit), movement.input_at(travel))]
    half_tangents = []
    for joint, (name, values) in enumerate(zip(study.joint_names, study.values_at(travel), strict=True)):
        number = joint + 1
        if chain.turns(joint):
            columns.append((f"theta{number} at {name} (deg)", np.degrees(wrap(values))))
            half_tangents.append((f"v{number} = tan(theta{number}/2)", np.tan(values / 2)))
        else:
            columns.append((header(f"d{number} of {name}", length_unit(study)), values))
    return columns + half_tangents


VIEW = View(
    "io",
    "IO curves",
    _pages,
    PICTURES + SHEETS,
    _columns,
    report_height=430,
    needs=lambda study: beyond_four_bars(study) or _chain(study),
)

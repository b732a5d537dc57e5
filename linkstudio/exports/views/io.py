"""A four-bar's six input-output curves."""

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.study import Study
from linkstudio.errors import FileError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.model.geometry import wrap
from linkstudio.render.charts.units import length_unit
from linkstudio.render.figures.figure import Figure, chart_figure


def _chain(study: Study) -> Chain:
    if not study.chain:
        raise FileError(study.flaw or "Only a four-bar has IO curves: one loop of four joints.")
    return study.chain


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.charts.io import IOCurves

    study = request.study
    _chain(study)
    leg = study.movement.circuit.leg(request.moment.travel)
    return [chart_figure(IOCurves(study, request.options.algebraic).charts(leg), columns=3)]


def _columns(study: Study, steps: int) -> Columns:
    """Any two of the four joints' columns are an IO curve."""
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


VIEW = View("io", "Six IO curves", _pages, PICTURES + SHEETS, _columns, report_height=430)

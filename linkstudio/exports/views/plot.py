"""Any quantities against any other: what the Plot panel shows."""

from dataclasses import replace

import numpy as np

from linkstudio.analysis.measures.quantities import PlotChoice, Plotted, named_choice, plotted
from linkstudio.analysis.quantities import Samples
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import FileError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.model.units import Units
from linkstudio.render.figures.figure import Figure, chart_figure


def moving_sketch(study: Study) -> PlanarStudy:
    if not isinstance(study, PlanarStudy):
        raise FileError("Only a planar sketch has this plot. A spherical four-bar has the views motion and io.")
    if not study.movement.circuit.moves:
        raise FileError("Nothing in this design moves, so there is nothing to plot.")
    return study


def _choice(request: Request) -> PlotChoice:
    settings = request.settings
    if settings.plot or settings.against:
        return named_choice(moving_sketch(request.study), settings.against, settings.plot)
    return request.options.plot


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.charts.quantities import charts_with_ghost, plot_curves

    options = replace(request.options, plot=_choice(request))
    return [chart_figure(charts_with_ghost(plot_curves(moving_sketch(request.study), options), options))]


def plotted_columns(study: PlanarStudy, chosen: Plotted, rows: int) -> Columns:
    samples = Samples(study, study.movement.circuit.travel_at(np.arange(rows) / rows))
    units = Units(study.design.units)
    columns = []
    for axis, each in [("x", chosen.x), *(("y", y) for y in chosen.ys)]:
        unit = units.of(each.kind)
        columns.append((header(f"{axis}: {each.title(study.design)}", unit.symbol), each.values(samples) / unit.size))
    return columns


def _columns(request: Request, rows: int) -> Columns:
    study = moving_sketch(request.study)
    return plotted_columns(study, plotted(study, _choice(request)), rows)


VIEW = View(
    "plot",
    "Plot of chosen quantities",
    _pages,
    PICTURES + SHEETS,
    chosen_columns=_columns,
    report_height=380,
    needs=moving_sketch,
)

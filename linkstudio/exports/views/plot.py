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
    curves = plot_curves(moving_sketch(request.study), options)
    charts = charts_with_ghost(curves, options)
    if options.plot_bands:
        from linkstudio.analysis.tolerance.curves import curve_bands
        from linkstudio.render.charts.quantity_bands import with_bands

        charts = with_bands(charts, curves, curve_bands(Samples(curves.study, curves.travel), curves.chosen.ys))
    return [chart_figure(charts)]


def plotted_columns(study: PlanarStudy, chosen: Plotted, rows: int, with_bands: bool = False) -> Columns:
    samples = Samples(study, study.movement.circuit.travel_at(np.arange(rows) / rows))
    units = Units(study.design.units)
    columns = []
    for axis, each in [("x", chosen.x), *(("y", y) for y in chosen.ys)]:
        unit = units.of(each.kind)
        columns.append((header(f"{axis}: {each.title(study.design)}", unit.symbol), each.values(samples) / unit.size))
    if with_bands:
        from linkstudio.analysis.tolerance.curves import curve_bands

        for each, bands in curve_bands(samples, chosen.ys).items():
            title, symbol = each.title(study.design), units.of(each.kind).symbol
            columns.append((header(f"worst case of {title}", symbol), bands.worst_case))
            columns.append((header(f"statistical of {title}", symbol), bands.statistical))
            columns.append((header(f"in doubt: {title}", ""), bands.doubtful.astype(float)))
    return columns


def _columns(request: Request, rows: int) -> Columns:
    study = moving_sketch(request.study)
    return plotted_columns(study, plotted(study, _choice(request)), rows, request.options.plot_bands)


VIEW = View(
    "plot",
    "Plot of chosen quantities",
    _pages,
    PICTURES + SHEETS,
    chosen_columns=_columns,
    report_height=380,
    needs=moving_sketch,
)

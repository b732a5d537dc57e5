"""Efforts, powers and the forces in joints: as plots, as a table, and as a part of the report."""

from functools import partial

from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.lap import Lap, lap_of
from linkstudio.analysis.forces.quantities import force_quantities
from linkstudio.analysis.forces.sampling import loaded, over_the_cycle
from linkstudio.analysis.forces.summary import Summary
from linkstudio.analysis.forces.wording import figure_lines, warning_lines
from linkstudio.errors import DesignError, FileError
from linkstudio.exports.loading import loading_columns
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.kinematics.motion import simulate
from linkstudio.model.design import GROUND
from linkstudio.model.units import Kind, Units
from linkstudio.render.figures.figure import Figure, chart_figure
from linkstudio.render.options import ForcePlots

_PLOT_HEIGHT, _DIAGRAM_HEIGHT = 190, 230  # pixels, in the report
_PAGE_HEIGHT = 430  # pixels, of a picture on its own
_MOST_DIAGRAMS = 8
_REPORTED: tuple[ForcePlots, ...] = ("drives", "joints", "shaking", "polar")


def _lap(request: Request) -> Lap:
    return lap_of(loaded(request.study), request.options.static)


def _plots(request: Request, shown: ForcePlots, link: str | None = None) -> Figure | None:
    """As high as the report has them; None, if there is nothing to show."""
    from linkstudio.render.charts.forces import ForceCurves
    from linkstudio.render.charts.pin_loads import paint_pin_loads, pin_loci

    lap = _lap(request)
    if not lap.moves:
        return None
    if shown == "polar":
        loci = pin_loci(lap, link)
        theme = request.options.theme
        figure = Figure(680, _PLOT_HEIGHT, lambda painter, *size: paint_pin_loads(painter, loci, theme, *size))
        return figure if loci else None
    charts = ForceCurves(lap, shown, request.options.force_plots.by_time).charts
    return chart_figure(charts, columns=len(charts))._replace(width=680, height=_PLOT_HEIGHT) if charts else None


def _diagrams(request: Request, links: list[str]) -> Figure:
    from linkstudio.render.sketch.forces import paint_two_free_bodies

    return Figure(680, _DIAGRAM_HEIGHT, partial(paint_two_free_bodies, request.moment, links, request.options))


def report_sections(request: Request, whose: str = "") -> list[list[Figure]]:
    """The summary with the plots, and the free bodies of the first few links."""
    from linkstudio.render.figures.pagination import clipped, paragraphs, section

    title = f"{'Static forces' if request.options.static else 'Forces'}{whose}"
    try:
        summary = Summary(_lap(request), request.options.force_plots.fluctuation)
    except DesignError as error:
        return [section(title, paragraphs([str(error)]))]
    words = paragraphs([*warning_lines(summary), *figure_lines(summary)])
    plots = [clipped(figure) for each in _REPORTED if (figure := _plots(request, each))]
    lap = summary.lap
    links = [link for link, held in lap.design.links.items() if held and link != GROUND and lap.is_own(link)]
    shown = links[:_MOST_DIAGRAMS]
    diagrams = [clipped(_diagrams(request, shown[first : first + 2])) for first in range(0, len(shown), 2)]
    which = f"Free bodies of the first {len(shown)} links" if shown != links else "Free bodies"
    return [section(title, words + plots), section(f"{which}{whose}, in the pose shown", diagrams)]


def _pages(request: Request) -> list[Figure]:
    """The page that the Forces panel shows; at first, the drives' efforts and powers."""
    from linkstudio.render.charts.forces import ForceCurves
    from linkstudio.render.sketch.forces import paint_titled_free_body

    lap = _lap(request)
    choice = request.options.force_plots
    links = [link for link, held in lap.design.links.items() if held and link != GROUND]
    link = choice.link if choice.link in links else None
    if links and (choice.shown == "free body" or not lap.moves):
        paint = partial(paint_titled_free_body, request.moment, link or links[0], request.options)
        return [Figure(680, _PAGE_HEIGHT, paint)]
    if not lap.moves:
        raise FileError("Nothing moves, so there is nothing to plot. The view values has the forces.")
    if choice.shown == "polar":
        if polar := _plots(request, "polar", link if link and lap.is_own(link) else None):
            return [polar._replace(height=_PAGE_HEIGHT)]
        raise FileError("No pin here has a force that is decided.")
    charts = ForceCurves(lap, choice.shown, choice.by_time).charts
    if not charts and choice.shown == "drives":
        charts = ForceCurves(lap, "joints", choice.by_time).charts
    if not charts:
        raise FileError("This page of the Forces panel has nothing to plot. Choose another there.")
    return [chart_figure(charts)]


def _columns(request: Request, forces: Forces) -> Columns:
    study = loaded(request.study)
    units = Units(study.design.units)
    motion = forces.motion
    columns = [(header("input", study.machines.first.input_unit), motion.input), (header("time", "s"), motion.time)]
    solved = [(each.name(study.design), each.kind, each.of(forces)) for each in force_quantities(study, forces.static)]
    for name, kind, values in (*solved, *loading_columns(forces.state)):
        unit = units.of(kind)
        title = name if kind in (Kind.LENGTH, Kind.ANGLE) else f"{'static' if forces.static else 'dynamic'} {name}"
        columns.append((header(title, unit.symbol), values / unit.size))
    return columns


def _once_through(request: Request, rows: int) -> Columns:
    study = loaded(request.study)
    motion = over_the_cycle(study, rows)
    return _columns(request, Forces(motion, request.options.static))


def _chosen_rows(request: Request) -> Columns:
    motion = simulate(loaded(request.study).design, at=request.settings.at, times=request.settings.times)
    return _columns(request, Forces(motion, request.options.static))


VIEW = View(
    "forces", "Forces", _pages, PICTURES + SHEETS, chosen_rows=_chosen_rows, chosen_columns=_once_through, needs=loaded
)

"""What a view declares. Each raises a `LinkStudioError` that says why, if a design has nothing to show in it.

A view's module must not import Qt or anything slow when it is loaded: tables export without Qt, and the export dialog
loads every view. Such imports go inside the functions.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.errors import LinkStudioError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns
from linkstudio.render.charts.chart import Chart
from linkstudio.render.figures.figure import Figure, chart_figure

PICTURES = (".pdf", ".svg", ".png")
ANIMATIONS = (".gif", ".webp", ".webm")
SOLIDS = (".3mf", ".stl", ".step")
SHEETS = (".csv", ".xlsx")


class Plots(NamedTuple):
    """What the window needs to give a view a panel. `markers` places the present pose in each chart."""

    tip: str
    charts: Callable[[Study], Sequence[Chart]]
    markers: Callable[[Moment], Sequence[complex | None]] | None = None


@dataclass(frozen=True)
class View:
    name: str  # as in ``--view``
    title: str
    pages: Callable[[Request], list[Figure]]  # its picture; only a PDF takes more than the first page
    suffixes: tuple[str, ...] = PICTURES
    columns: Callable[[Study, int], Columns] | None = None  # its table, with so many rows
    cad_files: Mapping[str, Callable[[Request], bytes]] = field(default_factory=dict)  # by suffix; not painted
    report_height: float = 0  # pixels; with none, the report leaves it out
    plots: Plots | None = None
    chosen_rows: Callable[[Request], Columns] | None = None  # its table at the settings' `at` or `times`
    chosen_columns: Callable[[Request, int], Columns] | None = None  # in place of `columns`, if a panel chooses them
    needs: Callable[[Study], object] | None = None  # quick; raises the error for a design of the wrong sort
    poser: Callable[[Request], Callable[[Moment], Figure]] | None = None  # if an animation's frames share work
    solid_preview: Callable[[Request], Figure] | None = None  # if its solids differ from its picture

    def preview(self, suffix: str, request: Request) -> Figure:
        if self.solid_preview and suffix in SOLIDS:
            return self.solid_preview(request)
        return self.pages(request)[0]

    def in_any_pose(self, request: Request) -> Callable[[Moment], Figure]:
        if self.poser:
            return self.poser(request)
        return lambda moment: self.pages(request._replace(moment=moment))[0]

    def why_not(self, study: Study) -> str:
        """Why it does not apply to a design; empty if it may."""
        try:
            if self.needs:
                self.needs(study)
        except LinkStudioError as error:
            return str(error)
        return ""

    def table(self, request: Request, rows: int) -> Columns:
        if self.chosen_columns:
            return self.chosen_columns(request, rows)
        assert self.columns
        return self.columns(request.study, rows)

    def is_painted(self, suffix: str) -> bool:
        """Whether a file of this type needs Qt."""
        return suffix not in SHEETS and suffix not in self.cad_files


def plotted_view(
    name: str,
    title: str,
    plots: Plots,
    columns: Callable[[Study, int], Columns] | None = None,
    report_height: float = 0,
) -> View:
    """A view of charts, one above the other, that gets its panel, its pictures and its tables with no further code."""

    def pages(request: Request) -> list[Figure]:
        return [chart_figure(plots.charts(request.study))]

    suffixes = PICTURES + SHEETS if columns else PICTURES
    return View(name, title, pages, suffixes, columns, report_height=report_height, plots=plots)

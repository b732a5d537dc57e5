"""What errors of making do to a point or a measure."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import FileError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.render.figures.figure import Figure

if TYPE_CHECKING:
    from linkstudio.analysis.tolerance.public import ToleranceAnalysis

_FEWEST_STEPS = 4


def _sketch(study: Study) -> PlanarStudy:
    if not isinstance(study, PlanarStudy) or len(study.design.links) < 2:
        raise FileError("Only a planar mechanism has tolerances.")
    return study


def _analysis(request: Request, steps: int | None = None, builds: int = 0) -> ToleranceAnalysis:
    """Of what ``--plot`` names, or else of what the panel shows."""
    from linkstudio.analysis.tolerance.builds import random_builds
    from linkstudio.analysis.tolerance.public import ToleranceAnalysis
    from linkstudio.analysis.tolerance.stretch import stretch_of
    from linkstudio.analysis.tolerance.subjects import measure_subject, subjects, usual_subject
    from linkstudio.analysis.tolerance.variation import Variation

    study = _sketch(request.study)
    if len(request.settings.plot) > 1:
        raise FileError("The tolerance view shows one point or measure, and several were given.")
    if request.settings.plot:
        subject = measure_subject(study, request.settings.plot[0])
    else:
        subject = subjects(study).get(request.options.tolerance.subject) or usual_subject(study)
    variation = Variation(study, subject, steps=steps)
    ends = None if subject.reduce or steps else request.options.tolerance.stretch
    stretch = stretch_of(study, variation, *ends) if ends else None
    tried = random_builds(variation, builds, progress=request.progress) if builds else None
    return ToleranceAnalysis(variation, tried, stretch)


def of_machine(request: Request, links: Collection[str]) -> Request:
    """What the panel shows, if that is of the machine with these links; or else the machine's own output."""
    from linkstudio.analysis.tolerance.subjects import links_of, subjects, usual_subject

    study = _sketch(request.study)
    choice = request.options.tolerance
    shown = subjects(study).get(choice.subject) or usual_subject(study)
    if links_of(study.design, shown)[0] in links:
        return request
    choice = choice._replace(subject=usual_subject(study, links).title, stretch=None)
    return request._replace(options=replace(request.options, tolerance=choice))


def report_blocks(request: Request) -> list[Figure]:
    from linkstudio.render.figures.tolerance import blocks

    choice = request.options.tolerance
    return blocks(_analysis(request, builds=choice.builds), choice.magnification)


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.figures.tolerance import figure

    choice = request.options.tolerance
    return [figure(_analysis(request, builds=choice.builds), choice.magnification)]


def _columns(request: Request, rows: int) -> Columns:
    """A number of the whole motion has one row."""
    from linkstudio.analysis.tolerance.wording import abscissa, feature_unit

    is_curve = not _analysis(request, _FEWEST_STEPS).variation.subject.reduce
    found = _analysis(request, rows - 1 if is_curve else None)
    variation = found.variation
    unit = variation.subject.unit or "1"
    name, x_unit, x = abscissa(variation)
    columns = [(header(name, x_unit), x)] if is_curve else []
    parts = ["x", "y"] if variation.subject.is_point else ["value"]
    for part, values in zip(parts, found.nominal.reshape(-1, len(parts)).T, strict=True):
        columns.append((header(f"{part} of {variation.subject.title}", unit), values))
    columns.append((header("worst case", unit), found.worst_case))
    columns.append((header("statistical", unit), found.statistical))
    columns.append(("in doubt", found.doubtful.astype(float)))
    slopes = found.sensitivity
    for feature in variation.blueprint.dimensions:
        per = f"{unit}/{feature_unit(variation.design, feature)}"
        for part, values in zip(parts, slopes[feature.key].reshape(-1, len(parts)).T, strict=True):
            columns.append((header(f"{part} by {feature.key}", per), values))
    return columns


VIEW = View("tolerance", "Tolerance", _pages, PICTURES + SHEETS, chosen_columns=_columns, needs=_sketch)

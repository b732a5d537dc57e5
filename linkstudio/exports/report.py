"""What the report says: drawing, dimensions, mobility, measures, curves, forces, task and build sheet."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from linkstudio.analysis import wording
from linkstudio.analysis.measures.quantities import PlotChoice, beyond_four_bars, joint_quantities
from linkstudio.analysis.measures.wording import groups, joint_rows, limits_note
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study, is_loaded
from linkstudio.analysis.values import pose_line
from linkstudio.errors import LinkStudioError
from linkstudio.exports import build_sheet
from linkstudio.exports.loading import loading_lines
from linkstudio.exports.request import Request, Section
from linkstudio.exports.view import View
from linkstudio.exports.views import drawing, error, forces, io, motion, plot, quality, tolerance, values
from linkstudio.kinematics.movement import Movement
from linkstudio.model.recording import USUAL_LAW
from linkstudio.render.figures.figure import Figure
from linkstudio.render.figures.pagination import (
    Blocks,
    flexible,
    headed,
    paginate,
    paragraphs,
    section,
    text_row,
    two_columns,
)
from linkstudio.synthesis.carried import carried_tasks, shown_task

_TITLE_LETTERS = 44  # in a line
_LONGEST_NAME = 36  # letters, in a table of measures
_LONGEST_VALUE = 380  # letters of one entry of a task: a path can have thousands of points


def report(request: Request, views: Iterable[View]) -> list[Figure]:
    """The drawing, and the sections that are not left out. Plotted `views` that ask for a place come before the
    build sheet."""
    request = request._replace(settings=replace(request.settings, true_scale=False, dimensions=True))
    study = request.study
    sections = [_head(request)]
    if _wants(request, "dimensions"):
        sections.append(section("Dimensions", two_columns(wording.dimensions(study.subject, request.options.rates))))
    machines = study.of_each_machine if isinstance(study, PlanarStudy) else []
    if len(machines) > 1:
        sections.append(section("Findings", paragraphs([finding.message for finding in study.findings])))
        for number, machine in enumerate(machines, 1):
            moment = request.moment.focused(min(machine.mechanism.links))
            sections += _machine_sections(request._replace(moment=moment), f" of machine {number}", [])
    else:
        sections += _machine_sections(request, "", [finding.message for finding in study.findings])
    if _wants(request, "measures"):
        sections += _measure_sections(study)
        if isinstance(study, PlanarStudy) and study.design.measures:
            of_measures = request._replace(options=replace(request.options, plot=PlotChoice()))
            sections.append(section("Your measures over the motion", _picture(plot.VIEW, of_measures)))
    if _wants(request, "curves") and (request.options.plot != PlotChoice() or request.options.plot_bands):
        sections.append(section("Your plot", _picture(plot.VIEW, request)))
    if _wants(request, "forces") and isinstance(study, PlanarStudy) and is_loaded(study):
        sections.append(section("What loads it, in the pose shown", paragraphs(loading_lines(study, request.moment))))
        sections += _force_sections(request, machines)
    if _wants(request, "tolerances") and isinstance(study, PlanarStudy) and study.design.tolerances:
        for number, machine in enumerate(machines, 1):
            whose = f" of machine {number}" if len(machines) > 1 else ""
            sections.append(section(f"Tolerances{whose}", _tolerance_blocks(request, machine if whose else None)))
    if _wants(request, "values"):
        sections.append(section("Values in the pose shown", values.blocks(request)))
    if _wants(request, "task"):
        sections += _task_sections(request, machines)
    if _wants(request, "curves"):
        sections += [
            section(view.title, _picture(view, request)) for view in views if view.plots and view.report_height
        ]
    if _wants(request, "build"):
        sections += _build_sections(request)
    return paginate(sections)


def _wants(request: Request, name: Section) -> bool:
    return name not in request.settings.leave_out


def _head(request: Request) -> Blocks:
    """The title, the author, and the drawing with its pose."""
    settings = request.settings
    title = [
        text_row(line, size=22, bold=True) for line in textwrap.wrap(settings.title or request.title, _TITLE_LETTERS)
    ]
    pose = paragraphs([pose_line(request.moment)])
    return [*title, *paragraphs([settings.author]), *_picture(drawing.VIEW, request), *pose]


def _task_sections(request: Request, machines: Sequence[PlanarStudy]) -> list[Blocks]:
    study = request.study
    sections = []
    for carried in sorted(carried_tasks(study), key=lambda each: each is not shown_task(study)):
        whose = ""
        if len(machines) > 1 and carried.in_sketch:
            studied: list[Movement] = [machine.movement for machine in machines]
            whose = f" of machine {studied.index(carried.in_sketch.movement) + 1}"
        words = paragraphs([*_task_lines(carried.task), carried.verdict.summary, *carried.unmet_lines])
        picture = _picture(error.VIEW, request._replace(moment=Moment(carried.alone)))
        sections.append(section(f"Synthesis task{whose}", words + picture))
    return sections


def _build_sections(request: Request) -> list[Blocks]:
    if not isinstance(request.study, PlanarStudy):
        return []
    try:
        return build_sheet.sections(request, "Build sheet", title_size=18)
    except LinkStudioError as problem:
        return [section("Build sheet", paragraphs([f"There is none. {problem}"]))]


def _machine_sections(request: Request, whose: str, findings: list[str]) -> list[Blocks]:
    sketch = beyond_four_bars(request.study)
    has_one_joint = sketch is not None and len(joint_quantities(sketch)) == 1  # which has no output to plot
    if _wants(request, "mobility"):
        sections = [section(f"Mobility{whose}", _mobility(request.moment, findings))]
    else:
        sections = [section("Findings", paragraphs(findings))]
    if not _wants(request, "curves"):
        return sections
    sections.append(section(f"Input-output curves{whose}", [] if has_one_joint else _picture(io.VIEW, request)))
    if request.study.quality:
        summary = paragraphs([wording.quality_summary(request.study)])
        return [*sections, section(f"Quality of motion{whose}", _picture(quality.VIEW, request) + summary)]
    return [*sections, section(f"Motion{whose}", _picture(motion.VIEW, request))]


def _force_sections(request: Request, machines: Sequence[PlanarStudy]) -> list[Blocks]:
    if len(machines) == 1:
        return forces.report_sections(request)
    sections = []
    for number, machine in enumerate(machines, 1):
        moment = request.moment.focused(min(machine.mechanism.links))
        sections += forces.report_sections(request._replace(moment=moment), f" of machine {number}")
    return sections


def _tolerance_blocks(request: Request, one_of_several: PlanarStudy | None) -> Blocks:
    try:
        if one_of_several:
            request = tolerance.of_machine(request, one_of_several.mechanism.links)
        return tolerance.report_blocks(request._replace(settings=replace(request.settings, plot=())))
    except LinkStudioError as problem:
        return paragraphs([str(problem)])


def _measure_sections(study: Study) -> list[Blocks]:
    sections = []
    for group in groups(study):
        blocks = paragraphs([group.note])
        for table in group.tables:
            blocks.append(text_row(*_in_columns(table.columns), bold=True))
            for row in table.rows:
                blocks.append(text_row(*_in_columns(row.cells)))
                blocks += paragraphs([row.note])
        sections.append(section(group.title, blocks))
    return sections


def _in_columns(cells: Sequence[str]) -> list[str]:
    """The name takes the room of two columns, and the numbers of all tables stand in line."""
    name, *numbers = cells
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 1] + "…"
    return [name, "", *numbers, *[""] * (3 - len(numbers))]


def _picture(view: View, request: Request) -> Blocks:
    """Nothing, if the design has no such view."""
    try:
        figure = view.pages(request)[0]
    except LinkStudioError:
        return []
    return [flexible(figure, view.report_height)]


def _mobility(moment: Moment, findings: list[str]) -> Blocks:
    study = moment.study
    lines = [*wording.headline(study), *findings]
    rows = []
    if study.runs_free:
        lines.append("DH angles: 0° is stretched out.")
        rows = wording.joint_rows(study, moment.joint_values)
    else:
        lines.append(limits_note(study))
        rows = joint_rows(study)
    table = [text_row(row.joint, row.mobility_class, row.span) for row in rows]
    return paragraphs(lines) + (headed(text_row("Joint", "class", "range", bold=True), table) if table else [])


def _task_lines(task: Mapping[str, Any]) -> Iterator[str]:
    for key, value in task.items():
        if key == "functions" and isinstance(value, list):
            for function in value:
                if isinstance(function, dict):
                    yield from _task_lines(function)
        elif key == "steps" and isinstance(value, list) and all(isinstance(step, dict) for step in value):
            yield from (f"Step {number}: {_step_words(step)}" for number, step in enumerate(value, 1))
        elif key != "placement" and value:
            yield f"{key.replace('_', ' ').capitalize()}: {_brief(value)}"


def _step_words(step: Mapping[str, Any]) -> str:
    turn = f"{_brief(step.get('degrees'))}°"
    if step.get("to") is None:
        return f"dwell for {turn}"
    return f"move to {_brief(step['to'])} in {turn}, {step.get('law', USUAL_LAW)}"


def _in_words(value: object) -> str:
    """Without the marks of a file: a record is its keys and values, and a list within a list stands in brackets."""
    match value:
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{float(f'{value:.5g}'):.12g}"
        case dict():
            return ", ".join(f"{key.replace('_', ' ')} {_within(each)}" for key, each in value.items())
        case list() | tuple():
            return ", ".join(map(_within, value))
    return "none" if value is None else str(value)


def _within(value: object) -> str:
    return f"({_in_words(value)})" if isinstance(value, dict | list | tuple) else _in_words(value)


def _brief(value: object) -> str:
    """With every number in it rounded to five digits, and cut short."""
    text = _in_words(value)
    return textwrap.shorten(text[:2000], _LONGEST_VALUE, placeholder=" …")  # shorten is slow on a long text

"""The report: drawing, dimensions, mobility, curves and task, flowed onto A4 pages."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QPainter

from linkstudio.analysis.study import Study
from linkstudio.analysis.wording import headline, joint_rows, quality_summary
from linkstudio.errors import LinkStudioError
from linkstudio.model.design import GROUND
from linkstudio.model.shapes import dimensions
from linkstudio.render import painting
from linkstudio.render.figures.figure import Figure, FigureRequest, clipped
from linkstudio.render.figures.views import FIGURES
from linkstudio.render.theme import LIGHT
from linkstudio.synthesis.verdict import verdict

_WIDTH, _HEIGHT, _MARGIN = 794, 1123, 60
_TEXT = _WIDTH - 2 * _MARGIN
Section = list[Figure]  # a short one stays on one page


def _line(*cells: str, size: int = 12, bold: bool = False) -> Figure:
    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.setFont(painting.font(size, bold))
        for i, cell in enumerate(cells):
            painting.text(painter, LIGHT, complex(i * width / len(cells), height - 0.8 * size), cell, side=1)

    return Figure(_TEXT, size * (2.6 if bold else 1.5), paint)


def _paragraphs(text: str) -> Section:
    return [_line(line) for paragraph in text.split("\n") for line in textwrap.wrap(paragraph, 98)]


def _section(title: str, blocks: Sequence[Figure]) -> Section:
    return [_line(title, size=15, bold=True), *blocks] if blocks else []


def _sizes(study: Study) -> Iterator[str]:
    design, units = study.design, study.design.units
    if study.sphere:
        yield from (f"Twist {i}: {twist:g}°" for i, twist in enumerate(study.sphere.design.twists, 1))
    for link in design.links:
        yield from (f"{link}, {p}–{q}: {design.distance(p, q):.6g} {units}" for p, q in dimensions(design, link))
    yield from (f"Pivot {p}: ({design.at[p].real:.6g}, {design.at[p].imag:.6g}) {units}" for p in design.links[GROUND])
    yield from (f"Slide {name}: at {slide.angle:.5g}° on {slide.guide}" for name, slide in design.slides.items())
    for drive in design.drives:
        yield f"Drive on {drive.slide or drive.link}: {drive.speed:.5g} {f'{units}/s' if drive.slide else 'rpm'}"


def _task_lines(task: Mapping[str, Any]) -> Iterator[str]:
    for key, value in task.items():
        if key == "functions" and isinstance(value, list):
            yield from (line for each in value if isinstance(each, dict) for line in _task_lines(each))
        elif key != "placement" and value:
            text = value if isinstance(value, str) else json.dumps(json.loads(json.dumps(value), parse_float=_rounded))
            yield f"{key.replace('_', ' ').capitalize()}: {textwrap.shorten(text[:2000], 380, placeholder=' …')}"


def _rounded(digits: str) -> float:
    return float(f"{float(digits):.5g}")


def _sections(order: FigureRequest) -> Iterator[Section]:
    study = order.moment.study

    def view(name: str, height: float) -> Section:
        with suppress(LinkStudioError):
            settings = replace(order.settings, true_scale=False, dimensions=True)
            return [clipped(FIGURES[name](order._replace(settings=settings)))._replace(height=height)]
        return []

    yield [_line(order.title, size=22, bold=True), *view("drawing", 450)]
    sizes = list(_sizes(study))
    count = 2 if max(map(len, sizes), default=0) < 48 else 1
    yield _section("Dimensions", [_line(*[*sizes[i : i + count], ""][:count]) for i in range(0, len(sizes), count)])
    findings = [finding.message for finding in study.findings]
    joints = joint_rows(study, order.moment.joint_values, False) if study.chain else []
    lines = [*headline(study), *findings, *["DH angles: 0° is stretched out."] * bool(joints)]
    yield _section(
        "Mobility", _paragraphs("\n".join(lines)) + [_line(row.joint, row.mobility_class, row.span) for row in joints]
    )
    yield _section("Input-output curves", view("io", 430) if study.chain else [])
    if study.quality:
        yield _section("Quality of motion", view("quality", 400) + _paragraphs(quality_summary(study.quality)))
    else:
        yield _section("Motion", view("motion", 560))
    if (found := verdict(study)) and study.subject.task:
        lines = [*_task_lines(study.subject.task), found.summary]
        yield _section("Synthesis task", _paragraphs("\n".join(lines)) + view("error", 420))


def report(order: FigureRequest) -> list[Figure]:
    pages: list[list[Figure]] = [[]]
    for section in _sections(order):
        for i, block in enumerate(section):
            together = section if not i and len(section) < 16 else section[i : i + 1 + (not i)]
            needed = sum(each.height for each in [*pages[-1], *together])
            pages += [[]] * (bool(pages[-1]) and needed > _HEIGHT - 2 * _MARGIN)
            pages[-1].append(block)

    def paint(number: int, painter: QPainter, width: float, height: float) -> None:
        top = float(_MARGIN)
        for block in pages[number]:
            painter.save()
            painter.translate(_MARGIN, top)
            block.paint(painter, _TEXT, block.height)
            painter.restore()
            top += block.height
        painter.setFont(painting.font(10))
        painting.text(painter, LIGHT, complex(width / 2, height - 30), f"{number + 1} of {len(pages)}", "muted")

    return [Figure(_WIDTH, _HEIGHT, partial(paint, number), True) for number in range(len(pages))]

"""Motion, IO curves, quality and synthesis errors as CSV and xlsx.

Every header starts with a word of LinkStudio's own, so no name of the user's can become a formula.
"""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

import numpy as np

from linkstudio.analysis.study import Study
from linkstudio.errors import FileError
from linkstudio.exports import needs
from linkstudio.kinematics.motion import Motion, simulate
from linkstudio.kinematics.spherical import POINTS
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats, wrap
from linkstudio.progress import Progress

Columns = list[tuple[str, Floats]]
_PER = ("", "/s", "/s^2")
_MOST_CELLS, _MOST_COLUMNS = 20_000_000, 16_384


def _plain(unit: str) -> str:
    return unit.replace("°", "deg")


def _motion(study: Study, steps: int) -> Columns:
    design = study.design
    if steps * 6 * len(design.points) > _MOST_CELLS:
        raise FileError(f"The table would have more than {_MOST_CELLS} cells. Ask for fewer steps.")
    motion = simulate(study.subject, steps)
    columns = [(f"input ({_plain(study.movement.input_unit)})", motion.input), ("time (s)", motion.time)]
    names, unit = (POINTS, "radii") if study.sphere else (list(design.points), design.units)
    for name in names:
        for quantity, letter, per in zip(("position", "velocity", "acceleration"), ("", "v", "a"), _PER, strict=True):
            values = zip("xyz", getattr(motion, quantity)(name).T, strict=False)
            columns += [(f"{letter}{axis} of {name} ({unit}{per})", column) for axis, column in values]
    for name in (link for link in design.links if link != GROUND and isinstance(motion, Motion)):
        for quantity, per in zip(("angle", "angular_velocity", "angular_acceleration"), _PER, strict=True):
            columns.append((f"{quantity.replace('_', ' ')} of {name} (deg{per})", getattr(motion, quantity)(name)))
    return columns


def _io(study: Study, steps: int) -> Columns:
    """Any two of the four joints' columns are an IO curve."""
    chain = needs.chain(study)
    travel = study.movement.circuit.travel_at(np.arange(steps) / steps)
    columns, halves = [(f"input ({_plain(study.movement.input_unit)})", study.movement.input_at(travel))], []
    for i, (name, values) in enumerate(zip(study.joint_names, study.values_at(travel), strict=True)):
        if chain.turns(i):
            columns.append((f"theta{i + 1} at {name} (deg)", np.degrees(wrap(values))))
            halves.append((f"v{i + 1} = tan(theta{i + 1}/2)", np.tan(values / 2)))
        else:
            columns.append((f"d{i + 1} of {name} ({study.design.units})", values))
    return columns + halves


def _quality(study: Study, steps: int) -> Columns:
    quality = needs.quality(study)
    out, given = ("rad" if quality.chain.turns(j) else study.design.units for j in (quality.output, quality.driven))
    units = {"input": _plain(study.movement.input_unit), "velocity_ratio": f"{out}/{given}"}
    units["mechanical_advantage"] = f"{given}/{out}"
    curves = quality.curves(quality.steps(steps)[:-1])
    return [(f"{name.replace('_', ' ')} ({units.get(name, 'deg')})", values) for name, values in curves.items()]


def _error(study: Study, steps: int) -> Columns:
    found = needs.errors(study)
    columns: Columns = []
    for i, fit in enumerate(found.fits, 1):
        tag = f" {i}" * (len(found.fits) > 1)
        columns += [(f"x{tag}", fit.x), (f"wanted y{tag}", fit.target.y(fit.x)), (f"generated y{tag}", fit.generated)]
        columns.append((f"error{tag} ({_plain(fit.target.unit)})", fit.error))
    if found.misses:
        columns.append(("pose" if found.kind == "motion" else "point", np.arange(1.0, len(found.misses[0]) + 1)))
        columns += zip((f"distance ({found.units})", "angle (deg)"), found.misses, strict=False)
    return columns


def _rows(columns: Columns, progress: Progress) -> Iterator[list[str] | list[float | None]]:
    """A value that does not exist, such as a velocity at a dead point, is an empty cell."""
    table = np.full((max(len(values) for _, values in columns), len(columns)), np.nan)
    for i, (_, values) in enumerate(columns):
        table[: len(values), i] = values
    yield [header for header, _ in columns]
    for i, row in enumerate(np.where(np.isfinite(table), table + 0.0, np.nan)):
        if not i % 100:
            progress(i / len(table))
        yield [value if value == value else None for value in row.tolist()]


def sheet(study: Study, view: str, suffix: str, steps: int | None, progress: Progress) -> bytes:
    columns = {"motion": _motion, "io": _io, "quality": _quality, "error": _error}[view](study, steps or 360)
    if suffix == ".csv":
        stream = io.StringIO()
        csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC).writerows(_rows(columns, progress))
        text = stream.getvalue()
        return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark
    import openpyxl

    if len(columns) > _MOST_COLUMNS:
        raise FileError(f"The table has {len(columns)} columns, and a workbook holds {_MOST_COLUMNS}. Export CSV.")
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    page = book.create_sheet(view)
    page.freeze_panes = "A2"
    for i, (header, _) in enumerate(columns, 1):
        page.column_dimensions[openpyxl.utils.get_column_letter(i)].width = max(12, min(len(header) + 2, 40))
    try:
        for row in _rows(columns, progress):
            page.append(row)
    finally:
        book.save(buffer)  # also after a cancel: only this removes openpyxl's temporary file
    return buffer.getvalue()

"""What the commands share: their first arguments, and printing."""

import json
import math
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from linkstudio.errors import LinkStudioError
from linkstudio.files.designs import read
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign

_ROUND_OFF = 1e-12  # relative


def add_file(parser: ArgumentParser, name: str = "FILE", purpose: str = "a design") -> None:
    parser.add_argument("file", metavar=name, help=purpose)
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of a report")


def add_poses(parser: ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--steps",
        type=int,
        metavar="N",
        help="poses round the circuit, or through the program (default 360; with gears, so many a turn)",
    )
    where.add_argument(
        "--at",
        metavar="V,V,…",
        help="the drive's travels from the drawn pose, in degrees or units; V:V:V gives each drive its own",
    )
    where.add_argument("--times", metavar="T,T,…", help="seconds, under each drive's program or speed")


def chosen_poses(options: Namespace, design: AnyDesign) -> tuple[list[list[float]] | None, list[float] | None]:
    """The rows of ``--at``, and the ``--times``."""
    inputs = None if options.at is None else travels(options.at, design)
    return inputs, None if options.times is None else numbers(options.times, "--times")


def add_drive(parser: ArgumentParser) -> None:
    about = "the link or slide whose drive moves in the circuits, while the others are held; by default the first"
    parser.add_argument("--drive", metavar="NAME", help=about)


def add_variation(parser: ArgumentParser, required: bool) -> None:
    kinds = "P,Q for a distance; G.x or G.y for a ground pivot; NAME.offset or NAME.angle for a slide"
    parser.add_argument("--vary", required=required, metavar="P,Q", help=f"the dimension to trace: {kinds}")
    parser.add_argument("--range", required=required, metavar="LOW,HIGH", help="its values, in units or degrees")
    parser.add_argument("--values", metavar="A,B,…", help="those at which to give motion curves; by default one a zone")


def open_design(path: str) -> AnyDesign:
    reading = read(path)
    for note in reading.notes:
        print(f"linkstudio: {note}", file=sys.stderr)
    return reading.design


def span(text: str) -> tuple[float, float]:
    ends = numbers(text, "--range")
    if len(ends) != 2:
        raise LinkStudioError(f"--range takes two numbers, LOW,HIGH, not {text!r}.")
    return ends[0], ends[1]


def numbers(text: str, option: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise LinkStudioError(f"{option} takes numbers with commas between them, not {text!r}.") from None


def shown_points(design: Design) -> list[str]:
    """The traced points, or else all that are not on the ground."""
    return list(design.traces) or [name for name in design.points if name not in design.links[GROUND]]


def rows_of(values: Floats) -> list[Any]:
    """For JSON, with null for a number or a vector that has no value."""
    known = np.isfinite(values.reshape(len(values), -1).sum(1))
    return [row if is_known else None for row, is_known in zip((values + 0.0).tolist(), known, strict=True)]


def print_json(report: dict[str, Any]) -> None:
    print(json.dumps(report, allow_nan=False))


def print_table(rows: Iterable[Sequence[object]], indent: str = "", size: float = 0.0) -> None:
    """A column is set left if it ends in text, and otherwise right. Rounding beside its greatest number, or beside
    the design's `size`, is 0."""
    columns = []
    for values in zip(*rows, strict=True):
        scale = max((abs(each) for each in values if isinstance(each, float) and math.isfinite(each)), default=0.0)
        cells = [_cell(value, max(scale, size)) for value in values]
        width = max(map(len, cells))
        justify = str.ljust if isinstance(values[-1], str) else str.rjust
        columns.append([justify(cell, width) for cell in cells])
    for row in zip(*columns, strict=True):
        print(indent + "  ".join(row).rstrip())


def short(value: float, scale: float) -> str:
    """Six digits, and 0 for what is only rounding beside `scale`."""
    return "0" if abs(value) <= _ROUND_OFF * scale else f"{value:.6g}"


def _cell(value: object, scale: float) -> str:
    """NaN and None are a dash."""
    if isinstance(value, float):
        return "-" if math.isnan(value) else short(value, scale)
    return "-" if value is None else str(value)


def travels(text: str, design: AnyDesign) -> list[list[float]]:
    """The rows of ``--at``. Each has the first drive's travel, or else, between colons, one for each drive."""
    if ":" not in text:
        return [[value] for value in numbers(text, "--at")]
    drives = len(design.drives) if isinstance(design, Design) else 1
    rows = []
    for row in text.split(","):
        values = row.split(":")
        if len(values) != drives:
            raise LinkStudioError(
                f"--at has {row.strip()[:60]!r}, but needs one travel for each drive. The design has {drives}."
            )
        rows.append(numbers(",".join(values), "--at"))
    return rows

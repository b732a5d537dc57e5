"""Print how much each length, pivot and slide moves a point or a measure, and whether it will work when made."""

import math
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

import numpy as np

from linkstudio.analysis.tolerance import wording
from linkstudio.analysis.tolerance.builds import USUAL_BUILDS, Builds, Share
from linkstudio.analysis.tolerance.public import ToleranceAnalysis, tolerance
from linkstudio.analysis.tolerance.stretch import Stretch
from linkstudio.cli.common import (
    add_file,
    add_poses,
    chosen_poses,
    numbers,
    open_design,
    print_json,
    print_table,
    rows_of,
)
from linkstudio.errors import LinkStudioError
from linkstudio.model.design import Design
from linkstudio.model.design.tolerances import FeatureKind
from linkstudio.model.features import features_of
from linkstudio.model.spherical import planar
from linkstudio.model.tolerancing import feature_named, set_general, set_tolerance

EXAMPLE = "linkstudio tolerance crank.linkstudio --point C --length 0.05 --clearance 0.02 --set A,B=0.01"

_GROUPS: dict[str, tuple[FeatureKind, ...]] = {
    "sensitivity": ("length",),
    "in_line": ("across",),
    "pivots": ("x", "y"),
    "slides": ("offset", "angle"),
    "gears": ("phase",),
}


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    subject = parser.add_mutually_exclusive_group()
    subject.add_argument("--point", metavar="P", help="by default the first traced point, or else the output")
    subject.add_argument("--measure", metavar="NAME", help="such as 'rocker angle', 'swing of rocker', or your own")
    add_poses(parser)
    about = "judge only this part of the motion, as the plots read it; 300,30 goes through 360°"
    parser.add_argument("--range", metavar="START,END", help=about)
    parser.add_argument("--length", type=float, metavar="T", help="± for every length, pivot and offset")
    parser.add_argument("--angle", type=float, metavar="T", help="± degrees for every slide and gear")
    parser.add_argument("--clearance", type=float, metavar="C", help="how much wider every hole is than its pin")
    about = "for one dimension, such as A,B=0.02, G.x=0.1 or B.clearance=0.05; may be repeated"
    parser.add_argument("--set", action="append", default=[], metavar="KEY=T", help=about)
    about = f"random builds to try (default {USUAL_BUILDS}; none with --at or --times)"
    parser.add_argument("--builds", type=int, metavar="N", help=about)
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="of the random builds (default 0)")


def run(options: Namespace) -> None:
    design = _with_flags(planar(open_design(options.file), "A tolerance analysis"), options)
    at, times = chosen_poses(options, design)
    builds = options.builds
    if builds is None:
        builds = USUAL_BUILDS if at is None and times is None else 0
    found = tolerance(
        design,
        options.point,
        options.measure,
        steps=options.steps,
        at=at,
        times=times,
        input_range=None if options.range is None else numbers(options.range, "--range"),
        builds=builds,
        seed=options.seed,
    )
    if options.json:
        print_json(_report(found))
        return
    print(*found.summary, wording.STATISTICS, *found.notes, sep="\n", end="\n\n")
    rows = [[each.feature.key, *wording.ranking_row(found.variation, each)[1:]] for each in found.ranking]
    print_table([["dimension", "tolerance", "sensitivity", "effect"], *rows])
    if not found.variation.is_whole:
        print()
        _print_poses(found)


def _with_flags(design: Design, options: Namespace) -> Design:
    general = (options.length, options.angle, options.clearance)
    if any(value is not None for value in general):
        design = set_general(design, *general)
    for text in options.set:
        key, _, number = text.rpartition("=")
        try:
            value = float(number)
        except ValueError:
            raise LinkStudioError(f"--set takes a dimension and a number, as in A,B=0.02, not {text!r}.") from None
        design = set_tolerance(design, feature_named(design, key), value)
    return design


def _print_poses(found: ToleranceAnalysis) -> None:
    """A column for each pose."""
    rows: list[list[object]] = [["input", *found.input.tolist()]]
    for key, values in found.sensitivity.items():
        if values.ndim == 1:
            rows.append([f"by {key}", *values.tolist()])
        else:
            rows += [[f"{axis} by {key}", *column] for axis, column in zip("xy", values.T.tolist(), strict=True)]
    rows += [["worst case", *found.worst_case.tolist()], ["statistical", *found.statistical.tolist()]]
    print_table(rows, size=1e4)  # hides the round-off of the differences


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _share(share: Share) -> dict[str, Any]:
    return {"count": share.failed, "share": share.fraction, "interval": share.interval}


def _builds(builds: Builds) -> dict[str, Any]:
    return {
        "count": builds.count,
        "seed": builds.seed,
        "fail": _share(builds.failing),
        "fail_to_assemble": _share(builds.assemble),
        "fail_to_turn": _share(builds.turn),
        "within_statistical": _number(builds.within),
    }


def _range(stretch: Stretch) -> dict[str, Any]:
    worst_case, statistical = (_number(float(np.fmax.reduce(band))) for band in stretch.variation.bands)
    return {
        "start": stretch.start,
        "end": stretch.end,
        "worst_case": worst_case,
        "statistical": statistical,
        "moves": {key: _number(value) for key, value in stretch.moves._asdict().items()},
    }


def _report(found: ToleranceAnalysis) -> dict[str, Any]:
    variation = found.variation
    slopes = found.sensitivity
    features = [each for each in features_of(variation.design, points=variation.subject.points) if each.key in slopes]
    report: dict[str, Any] = {"subject": variation.subject.title, "unit": variation.subject.unit}
    report |= {"input": rows_of(found.input), "nominal": rows_of(found.nominal)}
    for group, kinds in _GROUPS.items():
        report[group] = {each.key: rows_of(slopes[each.key]) for each in features if each.kind in kinds}
    report["ranking"] = [
        {
            "dimension": each.feature.key,
            "tolerance": each.tolerance,
            "sensitivity": _number(each.sensitivity),
            "effect": _number(each.effect),
            "binds": each.binds,
        }
        for each in found.ranking
    ]
    return report | {
        "tolerances": asdict(variation.tolerances),
        "worst_case": rows_of(found.worst_case),
        "statistical": rows_of(found.statistical),
        "doubtful": found.doubtful.tolist(),
        "range": found.stretch and _range(found.stretch),
        "builds": found.builds and _builds(found.builds),
        "notes": found.notes,
    }

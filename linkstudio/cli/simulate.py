"""Move a design once round its circuit, or to given input values, and print its motion."""

import math
from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.analysis.mending.mend import find_mending
from linkstudio.cli.common import add_file, numbers, open_design, print_json, print_table
from linkstudio.kinematics.motion import Motion, SphericalMotion, simulate
from linkstudio.kinematics.spherical import POINTS
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats

EXAMPLE = "linkstudio simulate crank.linkstudio --at=-30,0,90 --json"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--steps", type=int, default=360, metavar="N", help="poses round the circuit (default 360)")
    where.add_argument("--at", metavar="V,V,…", help="the drive's travels from the drawn pose, in degrees or units")


def run(options: Namespace) -> None:
    design = open_design(options.file)
    motion = simulate(design, options.steps, None if options.at is None else numbers(options.at, "--at"))
    if options.json:
        print_json(_report(motion))
        return
    moving, axes, units = ["C"], "xyz", "radii"
    if isinstance(motion, Motion):
        design, axes, units = motion.design, "xy", motion.design.units
        moving = [*design.traces] or [name for name in design.points if name not in design.links[GROUND]]
        for note in _notes(motion):
            print(note)
    print(f"{len(motion)} poses; positions in {units}. A dash is beyond a dead point. --json has every rate too.")
    columns = [motion.input.tolist(), *(column.tolist() for name in moving for column in motion.position(name).T)]
    print_table([["input", *(f"{name} {axis}" for name in moving for axis in axes)], *zip(*columns, strict=True)])


def _notes(motion: Motion) -> list[str]:
    return [finding.message for finding in find_mending(motion.design).explaining(motion.findings)]


def _rows(values: Floats) -> list[Any]:
    return [row if math.isfinite(sum(row) if values.ndim > 1 else row) else None for row in values.tolist()]


def _report(motion: Motion | SphericalMotion) -> dict[str, Any]:
    def table(names: Any, *quantities: str) -> dict[str, Any]:
        return {name: {each: _rows(getattr(motion, each)(name)) for each in quantities} for name in names}

    report = {"input": _rows(motion.input), "time": _rows(motion.time)}
    if isinstance(motion, SphericalMotion):
        return {**report, "points": table(POINTS, "position", "velocity", "acceleration")}
    return {
        **report,
        "units": motion.design.units,
        "points": table(motion.design.points, "position", "velocity", "acceleration"),
        "links": table(motion.design.links, "angle", "angular_velocity", "angular_acceleration"),
        "notes": _notes(motion),
    }

"""Move a design once round its circuit, or to given input values or times, and print its motion."""

import math
from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.analysis.mending.mend import find_mending
from linkstudio.cli.common import add_file, numbers, open_design, print_json, print_table, travels
from linkstudio.kinematics.motion import Motion, SphericalMotion, simulate
from linkstudio.kinematics.spherical import POINTS
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats

EXAMPLE = "linkstudio simulate crank.linkstudio --at=-30,0,90 --json"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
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


def run(options: Namespace) -> None:
    design = open_design(options.file)
    inputs = None if options.at is None else travels(options.at, design)
    times = None if options.times is None else numbers(options.times, "--times")
    motion = simulate(design, options.steps, inputs, times)
    leading = _leading_columns(motion, inputs, by_the_clock=times is not None)
    if options.json:
        print_json(_report(motion))
    elif isinstance(motion, SphericalMotion):
        _print_positions(motion, leading, ["C"], "xyz", "radii")
    else:
        for note in _notes(motion):
            print(note)
        _print_positions(motion, leading, _shown_points(motion.design), "xy", motion.design.units)


def _shown_points(design: Design) -> list[str]:
    """The traced points, or else all that are not on the ground."""
    return list(design.traces) or [name for name in design.points if name not in design.links[GROUND]]


def _leading_columns(
    motion: Motion | SphericalMotion, inputs: list[list[float]] | None, by_the_clock: bool
) -> list[tuple[str, list[float]]]:
    """What says which pose a row is."""
    drives = motion.design.drives if isinstance(motion, Motion) else ()
    if inputs and len(inputs[0]) > 1:
        return [(str(drive.slide or drive.link), [row[i] for row in inputs]) for i, drive in enumerate(drives)]
    columns = [("input", motion.input.tolist())]
    if by_the_clock or (inputs is None and any(drive.program for drive in drives)):
        columns.insert(0, ("time", motion.time.tolist()))
    return columns


def _print_positions(
    motion: Motion | SphericalMotion, leading: list[tuple[str, list[float]]], points: list[str], axes: str, units: str
) -> None:
    print(
        f"{len(motion)} poses; positions in {units}. A dash is beyond a dead point or stop. --json has the rates too."
    )
    header = [name for name, _ in leading]
    columns = [values for _, values in leading]
    for point in points:
        header += [f"{point} {axis}" for axis in axes]
        columns += motion.position(point).T.tolist()
    size = motion.design.size if isinstance(motion, Motion) else 1.0
    print_table([header, *zip(*columns, strict=True)], size=size)


def _notes(motion: Motion) -> list[str]:
    return [finding.message for finding in find_mending(motion.design).explaining(motion.findings)]


def _numbers(values: Floats) -> list[float | None]:
    """JSON has no NaN, so a pose that is not reached is null."""
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _vectors(rows: Floats) -> list[list[float] | None]:
    return [row if math.isfinite(sum(row)) else None for row in rows.tolist()]


def _point_report(motion: Motion | SphericalMotion, point: str) -> dict[str, Any]:
    return {
        "position": _vectors(motion.position(point)),
        "velocity": _vectors(motion.velocity(point)),
        "acceleration": _vectors(motion.acceleration(point)),
    }


def _link_report(motion: Motion, link: str) -> dict[str, Any]:
    return {
        "angle": _numbers(motion.angle(link)),
        "angular_velocity": _numbers(motion.angular_velocity(link)),
        "angular_acceleration": _numbers(motion.angular_acceleration(link)),
    }


def _report(motion: Motion | SphericalMotion) -> dict[str, Any]:
    report: dict[str, Any] = {"input": _numbers(motion.input), "time": _numbers(motion.time)}
    if isinstance(motion, SphericalMotion):
        report["points"] = {point: _point_report(motion, point) for point in POINTS}
    else:
        report["units"] = motion.design.units
        report["points"] = {point: _point_report(motion, point) for point in motion.design.points}
        report["links"] = {link: _link_report(motion, link) for link in motion.design.links}
        report["drives"] = [_numbers(motion.drive_travel(index)) for index in range(len(motion.design.drives))]
        report["notes"] = _notes(motion)
    return report

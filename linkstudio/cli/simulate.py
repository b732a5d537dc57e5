"""Move a design once round its circuit, or to given input values or times, and print its motion."""

from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.analysis.mending.mend import find_mending
from linkstudio.cli.common import (
    add_file,
    add_poses,
    chosen_poses,
    open_design,
    print_json,
    print_table,
    rows_of,
    shown_points,
)
from linkstudio.kinematics.motion import Motion, SphericalMotion, simulate
from linkstudio.kinematics.spherical import POINTS

EXAMPLE = "linkstudio simulate crank.linkstudio --at=-30,0,90 --json"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    add_poses(parser)


def run(options: Namespace) -> None:
    design = open_design(options.file)
    inputs, times = chosen_poses(options, design)
    motion = simulate(design, options.steps, inputs, times)
    leading = _leading_columns(motion, inputs, by_the_clock=times is not None)
    if options.json:
        print_json(_report(motion))
    elif isinstance(motion, SphericalMotion):
        _print_positions(motion, leading, ["C"], "xyz", "radii")
    else:
        for note in _notes(motion):
            print(note)
        _print_positions(motion, leading, shown_points(motion.design), "xy", motion.design.units)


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


def _point_report(motion: Motion | SphericalMotion, point: str) -> dict[str, Any]:
    return {
        "position": rows_of(motion.position(point)),
        "velocity": rows_of(motion.velocity(point)),
        "acceleration": rows_of(motion.acceleration(point)),
    }


def _link_report(motion: Motion, link: str) -> dict[str, Any]:
    return {
        "angle": rows_of(motion.angle(link)),
        "angular_velocity": rows_of(motion.angular_velocity(link)),
        "angular_acceleration": rows_of(motion.angular_acceleration(link)),
    }


def _report(motion: Motion | SphericalMotion) -> dict[str, Any]:
    report: dict[str, Any] = {"input": rows_of(motion.input), "time": rows_of(motion.time)}
    if isinstance(motion, SphericalMotion):
        report["points"] = {point: _point_report(motion, point) for point in POINTS}
    else:
        report["units"] = motion.design.units
        report["points"] = {point: _point_report(motion, point) for point in motion.design.points}
        report["links"] = {link: _link_report(motion, link) for link in motion.design.links}
        report["drives"] = [rows_of(motion.drive_travel(index)) for index in range(len(motion.design.drives))]
        report["notes"] = _notes(motion)
    return report

"""Print what it takes to move a design: the drives' efforts, and the forces in its joints."""

from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.analysis.forces import USUAL_FLUCTUATION
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.public import forces_of, study_for_forces, summary_of
from linkstudio.analysis.forces.quantities import ForceQuantity, GearForce, PinLoad, SlideForce, effort_of
from linkstudio.cli.common import add_file, add_poses, chosen_poses, open_design, print_json, print_table, rows_of
from linkstudio.errors import listing
from linkstudio.model.geometry import Floats
from linkstudio.model.units import Units

EXAMPLE = "linkstudio forces lid.linkstudio --at=0,35,80 --static"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    add_poses(parser)
    parser.add_argument("--static", action="store_true", help="with all speeds zero: no inertia and no damping")
    parser.add_argument(
        "--fluctuation",
        type=float,
        default=USUAL_FLUCTUATION,
        metavar="C",
        help=f"the range of speed over its mean, for which the flywheel is sized (default {USUAL_FLUCTUATION})",
    )


def run(options: Namespace) -> None:
    design = open_design(options.file)
    study = study_for_forces(design)
    found = forces_of(study, options.steps, *chosen_poses(options, design), static=options.static)
    summaries = summary_of(study, options.static, options.fluctuation)
    if options.json:
        print_json({**_report(found), "summary": summaries})
        return
    lines = [*_notes(found), *(line for each in summaries for line in each["words"])]
    if not summaries:
        lines.append("This design has no mass, load or spring, so there are no forces.")
    print(*dict.fromkeys(lines), sep="\n", end="\n\n")
    _print_poses(found)


def _print_poses(found: Forces) -> None:
    design = found.design
    efforts = [effort_of(design, drive) for drive in range(len(design.drives))]
    titles: dict[ForceQuantity, str] = {effort: effort.name(design) for effort in efforts}
    titles |= {PinLoad(pin): pin for pin in found.pins}
    titles |= {SlideForce(name): name for name in design.slides}
    titles |= {GearForce(name): name for name in design.gears}
    header, columns = ["input"], [found.motion.input.tolist()]
    for quantity, title in titles.items():
        unit = Units(design.units).of(quantity.kind)
        header.append(unit.heading(title))
        columns.append((quantity.of(found) / unit.size).tolist())
    print_table([header, *zip(*columns, strict=True)])


def _notes(found: Forces) -> list[str]:
    notes = [finding.message for finding in found.motion.findings]
    if found.undecided:
        notes.append(f"Redundant links leave the forces at {listing(found.undecided)} undecided.")
    if found.unbounded.any():
        notes.append(f"At input {found.motion.input[found.unbounded][0]:.6g} forces grow without bound.")
    if found.jams.any():
        notes.append(f"At input {found.motion.input[found.jams][0]:.6g} friction jams the mechanism.")
    return notes


def _report(found: Forces) -> dict[str, Any]:
    design = found.design
    drives = range(len(design.drives))
    return {
        "input": rows_of(found.motion.input),
        "time": rows_of(found.motion.time),
        "efforts": [rows_of(found.effort(drive)) for drive in drives],
        "powers": [rows_of(found.power(drive)) for drive in drives],
        "joints": {pin: {link: rows_of(found.joint(pin, link)) for link in design.holders[pin]} for pin in found.pins},
        "slides": {name: _force_and_moment(*found.slide(name)) for name in design.slides},
        "gears": {name: {"force": rows_of(found.gear(name))} for name in design.gears},
        "shaking": _force_and_moment(*found.shaking),
        "undecided": list(found.undecided),
        "notes": _notes(found),
    }


def _force_and_moment(force: Floats, moment: Floats) -> dict[str, Any]:
    return {"force": rows_of(force), "moment": rows_of(moment)}

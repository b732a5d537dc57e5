"""Find the values of one dimension at which a design's circuits change, and what lies between them."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from linkstudio.analysis.circuits.tracing import Tracer, trace
from linkstudio.cli.common import (
    add_drive,
    add_file,
    add_variation,
    numbers,
    open_design,
    print_json,
    print_table,
    span,
)
from linkstudio.progress import quiet

EXAMPLE = "linkstudio trace crank.linkstudio --vary O,A --range=0,100"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    add_variation(parser, required=True)
    add_drive(parser)
    parser.add_argument("--full", action="store_true", help="with --json: also the regions and the motion curves")


def run(options: Namespace) -> None:
    design = open_design(options.file)
    low, high = span(options.range)
    values = None if options.values is None else numbers(options.values, "--values")
    if options.full:
        found = trace(design, options.vary, low, high, values=values, drive=options.drive)
    else:
        tracer = Tracer(design, options.vary, low, high, options.drive)
        tracer.check_values(values or ())
        found = replace(tracer.run(quiet), motion_curves=tracer.motion_curves(values or (), quiet))
    if options.json:
        data = found.to_data()
        if not options.full:  # megabytes, for a large mechanism
            del data["regions"]
            if values is None:
                del data["motion_curves"]
        print_json(data)
        return
    if found.critical_points:
        print("Critical points:")
        points = [[point.parameter, point.input, point.kind] for point in found.critical_points]
        print_table([[found.name, "input", "kind"], *points], "  ")
    else:
        print("Critical points: none")
    print("Zones:")
    zones = [[*zone.range, zone.circuits, zone.full_cranks, zone.dead_points, zone.assemblies] for zone in found.zones]
    print_table([["from", "to", "circuits", "full cranks", "dead points", "most assemblies"], *zones], "  ")
    if values:
        print("Motion curves (--json has their points):")
        rows = [
            [curve.parameter, len(curve.circuits), sum(circuit.full_crank for circuit in curve.circuits)]
            for curve in found.motion_curves
        ]
        print_table([[found.name, "circuits", "full cranks"], *rows], "  ")
    for note in found.notes:
        print(note)
    print(found.answer)

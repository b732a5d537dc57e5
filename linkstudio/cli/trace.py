"""Find the values of one dimension at which a design's circuits change, and what lies between them."""

from argparse import ArgumentParser, Namespace

from linkstudio.analysis.circuits.tracing import trace
from linkstudio.cli.common import add_file, add_variation, numbers, open_design, print_json, print_table, span

EXAMPLE = "linkstudio trace crank.linkstudio --vary O,A --range=0,100"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    add_variation(parser, required=True)


def run(options: Namespace) -> None:
    design = open_design(options.file)
    low, high = span(options.range)
    values = None if options.values is None else numbers(options.values, "--values")
    found = trace(design, options.vary, low, high, values=values)
    if options.json:
        print_json(found.to_data())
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

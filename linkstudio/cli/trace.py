"""Find the values of one dimension at which a design's circuits change, and what lies between them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from linkstudio.analysis.circuits.tracing import trace
from linkstudio.cli.common import add_file, add_variation, open_design, print_json, print_table, span

EXAMPLE = "linkstudio trace crank.linkstudio --vary O,A --range=0,100"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    add_variation(parser, required=True)


def run(options: Namespace) -> None:
    found = trace(open_design(options.file), options.vary, *span(options.range))
    if options.json:
        print_json(found.to_data())
        return
    print("Critical points:" + " none" * (not found.critical_points))
    if rows := [[each.parameter, each.input, each.kind] for each in found.critical_points]:
        print_table([[found.name, "input", "kind"], *rows], "  ")
    print("Zones:")
    rows = [[*z.range, z.circuits, z.full_cranks, z.dead_points, z.assemblies] for z in found.zones]
    print_table([["from", "to", "circuits", "full cranks", "dead points", "most assemblies"], *rows], "  ")
    print(*found.notes, found.answer, sep="\n")

"""List every assembly of a design at its drawn input, and every circuit with its dead points."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from linkstudio.analysis.circuits.assembling import assemblies
from linkstudio.cli.common import add_file, open_design, print_json, print_table

EXAMPLE = "linkstudio assemblies six-bar.linkstudio"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)


def run(options: Namespace) -> None:
    found = assemblies(open_design(options.file))
    if options.json:
        print_json(found.to_data())
        return
    count, total = len(found.assemblies), found.complex_assemblies
    print(f"Assemblies at the drawn input: {count} real, of {total} with the complex ones. The first is the drawn one.")
    names = list(found.assemblies[0].design.points)
    rows = [[each.circuit, *(v for at in each.design.points.values() for v in at)] for each in found.assemblies]
    print_table([["circuit", *(f"{name} {axis}" for name in names for axis in "xy")], *rows], "  ")
    for number, circuit in enumerate(found.circuits):
        branches = ", ".join(f"{low:.6g} to {high:.6g}" for low, high in circuit.branches)
        print(f"Circuit {number}: " + ("a full crank" if circuit.full_crank else f"branches from {branches}"))
    for note in found.notes:
        print(note)

"""List every assembly of a design at its drawn input, and every circuit with its dead points."""

from argparse import ArgumentParser, Namespace

from linkstudio.analysis.circuits.assembling import assemblies
from linkstudio.cli.common import add_drive, add_file, open_design, print_json, print_table

EXAMPLE = "linkstudio assemblies six-bar.linkstudio"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    add_drive(parser)


def run(options: Namespace) -> None:
    found = assemblies(open_design(options.file), drive=options.drive)
    if options.json:
        print_json(found.to_data())
        return
    print(f"Assemblies at the drawn input: {len(found.assemblies)}. The first is the drawn one.")
    names = found.assemblies[0].design.points
    header = ["circuit", *(f"{name} {axis}" for name in names for axis in "xy")]
    rows = []
    for assembly in found.assemblies:
        coordinates = [value for place in assembly.design.points.values() for value in place]
        rows.append([assembly.circuit, *coordinates])
    print_table([header, *rows], "  ")
    for number, circuit in enumerate(found.circuits):
        if circuit.full_crank:
            print(f"Circuit {number}: a full crank")
        else:
            branches = ", ".join(f"{low:.6g} to {high:.6g}" for low, high in circuit.branches)
            print(f"Circuit {number}: branches from {branches}")
    for note in found.notes:
        print(note)

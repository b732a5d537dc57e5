"""Remove a design's drives, let it go from rest as it is drawn, and print how it moves."""

from argparse import ArgumentParser, Namespace

from linkstudio.analysis.forces.release import release
from linkstudio.cli.common import add_file, numbers, open_design, print_json, print_table, rows_of, shown_points

EXAMPLE = "linkstudio release lid.linkstudio --times=0.1,0.2,0.5"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("--times", required=True, metavar="T,T,…", help="seconds after it is let go")


def run(options: Namespace) -> None:
    found = release(open_design(options.file), numbers(options.times, "--times"))
    design = found.design
    if options.json:
        points = {
            name: {"position": rows_of(found.position(name)), "velocity": rows_of(found.velocity(name))}
            for name in design.points
        }
        energy = {"kinetic": rows_of(found.kinetic_energy), "potential": rows_of(found.potential_energy)}
        print_json({"time": found.time.tolist(), "points": points, "energy": energy, "notes": list(found.notes)})
        return
    for note in found.notes:
        print(note)
    header = ["time (s)", "kinetic (J)", "potential (J)"]
    columns = [found.time.tolist(), found.kinetic_energy.tolist(), found.potential_energy.tolist()]
    for point in shown_points(design):
        header += [f"{point} {axis} ({design.units})" for axis in "xy"]
        columns += found.position(point).T.tolist()
    print_table([header, *zip(*columns, strict=True)])

"""Remove a design's drives, let it go as it is drawn, and print how it moves and where it rests."""

from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.analysis.forces.release import release
from linkstudio.analysis.forces.rest import Rest, rests
from linkstudio.cli.common import add_file, numbers, open_design, print_json, print_table, rows_of, shown_points

EXAMPLE = "linkstudio release lid.linkstudio --times=0.1,0.2,0.5"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("--times", required=True, metavar="T,T,…", help="seconds after it is let go")
    parser.add_argument("--stops", action="store_true", help="halt at the drives' stops, and do not pass through them")


def run(options: Namespace) -> None:
    found = release(open_design(options.file), numbers(options.times, "--times"), stops=options.stops)
    design = found.design
    resting = rests(design)
    notes = [*found.notes, *resting.notes]
    if options.json:
        points = {
            name: {"position": rows_of(found.position(name)), "velocity": rows_of(found.velocity(name))}
            for name in design.points
        }
        energy = {"kinetic": rows_of(found.kinetic_energy), "potential": rows_of(found.potential_energy)}
        print_json(
            {
                "time": found.time.tolist(),
                "points": points,
                "energy": energy,
                "rests": [_rest_data(rest) for rest in resting.poses],
                "notes": notes,
            }
        )
        return
    for note in notes:
        print(note)
    for rest in resting.poses:
        print(rest.summary)
    header = ["time (s)", "kinetic (J)", "potential (J)"]
    columns = [found.time.tolist(), found.kinetic_energy.tolist(), found.potential_energy.tolist()]
    for point in shown_points(design):
        header += [f"{point} {axis} ({design.units})" for axis in "xy"]
        columns += found.position(point).T.tolist()
    print_table([header, *zip(*columns, strict=True)])


def _rest_data(rest: Rest) -> dict[str, Any]:
    return {
        "input": rest.input,
        "stability": rest.stability,
        "against": list(rest.against),
        "potential": rest.potential_energy,
        "points": {name: [place.real, place.imag] for name, place in rest.pose.points.items()},
    }

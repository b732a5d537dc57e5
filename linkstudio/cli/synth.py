"""Solve a synthesis task, and list the linkages found, best first."""

import sys
from argparse import ArgumentParser, Namespace

from linkstudio.cli.common import add_file, print_json, print_table
from linkstudio.exports.export import export
from linkstudio.files.tasks import read_task
from linkstudio.model.spherical import planar
from linkstudio.synthesis.comparing import best_rows, gains, link_count, miss_text, size_text
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.tasks import synthesise

EXAMPLE = "linkstudio synth log-scale.json -o log-scale.linkstudio"


def configure(parser: ArgumentParser) -> None:
    add_file(parser, "TASK", "a task file, or a design that carries a task")
    parser.add_argument("-o", "--output", metavar="FILE", help="where to write the best design")


def run(options: Namespace) -> None:
    reading = read_task(options.file)
    for note in reading.notes:
        print(f"linkstudio: {note}", file=sys.stderr)
    result = synthesise(reading.task)
    if options.output and result.solutions:
        export(result.solutions[0].design, options.output)
    if options.json:
        print_json(result.to_data())
        return
    if result.solutions and reading.task["task"] == "cam":
        _print_cam(result.solutions[0])
    elif result.solutions and reading.task.get("sketch"):
        _print_tuned(result.solutions[0])
    elif result.solutions and reading.task.get("links", FOUR_BAR) > FOUR_BAR:
        _print_larger(result.solutions)
    elif result.solutions:
        _print_linkages(result.solutions)
    for rank, each in enumerate(result.solutions, 1):
        for sentence in each.unmet.values():
            print(f"Result {rank} does not meet the task: {sentence}")
    if result.message:
        print(result.message)
    if options.output and result.solutions:
        print(f"Wrote {options.output}")


def _print_linkages(solutions: list[Solution]) -> None:
    rows = [
        [
            rank,
            each.details["architecture"],
            each.error["max"],
            each.error["rms"],
            each.error["unit"],
            round(each.details["min_transmission_angle"], 1),
            ", ".join(each.defects) or "none",
            " ".join(f"{value:.6g}" for value in each.details["dh"]),
        ]
        for rank, each in enumerate(solutions, 1)
    ]
    print_table([["", "kind", "max error", "rms", "", "transmission", "defects", "dh"], *rows])


def _print_tuned(tuned: Solution) -> None:
    """The message has the figures."""
    units = planar(tuned.design, "Tuning").units
    rows = [[point, distance, units] for point, distance in tuned.details["moved"].items()]
    rows += [[slide, angle, "°"] for slide, angle in tuned.details["turned"].items()]
    if rows:
        print_table([["", "moved by", ""], *rows])


def _print_larger(solutions: list[Solution]) -> None:
    headings = {"overall": "overall", "max": "max error", "rms": "rms", "stray": "stray"}
    errors = {key: heading for key, heading in headings.items() if key in solutions[0].error}
    rows = [
        [
            rank,
            link_count(each),
            each.details["layout"] + (" with a slider" if each.details["architecture"] == "RRRP" else ""),
            *(float(f"{each.error[key]:.4g}") for key in errors),
            each.error["unit"],
            round(each.details["min_transmission_angle"], 1),
            ", ".join(each.defects) or "none",
            size_text(each),
        ]
        for rank, each in enumerate(solutions, 1)
    ]
    print_table([["", "links", "layout", *errors.values(), "", "transmission", "defects", "size"], *rows])
    print()
    best = best_rows(solutions)
    for count, gain in gains(solutions).items():
        solution = solutions[best[count]]
        if solution.defects:
            outcome = f"which fails the task: {miss_text(solution)}"
        elif solution.unmet:
            outcome = f"{miss_text(solution)}, but {gain}"
        else:
            outcome = f"{miss_text(solution)}: {gain}" if gain else miss_text(solution)
        print(f"The best of {count} links is result {best[count] + 1}, {outcome}.")


def _print_cam(cam: Solution) -> None:
    keys = ("base_radius", "greatest_radius", "max_pressure_angle", "min_curvature_radius", "face_width", "points")
    rows = [[key.replace("_", " "), cam.details[key]] for key in keys if key in cam.details]
    print_table([*rows, [f"max error ({cam.error['unit']})", cam.error["max"]]])
    for caution in cam.details["cautions"]:
        print(caution)

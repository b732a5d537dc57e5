"""Report a design's freedom and input range and, for a four-bar, its mobility classes and IO equations."""

from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.analysis.fourbar.typeset import polynomial
from linkstudio.analysis.summary import analyze
from linkstudio.cli.common import add_file, open_design, print_json, print_table
from linkstudio.errors import listing

EXAMPLE = "linkstudio analyze crank.linkstudio"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)


def run(options: Namespace) -> None:
    report = analyze(open_design(options.file))
    if options.json:
        print_json(report)
        return
    print(f"Freedoms: {report['dof']} (Gruebler's count: {report['gruebler']})")
    for finding in report["findings"]:
        print(finding["message"])
    if any(finding["kind"] == "nearly" for finding in report["findings"]):
        print("linkstudio mend makes it exact.")
    for machine in report.get("machines", [report]):
        if "links" in machine:
            print(f"\nThe machine of {listing(machine['links'])}")
        _print_machine(machine)


def _print_machine(report: dict[str, Any]) -> None:
    if report["input_range"]:
        low, high = ("no end" if end is None else f"{end:.6g}" for end in report["input_range"])
        print(f"Input: from {low} to {high} {report['input_unit']}")
    else:
        print("Input: goes on for ever")
    if report["architecture"]:
        print(f"Architecture: {report['architecture']} ({TITLES[report['architecture']]})")
    if report["degenerate"]:
        print(report["degenerate"])
    if arm := report.get("arm"):
        print("Arm: joint angles " + ", ".join(f"{angle:.6g}°" for angle in arm["angles"]))
        print(
            "  end at ({:.6g}, {:.6g}), pointing at {:.6g}°; reach {:.6g} to {:.6g}".format(*arm["end"], *arm["reach"])
        )
    if report["mobility"]:
        _print_four_bar(report)


def _print_four_bar(report: dict[str, Any]) -> None:
    print("DH parameters: " + ", ".join(f"{value:.6g}" for value in report["dh"]))
    if report["grashof"]:
        print(f"Grashof: {report['grashof']} (row {report['table_row']} of the 27 classes)")
    print("\nJoints, in DH angles (0° is stretched out):")
    print_table(
        (
            [name, joint, report["mobility"].get(name, "slide"), " or ".join(f"{a:.6g} to {b:.6g}" for a, b in ranges)]
            for joint, (name, ranges) in zip(report["joints"], report["joint_ranges"].items(), strict=True)
        ),
        "  ",
    )
    print("\nIO equations, with v = tan(theta/2):")
    for pair, terms in report["io"].items():
        print(f"  {pair}:  {polynomial(terms, 6)} = 0")
    if report["class_margin"]:
        print(
            "\nThe class changes if one parameter changes by {distance:.6g} (factor {factor}).".format(
                **report["class_margin"]
            )
        )
    if quality := report["quality"]:
        print("Transmission angle: {:.2f}° to {:.2f}°".format(*quality["transmission_angle"]))
        print("Toggle positions, as inputs: " + (", ".join(f"{value:.6g}" for value in quality["toggles"]) or "none"))
        if quality["time_ratio"]:
            print(f"Time ratio: {quality['time_ratio']:.4f}")
    for name, curve in report["coupler_curves"].items():
        print(f"\nCoupler curve of {name}:")
        for numbers in curve["components"]:
            print("  " + ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in numbers.items()))
        for node in curve["nodes"]:
            print("  {} at ({:.6g}, {:.6g})".format(node["type"], *node["at"]))

"""Report a design's freedom, input range and measures and, for a four-bar, its mobility classes and IO equations."""

from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.analysis.fourbar.typeset import polynomial
from linkstudio.analysis.measures import wording
from linkstudio.analysis.study import Study, study_of
from linkstudio.analysis.summary import summary
from linkstudio.cli.common import add_file, open_design, print_json, print_table, short
from linkstudio.errors import listing
from linkstudio.model.units import Unit

EXAMPLE = "linkstudio analyze crank.linkstudio"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)


def run(options: Namespace) -> None:
    study = study_of(open_design(options.file))
    report = summary(study)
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
    _print_measures(study)


def _print_measures(study: Study) -> None:
    for group in wording.groups(study, with_joints=True):
        print(f"\n{group.note}")
        for table in group.tables:
            print()
            print_table([list(table.columns), *(list(row.cells) for row in table.rows)], "  ")
            for row in table.rows:
                if row.note:
                    print(f"  {row.cells[0]}: {row.note}")


def _print_machine(report: dict[str, Any]) -> None:
    if report["input_range"]:
        unit = Unit(report["input_unit"])
        low, high = ("no end" if end is None else unit.after(f"{end:.6g}") for end in report["input_range"])
        print(f"Input: from {low} to {high}, as travel from the drawn pose")
    elif not report["repeats"]:
        print("Input: goes on for ever; the motion does not repeat within the part that is followed")
    elif (report["turns"] or 1) > 1:
        print(f"Input: goes on for ever; the motion repeats after {report['turns']} turns")
    else:
        print("Input: goes on for ever")
    if report["architecture"]:
        print(f"Architecture: {report['architecture']} ({TITLES[report['architecture']]})")
    if report["degenerate"]:
        print(report["degenerate"])
    if report.get("arm"):
        _print_arm(report["arm"])
    if report["mobility"]:
        _print_four_bar(report)


def _print_arm(arm: dict[str, Any]) -> None:
    x, y, direction = arm["end"]
    nearest, furthest = arm["reach"]
    print("Arm: joint angles " + ", ".join(f"{short(angle, 360)}°" for angle in arm["angles"]))
    end = f"({short(x, furthest)}, {short(y, furthest)})"
    print(f"  end at {end}, pointing at {short(direction, 360)}°; reach {short(nearest, furthest)} to {furthest:.6g}")


def _print_four_bar(report: dict[str, Any]) -> None:
    print("DH parameters: " + ", ".join(f"{value:.6g}" for value in report["dh"]))
    if report["grashof"]:
        print(f"Grashof: {report['grashof']} (row {report['table_row']} of the 27 classes)")
    _print_joints(report)
    print("\nIO equations, with v = tan(theta/2):")
    for pair, terms in report["io"].items():
        print(f"  {pair}:  {polynomial(terms, 6)} = 0")
    margin = report["class_margin"]
    if margin:
        change = f"{margin['distance']:.6g} (factor {margin['factor']})"
        print(f"\nThe class changes if one parameter changes by {change}.")
    if report["quality"]:
        _print_quality(report["quality"])
    for point, curve in report["coupler_curves"].items():
        _print_coupler_curve(point, curve)


def _print_joints(report: dict[str, Any]) -> None:
    rows = []
    for joint, (variable, ranges) in zip(report["joints"], report["joint_ranges"].items(), strict=True):
        spans = " or ".join(f"{low:.6g} to {high:.6g}" for low, high in ranges)
        rows.append([variable, joint, report["mobility"].get(variable, "slide"), spans])
    print("\nJoints, in DH angles (0° is stretched out), whatever the stops:")
    print_table(rows, "  ")


def _print_quality(quality: dict[str, Any]) -> None:
    least, greatest = quality["transmission_angle"]
    toggles = ", ".join(f"{value:.6g}" for value in quality["toggles"])
    print(f"Transmission angle across from the drive: {least:.2f}° to {greatest:.2f}°")
    print(f"Toggle positions, as travels from the drawn pose: {toggles or 'none'}")
    if quality["time_ratio"]:
        print(f"Time ratio: {quality['time_ratio']:.4f}")


def _print_coupler_curve(point: str, curve: dict[str, Any]) -> None:
    print(f"\nCoupler curve of {point}:")
    for numbers in curve["components"]:
        print("  " + ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in numbers.items()))
    for node in curve["nodes"]:
        x, y = node["at"]
        scale = max(abs(each) for focus in curve["foci"] for each in focus)
        print(f"  {node['type']} at ({short(x, scale)}, {short(y, scale)})")

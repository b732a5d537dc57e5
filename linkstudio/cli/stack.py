"""Give each link a layer, so that nothing collides over the whole motion, or say what does and how to cure it."""

from argparse import ArgumentParser, Namespace
from typing import Any

from linkstudio.cli.common import add_file, open_design, print_json, print_table
from linkstudio.fabrication.stacking.stack import BACK_PLATE, Clash, Stack
from linkstudio.model.design import Design
from linkstudio.synthesis.stacking import stack

EXAMPLE = "linkstudio stack jansen.linkstudio --bar-width 9 --hole 3.2"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    usual = "in the design's units (default: the design's own, or one that suits it)"
    parser.add_argument("--bar-width", type=float, metavar="W", help=f"the links' width, {usual}")
    parser.add_argument("--hole", type=float, metavar="D", help="the diameter of the holes and their pins, likewise")
    parser.add_argument("--clearance", type=float, metavar="C", help="the least room between parts, likewise")


def run(options: Namespace) -> None:
    design = open_design(options.file)
    found = stack(design, options.bar_width, options.hole, options.clearance)
    if options.json:
        print_json(_report(found))
        return
    assert isinstance(design, Design)
    sizes = found.kit.sizes
    print(found.summary)
    print(f"Bars {sizes.bar_width:g}, holes {sizes.hole:g} and clearance {found.clearance:g} {design.units}.\n")
    _print_layers(found)
    _print_pins(found)
    _print_list("Standoffs", [f"({at.real:.4g}, {at.imag:.4g})" for at in found.standoffs])
    _print_list("Clashes", [clash.words for clash in found.clashes])
    if found.clashes:
        _print_list("Cures, of which one is enough", [cure.words for cure in found.cures] or ["None was found."])
    _print_list("Notes", list(found.notes))


def _print_layers(found: Stack) -> None:
    rows: list[tuple[object, str]] = [("layer", "parts")]
    for layer in range(1, found.count + 1):
        parts = [name for name, own in found.part_layers.items() if own == layer]
        belts = [f"{gear} (belt)" for gear, own in found.belts.items() if own == layer]
        springs = [f"{name} (spring)" for name, own in found.springs.items() if own == layer]
        rows.append((layer, ", ".join(parts + belts + springs) or "-"))
    print_table(rows)


def _print_pins(found: Stack) -> None:
    def level(layer: int) -> str:
        if layer == BACK_PLATE:
            return "back plate"
        return "front plate" if layer > found.count else f"layer {layer}"

    if found.pins:
        print()
        rows = [(name, pin.kind, level(pin.low), level(pin.high)) for name, pin in found.pins.items()]
        print_table([("pin", "kind", "from", "to"), *rows])


def _print_list(title: str, lines: list[str]) -> None:
    if lines:
        print(f"\n{title}:", *lines, sep="\n  ")


def _report(found: Stack) -> dict[str, Any]:
    pins = {point: pin for name, pin in found.pins.items() for point in pin.points or (name,)}
    return {
        "layers": dict(found.layers),
        "pins": {name: [pin.low, pin.high] for name, pin in pins.items()},
        "clashes": [_clash(clash) for clash in found.clashes],
        "cures": [{"kind": cure.kind, "words": cure.words} for cure in found.cures],
        "count": found.count,
        "least": found.is_least,
        "parts": dict(found.part_layers),
        "belts": dict(found.belts),
        "springs": dict(found.springs),
        "pin_kinds": {name: pin.kind for name, pin in pins.items()},
        "front_plate": found.has_front_plate,
        "standoffs": [[at.real, at.imag] for at in found.standoffs],
        "bar_width": found.kit.sizes.bar_width,
        "hole": found.kit.sizes.hole,
        "clearance": found.clearance,
        "notes": list(found.notes),
    }


def _clash(clash: Clash) -> dict[str, Any]:
    return {
        "kind": clash.kind,
        "between": [clash.first, clash.second],
        "layer": clash.layer,
        "inputs": list(clash.inputs),
        "at": [clash.at.real, clash.at.imag],
        "words": clash.words,
    }

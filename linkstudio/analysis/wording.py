"""What the panels and the report say of a study, as plain text."""

import math
from typing import NamedTuple

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.conventions import PivotAngle, pivot_angles
from linkstudio.analysis.fourbar.quality import POOR
from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.analysis.quantities import input_reading
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import listing
from linkstudio.kinematics.movement import Movement
from linkstudio.model import shapes
from linkstudio.model.design import GROUND, Design, Drive, Gear, Rack, Slide
from linkstudio.model.directions import drive_reading
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import Floats, bearing, heading, wrap
from linkstudio.model.spherical import AnyDesign, SphericalDesign
from linkstudio.model.units import ANGULAR, LINEAR, RateUnit, Units, figure

_GRASHOF_VERDICTS = {
    "yes": "Grashof: the shortest link turns fully.",
    "no": "Not Grashof: no link turns fully.",
    "change point": "Change point: the links can all fall in line.",
}
_TEXTBOOK_SYMBOLS = "ψαζφ"
_HALF_TURN_ON = {"0-rocker": "pi-rocker", "pi-rocker": "0-rocker"}
_MOST_DRIVES = 6  # have their stops listed
_ROUND_OFF_DECIMALS = 8  # of a degree, or of the design's size
_ROUNDING = 1e-9  # radians: a range centred on the half turn stays at +180°, however it is rounded


class Headline(NamedTuple):
    title: str
    verdict: str


class JointRow(NamedTuple):
    """A line of the mobility table. `dh_class` is the key for its colour: None for a slide."""

    joint: str
    mobility_class: str
    span: str
    dh_class: str | None


def class_text(mobility_class: str) -> str:
    return mobility_class.replace("pi-", "π-")


def joint_rows(study: Study, values: Floats, textbook: bool = False) -> list[JointRow]:
    """Each joint's class, and the range that holds its value. `textbook` counts a pivot's angle from the x axis."""
    chain = study.chain
    assert chain
    pivots = pivot_angles(study.four_bar) if textbook else {}
    return [
        _joint_row(chain, joint, name, study.classes.get(joint), values[joint], textbook, pivots.get(joint))
        for joint, name in enumerate(study.joint_names)
    ]


def _joint_row(
    chain: Chain, joint: int, name: str, dh_class: str | None, value: float, textbook: bool, pivot: PivotAngle | None
) -> JointRow:
    symbol = chain.symbol(joint)
    if dh_class == mobility.IMPOSSIBLE:
        return JointRow(f"{symbol} {name}", dh_class, "", dh_class)
    low, high = mobility.range_holding(chain, joint, value, dh_class)
    if dh_class is None:
        return JointRow(f"{symbol} {name}", "slide", f"{low:.4g} to {high:.4g}".replace("-", "−"), None)
    shown_class = dh_class
    if pivot:
        symbol = "∠"
        low, high = _textbook_range(pivot, low, high)
    if textbook and chain.kind == "4R":
        symbol = _TEXTBOOK_SYMBOLS[joint]
        if joint == 0:
            shown_class = _HALF_TURN_ON.get(dh_class, dh_class)
    if shown_class == "crank":
        span = "full turn"
    else:
        span = f"{math.degrees(low):.1f}° to {math.degrees(high):.1f}°".replace("-", "−")
    return JointRow(f"{symbol} {name}", class_text(shown_class), span, dh_class)


def _textbook_range(pivot: PivotAngle, low: float, high: float) -> tuple[float, float]:
    """With the middle of the range within half a turn of zero."""
    low, high = sorted(pivot.offset + pivot.sign * end for end in (low, high))
    middle = (low + high) / 2
    shift = wrap(middle - _ROUNDING) + _ROUNDING - middle
    return low + shift, high + shift


def headline(study: Study) -> Headline:
    """What the mechanism is, and the verdict on it."""
    title = TITLES[study.architecture] if study.architecture else ""
    lines = []
    row = mobility.table_row(study.chain) if study.chain else None
    if row and not study.runs_free:
        lines.append(f"Without its stops: {row.name}.")
    elif row:
        title = row.name.capitalize()
        lines.append(_GRASHOF_VERDICTS[row.grashof])
    elif study.flaw:
        lines.append(study.flaw)
    if isinstance(study, PlanarStudy):
        title = title or f"{len(study.mechanism.links) + 1} links, with the ground"
        lines += _freedom_lines(study)
    return Headline(title, "\n".join(lines))


def _freedom_lines(study: PlanarStudy) -> list[str]:
    mechanism = study.mechanism.steady
    freedom = mechanism.freedom
    machine_count = len(study.of_each_machine)
    if machine_count > 1:
        links = listing(sorted(mechanism.links), 3)
        lines = [f"One of {machine_count} machines, with {links}."]
    else:
        noun = "freedom" if freedom.dof == 1 else "freedoms"
        lines = [f"{freedom.dof} {noun}; Gruebler counts {freedom.gruebler}."]
    if left_out := sorted(frozenset().union(*study.machines.groups) - mechanism.links) if machine_count == 1 else []:
        lines.append(f"Not joined to it, and not counted: {listing(left_out, 3)}.")
    if len(freedom.drives) > 1:
        lines += [_drive_line(study.design, drive, drive.limits) for drive in freedom.drives[:_MOST_DRIVES]]
    elif not study.flaw and not study.runs_free and mechanism.circuit.moves:
        limits = mechanism.input_range
        if limits and mechanism.drive:
            lines.append(_drive_line(study.design, mechanism.drive, limits))
        elif mechanism.is_cut_off and mechanism.skeleton.meshes:
            lines.append("The motion neither stops nor repeats. Limit the drive to set how far it runs.")
        elif (mechanism.turns_to_close or 1) > 1:
            lines.append(f"The input never stops. The motion repeats after {mechanism.turns_to_close} turns.")
        else:
            lines.append("The input never stops.")
    if freedom.dof != freedom.gruebler:
        parts = "links, joints or gears" if study.design.gears else "links or joints"
        lines.append(f"The count is off because some {parts} repeat what others do.")
    return lines


def _drive_line(design: Design, drive: Drive, travels: tuple[float, float] | None) -> str:
    name = drive.slide or drive.link
    if travels is None:
        return f"{name} has no stops."
    return f"{name}: {range_text(design, drive, travels)}."


def range_text(design: Design, drive: Drive, travels: tuple[float, float]) -> str:
    """As the drive reads, such as ``2000 to 2850 mm``."""
    readings = sorted(map(drive_reading(design, drive).at, travels))
    decimals = _ROUND_OFF_DECIMALS - (math.floor(math.log10(design.size)) if drive.slide else 0)
    low, high = (figure(round(each, decimals), 4) if math.isfinite(each) else "no end" for each in readings)
    return f"{low} to {high} {design.units}" if drive.slide else f"{low}° to {high}°".replace("end°", "end")


def _unit_suffix(movement: Movement) -> str:
    return "°" if movement.input_unit == "°" else f" {movement.input_unit}"


def quality_summary(study: Study) -> str:
    """The transmission angle, the toggles and the time ratio, in two lines."""
    quality = study.quality
    assert quality
    low, high = quality.extremes
    rating = "poor" if quality.worst < POOR else "good"
    joint = study.joint_names[(quality.driven + 2) % 4]  # across from the drive
    text = f"Transmission angle at {joint}: {low:.1f}° to {high:.1f}°; worst {quality.worst:.1f}° ({rating}).\n"
    if quality.toggles:
        title, reading = input_reading(study.steady)
        readings = [reading.at(quality.movement.input_at(travel)) for travel in quality.toggles]
        if reading.noun == "angle" and quality.movement.input_range is None:
            readings = sorted(each % 360 for each in readings)
        text += f"Toggles at {title} {listing(figure(each, 4) for each in readings)}{_unit_suffix(quality.movement)}."
    else:
        text += "No toggle."
    if quality.time_ratio:
        text += f" Time ratio {quality.time_ratio:.3f}."
    return text


def dimensions(design: AnyDesign, rates: RateUnit = "deg") -> list[str]:
    """A line for each length, fixed pivot, slide, gear and drive; or for each twist."""
    if isinstance(design, SphericalDesign):
        return [f"Twist {number}: {twist:g}°" for number, twist in enumerate(design.twists, 1)]
    units = design.units
    lines = []
    for link in design.links:
        for start, end in shapes.dimensions(design, link):
            lines.append(f"{link}, {start}–{end}: {design.distance(start, end):.6g} {units}")
    for pivot in design.links[GROUND]:
        at = design.at[pivot]
        lines.append(f"Pivot {pivot}: ({at.real:.6g}, {at.imag:.6g}) {units}")
    for name, slide in design.slides.items():
        lines += [_curve_line(design, name, slide)] if slide.is_curved else _slide_lines(design, name, slide)
    for name, gear in design.gears.items():
        lines += _gear_lines(design, name, gear)
    for drive in design.drives:
        line = f"Drive on {drive.slide or drive.link}: {_pace(drive, Units(units, rates))}"
        if drive.limits:
            line += f", from {drive.limits[0]:.5g} to {drive.limits[1]:.5g}" + (f" {units}" if drive.slide else "°")
        lines.append(line)
    return lines


def _pace(drive: Drive, units: Units) -> str:
    if drive.program:
        return f"a program of {sum(step.seconds for step in drive.program):.5g} s"
    _, speed, acceleration = (units.of(kind) for kind in (LINEAR if drive.slide else ANGULAR))
    words = speed.after(figure(drive.rate / speed.size))
    if not drive.slide and units.rates != "rpm":
        words += f" ({figure(drive.speed)} rpm)"
    if drive.acceleration:
        words += f", accelerating by {acceleration.after(figure(drive.acceleration / acceleration.size))}"
    return words


def _slide_lines(design: Design, name: str, slide: Slide) -> list[str]:
    """What fixes a straight slide's line in its guide, and in its block, whatever the pose."""
    lines = [f"Slide {name}: {slide.point} of {slide.link} on {slide.guide}"]
    for link in (slide.guide,) if slide.turns else (slide.guide, slide.link):
        if link == GROUND:
            lines.append(f"{name}: at {figure(slide.angle)}° from the x axis")
        elif ends := shapes.axis(design, link):
            start, end = ends
            angle = bearing(heading(slide.angle) / (design.at[end] - design.at[start]))
            lines.append(f"{name}: at {figure(round(angle, _ROUND_OFF_DECIMALS))}° from {start}–{end}")
    if offset := shapes.slide_offset(design, name):
        if round(offset.distance / design.size, _ROUND_OFF_DECIMALS):
            side = _side(1j * heading(slide.angle) * offset.distance)
            drawn = "" if slide.guide == GROUND else " as drawn"
            lines.append(f"{name}: offset {abs(offset.distance):.6g} {design.units}, {side} {offset.origin}{drawn}")
        else:
            lines.append(f"{name}: no offset from {offset.origin}")
    return lines


def _side(step: complex) -> str:
    if abs(step.imag) >= abs(step.real):
        return "above" if step.imag > 0 else "below"
    return "right of" if step.real > 0 else "left of"


def _curve_line(design: Design, name: str, slide: Slide) -> str:
    if slide.centre is None:
        shape = f"through {len(slide.through)} points"
    else:
        x, y = slide.centre
        shape = f"radius {abs(design.at[slide.point] - complex(x, y)):.6g} about ({x:.6g}, {y:.6g})"
    if slide.roller is not None:
        return f"Cam {name} on {slide.guide}: roller {slide.roller:.5g}, path {shape}"
    if slide.face is not None:
        return f"Cam {name} on {slide.guide}: flat face, outline {shape}"
    return f"Slot {name} on {slide.guide}: {shape}"


def _gear_lines(design: Design, name: str, gear: Gear | Rack) -> list[str]:
    radii = " and ".join(f"{wheel.radius:.6g}" for wheel in wheels(design, gear))
    if isinstance(gear, Rack):
        teeth = f", {gear.teeth} teeth" if gear.teeth else ""
        return [f"Rack {name}: {gear.link} on {gear.slide}", f"{name}: pitch radius {radii} {design.units}{teeth}"]
    kind = "Gears" if gear.belt is None else "Belt"
    teeth = f", {gear.teeth[0]} and {gear.teeth[1]} teeth" if gear.teeth else ""
    return [
        f"{kind} {name}: {gear.links[0]} to {gear.links[1]}, ratio {gear.ratio:.6g}",
        f"{name}: pitch radii {radii} {design.units}{teeth}",
    ]

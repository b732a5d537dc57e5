"""The measures as tables of plain text, for the panels, the command and the report."""

import math
from collections import Counter
from typing import NamedTuple

from linkstudio.analysis.fourbar.quality import POOR
from linkstudio.analysis.measures.clearance import Clearance, clearances_by_machine
from linkstudio.analysis.measures.extremes import Extremes, Sweep, extremes, rough_extremes
from linkstudio.analysis.measures.joints import joint_class, turn_gauge
from linkstudio.analysis.measures.own import Measured, measured
from linkstudio.analysis.measures.stride import strides_of_feet
from linkstudio.analysis.measures.transmission import worst
from linkstudio.analysis.measures.travel import (
    Travel,
    extent,
    joint_turns,
    rough_joint_turns,
    slide_gauge,
    slides_of,
    stopping_drives,
    stopping_slots,
    travels,
)
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.analysis.wording import JointRow, range_text
from linkstudio.errors import listing
from linkstudio.kinematics.junction import Ending
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.timeline import Timeline
from linkstudio.model.design import GROUND, Design
from linkstudio.model.directions import drive_reading
from linkstudio.model.edits import Part

NONE = "–"
_HALF_TURN = 180  # degrees; a circuit ends a whole number of turns from where it began
_LONG_LAP = 1000  # marks; a plain turn has a quarter as many
_DIGITS = 5  # of the design's size, that a length is given to
_TURNED_BACK_BY: dict[Ending, str] = {"dead point": "a dead point", "stop": "a stop", "stuck": "a jam"}


class Row(NamedTuple):
    """A name and its numbers. It is about a `part` of the sketch; `is_poor` warns, and `note` goes under it."""

    cells: tuple[str, ...]
    part: Part | None = None
    is_poor: bool = False
    note: str = ""


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[Row]


class Group(NamedTuple):
    """The tables of one machine, or that of the user's measures. The `note` says what motion they are over."""

    title: str
    note: str
    tables: list[Table]


def groups(study: Study, with_joints: bool = False) -> list[Group]:
    """Each machine that moves; then the user's measures, in the drawn pose."""
    found = machine_groups(study, with_joints)
    if isinstance(study, PlanarStudy) and study.design.measures:
        rows = [measure_row(name, each, Moment(study)) for name, each in measured(study).items()]
        table = Table(("Measure", "as drawn", "least", "greatest"), rows)
        found.append(Group("Your measures", own_note(study), [table]))
    return found


def own_note(study: PlanarStudy) -> str:
    has_program = any(drive.program for drive in study.design.drives)
    return "Your own measures, over the " + ("program." if has_program else "whole motion.")


def machine_groups(study: Study, with_joints: bool = False) -> list[Group]:
    found = []
    all_travels = travels(study)
    for travel in all_travels:
        note = range_note(travel.machine)
        if len(all_travels) > 1:
            note = f"The machine of {listing(sorted(travel.machine.links), 3)}. {note}"
        tables = _tables(travel)
        if len(travel.machine.freedom.drives) > 1 and travel.machine is travel.machine.steady:
            tables.insert(0, _stops_table(travel.machine))
        tables.append(_clearance_table(clearances_by_machine(study).get(travel.machine, {})))
        if with_joints:
            tables.append(_joint_table(travel))
        found.append(Group("Measures", note, [table for table in tables if table.rows]))
    return found


def range_note(machine: Mechanism) -> str:
    """What motion a machine's numbers are over."""
    if isinstance(machine.circuit, Timeline):
        return _program_note(machine.circuit)
    if len(machine.freedom.drives) > 1:
        return _together_note(machine)
    design = machine.design
    drive = machine.drive
    low, high, ends = extent(machine)
    assert drive
    driven = drive.slide or drive.link
    if not ends:
        turns = round((high - low) / 360)
        text = f"Over {'a full turn' if turns <= 1 else f'{turns} turns'} of {driven}."
    elif abs(machine.input_at(machine.circuit.events[-1].travel)) > _HALF_TURN and not drive.slide:
        text = f"Over the whole circuit, in which {driven} goes right round but has to turn back on the way."
    else:
        reading = drive_reading(design, drive)
        readings = sorted(map(reading.at, (low, high)))
        first, last = (length_text(design, value) if drive.slide else angle_text(value) for value in readings)
        text = f"Over {driven}'s {reading.noun} from {first} to {last}"
        slots = stopping_slots(machine)
        if "open" in ends:
            text += ", which is only the part of an endless motion that is shown."
        elif slots:
            causes = [f"an end of {name}" for name in slots]
            has_own_stops = any(each.limits for each in machine.drives)
            causes += [_TURNED_BACK_BY[end] for end in ends if end != "stop" or has_own_stops]
            text += f", where {' or '.join(causes)} turns it back."
        elif len(ends) == 1 and ends[0] != "stuck":
            text += f", between its {ends[0]}s."
        else:
            text += f", where {' or '.join(_TURNED_BACK_BY[end] for end in ends)} turns it back."
        if "dead point" in ends:
            text += " The way back, in the other assembly, counts too."
    return text


def _program_note(timeline: Timeline) -> str:
    text = f"Over what the program does in {timeline.length:.4g} s"
    if timeline.halt and timeline.halt.reason != "long":
        return f"{text}, until it runs into a {timeline.halt.reason}."
    return f"{text}. " + ("Time ratios are by the clock." if timeline.closed else "It does not come back to its start.")


def _together_note(machine: Mechanism) -> str:
    text = "With the drives running together at their speeds, from the drawn pose"
    ends = extent(machine).ends
    causes = [f"a stop of {drive.slide or drive.link}" for drive in stopping_drives(machine)]
    causes += [f"an end of {name}" for name in stopping_slots(machine)]
    causes += [_TURNED_BACK_BY[end] for end in ends if end in ("dead point", "stuck")]
    if causes:
        text += f", until {' or '.join(causes)} turns them back"
    if "open" in ends:
        text += ", for the part of an endless motion that is shown"
    if "dead point" in ends:
        text += ", and on through the other assembly"
    return f"{text}. Other speeds give other numbers; a program is measured as it runs."


def _stops_table(machine: Mechanism) -> Table:
    design = machine.design
    rows = []
    for drive in machine.freedom.drives:
        stops = sorted(map(drive_reading(design, drive).at, drive.limits or ()))
        cells = [length_text(design, stop) if drive.slide else angle_text(stop) for stop in stops] or [NONE, NONE]
        rows.append(Row((str(drive.slide or drive.link), *cells)))
    return Table(("Own stops of", "from", "to"), rows if any(each.limits for each in machine.drives) else [])


def limits_note(study: Study) -> str:
    """What motion the `joint_rows` are over, if the drive does not simply turn."""
    if not isinstance(study, PlanarStudy) or not study.mechanism.circuit.moves:
        return ""
    machine = study.mechanism
    simply_turns = machine is machine.steady and len(machine.freedom.drives) == 1 and not machine.circuit.turning_points
    return "" if simply_turns else range_note(machine)


def _tables(travel: Travel) -> list[Table]:
    design = travel.machine.design
    slides = [
        Row(
            (f"{name} {_on_guide(design, name)}".rstrip(), length_text(design, stroke), _ratio_text(ratio)),
            Part("slide", name),
        )
        for name, (stroke, ratio) in travel.slides.items()
    ]
    traces = [
        Row((name, length_text(design, width), length_text(design, height)), Part("point", name))
        for name, (width, height) in travel.traces.items()
    ]
    feet = [
        Row((name, length_text(design, stride), length_text(design, travel.traces[name].height)), Part("point", name))
        for name, stride in strides_of_feet(travel.machine, list(travel.traces)).items()
    ]
    links = [
        Row((name, _link_swing_text(travel.machine, name, swing), _ratio_text(ratio)), Part("link", name))
        for name, (swing, ratio) in travel.links.items()
        if swing != 0  # a slider on the ground has its stroke instead
    ]
    dyads = [
        Row(
            (dyad.name, angle_text(ends.least), angle_text(ends.greatest)),
            Part("point", dyad.place(design)),
            is_poor=worst(ends) < POOR,
        )
        for dyad, ends in travel.transmission.items()
    ]
    cams = [
        Row((cam.name, angle_text(angle)), Part("slide", cam.name), is_poor=angle > cam.steep)
        for cam, angle in travel.pressure_angles.items()
    ]
    return [
        Table(("Slide", "stroke", "time ratio"), slides),
        Table(("Trace", "width", "height"), traces),
        Table(("Foot", "stride", "lift"), feet),
        Table(("Link", "swing", "time ratio"), links),
        Table(("Transmission angle at", "least", "greatest"), dyads),
        Table(("Pressure angle of", "greatest"), cams),
    ]


def _clearance_table(clearances: dict[str, Clearance]) -> Table:
    rows = [
        Row(
            (name, each.link, _pose_text(each.machine, each.travel), length_text(each.machine.design, each.least)),
            Part("obstacle", name),
            is_poor=each.least < 0,
        )
        for name, each in clearances.items()
    ]
    return Table(("Obstacle", "nearest link", "at", "clearance"), rows)


def _pose_text(machine: Mechanism, travel: float) -> str:
    """What its drive reads; under a program, the time."""
    design, drive = machine.design, machine.drive
    if drive is None or isinstance(machine.circuit, Timeline):
        return f"{travel:.4g} s"
    reading = drive_reading(design, drive).at(float(machine.input_at(travel)))
    if drive.slide:
        return length_text(design, reading)
    return angle_text(reading if machine.input_range else round(reading, 2) % 360)


def _on_guide(design: Design, slide: str) -> str:
    """What a stroke is measured against, unless that is the ground."""
    guide = design.slides[slide].guide
    return "" if guide == GROUND else f"on {guide}"


def _link_swing_text(machine: Mechanism, link: str, swing: float | None) -> str:
    if swing is not None:
        return angle_text(swing)
    return _turning_text(rough_extremes(Sweep(machine), turn_gauge(link))) if machine.is_cut_off else "full turn"


def _turning_text(turn: Extremes) -> str:
    """Of a crank, which may not come round in the part of an endless motion that is shown."""
    return "full turn" if round(turn.range, 2) >= 360 else f"{angle_text(turn.range)} and on"


def _joint_table(travel: Travel) -> Table:
    rows = []
    for hinge, turn in joint_turns(travel.machine).items():
        swing = _turning_text(turn) if turn.is_full_turn else angle_text(turn.range)
        rows.append(Row((f"{hinge.point}, {hinge.link} on {hinge.base}", joint_class(turn), swing)))
    return Table(("Joint", "class", "swing"), rows)


def is_slow_to_refine(study: Study) -> bool:
    """Whether exact `joint_rows` would keep a window waiting: each pose of a long lap needs Newton's method."""
    if not isinstance(study, PlanarStudy):
        return False
    return not study.mechanism.plan.closed_form and len(study.mechanism.circuit.marks) > _LONG_LAP


def joint_rows(study: Study, rough: bool = False) -> list[JointRow]:
    """The mobility table of any machine that moves. A pin through three links or more names the two of each row.

    `rough` rows are quick, and their last digit may be off.
    """
    if not isinstance(study, PlanarStudy) or not study.mechanism.circuit.moves:
        return []
    machine = study.mechanism
    turns = rough_joint_turns(machine) if rough else joint_turns(machine)
    hinges_at = Counter(hinge.point for hinge in turns)
    rows = []
    for hinge, turn in turns.items():
        if hinges_at[hinge.point] > 1:
            span = f"{hinge.link}/{hinge.base}" + ("" if turn.is_full_turn else f"  {turn.range:.1f}°")
        else:
            span = _turning_text(turn) if turn.is_full_turn else f"swings {turn.range:.1f}°"
        rows.append(JointRow(hinge.point, joint_class(turn), span, joint_class(turn)))
    design, sweep = study.design, Sweep(machine)
    gauges = {name: slide_gauge(design, name) for name in slides_of(machine)}
    strokes = (
        [rough_extremes(sweep, each) for each in gauges.values()] if rough else extremes(sweep, [*gauges.values()])
    )
    for name, stroke in zip(gauges, strokes, strict=True):
        span = f"{_on_guide(design, name)}  {length_text(design, stroke.range)}".lstrip()
        if drive := next((each for each in design.drives if each.slide == name), None):
            span = range_text(design, drive, (stroke.least, stroke.greatest))
        rows.append(JointRow(name, "slide", span, None))
    return rows


def measure_row(name: str, each: Measured, moment: Moment) -> Row:
    design = each.machine.design
    numbers = (measure_text(each, value) for value in (each.value(moment), each.least, each.greatest))
    note = ""
    if each.strip and each.span:
        note = f"Straight within {measure_text(each, each.strip.width)} over {length_text(design, each.strip.length)}."
        if each.span.cut_short:
            note += " The motion no longer reaches an end of the stretch."
    return Row((name, *numbers), note=note, is_poor=bool(each.span and each.span.cut_short))


def measure_text(each: Measured, value: float) -> str:
    design = each.machine.design
    if each.measure.kind == "angle":
        return angle_text(value)
    if each.strip and math.isfinite(value):  # the small numbers are what matter
        rounded = round(value, _decimals(design) + 4) + 0.0
        return f"{rounded:.3g} {design.units}".replace("-", "−")
    return length_text(design, value)


def length_text(design: Design, value: float) -> str:
    return _fixed(value, _decimals(design), f" {design.units}")


def angle_text(value: float) -> str:
    return _fixed(value, 2, "°")


def _ratio_text(value: float | None) -> str:
    return NONE if value is None else _fixed(value, 3, "")


def _decimals(design: Design) -> int:
    return max(0, _DIGITS - 1 - math.floor(math.log10(design.size)))


def _fixed(value: float, decimals: int, unit: str) -> str:
    if not math.isfinite(value):
        return NONE
    return f"{round(value, decimals) + 0.0:.{decimals}f}{unit}".replace("-", "−")

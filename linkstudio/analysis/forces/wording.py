"""A summary of forces in plain words, in the design's units."""

import math

from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.quantities import drive_name
from linkstudio.analysis.forces.summary import DriveFigures, Peak, Stretch, Summary
from linkstudio.analysis.quantities import input_reading
from linkstudio.errors import listing
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.units import Kind, Units, figure

_WHOLE = 0.995  # of the motion: this share would be written as 100%
_NO_WORK = 1e-4  # of the peak power: a smaller mean is what the steps leave of zero
_MOST_PLACES = 4


def amount(design: Design, kind: Kind, value: float) -> str:
    """Such as ``12.5 N``."""
    unit = Units(design.units).of(kind)
    return unit.after(figure(value / unit.size, 4))


def _places(lap: Lap, *travels: float) -> str:
    """Such as `` at crank angle 30°``; nothing, if nothing moves."""
    if not lap.moves:
        return ""
    if lap.goes_by_time:
        title = ""
        readings = [f"{figure(round(lap.time_at(travel) or 0.0, 3), 3)} s" for travel in travels]
    else:
        title = f"{input_reading(lap.study)[0]} "
        readings = [_reading(lap, travel) for travel in travels]
    readings = list(dict.fromkeys(readings))
    if len(readings) > _MOST_PLACES:
        readings[_MOST_PLACES:] = ["elsewhere"]
    return f" at {title}{listing(readings)}"


def _reading(lap: Lap, travel: float) -> str:
    reading = lap.reading_at(travel)
    if lap.machine.input_unit != "°":
        places = 3 - math.floor(math.log10(lap.design.size))
        return f"{figure(round(reading, places), 6)} {lap.design.units}"
    degrees = round(reading, 1)
    if lap.machine.turns_to_close == 1:  # as the plots have it
        degrees -= 360 * ((degrees if lap.cycle.laps == 1 else lap.reading_at(0.0)) // 360)
    return f"{figure(degrees, 6)}°"


def _peak(lap: Lap, kind: Kind, peak: Peak) -> str:
    return amount(lap.design, kind, abs(peak.value)) + _places(lap, peak.travel)


def _extent(stretch: Stretch) -> str:
    if stretch.share >= _WHOLE:
        return "throughout"
    share = f"{stretch.share:.0%}" if stretch.share > 1 - _WHOLE else "less than 1%"
    return f"over {share} of the motion"


def _stretch(lap: Lap, stretch: Stretch) -> str:
    return _extent(stretch) + ("" if stretch.share >= _WHOLE else f", as{_places(lap, stretch.travel)}")


def _covered(lap: Lap) -> str:
    """Such as ``2 turns``."""
    if lap.goes_by_time:
        return f"{figure(lap.duration, 4)} s"
    turns = lap.cycle.laps * (lap.machine.turns_to_close or 0)
    return f"{turns} turns" if turns > 1 else "one pass of the motion"


def _accelerates(lap: Lap) -> bool:
    """Whether inertia meets a drive's acceleration in every pose. No real turn is like that, so it has no mean."""
    drives = lap.design.drives
    is_accelerated = any(each.acceleration and not each.program and _is_own(lap, each) for each in drives)
    return is_accelerated and bool(lap.design.masses) and not lap.forces.static


def _is_own(lap: Lap, drive: Drive) -> bool:
    if drive.link:
        return lap.is_own(drive.link)
    slide = lap.design.slides[str(drive.slide)]
    return any(link != GROUND and lap.is_own(link) for link in (slide.link, slide.guide))


def _drive_line(summary: Summary, figures: DriveFigures) -> str:
    lap = summary.lap
    design = lap.design
    effort, peak = figures.effort, figures.peak
    who = f"The drive of {drive_name(design, effort.drive)}"
    noun = "torque" if effort.turns else "force"
    if peak is None:
        return f"{who} has no {noun} that can be given."
    if math.isinf(peak.value) and peak.travel in lap.jam_edges:
        return f"{who} has no greatest {noun}: it grows without bound towards the jam."
    if math.isinf(peak.value):
        return f"{who} has no greatest {noun}: it grows without bound. Give it limits that stop short of that."
    if peak.value == 0:
        return f"{who} needs no {noun}{' between the jumps in speed' if summary.blows else ''}."
    line = f"{who} needs a peak {noun} of {_peak(lap, effort.kind, peak)}"
    if figures.rms is None:
        return f"{line}, of the poses in which it can move."
    line += f", and {amount(design, effort.kind, figures.rms)} RMS."
    if figures.peak_power:
        line += f" Its peak power is {amount(design, Kind.POWER, figures.peak_power)}"
        if figures.mean_power and abs(figures.mean_power) > _NO_WORK * figures.peak_power and not _accelerates(lap):
            line += f", and its mean {amount(design, Kind.POWER, figures.mean_power)}"
        line += "."
    return line


def _is_worth_naming(peak: Peak) -> bool:
    """A pole has its own warning."""
    return 0 < peak.value < math.inf


def figure_lines(summary: Summary) -> list[str]:
    lap = summary.lap
    lines = [_drive_line(summary, figures) for figures in summary.drives]
    if lap.cycle.laps > 1 and not lap.cycle.unfinished:
        lines.insert(0, f"The loads' cycle takes {_covered(lap)}, and these figures cover it all.")
    if _accelerates(lap):
        lines.insert(
            0,
            "Every pose is taken at the drive's same speed and acceleration. These are separate instants and no real "
            "run, so there is no mean power. For steady running, set the acceleration to 0.",
        )
    if (pin := summary.worst_pin) and _is_worth_naming(pin[1]):
        which = "Of the decided pins, the worst" if summary.undecided else "The worst pin"
        lines.append(f"{which} is {pin[0].pin}, with {_peak(lap, Kind.FORCE, pin[1])}.")
    if (slide := summary.worst_slide) and _is_worth_naming(slide[1]):
        lines.append(f"The greatest force on a guide is in {slide[0].slide}: {_peak(lap, Kind.FORCE, slide[1])}.")
    if (gear := summary.worst_gear) and _is_worth_naming(gear[1]):
        lines.append(f"The greatest tooth or belt force is in {gear[0].gear}: {_peak(lap, Kind.FORCE, gear[1])}.")
    if summary.shaking and _is_worth_naming(summary.shaking):
        lines.append(f"The shaking force reaches {amount(lap.design, Kind.FORCE, summary.shaking.value)}.")
    if flywheel := summary.flywheel:
        inertia = amount(lap.design, Kind.INERTIA, flywheel.inertia)
        energy = amount(lap.design, Kind.ENERGY, flywheel.energy)
        share = f"{100 * flywheel.fluctuation:.3g}%"
        lines.append(f"A flywheel of {inertia} keeps the speed's fluctuation to {share}; it gives and takes {energy}.")
    if summary.efficiency is not None:
        lines.append(f"With friction, the efficiency is {summary.efficiency:.1%}.")
    return lines


def warning_lines(summary: Summary) -> list[str]:
    lap = summary.lap
    lines = []
    if lap.cycle.unfinished:
        covered = _covered(lap) if lap.moves and lap.machine.rate else "the time 0"
        tables = listing(lap.cycle.unfinished)
        lines.append(f"The cycle of {tables} is cut short: these figures cover only {covered}.")
    if summary.blows:
        lines.append(f"The speed jumps{_places(lap, *summary.blows)}. The blow that this takes is not counted.")
    if summary.poles:
        lines.append(f"Forces grow without bound near {_pole_noun(summary)}{_places(lap, *summary.poles)}.")
    if summary.jams:
        beside = ", and forces grow without bound beside it" if summary.grows_towards_a_jam else ""
        lines.append(f"Self-locking: friction jams it {_stretch(lap, summary.jams)}. No effort moves it there{beside}.")
    if summary.holds:
        lines.append(f"Self-locking: friction holds the load without the drive {_stretch(lap, summary.holds)}.")
    for name, (stretch, pull) in summary.lift_offs.items():
        more = amount(lap.design, Kind.FORCE, pull)
        where = f"{_extent(stretch)}, worst{_places(lap, stretch.travel)}" if lap.moves else "in this pose"
        lines.append(f"The follower of {name} would lift off {where}. Press it on with {more} more.")
    if summary.undecided:
        lines.append(f"Redundant links leave the forces at {listing(summary.undecided)} undecided.")
        if rough := [name for name in lap.forces.undecided_friction if name in summary.undecided]:
            lines.append(
                f"The friction at {listing(rough)} depends on how they share the load, and so does the effort. "
                "Take out that friction, or a redundant link, to get a figure."
            )
    return lines


def _pole_noun(summary: Summary) -> str:
    endings = {event.ending for event in summary.lap.machine.steady.circuit.events}
    if "change point" not in endings:
        return "a dead point," if summary.lap.moves else "this pose"
    return "a dead point or change point," if "dead point" in endings else "a change point,"

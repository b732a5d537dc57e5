"""A tolerance analysis in words, for the command, the panel and the report."""

from collections.abc import Iterator

import numpy as np

from linkstudio.analysis.quantities import driven_quantity
from linkstudio.analysis.tolerance.builds import Builds, Share
from linkstudio.analysis.tolerance.variation import DEAD_MARGIN, Contribution, Variation
from linkstudio.errors import listing
from linkstudio.model.design import Design
from linkstudio.model.design.tolerances import Feature
from linkstudio.model.directions import drive_reading
from linkstudio.model.features import corner_sine, feature_title, features_of
from linkstudio.model.geometry import Flags, Floats
from linkstudio.model.units import Unit, figure

STATISTICS = (
    "The statistical band is 3σ (99.7% of builds), with each dimension normal, its tolerance 3σ, "
    "and each pin against its hole in a random direction."
)
_FLAT = 0.17  # the sine of about 10°
_MOST_STRETCHES = 4


def amount(value: float, unit: str) -> str:
    return Unit(unit).after(figure(value, 3))


def feature_unit(design: Design, feature: Feature) -> str:
    return "°" if feature.is_angle else design.units


def abscissa(variation: Variation) -> tuple[str, str, Floats]:
    """What tells the poses apart: its name, its unit and its values. Over a whole motion, it is as in the plots."""
    machine = variation.machine
    if not variation.is_whole:
        return "input", variation.motion.machines.first.input_unit, variation.motion.input
    if machine.steady is not machine:
        return "time", "s", variation.motion.time
    if machine.drive not in variation.design.drives:
        return "input", machine.input_unit, variation.motion.input
    design = variation.design
    index = design.drives.index(machine.drive)
    reading = drive_reading(design, design.drives[index])
    values = reading.offset + reading.sign * variation.motion.input
    if goes_round_once(variation):
        values = values % 360
    return driven_quantity(design, index).title(design), machine.input_unit, values


def goes_round_once(variation: Variation) -> bool:
    """Then the abscissa is from 0° to 360°, and the poses start somewhere in between."""
    is_crank = variation.is_whole and variation.course.is_closed and variation.machine.input_unit == "°"
    return is_crank and bool(np.isclose(np.ptp(variation.motion.input), 360))


def stretches(flags: Flags) -> list[slice]:
    edges = np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]])))
    return [slice(start, end) for start, end in edges.reshape(-1, 2).tolist()]


def _where(variation: Variation, flags: Flags) -> str:
    name, unit, values = abscissa(variation)
    if goes_round_once(variation):
        order = values.argsort()
        values, flags = values[order], flags[order]
    if variation.is_whole:
        ends = [dict.fromkeys([values[each][0], values[each][-1]]) for each in stretches(flags)]
    else:
        ends = [{value: None} for value in values[flags]]
    places = [" to ".join(Unit(unit).after(figure(end, 4)) for end in each) for each in ends]
    if len(places) > _MOST_STRETCHES:
        places[_MOST_STRETCHES:] = ["elsewhere"]
    return f"at {name} {listing(places)}"


def headline(variation: Variation, where: str = "") -> str:
    subject = variation.subject
    worst, statistical = (float(np.fmax.reduce(band)) for band in variation.bands)
    if worst < variation.negligible:
        worst = statistical = 0.0
    if np.isnan(worst):
        return f"There are no bands for {subject.title}."
    if not (where or variation.is_whole):
        where = ", in these poses"
    name = f"Point {subject.points[0]}" if subject.is_point else f"The {subject.title}"
    value = f" is {Unit(subject.unit).after(figure(subject.value))}, and" if subject.reduce else ""
    return (
        f"{name}{value} may be off by {amount(worst, subject.unit)} at worst, "
        f"and {amount(statistical, subject.unit)} statistically{where}."
    )


def _percent(fraction: float) -> str:
    return f"{figure(100 * fraction, 3 if fraction > 0.1 else 2)}%"


def _share(share: Share) -> str:
    low, high = share.interval
    return f"{_percent(share.fraction)} (95% sure: {_percent(low)} to {_percent(high)})"


def builds_line(builds: Builds) -> str:
    if not builds.failing.failed:
        return (
            f"All {builds.count} random builds assemble and run "
            f"(95% sure: under {_percent(builds.failing.interval[1])} fail)."
        )
    return (
        f"Of {builds.count} random builds, {builds.assemble.failed} do not assemble "
        f"and {builds.turn.failed} do not run right through: {_share(builds.failing)}."
    )


def coverage_line(variation: Variation, builds: Builds) -> str:
    if np.isnan(builds.within):
        return ""
    farthest = amount(float(np.fmax.reduce(builds.farthest)), variation.subject.unit)
    return f"The builds are off by up to {farthest}, and {100 * builds.within:.1f}% lie in the statistical band."


def ranking_row(variation: Variation, each: Contribution) -> list[str]:
    """The dimension, its tolerance, its sensitivity and its effect."""
    design = variation.design
    title = feature_title(design, each.feature) + (" (binds)" if each.binds else "")
    tolerance = amount(each.tolerance, feature_unit(design, each.feature))
    return [title, tolerance, figure(each.sensitivity, 3), amount(each.effect, variation.subject.unit)]


def warnings(variation: Variation, builds: Builds | None = None) -> Iterator[str]:
    """What makes the numbers less than they seem. The `builds` are of the same poses."""
    design = variation.design
    if variation.is_loose.any():
        yield f"No drive fixes the {variation.subject.title}: it is loose, whatever the tolerances."
    if variation.binding:
        names = listing(feature_title(design, feature) for feature in variation.binding)
        yield (
            f"Redundant links would bind if {names} were off by more than the pins' play. These have no sensitivity "
            "of their own; the bands suppose that all joints yield alike."
        )
    if variation.is_singular.any():
        where = _where(variation, variation.is_singular)
        yield f"There is a dead point or a change point {where}, where errors have no first-order effect to give."
    doubtful = variation.doubtful if builds is None else variation.doubtful | builds.doubtful
    if doubtful.any():
        where = "here" if variation.subject.reduce else _where(variation, doubtful)
        yield f"Do not trust the bands {where}: builds that are solved exactly stray from them, or do not close."
    if any(event.ending == "change point" for event in variation.machine.steady.circuit.events):
        yield "The design passes a change point. No build has it exactly: each jams there, or may take another branch."
    known = features_of(design, points=design.points)
    if unused := [feature.key for feature in variation.tolerances.own if feature not in known]:
        yield f"The tolerance of {listing(unused)} is not used: the design is not made to such a dimension."


def remarks(variation: Variation) -> Iterator[str]:
    """What has been chosen or assumed."""
    design = variation.design
    if design.tolerances is None:
        length, angle = amount(variation.tolerances.length, design.units), amount(variation.tolerances.angle, "°")
        yield f"The design has no tolerances, so ±{length}, ±{angle} and no clearance are assumed."
    if variation.subject.pins_stay and variation.radii.any():
        yield "For this number each pin keeps to one side of its hole all the way. One that rattles would add more."
    if not variation.machine.circuit.moves:
        yield "It does not move, so only the drawn pose is judged."
    elif variation.is_whole and variation.machine.dead_points:
        yield f"The drawn branch is judged up to {_percent(DEAD_MARGIN)} of its range from each dead point."
    for link, datum in variation.blueprint.datums.items():
        if datum is None:
            continue
        base = f"{datum.anchor} and {datum.end}"
        if len(design.links[link]) > 3:
            yield f"Not all lengths of {link} are independent, so its points are dimensioned from {base}."
        for point in datum.in_line:
            yield (
                f"On {link}, {point} is in line with {base}, so it is dimensioned by its length from {datum.anchor} "
                "and by how far it is off that line."
            )
        for point in datum.corners:
            if corner_sine(design, point, datum.anchor, datum.end) < _FLAT:
                yield f"On {link}, {point} is nearly in line with {base}, which magnifies the errors of their lengths."
        for point, twin in datum.twins.items():
            yield f"On {link}, {point} is at the place of {twin}, and is taken to stay there."

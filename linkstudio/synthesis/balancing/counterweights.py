"""`counterweights`: masses on the links that make the shaking force least, in the mean of its square.

A weight on a link with a fixed pivot shakes in proportion to its mass times its arm, so the best weights solve a linear
least-squares problem. For a four-bar it has the exact answer of Berkof and Lowen (1969). A weight on another link
also shakes with the pin that it is measured from, and the linear answer is only the start.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.public import forces
from linkstudio.errors import DesignError, listing
from linkstudio.model.design import GROUND, Design, Mass
from linkstudio.model.edits import add_point
from linkstudio.model.geometry import Complexes, Floats, bearing
from linkstudio.model.masses import Inertia, inertia_of, metres
from linkstudio.model.spherical import AnyDesign, planar

_NEGLIGIBLE = 1e-6  # of the shaking force
_CANCELLED = 1e-3  # likewise: what is left needs no explaining
_DEPENDENT = 1e-8  # links that turn so nearly alike share their weights
_FLAT = 1e-12  # a gradient that ends the search, far below what is negligible
_GROWN = 1.05  # a peak that grows by less is not worth a note
_HEAVY = 10.0  # times the mass of the mechanism


class Counterweight(NamedTuple):
    """A `mass` in kilograms at a `place` in the drawn pose, which is at a `radius` and `angle` from the `pivot`."""

    link: str
    pivot: str
    mass: float
    place: complex
    radius: float
    angle: float


@dataclass(frozen=True, eq=False)
class Counterweighting:
    """The `design` has the `weights` in its links' masses, and a point at each."""

    design: Design
    weights: tuple[Counterweight, ...]
    before: Forces
    after: Forces
    notes: tuple[str, ...]


def shaking_force(found: Forces) -> Floats:
    """Its size in each pose."""
    size: Floats = np.hypot(*found.shaking[0].T)
    return size


def peak(values: Floats) -> float:
    return float(abs(values[np.isfinite(values)]).max(initial=0))


def pivoted_links(design: Design) -> list[str]:
    """Those that turn about a fixed pivot."""
    fixed = set(design.links[GROUND])
    return [link for link, held in design.links.items() if link != GROUND and fixed.intersection(held)]


def _pivot(design: Design, link: str) -> str:
    """A fixed pivot, or else a pin shared with a link that has one, or else the link's first point."""
    pivoted = set(pivoted_links(design))

    def remoteness(point: str) -> tuple[bool, bool]:
        return GROUND not in design.holders[point], pivoted.isdisjoint(design.holders[point])

    return min(design.links[link], key=remoteness)


def counterweights(
    design: AnyDesign, links: Sequence[str] | None = None, radius: float | None = None
) -> Counterweighting:
    """A weight on each of the `links`, or else on each with a fixed pivot, at a `radius` from its pivot.

    Without a radius, it is as far out as the link's nearest other point.
    """
    sketch = planar(design, "Finding counterweights")
    chosen = list(dict.fromkeys(pivoted_links(sketch) if links is None else links))
    _check(sketch, chosen, radius)
    before = forces(sketch)
    _check_motion(before)
    pivots = [_pivot(sketch, link) for link in chosen]
    radii = [radius or _usual_radius(sketch, link, pivot) for link, pivot in zip(chosen, pivots, strict=True)]
    moments = _best_moments(before, chosen, pivots, np.array(radii) * metres(sketch))

    weights = []
    weighted = sketch
    for link, pivot, arm, moment in zip(chosen, pivots, radii, moments.tolist(), strict=True):
        if moment:
            place = sketch.at[pivot] + arm * moment / abs(moment)
            weight = Counterweight(link, pivot, abs(moment) / (arm * metres(sketch)), place, arm, bearing(moment))
            weights.append(weight)
            weighted = _with_weight(weighted, weight)
    after = forces(weighted)
    return Counterweighting(weighted, tuple(weights), before, after, tuple(_notes(before, after, weights)))


def _check(design: Design, links: Sequence[str], radius: float | None) -> None:
    if not links:
        raise DesignError("Choose a link to carry a counterweight.")
    for link in links:
        if link == GROUND or not design.links.get(link):
            raise DesignError(f"The design has no moving link named {link}.")
    if radius is not None and not 0 < radius < np.inf:
        raise DesignError(f"The radius is {radius:g}; it must be more than 0.")
    if not design.masses:
        raise DesignError("Nothing shakes, since no link has a mass.")


def _check_motion(found: Forces) -> None:
    for machine in found.motion.machines.running:
        has_stops = any(drive.limits or drive.program for drive in machine.freedom.drives)
        if machine.circuit.turning_points and not has_stops:
            raise DesignError(
                "The drive runs into dead points, where the shaking force grows without bound. "
                "Drive a link that turns fully, or give the drive limits or a program."
            )
    if not peak(shaking_force(found)):
        raise DesignError("Nothing shakes: no centre of mass accelerates at the drives' speeds.")


def _usual_radius(design: Design, link: str, pivot: str) -> float:
    others = [point for point in design.links[link] if not design.coincide(pivot, point)]
    return min((design.distance(pivot, point) for point in others), default=design.size / 4)


def _best_moments(found: Forces, links: Sequence[str], pivots: Sequence[str], radii: Floats) -> Complexes:
    """Each weight's mass times its arm in the drawn pose, in kg m; exactly 0 where none helps."""
    from scipy.optimize import least_squares

    bodies = [found.state.bodies[link] for link in links]
    by_turning = np.array([-(1j * body.spin_rate - body.spin**2) * body.turn for body in bodies]).T
    pins = [body.acceleration_at(found.state.place(pivot)) for body, pivot in zip(bodies, pivots, strict=True)]
    by_pin = -np.array(pins).T / radii
    shaking = found.shaking[0] @ np.array([1, 1j])
    known = np.isfinite(shaking + by_turning.sum(1) + by_pin.sum(1))
    scale = abs(shaking[known]).max()
    shaking, by_turning, by_pin = (each[known] / scale for each in (shaking, by_turning, by_pin))

    def left(parts: Floats) -> Floats:
        moments = np.ascontiguousarray(parts).view(complex)
        force: Complexes = shaking + by_turning @ moments + by_pin @ abs(moments)
        return force.view(float)

    moments: Complexes = np.linalg.lstsq(by_turning, -shaking, _DEPENDENT)[0]
    if any(GROUND not in found.design.holders[pivot] for pivot in pivots):
        moments = least_squares(left, moments.view(float), x_scale="jac", gtol=_FLAT).x.view(complex)
    effects = abs(by_turning * moments + by_pin * abs(moments)).max(0)
    return np.where(effects > _NEGLIGIBLE, moments, 0)


def _with_weight(design: Design, weight: Counterweight) -> Design:
    own = inertia_of(design, weight.link) if weight.link in design.masses else Inertia(0.0, weight.place, 0.0)
    mass = own.mass + weight.mass
    centre = (own.mass * own.centre + weight.mass * weight.place) / mass
    apart = abs(own.centre - weight.place) * metres(design)
    inertia = own.about_centre + own.mass * weight.mass / mass * apart**2
    design, _ = add_point(design, weight.place, weight.link)
    return replace(design, masses={**design.masses, weight.link: Mass(mass, (centre.real, centre.imag), inertia)})


def _notes(before: Forces, after: Forces, weights: Sequence[Counterweight]) -> list[str]:
    design = before.design
    if not weights:
        return ["No weight on these links lessens the shaking force."]
    notes = []
    if peak(shaking_force(after)) > _CANCELLED * peak(shaking_force(before)):
        notes.append(
            "Weights on these links cannot cancel the rest: it comes from masses that slide, or turn otherwise."
        )
    if peak(after.shaking[1]) > _GROWN * peak(before.shaking[1]):
        notes.append("The shaking moment grows: counterweights cancel only the force.")
    if sum(each.mass for each in weights) > _HEAVY * sum(inertia_of(design, link).mass for link in design.masses):
        notes.append("The weights far outweigh the mechanism. Choose a larger radius, or other links.")
    plates = [each.link for each in weights if each.link in design.masses and design.masses[each.link].density]
    if plates:
        notes.append(f"The mass of {listing(plates)} becomes a typed one, and no longer follows the shape.")
    return notes

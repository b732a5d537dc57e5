"""`balance`: the anchors and rate of a spring that make a drive's peak static effort least.

A strong spring on a short arm often balances a little better, at a great cost to the pins; so weaker ones are sought
too, and one that does about as well comes first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.model.units import Kind, figure, physical_unit
from linkstudio.progress import Progress, quiet
from linkstudio.synthesis.balancing.catalogue import (
    KINDS,
    WEAKEST_STRUT,
    SpringKind,
)
from linkstudio.synthesis.balancing.effort import WorstPin, sweep_of, worst_pin
from linkstudio.synthesis.balancing.spring_choice import SpringChoice
from linkstudio.synthesis.balancing.spring_search import MOST_STARTS, ROUNDING, AnchorBox, SpringSearch

_MOST_CHOICES = 4
_NEARBY = 0.15  # of each side of a box: how far the later starts may move, so that they stay different
_GENTLER = (1 / 2, 1 / 4, 1 / 8)  # of the greatest force allowed: the bounds under which weaker springs are sought
_AS_WELL = 0.05  # of the peak effort: a spring that leaves so much more than the best does about as well,
_AS_WELL_TIMES = 2.0  # unless it leaves more than so many times as much
_EXACT = 1e-6  # of the peak effort: what is left by a perfect balance
_ALIKE = 0.05  # two springs whose figures differ by a smaller share are one choice, wherever they are anchored
_OTHER_FORCE = 1.5  # a spring so many times as strong or as weak is another choice, even at much the same anchors
_HELPS = 0.98  # of the peak effort: a spring that leaves more is not worth having
_NO_EFFORT = 1e-9  # newtons or newton metres


@dataclass(frozen=True, eq=False)
class Balancing:
    """The drive's static `effort` at each `input` and the `worst_pin` without a new spring; and the `choices`,
    the best first."""

    input: Floats
    effort: Floats
    choices: tuple[SpringChoice, ...]
    notes: tuple[str, ...]
    worst_pin: WorstPin | None

    @property
    def peak(self) -> float:
        return float(np.nanmax(abs(self.effort)))


def _boxes(design: Design, links: Sequence[str], boxes: Sequence[Sequence[float]]) -> list[AnchorBox]:
    if len(links) != 2 or len(boxes) != 2 or links[0] == links[1]:
        raise DesignError("A spring needs two different links, and a box on each.")
    found = []
    for link, box in zip(links, boxes, strict=True):
        if link not in design.links:
            raise DesignError(f"The design has no link named {link}.")
        if len(box) != 4 or not np.isfinite(box).all():
            raise DesignError(f"The box on {link} must be four numbers: x and y of two opposite corners.")
        corner = complex(*box[:2])
        found.append(AnchorBox(link, corner, complex(*box[2:]) - corner))
    return found


def balance(
    design: AnyDesign,
    links: Sequence[str],
    boxes: Sequence[Sequence[float]],
    kind: SpringKind = "strut",
    drive: int = 0,
    over: tuple[float, float] | None = None,
    most_force: float | None = None,
    progress: Progress = quiet,
) -> Balancing:
    """Springs between two `links` that make a drive's peak static effort least, between its stops or `over` a range.

    Each end lies in its box, ``(x1, y1, x2, y2)`` in the drawn pose. `most_force` is in newtons.
    """
    sketch = planar(design, "Balancing")
    if kind not in KINDS:
        raise DesignError(f"There is no kind of spring {kind!r}; there are {listing(KINDS)}.")
    if most_force is not None and not 0 < most_force < np.inf:
        raise DesignError(f"The greatest force is {most_force:g}; it must be more than 0.")
    checked = _boxes(sketch, links, boxes)
    sweep = sweep_of(sketch, drive, over)
    search = SpringSearch(sketch, sweep, checked, kind, most_force)
    if search.peak < _NO_EFFORT:
        raise DesignError("It takes no effort to hold. Give the links masses and switch gravity on, or add a load.")

    starts = search.starts()
    searches = [(start, 1.0 if count < MOST_STARTS // 3 else _NEARBY, 1.0) for count, start in enumerate(starts)]
    searches += [(start, 1.0, strength) for start in starts[:1] for strength in _GENTLER]
    polished = []
    for count, (start, reach, strength) in enumerate(searches):
        progress(count / len(searches))
        shares, force = search.polished(start, reach, strength)
        polished.append(_Polished(search.choice(shares, force), shares))
    choices = _short_list(search, [each for each in polished if each.choice.peak < _HELPS * search.peak])
    notes = (*sweep.notes, *_notes(search, bool(starts), choices))
    return Balancing(sweep.inputs, search.effort, choices, notes, worst_pin(sweep.forces(sketch)))


class _Polished(NamedTuple):
    choice: SpringChoice
    shares: Floats

    @property
    def pin_load(self) -> float:
        """Where no pin's load is known, the spring's own force stands for it."""
        return self.choice.worst_pin.load if self.choice.worst_pin else self.choice.greatest_force


def _short_list(search: SpringSearch, found: Sequence[_Polished]) -> tuple[SpringChoice, ...]:
    """First the kindest to the pins of those that balance about as well as any, and then others by their efforts."""
    if not found:
        return ()
    by_effort = sorted(found, key=lambda each: each.choice.peak)
    least = by_effort[0].choice.peak
    good_enough = min(least + _AS_WELL * search.peak, _AS_WELL_TIMES * least) + _EXACT * search.peak
    kept = [min((each for each in by_effort if each.choice.peak <= good_enough), key=lambda each: each.pin_load)]
    for each in by_effort:
        if all(_differ(search, each, other) for other in kept):
            kept.append(each)
    return tuple(each.choice for each in kept[:_MOST_CHOICES])


def _differ(search: SpringSearch, first: _Polished, second: _Polished) -> bool:
    same_anchors = np.allclose(first.choice.anchors, second.choice.anchors, 0, ROUNDING * search.design.size)
    if same_anchors or first.choice.specification == second.choice.specification:
        return False
    weaker, stronger = sorted(each.choice.greatest_force for each in (first, second))
    if stronger > _OTHER_FORCE * weaker:
        return True
    same_effort = np.isclose(first.choice.peak, second.choice.peak, _ALIKE, _EXACT * search.peak)
    are_twins = same_effort and np.isclose(first.pin_load, second.pin_load, _ALIKE)
    return not are_twins and search.are_apart(first.shares, second.shares)


def _notes(search: SpringSearch, fits: bool, choices: Sequence[SpringChoice]) -> list[str]:
    design = search.design
    noun = KINDS[search.kind].lower()
    if not fits:
        return [f"No {noun} fits between these boxes: its length would not suit its stroke. Move or widen them."]
    if not choices:
        return [f"No {noun} between these boxes lessens the peak effort. Try another kind, or the pivot's other side."]
    notes = []
    best = choices[0]
    if np.isclose(best.greatest_force, search.most_force):
        unit = physical_unit(Kind.FORCE, design.units)
        bound = unit.after(figure(search.most_force / unit.size, 4))
        notes.append(f"The first has the greatest force allowed, {bound}; a stronger one might balance better.")
    if search.kind == "strut" and best.spring.force < WEAKEST_STRUT:
        notes.append("Gas struts are hardly made so weak; a coil spring would serve.")
    if search.kind == "zero-length":
        notes.append("Make it from a spring wound with initial tension, or from any spring with a cord over a pulley.")
    plates = [box.link for box in search.boxes if box.link in design.masses and design.masses[box.link].density]
    if plates:
        notes.append(f"An anchor outside {listing(plates)} enlarges the plate; the figures count its added weight.")
    if len(design.drives) > 1:
        notes.append("The other drives are held as drawn, and their efforts may change.")
    return notes

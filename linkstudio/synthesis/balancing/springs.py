"""`balance`: the anchors and rate of a spring that make a drive's peak static effort least.

By virtual work, a spring adds its tension times the rate of its length to the effort. So the mechanism is solved once,
and a candidate costs a few array operations. Many are drawn at random; the best that lie apart are then polished, as
the least bound on the effort in all poses. A strong spring on a short arm often balances a little better, at a great
cost to the pins; so weaker ones are sought too, and one that does about as well comes first.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.bodies import State, state_of
from linkstudio.errors import DesignError, listing
from linkstudio.model.design import Design, Spring
from linkstudio.model.edits import add_point, fresh_name
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.masses import metres
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.model.units import Kind, Unit, figure, physical_unit
from linkstudio.progress import Progress, quiet
from linkstudio.synthesis.balancing.catalogue import (
    KINDS,
    STRONGEST_STRUT,
    WEAKEST_STRUT,
    Shape,
    SpringKind,
    shape_of,
    strut_stroke,
)
from linkstudio.synthesis.balancing.effort import Sweep, WorstPin, sweep_of, worst_pin

_SAMPLES = 4000
_STARTS = 10
_MOST_CHOICES = 4
_APART = 0.25  # of the boxes' diagonals: anchors that are nearer to those of a better choice make no new one
_NEARBY = 0.15  # of each side of a box: how far the later starts may move, so that they stay different
_LEVERAGE = 25.0  # the greatest force, unless it is given, against the peak effort at an arm of the design's size
_THRIFT = 0.1  # what the greatest force allowed adds to the cost: of two equal springs, the weaker is better
_SHORTEST = 0.02  # of the design's size: no spring is ever shorter
_GENTLER = (1 / 2, 1 / 4, 1 / 8)  # of the greatest force allowed: the bounds under which weaker springs are sought
_AS_WELL = 0.05  # of the peak effort: a spring that leaves so much more than the best does about as well,
_AS_WELL_TIMES = 2.0  # unless it leaves more than so many times as much
_EXACT = 1e-6  # of the peak effort: what is left by a perfect balance
_ALIKE = 0.05  # two springs whose figures differ by a smaller share are one choice, wherever they are anchored
_OTHER_FORCE = 1.5  # a spring so many times as strong or as weak is another choice, even at much the same anchors
_HELPS = 0.98  # of the peak effort: a spring that leaves more is not worth having
_NO_EFFORT = 1e-9  # newtons or newton metres
_ROUND_OFF = 1e-7  # sizes


@dataclass(frozen=True, eq=False)
class SpringChoice:
    """The `design` has the new spring, under its `name`. `effort` is what the drive then needs at each input.

    Anchors and lengths are in the design's units, and the `greatest_force` is in newtons.
    """

    design: Design
    name: str
    kind: SpringKind
    anchors: tuple[complex, complex]
    shortest: float
    longest: float
    greatest_force: float
    effort: Floats
    worst_pin: WorstPin | None

    @property
    def spring(self) -> Spring:
        return self.design.springs[self.name]

    @property
    def peak(self) -> float:
        return float(np.nanmax(abs(self.effort)))

    @property
    def stroke(self) -> float:
        """Of a strut, with some to spare at each end; of a coil, the change of its length."""
        if self.kind != "strut":
            return self.longest - self.shortest
        scale = metres(self.design)
        return float(strut_stroke(np.array(self.shortest * scale), np.array(self.longest * scale))) / scale

    @property
    def specification(self) -> str:
        """What to ask a supplier for."""

        def said(value: float, kind: Kind) -> str:
            is_length = kind is Kind.LENGTH
            unit = Unit(self.design.units) if is_length else physical_unit(kind, self.design.units)
            return unit.after(figure(value / unit.size, 4))

        free = said(self.spring.free_length or 0.0, Kind.LENGTH)
        if self.kind == "strut":
            return f"{said(self.spring.force, Kind.FORCE)}, {free} extended, stroke {said(self.stroke, Kind.LENGTH)}"
        rate = said(self.spring.stiffness, Kind.STIFFNESS)
        return f"{rate}, free length {free}, up to {said(self.greatest_force, Kind.FORCE)}"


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


class _Box(NamedTuple):
    link: str
    corner: complex
    diagonal: complex

    def place(self, across: Floats, up: Floats) -> Complexes:
        return self.corner + across * self.diagonal.real + 1j * up * self.diagonal.imag


class _Trial(NamedTuple):
    """`help` is what a spring whose greatest force is 1 adds to the effort. `slack` is in sizes."""

    lengths: Floats
    shape: Shape
    help: Floats
    slack: Floats


class _Search:
    """A candidate is five shares from 0 to 1: across and up each box, and its preload."""

    def __init__(
        self, design: Design, sweep: Sweep, boxes: Sequence[_Box], kind: SpringKind, most_force: float | None
    ) -> None:
        self.design = design
        self.sweep = sweep
        self.boxes = boxes
        self.kind = kind
        self.effort = sweep.effort(design)
        self.peak = float(np.nanmax(abs(self.effort)))
        self._size = design.size * metres(design)
        with np.errstate(all="ignore"):
            self._poses = state_of(sweep.motion(design))
        self._before, self._after, self._travel = sweep.neighbours(design)
        places = sum(body.place for state in (self._before, self._after) for body in state.bodies.values())
        self._known = np.isfinite(self.effort) & np.isfinite(places)
        self._to_cancel = self.effort[self._known]
        usual = _LEVERAGE * self.peak / (1.0 if design.drives[sweep.drive].slide else self._size)
        if kind == "strut":
            usual = min(max(usual, 2 * WEAKEST_STRUT), STRONGEST_STRUT)
        self.most_force = most_force or usual

    def anchors(self, shares: Floats) -> tuple[Complexes, Complexes]:
        first_x, first_y, second_x, second_y, _ = np.split(shares, 5, -1)
        return self.boxes[0].place(first_x, first_y), self.boxes[1].place(second_x, second_y)

    def trial(self, shares: Floats) -> _Trial:
        """Of one candidate, or of rows of them."""
        anchors = self.anchors(shares)

        def lengths_in(state: State) -> Floats:
            first, second = (
                state.bodies[box.link].at(anchor * metres(self.design))
                for box, anchor in zip(self.boxes, anchors, strict=True)
            )
            lengths: Floats = np.abs(second - first)[..., self._known]
            return lengths

        lengths = lengths_in(self._poses)
        rates = (lengths_in(self._after) - lengths_in(self._before)) / self._travel
        shape = shape_of(self.kind, lengths, shares[..., -1:])
        slack = np.minimum(shape.slack[..., 0] / self._size, lengths.min(-1) / self._size - _SHORTEST)
        return _Trial(lengths, shape, shape.tension(lengths) * rates, slack)

    def _fitted_force(self, trial: _Trial) -> Floats:
        """By least squares, which is near enough to rank the starts."""
        force = -(trial.help @ self._to_cancel) / ((trial.help**2).sum(-1) + np.finfo(float).tiny)
        fitted: Floats = np.clip(force, 0, self.most_force)
        return fitted

    def _cost(self, trial: _Trial, force: Floats) -> Floats:
        left = abs(self._to_cancel + force[..., None] * trial.help).max(-1) / self.peak
        return np.where(trial.slack > -_ROUND_OFF, left * (1 + _THRIFT * force / self.most_force), np.inf)

    def are_apart(self, first: Floats, second: Floats) -> bool:
        gaps = np.subtract(self.anchors(first), self.anchors(second))
        return bool(abs(gaps).sum() > _APART * sum(abs(box.diagonal) for box in self.boxes))

    def starts(self) -> list[Floats]:
        """There are none if no spring of this kind fits."""
        shares = np.random.default_rng(0).random((_SAMPLES, 5))
        trial = self.trial(shares)
        costs = self._cost(trial, self._fitted_force(trial))
        found: list[Floats] = []
        for index in np.argsort(costs)[: _SAMPLES // 10]:
            is_wanted = len(found) < _STARTS and np.isfinite(costs[index])
            if is_wanted and all(self.are_apart(shares[index], other) for other in found):
                found.append(shares[index])
        return found

    def polished(self, start: Floats, reach: float, strength: float = 1.0) -> tuple[Floats, float]:
        """The shares, and the greatest force, which is at most the share `strength` of that allowed. The unknowns end
        with that force and the bound on the effort."""
        from scipy.optimize import minimize

        def margins(unknowns: Floats) -> Floats:
            force, bound = unknowns[-2:]
            trial = self.trial(unknowns[:-2])
            left = (self._to_cancel + force * self.most_force * trial.help) / self.peak
            return np.concatenate([bound - left, bound + left, [trial.slack]])

        trial = self.trial(start)
        force = np.minimum(self._fitted_force(trial), strength * self.most_force)
        cost = self._cost(trial, force)
        found = minimize(
            lambda unknowns: unknowns[-1] * (1 + _THRIFT * unknowns[-2]),
            [*start, force / self.most_force, cost],
            method="SLSQP",
            bounds=[*((max(0, share - reach), min(1, share + reach)) for share in start), (0, strength), (0, None)],
            constraints={"type": "ineq", "fun": margins},
            options={"maxiter": 60, "ftol": 1e-10},
        ).x
        shares, better_force = found[:-2], found[-2] * self.most_force
        if self._cost(self.trial(shares), np.array(better_force)) < cost:
            return shares, float(better_force)
        return start, float(force)

    def choice(self, shares: Floats, force: float) -> SpringChoice:
        """Its effort is found anew, from the design that has the spring."""
        trial = self.trial(shares)
        scale = metres(self.design)
        first, second = (complex(anchor.item()) for anchor in self.anchors(shares))
        design, first_end = _anchored(self.design, self.boxes[0].link, first)
        design, second_end = _anchored(design, self.boxes[1].link, second)
        spring = Spring(
            (first_end, second_end),
            stiffness=force * trial.shape.stiffness.item(),
            free_length=trial.shape.free_length.item() / scale,
            force=force * trial.shape.force.item(),
        )
        name = fresh_name("strut" if self.kind == "strut" else "spring", design.springs)
        design = replace(design, springs={**design.springs, name: spring})
        shortest, longest = float(trial.lengths.min()) / scale, float(trial.lengths.max()) / scale
        held = self.sweep.forces(design)
        effort = held.effort(self.sweep.drive)
        return SpringChoice(design, name, self.kind, (first, second), shortest, longest, force, effort, worst_pin(held))


def _anchored(design: Design, link: str, place: complex) -> tuple[Design, str]:
    """With a point of the link at a place, which is new unless one is there."""
    for point in design.links[link]:
        if abs(design.at[point] - place) < _ROUND_OFF * design.size:
            return design, point
    return add_point(design, place, link)


def _boxes(design: Design, links: Sequence[str], boxes: Sequence[Sequence[float]]) -> list[_Box]:
    if len(links) != 2 or len(boxes) != 2 or links[0] == links[1]:
        raise DesignError("A spring needs two different links, and a box on each.")
    found = []
    for link, box in zip(links, boxes, strict=True):
        if link not in design.links:
            raise DesignError(f"The design has no link named {link}.")
        if len(box) != 4 or not np.isfinite(box).all():
            raise DesignError(f"The box on {link} must be four numbers: x and y of two opposite corners.")
        corner = complex(*box[:2])
        found.append(_Box(link, corner, complex(*box[2:]) - corner))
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
    search = _Search(sketch, sweep, checked, kind, most_force)
    if search.peak < _NO_EFFORT:
        raise DesignError("It takes no effort to hold. Give the links masses and switch gravity on, or add a load.")

    starts = search.starts()
    searches = [(start, 1.0 if count < _STARTS // 3 else _NEARBY, 1.0) for count, start in enumerate(starts)]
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


def _short_list(search: _Search, found: Sequence[_Polished]) -> tuple[SpringChoice, ...]:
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


def _differ(search: _Search, first: _Polished, second: _Polished) -> bool:
    same_anchors = np.allclose(first.choice.anchors, second.choice.anchors, 0, _ROUND_OFF * search.design.size)
    if same_anchors or first.choice.specification == second.choice.specification:
        return False
    weaker, stronger = sorted(each.choice.greatest_force for each in (first, second))
    if stronger > _OTHER_FORCE * weaker:
        return True
    same_effort = np.isclose(first.choice.peak, second.choice.peak, _ALIKE, _EXACT * search.peak)
    are_twins = same_effort and np.isclose(first.pin_load, second.pin_load, _ALIKE)
    return not are_twins and search.are_apart(first.shares, second.shares)


def _notes(search: _Search, fits: bool, choices: Sequence[SpringChoice]) -> list[str]:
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

"""A machine as it is made: links whose dimensions are a little off, in poses near those of the design.

Places are in the design's units, from its centre. The *errors* of a build are a row with a column for each dimension,
in units or degrees, and then two for each hole: how far in x and y it is from its pin. A *state* is a row with three
columns for each link: its shift in x and y from the design's pose, and its turn times the design's size. Arrays have
any leading axes, such as builds and poses.
"""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.motion import Motion
from linkstudio.model.design import GROUND, Design, Slide
from linkstudio.model.design.tolerances import Feature
from linkstudio.model.features import Datum, datum_of, features_of
from linkstudio.model.geometry import Complexes, Floats, dot, heading
from linkstudio.model.slot_paths import slot_tangent, slot_travel


class Hole(NamedTuple):
    """In `link`, round the pin at `point`, which is fast in the link `bearer`."""

    point: str
    link: str
    bearer: str


class Frames(NamedTuple):
    """For each pose and each link: its turn as a unit complex number, and where it carries the design's centre."""

    turns: Complexes
    shifts: Complexes


class Blueprint:
    """Some moving links of a design, and what can be wrong with them."""

    def __init__(self, design: Design, links: Collection[str], points: Collection[str] = ()) -> None:
        self.design = design
        self.links = {link: number for number, link in enumerate(links)}
        self.drawn = {name: place - design.centre for name, place in design.at.items()}
        self.datums = {link: datum_of(design, link) for link in links}
        features = features_of(design, links, points)
        self.dimensions = [feature for feature in features if feature.kind != "clearance"]
        self.column = {feature: number for number, feature in enumerate(self.dimensions)}
        pins = [feature.of[0] for feature in features if feature.kind == "clearance"]
        self.holes = [
            Hole(pin, link, self.bearer(pin))
            for pin in pins
            for link in design.holders[pin]
            if link in self.links and link != self.bearer(pin)
        ]
        self.error_count = len(self.dimensions) + 2 * len(self.holes)
        self.state_count = 3 * len(self.links)

    def bearer(self, point: str) -> str:
        """The link in which a point's pin is fast: the ground, or else the first that holds it."""
        holders = self.design.holders[point]
        return GROUND if GROUND in holders or not holders else holders[0]

    def frames(self, motion: Motion) -> Frames:
        turns, shifts = [], []
        for link in self.links:
            point = self.design.links[link][0]
            turn = np.exp(1j * np.radians(motion.turn(link)))
            place = motion.position(point) @ np.array([1, 1j]) - self.design.centre
            turns.append(turn)
            shifts.append(place - turn * self.drawn[point])
        return Frames(np.stack(turns, -1), np.stack(shifts, -1))


class AsBuilt:
    """Builds with some `errors`, each in a `state`."""

    def __init__(self, blueprint: Blueprint, frames: Frames, errors: Floats, state: Floats) -> None:
        self.blueprint = blueprint
        self.design = blueprint.design
        self._frames = frames
        self._errors = errors
        self._state = state
        self._shapes: dict[str, dict[str, Complexes]] = {}

    def error(self, feature: Feature) -> Floats:
        """In units, or in radians."""
        column = self.blueprint.column.get(feature)
        if column is None:
            return np.zeros(())
        return np.radians(self._errors[..., column]) if feature.is_angle else self._errors[..., column]

    def play(self, hole: int) -> Complexes:
        column = len(self.blueprint.dimensions) + 2 * hole
        return np.asarray(self._errors[..., column] + 1j * self._errors[..., column + 1])

    def extra_turn(self, link: str) -> Floats:
        """Radians beyond the design's pose."""
        if link == GROUND:
            return np.zeros(())
        return self._state[..., 3 * self.blueprint.links[link] + 2] / self.design.size

    @cached_property
    def turns(self) -> dict[str, Complexes]:
        found = {GROUND: np.ones((), complex)}
        for link, number in self.blueprint.links.items():
            found[link] = self._frames.turns[..., number] * np.exp(1j * self.extra_turn(link))
        return found

    @cached_property
    def shifts(self) -> dict[str, Complexes]:
        found = {GROUND: np.zeros((), complex)}
        for link, number in self.blueprint.links.items():
            extra = self._state[..., 3 * number] + 1j * self._state[..., 3 * number + 1]
            found[link] = self._frames.shifts[..., number] + extra
        return found

    def on_link(self, link: str, point: str) -> Complexes:
        """Where a point is on its link, which lies as it is drawn. NaN if its lengths make no triangle."""
        drawn = np.asarray(self.blueprint.drawn[point])
        if link == GROUND:
            return np.asarray(drawn + self.error(Feature("x", (point,))) + 1j * self.error(Feature("y", (point,))))
        if link not in self._shapes:
            datum = self.blueprint.datums[link]
            self._shapes[link] = self._shape(datum) if datum else {}
        return self._shapes[link].get(point, drawn)

    def _shape(self, datum: Datum) -> dict[str, Complexes]:
        drawn = self.blueprint.drawn
        anchor = drawn[datum.anchor]

        def length(first: str, second: str) -> Floats:
            made = self.design.distance(first, second) + self.error(Feature.length(first, second))
            return np.where(made > 0, made, np.nan)

        def towards(point: str) -> complex:
            return (drawn[point] - anchor) / abs(drawn[point] - anchor)

        base = length(datum.anchor, datum.end)
        shape = {datum.anchor: np.asarray(anchor), datum.end: anchor + base * towards(datum.end)}
        for point in datum.corners:
            near, far = length(datum.anchor, point), length(datum.end, point)
            along = (base**2 + near**2 - far**2) / (2 * base)
            side = np.sign((towards(point) / towards(datum.end)).imag)
            with np.errstate(invalid="ignore"):
                shape[point] = anchor + (along + 1j * side * np.sqrt(near**2 - along**2)) * towards(datum.end)
        for point in datum.in_line:
            across = self.error(Feature("across", (datum.anchor, point)))
            shape[point] = anchor + (length(datum.anchor, point) + 1j * across) * towards(point)
        return shape | {point: shape[twin] for point, twin in datum.twins.items()}

    def place(self, link: str, point: str) -> Complexes:
        return self.shifts[link] + self.turns[link] * self.on_link(link, point)

    def point(self, name: str) -> Complexes:
        return self.place(self.blueprint.bearer(name), name)

    def track(self, name: str) -> "Track":
        """A slide's line or curve. An error of angle turns a cam about its axle, and any other about the drawn pin."""
        slide = self.design.slides[name]
        pivot = slide.point
        if slide.is_loop and slide.guide != GROUND:
            held = self.design.links[slide.guide]
            pivot = next((point for point in held if len(self.design.holders[point]) > 1), held[0])
        about = self.blueprint.drawn[pivot]
        tilt = np.exp(1j * self.error(Feature("angle", (name,))))
        turn = self.turns[slide.guide]
        shift = self.shifts[slide.guide] + turn * about * (1 - tilt)
        return Track(self.design, slide, turn * tilt, shift, self.place(slide.link, slide.point))


class Track(NamedTuple):
    """A slide's drawn line or curve, carried by a `turn` and a `shift`, and where its `pin` is."""

    design: Design
    slide: Slide
    turn: Complexes
    shift: Complexes
    pin: Complexes

    @property
    def drawn_pin(self) -> Complexes:
        """The pin against the track as it is drawn, in the design's own coordinates."""
        return (self.pin - self.shift) * self.turn.conj() + self.design.centre

    @property
    def travel(self) -> Floats:
        if self.slide.is_curved:
            return slot_travel(self.design, self.slide, self.drawn_pin)
        return np.asarray(dot(heading(self.slide.angle), self.drawn_pin - self.design.at[self.slide.point]))

    @property
    def tangent(self) -> Complexes:
        if self.slide.is_curved:
            return self.turn * slot_tangent(self.slide, self.drawn_pin)
        return self.turn * heading(self.slide.angle)

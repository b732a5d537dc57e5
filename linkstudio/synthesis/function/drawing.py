"""Where a function generator's points are: in one pose, as a design, and round the whole circuit, as a size.

O is at the origin. The ground runs from O to the right, and a slider on the ground runs level.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.resizing import COUPLER_POINT, SLIDE_PACE, sketch
from linkstudio.model.design import Design, Drive, Slide
from linkstudio.model.geometry import Floats, Reals, bearing
from linkstudio.model.spherical import AnyDesign
from linkstudio.synthesis.function.architectures import Architecture

_LEVER = 1.1  # a slotted lever is so many times as long as its pin's furthest reach
_STEM = 2.5  # a yoke's guide is so many half strokes from its slot, and so clear of the crank
_CHANGE_POINT = 1e-6  # a cosine's bound that is nearer than this to ±1 lets the two assembly modes meet


def _points(
    architecture: Architecture, chain: Chain[Reals], values: Sequence[Reals], start: Sequence[Reals]
) -> dict[str, Any]:
    """Complex numbers, or arrays of them. A slotted lever points to where its pin is at the `start`."""
    parameters: tuple[Any, ...] = chain.parameters
    if architecture.name == "RRPP":
        crank, twist = parameters
        stem = _STEM * abs(crank / np.sin(twist))
        return {"O": 0j, "A": -1j * crank * np.exp(1j * values[1]), "B": values[0] + stem + 0j}
    if architecture.name == "RRPR":
        ground, crank, offset = parameters
        to_drawn = -np.sign(ground) * np.exp(-1j * values[0])  # from the lever's frame, whose origin is G
        furthest = np.sqrt(abs((abs(ground) + abs(crank)) ** 2 - offset**2))
        lever = np.copysign(_LEVER * furthest, start[3])
        pivot = abs(ground) + 0j
        pin = pivot + to_drawn * (1j * values[3] - offset)
        return {"O": 0j, "A": pin, "B": pivot + to_drawn * (1j * lever - offset), "G": pivot}

    if chain.kind == "4R":
        crank, _, rocker, ground = parameters
        pin = -crank * np.exp(1j * values[0])
        points = {"O": 0j, "A": pin, "B": ground + rocker * np.exp(-1j * values[3]), "G": ground + 0j}
    elif chain.kind == "RRRP":
        crank, _, offset = parameters
        points = {"O": 0j, "A": -1j * crank * np.exp(1j * values[0]), "B": values[3] + 1j * offset}
    else:
        _, twist = parameters
        points = {"A": values[0] + 0j, "B": -values[3] * np.exp(-1j * twist)}
    return points | {"C": points["A"] + (points["B"] - points["A"]) * COUPLER_POINT}


def _circuit(chain: Chain[Reals], start: Sequence[Reals], count: int) -> tuple[Floats, ...]:
    """The joint values at so many poses round the circuit that holds the `start`."""
    phase = np.linspace(0, math.tau, count, endpoint=False)
    if chain.kind == "PRRP":
        return chain.close(phase, 1, joint=1).values
    bounds = chain.bounds(0)
    highest = np.maximum(*bounds)
    lowest = np.minimum(*bounds)
    least = np.arccos(np.clip(highest, -1, 1))
    most = np.arccos(np.clip(lowest, -1, 1))
    passes_zero = highest > 1 - _CHANGE_POINT
    passes_pi = lowest < _CHANGE_POINT - 1
    is_crank = np.minimum(highest, -lowest) > 1 + _CHANGE_POINT

    # A rocker goes to and fro between its dead points, in one mode each way.
    low = np.where(passes_zero, -most, least)
    high = np.where(passes_pi & ~passes_zero, math.tau - least, most)
    rocking = np.copysign(1, np.sin(start[0])) * ((low + high) / 2 + (high - low) / 2 * np.cos(phase))
    mode = np.copysign(1, np.where(is_crank, np.sin(start[2]), np.sin(phase)))
    return chain.close(np.where(is_crank, phase, rocking), mode).values


def swept_size(
    architecture: Architecture, chain: Chain[Reals], start: Sequence[Reals], facing: complex, count: int
) -> Floats:
    """The diagonal of the box that all points sweep, with the ground along `facing`. It keeps a last axis of 1."""
    points = _points(architecture, chain, _circuit(chain, start, count), start)
    places = facing * np.concatenate(np.broadcast_arrays(*points.values()), -1)
    return np.hypot(np.ptp(places.real, -1, keepdims=True), np.ptp(places.imag, -1, keepdims=True))


def drawn(architecture: Architecture, chain: Chain, values: tuple[float, ...], scale: float, rpm: float) -> AnyDesign:
    """The design in one pose. Each slide's own travel rises with its joint's value."""
    if architecture.name in ("RRPR", "RRPP"):
        return _with_slot(architecture, chain, values, scale, rpm)
    design = sketch(chain, values, scale, rpm)
    if architecture.name == "PRRR":
        assert isinstance(design, Design)
        rod = abs(design.at["B"] - design.at["A"])
        return replace(design, drives=(Drive(slide="way", speed=rod * rpm / SLIDE_PACE),))
    return design


def _with_slot(architecture: Architecture, chain: Chain, values: tuple[float, ...], scale: float, rpm: float) -> Design:
    """The crank's pin runs in the slot of a lever or a yoke."""
    places = {name: scale * complex(place) for name, place in _points(architecture, chain, values, values).items()}
    points = {name: (place.real + 0.0, place.imag + 0.0) for name, place in places.items()}  # adding 0 turns -0 into 0
    links: dict[str, tuple[str, ...]]
    if architecture.name == "RRPR":
        links = {"ground": ("O", "G"), "crank": ("O", "A"), "rocker": ("G", "B")}
        along = (places["B"] - places["A"]) * math.copysign(1, values[3])
        slides = {"slot": Slide("A", "crank", "rocker", bearing(along), turns=True)}
    else:
        links = {"ground": ("O",), "crank": ("O", "A"), "yoke": ("B",)}
        slant = -math.degrees(chain.parameters[1])
        slides = {"slot": Slide("A", "crank", "yoke", slant, turns=True), "way": Slide("B", "yoke")}
    return Design(points, links, slides, drives=(Drive("crank", speed=rpm),), traces=("B",))

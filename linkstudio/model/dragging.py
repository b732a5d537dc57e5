"""Reshape a design by moving points, while locked lengths hold and slots stay in their links."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import bearing, cross, dot, foot, heading

_RELUCTANCE = 1e-4  # how freely a dragged point gives way to a lock, beside an undragged one


def move_points(design: Design, targets: Mapping[str, complex]) -> Design:
    """Move points to their targets, or as near as the locked lengths allow."""
    places = _obey_locks(design, {**design.at, **targets}, targets)
    slides = dict(design.slides)
    for name, slide in design.slides.items():
        inline = points_in_line(design, name)
        involved = [slide.point, *inline]
        if not inline or all(places[p] == design.at[p] for p in involved):
            continue
        first, last = (inline[0], inline[-1]) if len(inline) > 1 else (inline[0], slide.point)
        along = places[last] - places[first]
        if along and design.at[last] != design.at[first]:
            sense = math.copysign(1, dot(heading(slide.angle), design.at[last] - design.at[first]))
            slides[name] = replace(slide, angle=bearing(sense * along))
            if not any(slide.point in pair for pair in design.locks):
                places[slide.point] = foot(places[slide.point], places[first], along)
    return replace(with_points(design, places), slides=slides)


def points_in_line(design: Design, name: str) -> list[str]:
    """The points of a moving guide that lie on a slide's line, in order along it. They aim the slide."""
    slide = design.slides[name]
    if slide.guide == GROUND:
        return []
    along, origin = heading(slide.angle), design.at[slide.point]
    inline = [p for p in design.links[slide.guide] if abs(cross(along, design.at[p] - origin)) < 1e-7 * design.size]
    return sorted(inline, key=lambda p: dot(along, design.at[p] - origin))


def _obey_locks(design: Design, places: dict[str, complex], targets: Mapping[str, complex]) -> dict[str, complex]:
    """Approach the targets in short steps, restoring the locked lengths after each, so that no dyad flips."""
    pairs = [pair for pair in design.locks if design.distance(*pair)]
    names = sorted({point for pair in pairs for point in pair})
    if not targets.keys() & names:
        return places
    ends = np.array([[names.index(point) for point in pair] for pair in pairs]).T
    z = np.array([design.at[name] - design.centre for name in names]) / design.size
    goal = np.array([places[name] - design.centre for name in names]) / design.size
    dragged = np.array([name in targets for name in names])
    give = np.where(dragged, _RELUCTANCE, [name not in design.links[GROUND] for name in names])
    lengths, rows = abs(z[ends[1]] - z[ends[0]]), np.arange(len(pairs))
    stride = 0.1 * lengths.min()
    for _ in range(300):
        pull = np.where(dragged, goal - z, 0)
        trial = z + pull * min(1.0, stride / max(abs(pull).max(), 1e-300))
        for _ in range(25):
            bars = trial[ends[1]] - trial[ends[0]]
            error = abs(bars) - lengths
            if abs(error).max() < 1e-14:
                break
            slope = np.zeros((len(pairs), len(names)), complex)
            slope[rows, ends[1]], slope[rows, ends[0]] = np.sign(bars), -np.sign(bars)
            normal = ((slope * give) @ slope.conj().T).real
            trial -= give * (np.linalg.lstsq(normal, error, rcond=1e-13)[0] @ slope)
        nearer = np.linalg.norm((goal - trial)[dragged]) < np.linalg.norm(pull) - 1e-12
        if nearer and abs(error).max() < 1e-12 and abs(trial - z).max() < 5 * stride:
            z = trial
        elif (stride := stride / 4) < 1e-7:
            break
    moved = {name: design.centre + complex(at) * design.size for name, at, g in zip(names, z, give, strict=True) if g}
    return {**places, **moved}

"""Each link as a flat part: a closed outline with its holes and slots."""

from __future__ import annotations

import cmath
import itertools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.errors import FileError
from linkstudio.exports.request import Settings
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Complexes, heading, hull
from linkstudio.model.shapes import separate_points

_LETTER = 0.75  # the width of a letter, in heights


class Contour(NamedTuple):
    """The line at `radius` round a convex polygon: with one corner a circle, and with two a slot or a bar."""

    corners: list[complex]
    radius: float

    @property
    def vertices(self) -> list[tuple[complex, float]]:
        """Counter-clockwise, each with the angle of the arc that leaves it; 0 is a straight line."""
        found = []
        for before, corner, after in zip(
            np.roll(self.corners, 1), self.corners, np.roll(self.corners, -1), strict=True
        ):
            inward, outward = (corner - before) or 1, (after - corner) or -1
            start, end = (complex(corner - 1j * self.radius * way / abs(way)) for way in (inward, outward))
            found += [(start, abs(cmath.phase(outward / inward))), (end, math.pi * (len(self.corners) == 1))]
        return found

    @property
    def points(self) -> Complexes:
        """A closed line of short steps, for painting."""
        centres = np.repeat(self.corners, 2)
        arcs = [
            centre + (start - centre) * np.exp(1j * np.linspace(0, angle, 2 + int(12 * angle)))
            for centre, (start, angle) in zip(centres, self.vertices, strict=True)
        ]
        return np.concatenate([*arcs, arcs[0][:1]])

    def moved(self, turn: complex, shift: complex) -> Contour:
        return Contour([corner * turn + shift for corner in self.corners], self.radius)


class Part(NamedTuple):
    """`label` is the centre of its name, which is `height` high."""

    name: str
    outline: Contour
    cuts: list[Contour]
    label: complex
    height: float

    @property
    def box(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of what it covers."""
        half, reach = self.height * complex(_LETTER * len(self.name), 1) / 2, self.outline.radius * (1 + 1j)
        points = np.array(
            [
                self.label - half,
                self.label + half,
                *(z + side * reach for z in self.outline.corners for side in (1, -1)),
            ]
        )
        return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())

    def moved(self, turn: complex, shift: complex) -> Part:
        cuts = [cut.moved(turn, shift) for cut in self.cuts]
        return Part(self.name, self.outline.moved(turn, shift), cuts, self.label * turn + shift, self.height)


def usual_sizes(machines: Machines, settings: Settings) -> tuple[float, float]:
    """The bar width and hole diameter: those given, or round ones that suit the closest pair of holes."""
    design = machines.design
    gaps = [design.distance(p, q) for held in design.links.values() for p, q in itertools.combinations(held[:40], 2)]
    closest = min((gap for gap in gaps if gap > 1e-6 * design.size), default=design.size)
    width = settings.bar_width or float(f"{max(min(0.6 * closest, design.size / 9), 2.5 * (settings.hole or 0)):.1g}")
    return width, settings.hole or float(f"{min(0.4 * width, 0.5 * closest):.1g}")


def in_place(machines: Machines, settings: Settings) -> list[Part]:
    """The parts as they lie in the drawn pose. A sliding block has two pins in its guide's slot, so it cannot turn."""
    design, kerf, (width, hole) = machines.design, settings.kerf, usual_sizes(machines, settings)
    if not kerf < hole < width:
        raise FileError(
            f"The hole ({hole:g}) must be wider than the kerf ({kerf:g}) and narrower than the bar ({width:g})."
        )
    cuts = {link: [(point, [design.at[point]]) for point in separate_points(design, link)] for link in design.links}
    for name, slide in design.slides.items():
        at, along, stroke = design.at[slide.point], heading(slide.angle), list(machines.strokes[name])
        if not slide.turns:
            pins = [design.at[point] - at for point in design.links[slide.guide]]
            ahead, behind = (
                min((abs(z - along * end) for z in pins), default=0) for end in (stroke[1] + width, stroke[0] - width)
            )
            step = width if ahead >= behind else -width
            cuts[slide.link].append((f"the second pin of {name}", [at + step * along]))
            stroke += [end + step for end in stroke]
        cuts[slide.guide].append((name, hull([at + along * min(stroke), at + along * max(stroke)])))
    parts = []
    for link, own in cuts.items():
        holes = [(name, corners[0]) for name, corners in own if len(corners) == 1]
        for (first, p), (second, q) in itertools.combinations(holes[:200], 2):
            if 1e-9 * design.size < abs(p - q) <= hole:
                raise FileError(
                    f"On {link}, the holes for {first} and {second} would merge: they are {abs(p - q):.3g} apart."
                )
        if len(own) > (link == GROUND):
            outline = Contour(hull([corner for _, corners in own for corner in corners]), (width + kerf) / 2)
            inner = [Contour(list(corners), (hole - kerf) / 2) for corners in dict.fromkeys(tuple(c) for _, c in own)]
            parts.append(Part(link, outline, inner, sum(outline.corners) / len(outline.corners), 0.3 * width))
    if not parts:
        raise FileError("The sketch has no link to cut.")
    return parts


def _level(part: Part) -> Part:
    """Lying on its longest edge, with its name below it unless there is room on it."""
    corners = part.outline.corners
    edge = max((q - p for p, q in zip(corners, [*corners[1:], corners[0]], strict=True)), key=abs) or 1
    part = part.moved(abs(edge) / edge, 0)
    room = min(abs(cut.corners[0] - part.label) - cut.radius if len(cut.corners) == 1 else 0 for cut in part.cuts)
    if room > part.height * (_LETTER * len(part.name) + 1) / 2:
        return part
    bottom = min(corner.imag for corner in part.outline.corners) - part.outline.radius
    return part._replace(label=complex(part.label.real, bottom - part.height))


def laid_out(machines: Machines, settings: Settings) -> tuple[list[Part], complex]:
    """The parts in rows, the tallest first, and the size of the sheet, whose lower left corner is the origin."""
    parts = sorted(map(_level, in_place(machines, settings)), key=lambda part: (part.box[0] - part.box[1]).imag)
    gap = parts[0].outline.radius
    sizes = [part.box[1] - part.box[0] + gap * (1 + 1j) for part in parts]
    widest = max(*(size.real for size in sizes), 1.3 * math.sqrt(sum(size.real * size.imag for size in sizes)))
    placed, x, y, sheet = [], 0.0, 0.0, 0j
    for part, size in zip(parts, sizes, strict=True):
        if x and x + size.real > widest:
            x, y = 0.0, sheet.imag
        placed.append(part.moved(1, complex(x + gap, y + gap) - part.box[0]))
        x += size.real
        sheet = complex(max(sheet.real, x), max(sheet.imag, y + size.imag))
    return placed, sheet + gap * (1 + 1j)

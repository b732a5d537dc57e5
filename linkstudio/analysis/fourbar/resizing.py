"""Give a sketched four-bar other parameters, and draw a chain as a new sketch."""

import math
from dataclasses import replace

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.errors import DesignError
from linkstudio.kinematics.jets import cis
from linkstudio.model.design import Design, Drive, Slide
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Value, bearing, heading, wrap
from linkstudio.model.spherical import AnyDesign, SphericalDesign


def pins(chain: Chain, values: tuple[Value, ...]) -> list[complex]:
    """A planar chain's pins in its own frame, in order."""
    if chain.kind == "PRRP":
        return [complex(values[0]), -values[3] * cis(-chain.parameters[1])]
    crank = chain.parameters[0] * cis(values[0])
    places = [0j, crank, crank + chain.parameters[1] * cis(values[0] + values[1])]
    return [*places, complex(-chain.parameters[3])] if chain.kind == "4R" else places


def nearest_closure(chain: Chain, first: float, mode: int) -> tuple[Value, ...]:
    """The joint values with the first as near to `first` as is comfortable."""
    if chain.flaw or not mobility.assembles(chain):
        raise DesignError(chain.flaw or "These lengths cannot be assembled.")
    low, high = mobility.range_holding(chain, 0, first)
    middle, half = (low + high) / 2, (high - low) / 2
    offset = wrap(first - middle) if chain.turns(0) else first - middle
    return chain.close(
        middle + (offset if half == math.pi else np.clip(offset, -0.96 * half, 0.96 * half)), mode
    ).values


def resized(four_bar: FourBar, chain: Chain) -> Design:
    """The sketch of a 4R, an RRRP or one of its inversions with other lengths. Each link's points keep their shape."""
    design, mode = four_bar.design, 1 if math.sin(four_bar.drawn[2]) >= 0 else -1
    assert four_bar.chain

    def spans(each: Chain, values: tuple[Value, ...]) -> list[tuple[complex, complex]]:
        """A point and a vector of each link."""
        at = pins(each, values)
        last = [(at[2], at[3] - at[2]), (0j, at[3])] if each.kind == "4R" else [(at[2], 1 + 0j), (0j, 1 + 0j)]
        return [(at[0], at[1]), (at[1], at[2] - at[1]), *last]

    old, new = spans(four_bar.chain, four_bar.drawn), spans(chain, nearest_closure(chain, four_bar.drawn[0], mode))
    origin, facing = four_bar.pins[0], (four_bar.pins[1] - four_bar.pins[0]) / old[0][1]
    (still, was), (moved, now) = old[four_bar.ground], new[four_bar.ground]
    back = np.sign(was / now)
    places: dict[str, complex] = {}
    turns: dict[str, complex] = {}
    for links, (start, before), (end, after) in zip(four_bar.bodies, old, new, strict=True):
        turns.update(dict.fromkeys(links, back * after / before))
        for point in (point for link in links for point in design.links[link]):
            local = end + ((design.at[point] - origin) / facing - start) * after / before
            places[point] = complex(origin + facing * (still + back * (local - moved)))
    slides = {n: replace(s, angle=bearing(heading(s.angle) * turns.get(s.guide, 1))) for n, s in design.slides.items()}
    return replace(with_points(design, places), slides=slides)


def sketch(chain: Chain, values: tuple[Value, ...], scale: float = 1.0, speed: float = 10.0) -> AnyDesign:
    """A chain as a design, driven at joint 1. A 4R has its ground from O to the right; a slider runs level."""
    if chain.kind == "spherical":
        t1, t2, t3, t4 = np.degrees(chain.parameters).tolist()
        return SphericalDesign(
            (t1, t2, t3, t4), math.degrees(values[0]), 1 if math.sin(values[2]) >= 0 else -1, (t2 / 2, 20), speed
        )
    facing = {"4R": -np.sign(chain.parameters[-1]), "RRRP": -1j, "PRRP": 1}[chain.kind]
    at = dict(
        zip("AB" if chain.kind == "PRRP" else "OABG", (z * scale * facing for z in pins(chain, values)), strict=False)
    )
    at["C"] = at["A"] + (at["B"] - at["A"]) * (0.5 + 0.3j)
    points = {name: (z.real + 0.0, z.imag + 0.0) for name, z in at.items()}
    if chain.kind == "PRRP":
        slides = {
            "way1": Slide("A", "slider1"),
            "way2": Slide("B", "slider2", angle=180 - math.degrees(chain.parameters[1])),
        }
        drive = Drive(slide="way1", speed=abs(at["B"] - at["A"]) * speed / 20)
        return Design(points, {"slider1": ("A",), "coupler": tuple("ABC"), "slider2": ("B",)}, slides, (drive,), ("C",))
    links = {"ground": ("O", "G"), "crank": ("O", "A"), "coupler": tuple("ABC"), "rocker": ("G", "B")}
    slides = {}
    if chain.kind == "RRRP":
        links = {"ground": ("O",), "crank": ("O", "A"), "coupler": tuple("ABC"), "slider": ("B",)}
        slides = {"way": Slide("B", "slider")}
    return Design(points, links, slides, (Drive("crank", speed=speed),), ("C",))

"""One linkage of a batch, as a design."""

import cmath
import math
from typing import Any

import numpy as np

from linkstudio.model import design as model
from linkstudio.synthesis.larger.batch import PIVOT, TRACED, Batch, pins_of
from linkstudio.synthesis.larger.layouts import CRANK, GROUND, Family, layout_name, links_of
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.larger.transmission import cosines
from linkstudio.synthesis.result import DRIVE_SPEED

_PIN_NAMES = "AGBDEFHJK"  # in the order of a batch's points, after the crank's pivot
_LINK_NAMES = (model.GROUND, "crank", "coupler", "rocker", "rod", "lever", "rod 2", "lever 2")
_POSES = 2880


def _point_names(dyads: int) -> list[str]:
    return ["O", *_PIN_NAMES[: 3 * dyads], "C"]


def drawn(linkage: Batch, frame: Frame, family: Family) -> model.Design:
    """A batch of one. The crank is O-A, the traced point C, and an output link is ``output``."""
    places = frame.middle + frame.size * linkage.points[0].astype(complex)
    names = _point_names(linkage.dyads)
    link_names = list(_LINK_NAMES[: linkage.links])
    if family.has_output:
        link_names[-1] = "output"
    elif family.has_slider:
        link_names[-1] = "slider"

    held: list[list[str]] = [[] for _ in link_names]
    held[GROUND].append(names[PIVOT])
    held[CRANK].append(names[PIVOT])
    slides = {}
    for dyad, hosts in enumerate(linkage.layout()):
        pins = pins_of(dyad)
        first, second = links_of(dyad)
        held[hosts[0]].append(names[pins.first])
        held[first] += [names[pins.first], names[pins.middle]]
        if linkage.slides(dyad):
            angle = math.degrees(cmath.phase(1j * (places[pins.middle] - places[pins.second])))
            slides["slide"] = model.Slide(names[pins.middle], link_names[second], angle=angle)
        else:
            held[hosts[1]].append(names[pins.second])
            held[second].append(names[pins.second])
        held[second].append(names[pins.middle])
    if not family.has_output:
        held[-2].append(names[TRACED])

    used = {name for each in held for name in each}
    return model.Design(
        points={name: (at.real, at.imag) for name, at in zip(names, places, strict=True) if name in used},
        links={name: tuple(each) for name, each in zip(link_names, held, strict=True)},
        slides=slides,
        drives=(model.Drive("crank", speed=math.copysign(DRIVE_SPEED, linkage.sweeps[0])),),
        traces=() if family.has_output else ("C",),
    )


def undrawn(design: model.Design, frame: Frame, sweep: float) -> Batch:
    """The batch of one that was `drawn` as this design, which traces a point."""
    links = list(design.links.values())
    dyads = len(links) // 2 - 1
    names = _point_names(dyads)
    at = {name: frame.inward(*place) for name, place in design.points.items()}
    for slide in design.slides.values():
        last = pins_of(dyads - 1)
        middle = at[names[last.middle]]
        rod = abs(middle - at[names[last.first]])
        at[names[last.second]] = middle - cmath.rect(rod, math.radians(slide.angle - 90))

    def host(pin: int) -> int:
        """The first link that holds it; a slider's is the ground."""
        return next((number for number, held in enumerate(links) if names[pin] in held), GROUND)

    hosts = [[host(pins.first), host(pins.second)] for pins in map(pins_of, range(dyads))]
    points = np.array([[at[name] for name in names]])
    return Batch(np.array([hosts]), points, np.array([sweep]), np.zeros((1, 0)), bool(design.slides))


def described(linkage: Batch, limits: Limits) -> dict[str, Any]:
    """The details that every result has, for a batch of one."""
    with np.errstate(all="ignore"):
        worst = cosines(limits.swept(linkage, _POSES)).max()
        all_round = cosines(Limits(True, limits.transmission, limits.ratio).swept(linkage, _POSES)).max()
    return {
        "links": linkage.links,
        "layout": layout_name(linkage.layout()),
        "architecture": "RRRP" if linkage.has_slider else "4R",
        "full_crank": bool(all_round < 1),
        "input_swing": math.degrees(linkage.sweeps[0]),
        "min_transmission_angle": math.degrees(math.acos(min(worst, 1))),
    }

"""A spring that `balance` offers: the design with it, the effort that is left, and what to buy."""

from dataclasses import dataclass

import numpy as np

from linkstudio.model.design import Design, Spring
from linkstudio.model.geometry import Floats
from linkstudio.model.masses import metres
from linkstudio.model.units import Kind, Unit, figure, physical_unit
from linkstudio.synthesis.balancing.catalogue import (
    SpringKind,
    strut_stroke,
)
from linkstudio.synthesis.balancing.effort import WorstPin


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

"""A planar mechanism in its drawn pose. No invalid `Design` can be constructed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from types import MappingProxyType

from linkstudio.model.design.checks.basics import check_links, check_names, check_number, check_numbers
from linkstudio.model.design.checks.drives import check_drives
from linkstudio.model.design.checks.gears import ROUNDED_RATIO, check_gears
from linkstudio.model.design.checks.loading import check_loading
from linkstudio.model.design.checks.making import check_making
from linkstudio.model.design.checks.marks import (
    check_colours,
    check_constraints,
    check_machine_tasks,
    check_marks,
    check_measures,
)
from linkstudio.model.design.checks.slides import check_slides
from linkstudio.model.design.checks.tolerances import check_tolerances
from linkstudio.model.design.loading import Friction, Load, Mass, Spring
from linkstudio.model.design.making import Build, Fit, FitKind, HardwareName, Obstacle, Shape, ShapeKind
from linkstudio.model.design.parts import (
    GROUND,
    LARGEST_NUMBER,
    LONGEST_NAME,
    MILLIMETRES,
    MOST_LINKS,
    MOST_POINTS,
    MOST_TEETH,
    SHORTEST_LINK,
    SHORTEST_STEP,
    Constraint,
    Drive,
    Gear,
    MachineTask,
    Measure,
    Rack,
    Slide,
    Step,
    Stretch,
    Underlay,
)
from linkstudio.model.design.sketch import Sketch, seat_of
from linkstudio.model.design.tolerances import Tolerance, Tolerances

__all__ = [
    "GROUND",
    "LARGEST_NUMBER",
    "LONGEST_NAME",
    "MILLIMETRES",
    "MOST_LINKS",
    "MOST_POINTS",
    "MOST_TEETH",
    "ROUNDED_RATIO",
    "SHORTEST_LINK",
    "SHORTEST_STEP",
    "Build",
    "Constraint",
    "Design",
    "Drive",
    "Fit",
    "FitKind",
    "Friction",
    "Gear",
    "HardwareName",
    "Load",
    "MachineTask",
    "Mass",
    "Measure",
    "Obstacle",
    "Rack",
    "Shape",
    "ShapeKind",
    "Slide",
    "Spring",
    "Step",
    "Stretch",
    "Tolerance",
    "Tolerances",
    "Underlay",
    "check_number",
    "seat_of",
]


@dataclass(frozen=True)
class Design(Sketch):
    """A `Sketch`, which describes the fields, that has passed every check and cannot be changed."""

    def __post_init__(self) -> None:
        frozen: dict[str, object] = {
            "points": MappingProxyType({name: (float(x), float(y)) for name, (x, y) in self.points.items()}),
            "links": MappingProxyType({GROUND: (), **{name: tuple(held) for name, held in self.links.items()}}),
            "drives": tuple(self.drives),
            "traces": tuple(dict.fromkeys(self.traces)),
            "envelopes": tuple((p, q) for p, q in self.envelopes),
            "locks": tuple((p, q) for p, q in self.locks),
            "constraints": tuple(dict.fromkeys(self.constraints)),
            "machine_tasks": tuple(self.machine_tasks),
        }
        named = ("slides", "gears", "masses", "loads", "springs", "friction", "measures", "colours")
        for name in (*named, "shapes", "fits", "obstacles"):
            frozen[name] = MappingProxyType(dict(getattr(self, name)))
        for name, value in frozen.items():
            object.__setattr__(self, name, value)
        check_names(self)
        check_numbers(self)
        check_links(self)
        check_slides(self)
        check_gears(self)
        check_loading(self)
        check_drives(self)
        check_marks(self)
        check_constraints(self)
        check_machine_tasks(self)
        check_colours(self)
        check_measures(self)
        check_tolerances(self)
        check_making(self)

    def __reduce__(self) -> tuple[type[Design], tuple[object, ...]]:
        """For `pickle` and `copy`, which cannot take the read-only mappings."""
        values = (getattr(self, each.name) for each in fields(self))
        return Design, tuple(dict(value) if isinstance(value, Mapping) else value for value in values)

"""What has no part in the motion: traces, locks, measures, colours and tasks."""

from __future__ import annotations

import re

from linkstudio.errors import DesignError, listing
from linkstudio.model.design.checks.basics import check_number
from linkstudio.model.design.parts import (
    GROUND,
    MOST_LINKS,
)
from linkstudio.model.design.sketch import Sketch

_POINTS_OF_MEASURE = {"distance": (2,), "angle": (2, 3, 4), "x": (1,), "y": (1,), "straightness": (1,)}
_POINTS_OF_CONSTRAINT = {"equal": 4, "line": 3, "angle": 3}


def check_marks(design: Sketch) -> None:
    marks = [("trace", point) for point in design.traces]
    marks += [("lock", point) for pair in design.locks for point in pair]
    marks += [("line", point) for pair in design.envelopes for point in pair]
    marks += [("lock", point) for constraint in design.constraints for point in constraint.points]
    for kind, point in marks:
        if point not in design.points:
            raise DesignError(f"A {kind} names the point {point}, which is not among the points.")


def check_constraints(design: Sketch) -> None:
    if len(design.constraints) > MOST_LINKS:
        raise DesignError(f"The design has {len(design.constraints)} constraints; the limit is {MOST_LINKS}.")
    for number, constraint in enumerate(design.constraints, 1):
        count = _POINTS_OF_CONSTRAINT.get(constraint.kind)
        if count is None:
            raise DesignError(f"Constraint {number} is of the kind {constraint.kind!r}; use equal, line or angle.")
        if len(constraint.points) != count:
            raise DesignError(f"Constraint {number} has {len(constraint.points)} points; it needs {count}.")
        check_number(constraint.angle, f"The angle of constraint {number}")
        if constraint.angle and constraint.kind != "angle":
            raise DesignError(f"Constraint {number} has an angle, but is of the kind {constraint.kind!r}.")
        for group in constraint.groups:
            if len(set(group)) < len(group):
                raise DesignError(f"The lock {constraint.label} needs separate points, and names one twice.")
            if not design.common_links(*group):
                raise DesignError(
                    f"The lock {constraint.label} cannot hold while the mechanism moves: "
                    f"{listing(group)} are not on one link."
                )


def check_measures(design: Sketch) -> None:
    for name, measure in design.measures.items():
        counts = _POINTS_OF_MEASURE.get(measure.kind)
        if counts is None:
            kinds = ", ".join(_POINTS_OF_MEASURE)
            raise DesignError(f"Measure {name} is of the kind {measure.kind!r}; use one of {kinds}.")
        if len(measure.points) not in counts:
            needed = " or ".join(map(str, counts))
            raise DesignError(f"Measure {name} has {len(measure.points)} points; it needs {needed}.")
        if missing := measure.missing(design):
            raise DesignError(f"Measure {name} names the {missing[0]}, which is not in the design.")
        if any(first == second for first, second in measure.lines):
            raise DesignError(f"Measure {name} needs separate points, and names one twice.")
        if stretch := measure.stretch:
            if measure.kind != "straightness":
                raise DesignError(f"Measure {name} has a stretch, but is of the kind {measure.kind!r}.")
            if (stretch.link is None) == (stretch.slide is None):
                raise DesignError(f"The stretch of measure {name} needs either a link or a slide.")
            for value in (stretch.start, stretch.end, *stretch.side):
                check_number(value, f"The stretch of measure {name}")


def check_colours(design: Sketch) -> None:
    for link, colour in design.colours.items():
        if link == GROUND or link not in design.links:
            raise DesignError(f"A colour names the link {link}, which is not among the moving links.")
        if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
            raise DesignError(f"The colour of link {link} is {colour[:40]!r}; write it as #rrggbb, such as #d64545.")


def check_machine_tasks(design: Sketch) -> None:
    if len(design.machine_tasks) > MOST_LINKS:
        raise DesignError(f"The design has {len(design.machine_tasks)} tasks; the limit is {MOST_LINKS}.")
    for number, owned in enumerate(design.machine_tasks, 1):
        if not owned.task or not owned.links:
            raise DesignError(f"Machine task {number} needs a task, and a link of its machine.")
        for link in owned.links:
            if link == GROUND or link not in design.links:
                raise DesignError(f"Machine task {number} names the link {link}, which is not among the moving links.")
        for value in (*owned.origin, owned.angle):
            check_number(value, f"The place of machine task {number}")

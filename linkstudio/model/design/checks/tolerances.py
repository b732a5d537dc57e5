"""Tolerances. One whose dimension the design lacks does no harm, and the analysis names it."""

from typing import get_args

from linkstudio.errors import DesignError
from linkstudio.model.design.checks.basics import check_number
from linkstudio.model.design.sketch import Sketch
from linkstudio.model.design.tolerances import Feature, FeatureKind


def check_tolerances(design: Sketch) -> None:
    tolerances = design.tolerances
    if tolerances is None:
        return
    _check_value(tolerances.length, "The tolerance of lengths")
    _check_value(tolerances.angle, "The tolerance of angles")
    _check_value(tolerances.clearance, "The clearance of pins")
    seen: set[Feature] = set()
    for number, each in enumerate(tolerances.dimensions, 1):
        if each.kind not in get_args(FeatureKind):
            kinds = ", ".join(get_args(FeatureKind))
            raise DesignError(f"Tolerance {number} is of the kind {each.kind!r}; use one of {kinds}.")
        count = 2 if each.kind in ("length", "across") else 1
        if len(each.of) != count:
            raise DesignError(f"Tolerance {number} names {len(each.of)} parts; one of its kind needs {count}.")
        if each.feature in seen:
            raise DesignError(f"{each.feature.key} has two tolerances. Remove one.")
        seen.add(each.feature)
        _check_value(each.value, f"The tolerance of {each.feature.key}")


def _check_value(value: float, what: str) -> None:
    check_number(value, what)
    if value < 0:
        raise DesignError(f"{what} is {value:g}; it must be 0 or more.")

"""Edits of a design's tolerances, and what keeps them true through every other edit."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.design.tolerances import Feature, Tolerance, Tolerances
from linkstudio.model.features import features_of

_USUAL_LENGTH = 0.1  # mm
_USUAL_INCHES = 0.004
_USUAL_ANGLE = 0.1  # degrees
_MOST_ASSUMED = 0.01  # of the design's size
_MOST_NAMED = 30  # keys in an error message

Renaming = Callable[[str], str]


def tolerances_of(design: Design) -> Tolerances:
    """Its own, or else those that are assumed."""
    length = _USUAL_INCHES if design.units == "in" else _USUAL_LENGTH / MILLIMETRES[design.units]
    if_tiny = 10.0 ** math.floor(math.log10(_MOST_ASSUMED * design.size))
    return design.tolerances or Tolerances(min(length, if_tiny), _USUAL_ANGLE)


def _with_own(tolerances: Tolerances, own: Mapping[Feature, float]) -> Tolerances:
    return replace(tolerances, dimensions=tuple(Tolerance(*feature, value) for feature, value in own.items()))


def set_general(
    design: Design, length: float | None = None, angle: float | None = None, clearance: float | None = None
) -> Design:
    """What is not given stays."""
    old = tolerances_of(design)
    new = Tolerances(
        old.length if length is None else length,
        old.angle if angle is None else angle,
        old.clearance if clearance is None else clearance,
        old.dimensions,
    )
    return replace(design, tolerances=new)


def set_tolerance(design: Design, feature: Feature, value: float | None) -> Design:
    """With None, the feature has the general tolerance again."""
    tolerances = tolerances_of(design)
    own = tolerances.own
    if value is None:
        own.pop(feature, None)
    else:
        own[feature] = value
    return replace(design, tolerances=_with_own(tolerances, own))


def feature_named(design: Design, key: str) -> Feature:
    """A length's two points may come in either order."""
    features = features_of(design, points=design.points)
    for feature in features:
        if key == feature.key or (feature.kind == "length" and key == ",".join(reversed(feature.of))):
            return feature
    keys = "  ".join(feature.key for feature in features[:_MOST_NAMED])
    raise DesignError(f"The design has no dimension {key!r}. It has: {keys}")


def renamed_tolerances(design: Design, point: Renaming, slide: Renaming, gear: Renaming) -> Tolerances | None:
    """Where two points become one, the tighter of their tolerances holds."""
    if design.tolerances is None:
        return None
    own: dict[Feature, float] = {}
    for old in design.tolerances.dimensions:
        rename = {"point": point, "slide": slide, "gear": gear}[old.feature.part_kind]
        feature = replace(old, of=tuple(map(rename, old.of))).feature
        own[feature] = min(old.value, own.get(feature, old.value))
    return _with_own(design.tolerances, own)


def regrouped_tolerances(design: Design, moved: Callable[[tuple[str, ...]], tuple[str, ...]]) -> Tolerances | None:
    """With other points at the ends of some lengths."""
    if design.tolerances is None:
        return None
    dimensions = []
    for each in design.tolerances.dimensions:
        is_on_link = len(each.of) == 2 and all(point in design.points for point in each.of)
        dimensions.append(replace(each, of=moved(each.of)) if is_on_link else each)
    return replace(design.tolerances, dimensions=tuple(dimensions))


def remaining_tolerances(design: Design) -> Tolerances | None:
    """Without those of parts that have gone."""
    if design.tolerances is None:
        return None

    def remains(feature: Feature) -> bool:
        if feature.part_kind == "point":
            return all(point in design.points for point in feature.of) and bool(design.common_links(*feature.of))
        return feature.of[0] in (design.slides if feature.part_kind == "slide" else design.gears)

    own = {feature: value for feature, value in design.tolerances.own.items() if remains(feature)}
    return _with_own(design.tolerances, own)


def converted_tolerances(design: Design, factor: float) -> Tolerances | None:
    """In another unit of length. Scaling a sketch leaves them alone, since they are the workshop's."""
    old = design.tolerances
    if old is None:
        return None
    own = {feature: value if feature.is_angle else value * factor for feature, value in old.own.items()}
    return _with_own(Tolerances(old.length * factor, old.angle, old.clearance * factor), own)


def merged_tolerances(design: Design, other: Design) -> Tolerances | None:
    """Of two designs whose names do not clash. Each dimension of the other keeps the value that it had."""
    ours, theirs = design.tolerances, other.tolerances
    if ours is None or theirs is None:
        return ours or theirs
    own = ours.own | theirs.own
    for feature in features_of(other):
        if theirs.general(feature) != ours.general(feature):
            own[feature] = theirs.of(feature)
    return _with_own(ours, own)

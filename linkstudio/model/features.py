"""The dimensions to which a design is made. Each can change while the others keep their values."""

from collections.abc import Collection
from typing import NamedTuple

from linkstudio.model.design import GROUND, Design
from linkstudio.model.design.tolerances import Feature
from linkstudio.model.gears import geared_links
from linkstudio.model.geometry import cross
from linkstudio.model.shapes import axis

_IN_LINE = 0.02  # the sine of about 1°: two lengths that meet at less would magnify their errors fifty times


class Datum(NamedTuple):
    """How a link is dimensioned, from its first two points. The `anchor` stays, and so does the direction to `end`.

    Each of the `corners` has its lengths from both. Each point `in_line` has its length from the anchor, and its
    distance across. The `twins` are at the place of the anchor or the end, and go with it.
    """

    anchor: str
    end: str
    corners: list[str]
    in_line: list[str]
    twins: dict[str, str]

    @property
    def features(self) -> list[Feature]:
        found = [Feature.length(self.anchor, self.end)]
        for point in self.corners:
            found += [Feature.length(self.anchor, point), Feature.length(self.end, point)]
        for point in self.in_line:
            found += [Feature.length(self.anchor, point), Feature("across", (self.anchor, point))]
        return found


def corner_sine(design: Design, point: str, first: str, second: str) -> float:
    """Of the angle at a point between its lengths to two others."""
    one, other = design.at[first] - design.at[point], design.at[second] - design.at[point]
    return abs(cross(one, other)) / abs(one * other)


def datum_of(design: Design, link: str) -> Datum | None:
    """None for a link without a length. The anchor is a fixed pivot if it can be, or else a pin."""
    ends = axis(design, link)
    if ends is None:
        return None
    anchor, end = sorted(ends, key=lambda point: (GROUND not in design.holders[point], len(design.holders[point]) < 2))
    datum = Datum(anchor, end, [], [], {})
    for point in design.links[link]:
        if point in ends:
            continue
        twin = next((each for each in ends if design.coincide(each, point)), None)
        if twin is not None:
            datum.twins[point] = twin
        elif corner_sine(design, point, anchor, end) < _IN_LINE:
            datum.in_line.append(point)
        else:
            datum.corners.append(point)
    return datum


def slides_on(design: Design, links: Collection[str]) -> list[str]:
    return [name for name, slide in design.slides.items() if slide.link in links or slide.guide in links]


def gears_on(design: Design, links: Collection[str]) -> list[str]:
    return [name for name, gear in design.gears.items() if any(link in links for link in geared_links(design, gear))]


def features_of(design: Design, links: Collection[str] | None = None, points: Collection[str] = ()) -> list[Feature]:
    """Those of some moving links, or of all, and of any further fixed `points`. The pins' clearances come last."""
    moving = [link for link in design.links if link != GROUND and (links is None or link in links)]
    slides = slides_on(design, moving)
    held = dict.fromkeys(point for link in moving for point in design.links[link])
    used = {*held, *points, *(design.slides[name].point for name in slides)}
    found = []
    for link in moving:
        if datum := datum_of(design, link):
            found += datum.features
    for point in design.links[GROUND]:
        if point in used:
            found += [Feature("x", (point,)), Feature("y", (point,))]
    for name in slides:
        found += [Feature("offset", (name,)), Feature("angle", (name,))]
    found += [Feature("phase", (name,)) for name in gears_on(design, moving)]
    found += [Feature("clearance", (point,)) for point in held if len(design.holders[point]) > 1]
    return list(dict.fromkeys(found))


def feature_title(design: Design, feature: Feature) -> str:
    """Such as ``A–B`` or ``G x``."""
    names = "–".join(feature.of)
    if feature.kind == "length":  # in the order of their link, as the Inspector has them
        holder = next((held for held in design.links.values() if set(feature.of) <= set(held)), feature.of)
        return "–".join(sorted(feature.of, key=holder.index))
    if feature.kind == "across":
        return f"{feature.of[1]} off its line"
    if feature.kind == "offset" and design.slides[names].is_curved:
        return f"{names} profile"
    return f"{names} {feature.kind}"

"""What becomes of a link's shape when its points move, and of the sizes of parts when designs are scaled or joined."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace

from linkstudio.model.design import GROUND, MILLIMETRES, Build, Design, Fit, Shape
from linkstudio.model.fits import fit_kind, pin_of, running_hole
from linkstudio.model.link_shapes import given_hole, shape_of

_MOST_POINTS_COMPARED = 40  # of a link, in pairs


def reshaped_shape(design: Design, link: str, places: Mapping[str, complex]) -> Shape:
    """With the link's points at these places. What lies round a hole goes with that hole.

    The shape turns with the two points that are furthest apart, and stretches between them but not beyond. The other
    points then pull on it, each by the inverse square of its distance (Shepard 1968).
    """
    shape, held = design.shapes[link], design.links[link]
    if shape.kind == "hull" or all(places[point] == design.at[point] for point in held):
        return shape
    pairs = itertools.combinations_with_replacement(held[:_MOST_POINTS_COMPARED], 2)
    first, last = max(pairs, key=lambda pair: design.distance(*pair))
    was, now = design.at[last] - design.at[first], places[last] - places[first]

    def stretched(drawn: complex) -> complex:
        if design.coincide(first, last):
            return drawn + places[first] - design.at[first]
        share = (drawn - design.at[first]) / was
        between = min(max(share.real, 0.0), 1.0)
        direction = now / abs(now) if now else was / abs(was)
        return places[first] + between * now + (share - between) * abs(was) * direction

    pulls = {design.at[point]: places[point] - stretched(design.at[point]) for point in held}

    def pulled(drawn: complex) -> complex:
        squares = [abs(drawn - at) ** 2 for at in pulls]
        nearest = min(squares)
        weights = [nearest / square if square else 1.0 for square in squares]
        pull = sum(weight * each for weight, each in zip(weights, pulls.values(), strict=True))
        return stretched(drawn) + pull / sum(weights)

    return shape.carried(pulled if len(held) > 2 else stretched)


def _scaled(length: float | None, factor: float) -> float | None:
    return length and length * factor


def scaled_build(build: Build, scale: float) -> Build:
    """For a larger or smaller mechanism. The cutter and the hardware stay the same, and so does the play."""
    if math.isclose(scale, 1):
        return build
    hole = build.hole if build.hardware else _scaled(build.hole, scale)
    return replace(
        build, bar_width=_scaled(build.bar_width, scale), thickness=_scaled(build.thickness, scale), hole=hole
    )


def converted_build(build: Build, factor: float) -> Build:
    """In other units."""
    lengths = (build.bar_width, build.thickness, build.hole, build.clearance, build.gap, build.kerf, build.backlash)
    width, thickness, hole, clearance, gap, kerf, backlash = (_scaled(length, factor) for length in lengths)
    return Build(width, thickness, hole, clearance, gap, kerf, backlash, build.hardware)


def merged_build(design: Design, other: Design) -> Build:
    """A sketch keeps its sizes. It takes those that are about the making alone, if it has none; if empty, all."""
    ours, theirs = design.build, other.build
    if not design.points and ours == Build():
        return theirs

    def either(own: float | None, brought: float | None) -> float | None:
        return brought if own is None else own

    return replace(
        ours,
        clearance=either(ours.clearance, theirs.clearance),
        gap=either(ours.gap, theirs.gap),
        kerf=either(ours.kerf, theirs.kerf),
        backlash=either(ours.backlash, theirs.backlash),
    )


def with_build(design: Design, build: Build) -> Design:
    """Under another design's sizes: where its own differ, they are written into its links' shapes and its fits."""
    own = design.build
    width = own.bar_width if own.bar_width != build.bar_width else None
    thickness = own.thickness if own.thickness != build.thickness else None
    shapes = dict(design.shapes)
    if width or thickness:
        for link in (link for link in design.links if link != GROUND):
            shape = shape_of(design, link)
            shapes[link] = replace(shape, width=shape.width or width, thickness=shape.thickness or thickness)
    fits = dict(design.fits)
    hole = given_hole(design)
    if hole and (own.hole, own.hardware) != (build.hole, build.hardware):
        millimetres = MILLIMETRES[design.units]
        for point, holders in design.holders.items():
            kinds = {link: kind for link in holders if (kind := fit_kind(design, point, link)) != "running"}
            fit = fits.get(point, Fit())
            pin = pin_of(design, point, hole).diameter * millimetres
            running = running_hole(design, point, hole) * millimetres
            fits[point] = replace(fit, links={**fit.links, **kinds}, pin=pin, hole=running)
    return replace(design, build=build, shapes=shapes, fits=fits)

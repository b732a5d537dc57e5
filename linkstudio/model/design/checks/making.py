"""Sizes, shapes, fits and obstacles. Whether an outline suits its holes is asked only when parts are made."""

from typing import get_args

from linkstudio.errors import DesignError
from linkstudio.model.design.checks.basics import check_number
from linkstudio.model.design.making import Build, Fit, FitKind, HardwareName, Obstacle, Places, Shape, ShapeKind
from linkstudio.model.design.parts import GROUND, MOST_CURVE_POINTS, MOST_LINKS
from linkstudio.model.design.sketch import Sketch

MOST_BENDS = 100  # of a bar, since every pair of its edges is compared


def check_making(design: Sketch) -> None:
    _check_build(design.build)
    for link, shape in design.shapes.items():
        _check_shape(design, link, shape)
    for point, fit in design.fits.items():
        _check_fit(design, point, fit)
    for name, obstacle in design.obstacles.items():
        _check_obstacle(name, obstacle)


def _check_length(length: float | None, what: str, may_be_zero: bool = False) -> None:
    if length is None:
        return
    check_number(length, what)
    if length < 0 or (length == 0 and not may_be_zero):
        raise DesignError(f"{what} must be {'0 or more' if may_be_zero else 'greater than 0'}, not {length:g}.")


def _check_choice(choice: str | None, choices: tuple[str, ...], what: str) -> None:
    if choice is not None and choice not in choices:
        raise DesignError(f"{what} is {choice!r}; use one of {', '.join(choices)}.")


def _check_places(places: Places, what: str, fewest: int, most: int) -> None:
    if not fewest <= len(places) <= most:
        raise DesignError(f"{what} needs {fewest} to {most} points, and has {len(places)}.")
    whose = f"A point of {what[0].lower()}{what[1:]}"
    for x, y in places:
        check_number(abs(x) + abs(y), whose)


def _check_build(build: Build) -> None:
    _check_length(build.bar_width, "The bar width")
    _check_length(build.thickness, "The parts' thickness")
    _check_length(build.hole, "The hole")
    _check_length(build.clearance, "The clearance", may_be_zero=True)
    _check_length(build.gap, "The gap between layers", may_be_zero=True)
    _check_length(build.kerf, "The kerf", may_be_zero=True)
    _check_length(build.backlash, "The backlash", may_be_zero=True)
    _check_choice(build.hardware, get_args(HardwareName), "The hardware")


def _check_shape(design: Sketch, link: str, shape: Shape) -> None:
    if link not in design.links:
        raise DesignError(f"There is a shape for {link}, which is not among the links.")
    _check_choice(shape.kind, get_args(ShapeKind), f"The kind of shape of {link}")
    _check_length(shape.width, f"The width of {link}")
    _check_length(shape.thickness, f"The thickness of {link}")
    if shape.layer is not None and link == GROUND:
        raise DesignError("The ground has no layer: it is the plates behind and before the layers.")
    if shape.layer is not None and not 1 <= shape.layer <= MOST_LINKS:
        raise DesignError(f"The layer of {link} must be 1 to {MOST_LINKS}, not {shape.layer}.")
    for key, given, kind in (
        ("hub", shape.hub, "arms"),
        ("bends", shape.bends, "bent"),
        ("outline", shape.outline, "outline"),
    ):
        if given and shape.kind != kind:
            raise DesignError(f'The shape of {link} has "{key}", so its "kind" must be "{kind}", not "{shape.kind}".')
    if isinstance(shape.hub, tuple):
        _check_places((shape.hub,), f"The hub of {link}", 1, 1)
    elif shape.hub is not None and shape.hub not in design.links[link]:
        raise DesignError(f"The hub of {link} is {shape.hub}, which is not one of its points.")
    _check_places(shape.bends, f"The bent bar of {link}", 0, MOST_BENDS)
    if shape.kind == "outline":
        _check_places(shape.outline, f"The outline of {link}", 3, MOST_CURVE_POINTS)


def _check_fit(design: Sketch, point: str, fit: Fit) -> None:
    if point not in design.points:
        raise DesignError(f"There is a fit for {point}, which is not among the points.")
    for kind in (fit.kind, *fit.links.values()):
        _check_choice(kind, get_args(FitKind), f"The fit at {point}")
    for link in fit.links:
        if link not in design.holders[point]:
            raise DesignError(f"The fit at {point} names {link}, which does not hold that point.")
    _check_length(fit.pin, f"The pin at {point}")
    _check_length(fit.hole, f"The hole at {point}")
    _check_length(fit.flat, f"The flat of the shaft at {point}")
    if fit.pin and fit.hole and fit.hole < fit.pin:
        raise DesignError(f"The hole at {point} ({fit.hole:g} mm) is narrower than its pin ({fit.pin:g} mm).")


def _check_obstacle(name: str, obstacle: Obstacle) -> None:
    _check_places(obstacle.points, f"Obstacle {name}", 3 if obstacle.closed else 2, MOST_CURVE_POINTS)

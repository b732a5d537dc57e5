"""The inspector's rows for the curve of a slot or a cam."""

import math
from dataclasses import replace

from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.model import edits, slot_edits
from linkstudio.model.design import Design, Slide

_FIRST_ROLLER = 0.05  # of the design's size


def curve_title(slide: Slide) -> str:
    return "Curved slot" if slide.roller is None and slide.face is None else "Cam"


def what_decides_curve_rows(slide: Slide) -> object:
    """See the inspector: the form is made anew when this changes."""
    return len(slide.through), slide.is_curved, slide.is_loop, slide.roller is None, slide.face is None


def add_curve_rows(form: Form, document: Document, name: str) -> None:
    def slide() -> Slide:
        return document.design.slides[name]

    def set_roller(design: Design, radius: float | None) -> Design:
        return edits.set_slide(design, name, replace(design.slides[name], roller=radius))

    def set_disc(design: Design, is_disc: bool) -> Design:
        return set_roller(design, float(f"{_FIRST_ROLLER * design.size:.1g}") if is_disc else None)

    def set_closed(design: Design, closed: bool) -> Design:
        return slot_edits.set_closed(design, name, closed)

    if slide().centre is not None:
        _add_circle_rows(form, document, name)
    if slide().face is not None:
        form.heading(f"It touches a flat face of {slide().link}, through {slide().point}.", "muted")
    else:
        form.check("Closed", lambda: slide().is_loop, set_closed)
        if slide().is_loop:
            form.check("A roller on a disc cam", lambda: slide().roller is not None, set_disc, redraw=False)
        if slide().roller is not None:
            units = document.design.units
            form.number("Roller radius", lambda: slide().roller or math.nan, set_roller, units, redraw=False)
    if slide().centre is not None:
        advice = "Drag the diamonds to change its centre and its ends."
    elif slot_edits.handles(document.design, name):
        advice = "Drag the diamonds to reshape it. Double-click the curve to add one, or a diamond to remove it."
    else:
        advice = f"It runs through {len(slide().through)} points, too many to drag one by one."
    form.heading(advice, "muted")


def _add_circle_rows(form: Form, document: Document, name: str) -> None:
    def centre() -> complex:
        """In the pose on show."""
        slide = document.design.slides[name]
        return document.moment.pose.carry(slide.guide, complex(*slide.centre or ()))

    def radius() -> float:
        return abs(document.moment.pose.point(document.design.slides[name].point) - centre())

    def with_centre(design: Design, x: float, y: float) -> Design:
        return edits.set_slide(design, name, replace(design.slides[name], centre=(x, y)))

    units = document.design.units
    form.number("Radius", radius, lambda design, value: slot_edits.set_radius(design, name, value), units)
    form.number("Centre x", lambda: centre().real, lambda design, x: with_centre(design, x, centre().imag), units)
    form.number("Centre y", lambda: centre().imag, lambda design, y: with_centre(design, centre().real, y), units)

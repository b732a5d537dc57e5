"""The inspector's rows for a drive, which is known by its place among the design's drives."""

from dataclasses import replace

from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.model.design import Design
from linkstudio.model.edits import set_drive

# When its limits are first switched on, a drive may go this far each way.
_FIRST_SWING = 45.0  # degrees
_FIRST_STROKE = 1 / 5  # of the design's size


def add_speed_row(form: Form, document: Document, index: int) -> None:
    def set_speed(design: Design, speed: float) -> Design:
        return set_drive(design, index, replace(design.drives[index], speed=speed))

    drive = document.design.drives[index]
    unit = f"{document.design.units}/s" if drive.slide else "rpm"
    form.heading(f"Drive on {drive.slide or drive.link}")
    form.number("Speed", lambda: document.design.drives[index].speed, set_speed, unit)


def add_drive_rows(form: Form, document: Document, index: int) -> None:
    def set_link(design: Design, link: str) -> Design:
        return set_drive(design, index, replace(design.drives[index], link=link))

    def set_base(design: Design, base: str) -> Design:
        return set_drive(design, index, replace(design.drives[index], base=base))

    drive = document.design.drives[index]
    add_speed_row(form, document, index)
    if drive.link:
        links = {link: link for link in document.design.links}
        form.choice("Turns", links, lambda: drive.link, set_link)
        form.choice("Against", links, lambda: drive.base, set_base)
    _add_limit_rows(form, document, index)


def _add_limit_rows(form: Form, document: Document, index: int) -> None:
    drive = document.design.drives[index]
    if drive.slide:
        unit = document.design.units
        reach = float(f"{_FIRST_STROKE * document.design.size:.1g}")
    else:
        unit = "°"
        reach = _FIRST_SWING

    def limits(design: Design) -> tuple[float, float]:
        return design.drives[index].limits or (0, 0)

    def with_limits(design: Design, new: tuple[float, float] | None) -> Design:
        return set_drive(design, index, replace(design.drives[index], limits=new))

    def set_limited(design: Design, limited: bool) -> Design:
        return with_limits(design, (-reach, reach) if limited else None)

    def set_low(design: Design, low: float) -> Design:
        _, high = limits(design)
        return with_limits(design, (low, high))

    def set_high(design: Design, high: float) -> Design:
        low, _ = limits(design)
        return with_limits(design, (low, high))

    form.check("Limit its travel", lambda: bool(document.design.drives[index].limits), set_limited)
    if drive.limits:
        form.number("From", lambda: limits(document.design)[0], set_low, unit, redraw=False)
        form.number("To", lambda: limits(document.design)[1], set_high, unit, redraw=False)

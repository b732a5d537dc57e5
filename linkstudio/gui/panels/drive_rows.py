"""The inspector's rows for a drive, which is known by its place among the design's drives."""

from dataclasses import replace
from functools import partial

from linkstudio.errors import DesignError
from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.gui.timeline.readings import drive_name, reading_of
from linkstudio.gui.widgets import short
from linkstudio.model.design import Design
from linkstudio.model.edits import set_drive
from linkstudio.model.units import ANGULAR, LINEAR, Kind, Unit, Units

_RPM = Units(rates="rpm").of(Kind.ANGULAR_SPEED)  # the unit of a motor's speed in the design

# When its limits are first switched on, a drive may go this far each way.
_FIRST_SWING = 45.0  # degrees
_FIRST_STROKE = 1 / 5  # of the design's size


def add_speed_row(form: Form, document: Document, index: int) -> None:
    """And the acceleration. A motor's speed is in rpm unless rates are in radians; typing a unit chooses it."""
    drive = document.design.drives[index]
    form.heading(f"Drive on {drive.slide or drive.link}")
    if drive.program:
        form.heading("It follows a program: see the Drives panel.", "muted")
        return
    units = Units(document.design.units, document.options.current.rates)
    _, speed_unit, acceleration_unit = map(units.of, LINEAR if drive.slide else ANGULAR)
    if not drive.slide and units.rates != "rad":
        speed_unit = _RPM  # as motors are sold
    size = 1.0 if drive.slide else speed_unit.size / _RPM.size

    def set_speed(design: Design, speed: float) -> Design:
        return set_drive(design, index, replace(design.drives[index], speed=speed * size))

    def acceleration() -> float:
        return document.design.drives[index].acceleration / acceleration_unit.size

    def set_acceleration(design: Design, value: float) -> Design:
        return set_drive(design, index, replace(design.drives[index], acceleration=value * acceleration_unit.size))

    def choose_unit(text: str) -> None:
        from linkstudio.gui.amounts import rate_unit_in  # it would slow the start

        if not drive.slide and (rates := rate_unit_in(text)):
            document.options.set(replace(document.options.current, rates=rates))

    form.number(
        "Speed", lambda: document.design.drives[index].speed / size, set_speed, speed_unit.symbol
    ).entered.connect(choose_unit)
    form.number("Acceleration", acceleration, set_acceleration, acceleration_unit.symbol, redraw=False).entered.connect(
        choose_unit
    )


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

    def stops(design: Design) -> list[float]:
        """As readings, the lesser first."""
        now = design.drives[index]
        return sorted(map(reading_of(design, now).at, now.limits or (0, 0)))

    def with_limits(design: Design, new: tuple[float, float] | None) -> Design:
        return set_drive(design, index, replace(design.drives[index], limits=new))

    def set_limited(design: Design, limited: bool) -> Design:
        return with_limits(design, (-reach, reach) if limited else None)

    def set_stop(way: int, design: Design, value: float) -> Design:
        """`way` is 1 for the greater reading, and -1 for the lesser."""
        now = design.drives[index]
        reading = reading_of(design, now)
        travel = 0.0 if short(value) == short(reading.offset) else reading.travel_to(value)
        if way * reading.sign * travel < 0:
            drawn, wanted = (Unit(unit).after(short(each)) for each in (reading.offset, value))
            raise DesignError(
                f"The {reading.noun} of {drive_name(now)} is drawn at {drawn}, beyond a stop at {wanted}. "
                "Move it there first, with its slider in the Drives panel."
            )
        low, high = now.limits or (0.0, 0.0)
        return with_limits(design, (low, travel) if way == reading.sign else (travel, high))

    form.check("Limit its travel", lambda: bool(document.design.drives[index].limits), set_limited)
    if drive.limits:
        form.number("From", lambda: stops(document.design)[0], partial(set_stop, -1), unit, redraw=False)
        form.number("To", lambda: stops(document.design)[1], partial(set_stop, 1), unit, redraw=False)

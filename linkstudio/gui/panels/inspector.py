"""Exact values of whatever is selected; with nothing selected, every length and drive."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QLayout

from linkstudio.gui.panels.form import Form
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import Field, column, scrolling
from linkstudio.kinematics.reshape import set_angle, set_length
from linkstudio.model import edits
from linkstudio.model.arrange import convert_units
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.shapes import dimensions
from linkstudio.model.spherical import SphericalDesign

_MOST_ROWS = 40


class Inspector(Panel):
    def build(self) -> QLayout:
        self._area = scrolling()
        self._layout_key: Any = None
        self.form = Form(self.document)
        self.document.selected.connect(self.invalidate)
        return column(self._area)

    def refresh(self) -> str | None:
        design, parts = self.document.design, self.document.selection
        slides = [(name, s.point, s.link, s.guide) for name, s in design.slides.items()]
        drives = [(d.link, d.base, d.slide, bool(d.limits)) for d in design.drives]
        key = (bool(self.document.study.sphere), parts, design.units, [*design.points], design.links, slides, drives)
        if key != self._layout_key:
            self._layout_key = key
            if old := self._area.takeWidget():
                old.deleteLater()
            self.form = Form(self.document)
            if self.document.study.sphere:
                self._sphere()
            elif len(parts) == 1:
                kind, name = next(iter(parts))
                {"point": self._point, "link": self._link, "slide": self._slide, "drive": self._drive}[kind](name)
            else:
                self._overview(design, parts)
            self.form.finish()
            self._area.setWidget(self.form)
        return None

    def follow(self) -> None:
        self.form.show_values()

    def focus_first(self) -> None:
        """Go to the first number, ready for typing."""
        for name, field in self.form.fields.items():
            if isinstance(field, Field) and name != "Name":
                field.setFocus()
                field.selectAll()
                return

    def _overview(self, design: Design, parts: frozenset[Part]) -> None:
        links = [name for name in design.links if not parts or Part("link", name) in parts]
        if parts:
            self.form.heading(f"{len(parts)} things selected", "muted")
        else:
            units = {unit: unit for unit in MILLIMETRES}
            self.form.choice("Units", units, lambda: self.document.design.units, convert_units, redraw=False)
        pairs = list(dict.fromkeys(pair for link in links for pair in dimensions(design, link)))
        if not parts and not pairs:
            self.form.heading("Lengths, coordinates and speeds appear here as you draw.", "muted")
        self._lengths(pairs)
        for index in range(0 if parts else min(len(design.drives), 4)):
            self._drive(str(index), brief=True)

    def _sphere(self) -> None:
        def angle(name: str, field: str, place: int) -> None:
            def write(design: SphericalDesign, value: float) -> SphericalDesign:
                values: Any = tuple(value if i == place else old for i, old in enumerate(getattr(design, field)))
                return replace(design, **{field: values})

            self.form.number(name, lambda: getattr(self.document.study.subject, field)[place], write, "°")

        self.form.heading("Twists")
        for i, name in enumerate(("τ₁ input", "τ₂ coupler", "τ₃ output", "τ₄ ground")):
            angle(name, "twists", i)
        self.form.heading("Traced point, from A")
        for i, name in enumerate(("Along", "Aside")):
            angle(name, "coupler", i)
        self.form.heading("Drive")
        self.form.number(
            "Speed", lambda: self.document.study.machine.rate * 60 / math.tau, lambda d, v: replace(d, speed=v), "rpm"
        )
        self.form.action("Other assembly mode", lambda design: replace(design, mode=-design.mode))

    def _lengths(self, pairs: list[tuple[str, str]]) -> None:
        if pairs:
            self.form.heading("Lengths")
        for p, q in pairs[:_MOST_ROWS]:
            self._length(p, q)
        if len(pairs) > _MOST_ROWS:
            self.form.heading(f"Select a link to see one of the other {len(pairs) - _MOST_ROWS}.", "muted")

    def _length(self, p: str, q: str) -> None:
        document = self.document
        self.form.number(
            f"{p}–{q}",
            lambda: document.design.distance(p, q),
            lambda d, v: set_length(d, p, q, v),
            document.design.units,
        )
        self.form.lock(lambda: edits.is_locked(document.design, p, q), lambda d, v: edits.set_locked(d, p, q, v))

    def _name(self, part: Part) -> None:
        self.form.heading(part.kind.capitalize())
        self.form.text("Name", part.name, lambda design, name: edits.rename(design, part, name))

    def _point(self, name: str) -> None:
        document, form, design = self.document, self.form, self.document.design
        self._name(Part("point", name))

        def place(d: Design, x: float | None, y: float | None) -> Design:
            return move_points(
                d, {name: complex(d.at[name].real if x is None else x, d.at[name].imag if y is None else y)}
            )

        form.number("x", lambda: document.moment.pose.point(name).real, lambda d, v: place(d, v, None), design.units)
        form.number("y", lambda: document.moment.pose.point(name).imag, lambda d, v: place(d, None, v), design.units)
        form.check(
            "Fixed to the ground",
            lambda: name in document.design.links[GROUND],
            lambda d, fixed: (edits.attach if fixed else edits.detach)(d, name, GROUND),
        )
        form.check(
            "Trace its path", lambda: name in document.design.traces, lambda d, v: edits.set_traced(d, name, v), False
        )
        if len(design.holders[name]) > 1:
            form.action("Separate the pin", lambda d: edits.separate(d, name))
        self._lengths([pair for link in design.holders[name] for pair in dimensions(design, link) if name in pair])
        for index, drive in enumerate(design.drives):
            if drive.link and name in design.shared_points(drive.link, drive.base):
                self._drive(str(index), brief=True)

    def _link(self, name: str) -> None:
        document, held = self.document, self.document.design.links[name]
        self._name(Part("link", name))
        self._lengths(dimensions(document.design, name))
        if len(held) > 1:
            self.form.number(
                "Angle",
                lambda: bearing(document.moment.pose.point(held[1]) - document.moment.pose.point(held[0])),
                lambda design, angle: set_angle(design, name, angle),
                "°",
            )
        for pair in dimensions(document.design, name)[:7]:
            self._envelope(pair)

    def _envelope(self, pair: tuple[str, str]) -> None:
        self.form.check(
            f"Envelope of the line {pair[0]}–{pair[1]}".replace("&", "&&"),
            lambda: pair in self.document.design.envelopes,
            lambda design, shown: edits.set_envelope(design, pair, shown),
            redraw=False,
        )

    def _slide(self, name: str) -> None:
        document, form, slide = self.document, self.form, self.document.design.slides[name]

        def changed(design: Design, **values: Any) -> Design:
            return edits.set_slide(design, name, replace(design.slides[name], **values))

        self._name(Part("slide", name))
        form.number(
            "Angle",
            lambda: bearing(heading(document.design.slides[name].angle) * document.moment.pose.turn(slide.guide)),
            lambda design, angle: changed(design, angle=angle),
            "°",
        )
        guides = {link: link for link in document.design.links if link != slide.link}
        form.choice("Guide", guides, lambda: slide.guide, lambda design, guide: changed(design, guide=guide))
        form.check(
            "Turns, as a pin in a slot", lambda: document.design.slides[name].turns, lambda d, v: changed(d, turns=v)
        )
        for index, drive in enumerate(document.design.drives):
            if drive.slide == name:
                self._drive(str(index))

    def _drive(self, name: str, brief: bool = False) -> None:
        document, form, index = self.document, self.form, int(name)
        design, drive = document.design, document.design.drives[index]
        unit = design.units if drive.slide else "°"

        def changed(design: Design, **values: Any) -> Design:
            return edits.set_drive(design, index, replace(design.drives[index], **values))

        def limit(end: int) -> None:
            def write(design: Design, value: float) -> Design:
                low, high = design.drives[index].limits or (0, 0)
                return changed(design, limits=(low, value) if end else (value, high))

            form.number(
                ("From", "To")[end], lambda: (document.design.drives[index].limits or (0, 0))[end], write, unit, False
            )

        form.heading(f"Drive on {drive.slide or drive.link}")
        speed = f"{unit}/s" if drive.slide else "rpm"
        form.number("Speed", lambda: document.design.drives[index].speed, lambda d, v: changed(d, speed=v), speed)
        if brief:
            return
        if drive.link:
            links = {link: link for link in design.links}
            form.choice("Turns", links, lambda: drive.link, lambda design, link: changed(design, link=link))
            form.choice("Against", links, lambda: drive.base, lambda design, base: changed(design, base=base))
        reach = float(f"{design.size / 5:.1g}") if drive.slide else 45.0
        form.check(
            "Limit its travel", lambda: drive.limits, lambda d, v: changed(d, limits=(-reach, reach) if v else None)
        )
        for end in (0, 1) if drive.limits else ():
            limit(end)
